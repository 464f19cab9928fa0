#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "base/function_ref.h"
#include "io/spill_file.h"
#include "match/keys.h"
#include "match/list/list_options.h"

namespace dmgrep {

// The lines of one list, or of neighbouring -e options.
struct ListPart {
  // Saved dictionaries hold these numbers.
  enum class Kind : uint8_t { kArguments = 0, kLines = 1, kFasta = 2 };

  std::string name;
  Kind kind = Kind::kLines;
  bool named = false;  // lines are NAME<TAB>PATTERN; only in a list of lines is the name required
  bool drops_cr = false;
  const Storage* storage = nullptr;
  uint64_t begin = 0;
  uint64_t size = 0;
  bool is_trimmed = false;  // its blank lines stand for what was left out, and are never patterns

  // The same list, as it has been written to `spool` from `from` on.
  ListPart rewritten(const SpillFile& spool, uint64_t from) const {
    return {name, kind, named, false, &spool, from, spool.size() - from, true};
  }

  std::string start(uint64_t most_bytes) const {
    std::string bytes(std::min(size, most_bytes), '\0');
    storage->read_at(begin, bytes);
    return bytes;
  }

  // Names a pattern's line, for messages. `first_id` is that of the part's first line.
  std::string origin(uint64_t id, uint64_t first_id) const {
    if (kind == Kind::kArguments) return "pattern " + std::to_string(id + 1);
    return name + (kind == Kind::kFasta ? ": record " : ":") + std::to_string(id - first_id + 1);
  }
};

// What is known of a part only once it has been read through.
struct PartFacts {
  uint64_t first_id = 0;
  uint64_t lines = 0;
  bool has_blank_line = false;
};

// Whether the list begins as a FASTA or FASTQ text may.
bool is_fasta(const ListPart& list);

// Appends a NAME<TAB>SEQUENCE line for each record to `spool`, and returns those lines. A record without a
// name gives its sequence alone, and one without letters a blank line.
ListPart unwrap_fasta(const ListPart& list, SpillFile& spool);

// These do the same for --list-field, --trim and --hosts. A line keeps its number, unless one above it has
// several hosts.
ListPart unwrap_table(const ListPart& list, const ListOptions& options, SpillFile& spool, Budget& budget);
ListPart trim_list(const ListPart& list, SpillFile& spool);
ListPart unwrap_hosts(const ListPart& list, SpillFile& spool);

// Drops comments, lines of blanks, and the 5'- and -3' round a motif. Returns `list` itself if it has none.
ListPart tidy_motifs(const ListPart& list, SpillFile& spool);

// Lets `rewrite` append to `spool` what each piece of a line becomes, and adds the line ends.
ListPart rewrite_lines(const ListPart& list, SpillFile& spool, FunctionRef<void(const KeyPiece&)> rewrite);

}  // namespace dmgrep
