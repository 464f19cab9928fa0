#pragma once

// Reading a text that may be too large for memory, forwards or as its reverse complement.

#include <cstdint>
#include <string>
#include <string_view>

#include "base/array.h"
#include "base/range.h"
#include "io/source.h"

namespace dmgrep {

// A text whose end is in memory, and whose earlier bytes are in a storage.
struct StoredText {
  StoredText(TextSlice in_memory, const Storage* all = nullptr) : held(in_memory), storage(all) {}

  uint64_t end() const { return held.end(); }
  bool holds(Range range) const { return held.offset <= range.begin; }
  void copy(Range range, char* out) const;
  // For a few bytes.
  std::string string(Range range) const;

  TextSlice held;
  const Storage* storage;
};

// One strand of an extent of a text. Positions on the reverse strand run through the same extent, and only
// A, C, G and T read as anything there.
struct Strand {
  StoredText text;
  Range extent;
  bool is_reverse = false;

  // Turns a range of the strand into one of the text, or back.
  Range flip(Range range) const {
    const uint64_t mirror = extent.begin + extent.end;
    return is_reverse ? Range{mirror - range.end, mirror - range.begin} : range;
  }
  void copy(Range range, char* out) const;
};

// Serves ranges that mostly move on, and reads ahead for them.
class StrandReader {
 public:
  static constexpr uint64_t kBlockSize = 64 * kKiB;  // a round choice

  StrandReader(const Strand& strand, Budget& budget) : strand_(strand), budget_(budget) {}

  const Strand& strand() const { return strand_; }
  // Valid until the next call. Only a range of over two blocks is charged to the budget.
  TextSlice read(Range range);

 private:
  Strand strand_;
  Budget& budget_;
  Array<char> buffer_;
  Range buffered_;
};

// How many bytes agree, up to `limit`, from two places on, or before them.
uint64_t agreement_after(const Strand& one, uint64_t in_one, const Strand& other, uint64_t in_other,
                         uint64_t limit);
uint64_t agreement_before(const Strand& one, uint64_t in_one, const Strand& other, uint64_t in_other,
                          uint64_t limit);
// The same for the bytes before two places in memory.
size_t common_suffix_length(const char* one_end, const char* other_end, size_t limit);

// Writes the reverse complement of `bases`, which are A, C, G and T. `out` may be where they are.
void reverse_complement_bases(std::string_view bases, char* out);

}  // namespace dmgrep
