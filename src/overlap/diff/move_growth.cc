// The tokens beyond the edge are aligned in a small table, whose cell (i, j) has the best score for taking in
// i tokens of FILE and j of OTHER. The move grows to the cell that scores most, with a prize for its break.

#include "overlap/diff/move_growth.h"

#include <array>

namespace dmgrep {
namespace {

// These are a matter of taste. To finish its sentence, a move takes in some twenty words that it cannot
// match, or four that seemed to be kept, such as the number of its clause.
constexpr uint32_t kReach = 40;  // tokens
constexpr int kFreeMatch = 2;
constexpr int kKeptMatch = -1;
constexpr int kFreeEdit = -1;
constexpr int kKeptEdit = -5;
constexpr int kSentencePrize = 25;

int prize_for(Break at) {
  if (at >= Break::kSentence) return kSentencePrize;
  if (at == Break::kLine) return 20;
  if (at == Break::kWrap) return 6;
  return at == Break::kSpace ? 1 : 0;
}

// The tokens of one text that lie beyond the edge, from 1, and the prize for ending after each.
struct Outskirts {
  Outskirts(const Pairing& pairing, const Pairing::Side& side, uint32_t edge, int step) {
    prizes[0] = prize_for(break_before(side.tokens, edge));
    for (int kept = 0; size < kReach && kept > -kSentencePrize; edge += step) {
      const uint32_t token = step > 0 ? edge : edge - 1;
      if (side.tokens.is_edge(token) || !(side.is_free(token) || pairing.is_kept(side, token))) break;
      ++size;
      hashes[size] = side.tokens.hash(token);
      edits[size] = side.is_free(token) ? kFreeEdit : kKeptEdit;
      prizes[size] = prize_for(break_before(side.tokens, edge + step));
      kept += side.is_free(token) ? 0 : kKeptMatch;
    }
  }

  uint32_t size = 0;
  std::array<uint32_t, kReach + 1> hashes{};
  std::array<int, kReach + 1> edits{};
  std::array<int, kReach + 1> prizes{};
};

// How many tokens of each to take in.
TokenCut best_growth(const Outskirts& file, const Outskirts& other) {
  TokenCut best;
  int best_score = -1;
  std::array<int, kReach + 1> above{};
  std::array<int, kReach + 1> row{};
  for (uint32_t i = 0; i <= file.size; ++i, above = row) {
    row[0] = above[0] + file.edits[i];
    for (uint32_t j = 1; j <= other.size; ++j) {
      row[j] = row[j - 1] + other.edits[j];
      if (i == 0) continue;
      row[j] = std::max(row[j], above[j] + file.edits[i]);
      const bool are_free = file.edits[i] == kFreeEdit && other.edits[j] == kFreeEdit;
      if (file.hashes[i] == other.hashes[j]) {
        row[j] = std::max(row[j], above[j - 1] + (are_free ? kFreeMatch : kKeptMatch));
      }
    }
    for (uint32_t j = 0; j <= other.size; ++j) {
      if (const int score = row[j] + std::min(file.prizes[i], other.prizes[j]); score > best_score) {
        best = {i, j};
        best_score = score;
      }
    }
  }
  return best;
}

}  // namespace

TokenCut grown_edge(const Pairing& pairing, TokenCut edge, Growth way) {
  const int step = static_cast<int>(way);
  while (true) {
    const TokenCut taken = best_growth(Outskirts(pairing, pairing.file, edge.file, step),
                                       Outskirts(pairing, pairing.other, edge.other, step));
    edge = {edge.file + step * taken.file, edge.other + step * taken.other};
    if (2 * std::min(taken.file, taken.other) < kReach) return edge;
  }
}

}  // namespace dmgrep
