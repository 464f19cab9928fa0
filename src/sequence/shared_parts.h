#pragma once

// A seed in a flank that thousands of motifs share would have them all compared wherever the flank occurs. So
// the list's strings of eight letters are counted, and seeds are kept away from the common ones. A string
// that reaches out of the flank is still common, but far less so than its neighbour, and does not count:
//
//   string   acgttgca  cgttgcaa  gttgcaaC  ttgcaaCA      the flank is in lower case
//   count    8000      8000      2000      500
//   shared   yes       yes       no        no

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/array.h"
#include "base/bytes.h"
#include "match/keys.h"

namespace dmgrep {

class SharedParts {
 public:
  static constexpr size_t kReach = 1024;  // only so many of a motif's last letters are looked at

  SharedParts(const KeySource& motifs, Budget& budget)
      : counts_(budget, "choosing the seeds of these motifs",
                std::bit_floor(std::clamp<uint64_t>(budget.available() / 32, 1024, kMostCounts))) {
    uint64_t total = 0;
    motifs.for_each_piece([&](const KeyPiece& piece) {
      if (!piece.last) return;
      for (size_t at = first_looked_at(piece.bytes); at + kSize <= piece.bytes.size(); ++at, ++total) {
        uint16_t& count = counts_[slot(&piece.bytes[at])];
        count += count != UINT16_MAX ? 1 : 0;
      }
    });
    common_ = kLeastCommon + kTimesAverage * total / counts_.size();
    if (total < common_ || *std::ranges::max_element(counts_) < common_) counts_.release();
  }

  // Gives `shared` a flag for each letter and returns true, unless none would be set.
  bool mark(std::string_view motif, std::vector<uint8_t>& shared) const {
    if (counts_.empty()) return false;
    bool any = false;
    const auto count_at = [&](size_t at) {
      return at + kSize <= motif.size() ? counts_[slot(&motif[at])] : 0U;
    };
    size_t at = first_looked_at(motif);
    for (unsigned before = 0, count = count_at(at); at + kSize <= motif.size(); ++at) {
      const unsigned after = count_at(at + 1);
      if (count >= common_ && 2 * count > std::max(before, after)) {
        if (!std::exchange(any, true)) shared.assign(motif.size(), 0);
        std::fill_n(&shared[at], kSize, 1);
      }
      before = std::exchange(count, after);
    }
    return any;
  }

 private:
  static constexpr size_t kSize = sizeof(uint64_t);
  static constexpr uint64_t kMostCounts = 64 * kKiB;
  static constexpr uint64_t kLeastCommon = 24;
  static constexpr uint64_t kTimesAverage = 8;

  static size_t first_looked_at(std::string_view motif) {
    return motif.size() - std::min(motif.size(), kReach);
  }
  size_t slot(const char* letters) const {
    return load_word<uint64_t>(letters) * 0x9E3779B97F4A7C15 >> 48 & (counts_.size() - 1);
  }

  Array<uint16_t> counts_;  // by hash; empty if none is common
  uint64_t common_ = 0;
};

}  // namespace dmgrep
