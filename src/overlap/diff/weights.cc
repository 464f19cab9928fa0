#include "overlap/diff/weights.h"

#include <algorithm>

#include "base/function_ref.h"
#include "report/diff_layout.h"

namespace dmgrep {
namespace {

constexpr size_t kLeastRecurrences = 3;  // twice is as likely a copy

// Lines that differ only in their spacing and their numbers have the same hash.
void visit_line_hashes(const Tokens& tokens, FunctionRef<void(Range line, uint64_t hash)> visit) {
  uint64_t hash = 0;
  for (uint32_t begin = 1, token = 1; token + 1 < tokens.size(); ++token) {
    const bool is_number = tokens.folded(token).find_first_not_of("0123456789") == std::string_view::npos;
    hash = (hash + 1 + (is_number ? 0 : tokens.hash(token))) * 0x9E3779B97F4A7C15;
    if (tokens.is_edge(token + 1) || has_line_end(tokens.view(tokens.gap_before(token + 1)))) {
      visit({std::exchange(begin, token + 1), token + 1}, std::exchange(hash, 0));
    }
  }
}

// Sorted. Where most lines recur, as in a table of numbers, they are the content, and none is listed.
Array<uint64_t> recurring_lines(const Tokens& tokens, Budget& budget) {
  Array<uint64_t> hashes(budget, kDiffMemory);
  visit_line_hashes(tokens, [&](Range /*line*/, uint64_t hash) { hashes.push_back(hash); });
  std::ranges::sort(hashes);
  Array<uint64_t> recurring(budget, kDiffMemory);
  size_t lines = 0;
  for (size_t begin = 0, end = 0; begin < hashes.size(); begin = end) {
    while (end < hashes.size() && hashes[end] == hashes[begin]) ++end;
    if (end - begin < kLeastRecurrences) continue;
    recurring.push_back(hashes[begin]);
    lines += end - begin;
  }
  if (2 * lines > hashes.size()) recurring.clear();
  return recurring;
}

}  // namespace

Weights::Weights(const Tokens& tokens, Budget& budget)
    : totals_(budget, kDiffMemory, tokens.size() + size_t{1}) {
  const Array<uint64_t> recurring = recurring_lines(tokens, budget);
  visit_line_hashes(tokens, [&](Range line, uint64_t hash) {
    const bool recurs = std::ranges::binary_search(recurring, hash);
    for (uint32_t token = line.begin; token < line.end; ++token) {
      uint32_t weight = recurs ? 1 : tokens.extent(token).size() + (tokens.gap_before(token).empty() ? 0 : 1);
      if (tokens.is_punctuation(token) && (recurs || tokens.folded(token) == tokens.folded(token - 1)))
        weight = 0;
      totals_[token + 1] = totals_[token] + weight;
    }
  });
  totals_.back() = totals_[tokens.size() - 1];
}

}  // namespace dmgrep
