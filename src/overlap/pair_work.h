#pragma once

// What --stats says of a comparison.

#include <cstdint>

namespace dmgrep {

struct IndexFacts {
  uint64_t bytes = 0;
  uint64_t boxes = 0;
  uint64_t root_depth = 0;  // 0 if it is the usual one of a dense root
  uint64_t parts = 0;       // that FILE was indexed in
};

struct PairWork {
  uint64_t compared_pairs = 0;
  IndexFacts index{};  // the largest

  void add(const PairWork& more) {
    compared_pairs += more.compared_pairs;
    if (more.index.bytes > index.bytes) index = more.index;
  }
};

}  // namespace dmgrep
