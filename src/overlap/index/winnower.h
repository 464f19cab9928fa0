#pragma once

// Winnowing (Schleimer, Wilkerson and Aiken, 2003) picks one gram from every window of a text, by a rule that
// looks at nothing but the window. Two texts that share a window therefore pick the same gram from it, and as
// neighbouring windows mostly agree, few grams are picked in all.
//
// The rule here is mod-sampling (Groot Koerkamp and Pibiri, 2024), which picks fewer long grams than taking
// the least of them does. A window with room for w grams holds 2w strings of eight bytes. The place of the
// one that hashes lowest, modulo w, is the place of the gram. With w = 3, and the lowest of these short grams
// at position 5:
//
//   the window starts at     0  1  2  3  4  5
//   place of the lowest      5  4  3  2  1  0
//   modulo 3                 2  1  0  2  1  0
//   picked gram starts at    2  2  2  5  5  5
//
// At the default minimum length of 60, w is 26, and one gram of 34 bytes is picked in about 18.
//
// The usual way to follow a sliding minimum is a queue. Here it is widened a few times over a batch of
// windows, which has no branches and so suits vectors.

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"

namespace dmgrep {

class Winnower {
 public:
  // Windows at a time, so that the arrays (20 KiB) stay in the L1 cache.
  static constexpr size_t kBatch = 2048;

  // Both count from the start of the batch.
  struct Pick {
    uint16_t gram;
    uint16_t first_window;  // that picks it; the others follow, up to the next pick's first
  };
  using Picks = std::array<Pick, kBatch + 1>;  // with room to mark the end
  // The picks of a batch that starts at `offset`.
  using Sink = FunctionRef<void(size_t offset, std::span<const Pick> picks)>;

  // Every stretch of `min_length` will hold a window.
  explicit Winnower(uint64_t min_length);

  size_t window_length() const { return window_length_; }
  size_t gram_length() const { return window_length_ - choices_ + 1; }
  // Between picked grams, rounded down: in random text the rule picks 3 in every 2w + 1.
  size_t mean_gap() const { return (2 * choices_ + 1) / 3; }
  // For a text of 1 to kBatch windows. Returns how many picks there are; their grams are in order.
  size_t pick_batch(std::string_view text, Picks& picks) const;
  // A gram may come twice in a row.
  void pick(std::string_view text, Sink sink) const;

 private:
  uint32_t choices_;  // grams in a window
  size_t window_length_;
};

}  // namespace dmgrep
