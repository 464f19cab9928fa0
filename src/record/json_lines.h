// JSON Lines. The parser is ours because a match must be traced to its place in the line, and because real
// files hold what the libraries refuse: half a surrogate pair, NaN, and numbers of any size.
#pragma once

#include <string>

#include "record/value.h"

namespace dmgrep {

class JsonLines {
 public:
  static constexpr size_t kMaxDepth = 1000;

  // Takes a line that is not JSON, with its line end. The cause is a literal, and null for a blank line.
  using Rejector = FunctionRef<void(std::string_view line, const char* cause)>;

  // `path` is keys with dots between them, or a dot alone for every value.
  explicit JsonLines(std::string_view path);

  // Gives the strings and numbers at the path, of the lines that are JSON. The text ends in a line feed or is
  // followed by one, and a word can be read past that. Returns false if the sink did.
  bool cut_values(std::string_view lines, ValueSink sink, Rejector reject) const;

 private:
  std::string path_;  // with a dot after each key
};

bool is_json_number(std::string_view text);

}  // namespace dmgrep
