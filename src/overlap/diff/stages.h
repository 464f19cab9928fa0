#pragma once

// The stages of --diff, once both texts are tokens: find the runs that they share, align the tokens, cut the
// runs to what reads well, and turn them into edits of bytes.

#include <cstdint>
#include <span>

#include "overlap/diff/edit_script.h"
#include "overlap/diff/tokens.h"

namespace dmgrep {

// Tokens that are very likely equal, at their first place in FILE.
struct SharedRun {
  TokenRun tokens;
  bool is_unique = false;  // FILE has them only once
  bool is_in_order = false;
};

// In OTHER's order, and without the edges of the texts. None is marked as in order.
Array<SharedRun> find_shared_runs(const Tokens& file, const Tokens& other, uint64_t min_length,
                                  IndexSize& size, Budget& budget);

// Tokens of OTHER that come from FILE. Those that were kept are in block 0. Every other block was moved or
// copied as a whole. A move may have been edited anywhere, so runs without tokens mark its two ends.
struct AlignedRun {
  enum class Kind : uint8_t { kEndOfMove, kStartOfMove, kTokens };  // their order, when at the same token

  TokenRun tokens;
  uint32_t block = 0;
  bool is_copy = false;
  Kind kind = Kind::kTokens;
};

// In OTHER's order, from the first token to the last. No token of FILE is in two runs, copies aside.
Array<AlignedRun> align_tokens(const Tokens& file, const Tokens& other, Array<SharedRun> shared,
                               uint64_t min_length, Budget& budget);

// Cuts the runs wherever their gaps differ, and gives up what would only break a change into crumbs.
Array<AlignedRun> make_legible(const Tokens& file, const Tokens& other, Array<AlignedRun> aligned,
                               const DiffRules& rules, Precision precision, Budget& budget);

// The steps, in OTHER's order. Their lines are left unset.
Array<Edit> write_steps(const Tokens& file, const Tokens& other, Array<AlignedRun> legible,
                        const DiffRules& rules, Precision precision, Budget& budget);

}  // namespace dmgrep
