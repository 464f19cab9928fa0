#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "io/source.h"

namespace dmgrep {

// Where a chunk lies in one of its two files.
struct ChunkPlace {
  std::string_view file;
  uint64_t start = 0;  // in the file, or for sequences in the record
  uint64_t end = 0;    // inclusive
  uint64_t first_line = 0;
  uint64_t last_line = 0;
  std::string record{};
  uint64_t record_length = 0;
};

struct ChunkRow {
  ChunkPlace in_file;
  ChunkPlace in_other;
  uint64_t length = 0;  // in the compared form
  bool reverse = false;
  const Storage* other_text = nullptr;  // that in_other points into, if it is shown
};

inline double percentage(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
}

// The percentage of each file that the other has too.
struct Shares {
  double file = 0;
  double other = 0;
  uint64_t chunks = 0;

  double highest() const { return std::max(file, other); }
};

struct PairRow {
  std::string_view file;
  std::string_view other;
  Shares shares{};
};

}  // namespace dmgrep
