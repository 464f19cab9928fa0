#pragma once

#include <string>

namespace dmgrep {

struct ListOptions {
  bool named = false;             // lines are NAME<TAB>PATTERN
  bool fasta = false;             // a list that is FASTA gives names and patterns
  bool ids = false;               // only a line's first word counts
  bool keep_blank_lines = false;  // a blank line of a list is the empty pattern, and is not skipped
  bool utf8 = false;              // the locale's encoding, which a list is checked against
  bool trim = false;              // blanks round a line are dropped, and # starts a comment
  bool hosts = false;             // patterns are host names and addresses
  bool hex = false;               // patterns are bytes in hexadecimal, which HexKeys decodes
  std::string pattern_column{};   // a number or a header's name; if set, lists are tables
  std::string name_column{};
  char delimiter = '\t';   // is tried first on tables
  std::string encoding{};  // in place of the text's
};

}  // namespace dmgrep
