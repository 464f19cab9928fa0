#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <span>

#include "driver/searcher.h"
#include "record/lines.h"

namespace dmgrep {

// What the line report does about NUL bytes, which make a file binary.
enum class Nuls {
  kAreText,
  kEndLines,  // as in grep, each is taken for a line end, except in records that are parsed
  // Also, a file is binary from its start if one is among the first kHeadBytes, and else from that one's
  // line.
  kEndLinesAndMarkBinary,
};

inline std::optional<uint64_t> size_if_plain(const Input& input) {
  return input.is_plain_file() ? std::optional(input.size()) : std::nullopt;
}

// The bytes that a search of one section must read.
class SectionText : public Source {
 public:
  static constexpr size_t kHeadBytes = 96 * kKiB;  // what grep looks at first

  SectionText(const RecordRules& rules, Nuls nuls)
      : line_end_(rules.line_end), nuls_(nuls), replaces_nuls_(!rules.parses_records()) {}

  // Both return the offset of the first byte. This one gives the lines that start in the section.
  uint64_t open_lines(Section& section, std::span<char> scratch);
  // This one gives the section's bytes, with some more on either side.
  uint64_t open_bytes(Section& section, uint64_t before, uint64_t after);
  // In place of the lines that open_lines() has chosen. `end` may be kNowhere.
  void move_to(uint64_t begin, uint64_t end);
  // The first buffer has room for kHeadBytes. An InputError is thrown again at every later call.
  size_t read(std::span<char> buffer) override;

  // Lines that end at or after this offset are binary; it is known for all bytes so far.
  uint64_t binary_from() const { return binary_from_; }

 private:
  uint64_t start(Section& section, uint64_t offset);
  uint64_t first_line_start(Section& section, std::span<char> scratch) const;
  bool has_nul_before(uint64_t end, std::span<char> scratch);
  size_t read_head(std::span<char> space);
  size_t read_range(std::span<char> space);
  void end_lines_at_nuls(std::span<char> bytes);

  char line_end_;
  Nuls nuls_;
  bool replaces_nuls_;

  Section* section_ = nullptr;
  uint64_t position_ = 0;
  uint64_t end_ = kNowhere;
  bool finishes_line_ = false;  // reading goes on past end_ to the next line end
  uint64_t binary_from_ = kNowhere;
  std::exception_ptr failure_;  // may be met while reading ahead
};

}  // namespace dmgrep
