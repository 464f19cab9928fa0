#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace dmgrep {

// Hashes every stretch of one length in a text, in a time that does not depend on that length: a polynomial
// modulo 2^64 rolls along, and is then mixed. Equal hashes only propose, so a collision costs nothing but
// time.
class StretchHash {
 public:
  explicit StretchHash(uint64_t length) : length_(length) {
    for (uint64_t square = kBase, bits = length - 1; bits != 0; bits /= 2, square *= square) {
      if (bits % 2 != 0) first_weight_ *= square;
    }
  }

  // Calls `visit(start, hash)` for each stretch, in order, and `foresee(hash)` some stretches earlier.
  template <class Foresee, class Visit>
  void visit_all(std::string_view text, Foresee foresee, Visit visit) const {
    const auto byte_at = [text](size_t at) -> uint64_t { return static_cast<uint8_t>(text[at]); };
    if (text.size() < length_) return;
    uint64_t sum = 0;
    for (size_t at = 0; at + 1 < length_; ++at) sum = sum * kBase + byte_at(at);
    std::array<uint64_t, kBatch> hashes;
    for (size_t first = 0, count = text.size() - length_ + 1; first < count; first += kBatch) {
      const size_t end = std::min(first + kBatch, count);
      for (size_t start = first; start < end; ++start) {
        sum = sum * kBase + byte_at(start + length_ - 1);
        foresee(hashes[start - first] = mix(sum));
        sum -= byte_at(start) * first_weight_;
      }
      for (size_t start = first; start < end; ++start) visit(start, hashes[start - first]);
    }
  }

 private:
  static constexpr size_t kBatch = 64;                   // a round choice
  static constexpr uint64_t kBase = 0xD1342543DE82EF95;  // odd, and with no pattern in its bits

  // The low bits of a sum depend only on those of the bytes.
  static uint64_t mix(uint64_t sum) {
    sum = (sum ^ sum >> 32) * kBase;
    return sum ^ sum >> 32;
  }

  uint64_t length_;
  uint64_t first_weight_ = 1;
};

}  // namespace dmgrep
