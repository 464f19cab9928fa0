#include "sequence/gapped_shape.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

namespace dmgrep {
namespace {

constexpr size_t kMostLabelBits = 6;
constexpr uint64_t kMostBytesPerEntry = 12;  // its own 4, and up to one bucket of 8
constexpr uint64_t kBytesPerMotif = 24;

// In processor cycles. Round estimates; a probe costs more as the filter outgrows each cache.
constexpr double kPackingCost = 2;
constexpr double kBucketCost = 30;
constexpr double kEntryCost = 8;
double probe_cost(uint64_t motifs) { return motifs < 100'000 ? 2 : motifs < 1'000'000 ? 4 : 12; }

double chance_of(uint64_t mask) { return std::ldexp(1, -std::popcount(mask)); }

// Gives the next letter the group and the label that do most for the masks that are worst off.
void add_letter(const std::vector<std::span<uint64_t>>& groups, uint64_t letter) {
  const auto keeps = [](size_t index, size_t label) { return std::popcount((index + 1) & label) % 2 != 0; };
  std::span<uint64_t> best_group;
  size_t best_label = 0;
  double best_gain = 0;
  for (const std::span<uint64_t> masks : groups) {
    for (size_t label = 1; label <= masks.size(); ++label) {
      double gain = 0;
      for (size_t index = 0; index < masks.size(); ++index)
        gain += keeps(index, label) ? chance_of(masks[index]) : 0;
      if (gain <= best_gain) continue;
      best_gain = gain;
      best_group = masks;
      best_label = label;
    }
  }
  for (size_t index = 0; index < best_group.size(); ++index)
    best_group[index] |= keeps(index, best_label) ? letter : 0;
}

// Empty if there would be more than `most`.
std::vector<uint64_t> make_masks(size_t window, size_t label_bits, size_t group_count, uint64_t most) {
  std::vector<uint64_t> masks(GappedShape::kMaxMasks);
  std::vector<std::span<uint64_t>> groups;
  size_t count = 0;
  for (size_t group = 0; group < group_count; ++group) {
    const size_t bits = (label_bits + group) / group_count;
    const size_t size = (size_t{1} << std::min(bits, kMostLabelBits + 1)) - 1;
    if (count + size > std::min<uint64_t>(most, masks.size())) return {};
    groups.emplace_back(&masks[count], size);
    count += size;
  }
  for (size_t at = 0; at < window; ++at) add_letter(groups, uint64_t{3} << 2 * at);
  masks.resize(count);
  return masks;
}

}  // namespace

GappedShape choose_gapped_shape(size_t window, uint32_t mismatches, uint64_t motifs, uint64_t bytes) {
  GappedShape best;
  if (mismatches >= window || bytes / motifs < kBytesPerMotif) return best;
  const uint64_t most_masks = (bytes / motifs - kBytesPerMotif) / kMostBytesPerEntry;
  for (size_t groups = size_t{mismatches} + 1; groups != 0; --groups) {
    const std::vector<uint64_t> masks = make_masks(window, size_t{mismatches} + 1, groups, most_masks);
    if (masks.empty()) break;
    double cost = kPackingCost;
    for (const uint64_t mask : masks) {
      const double entries = static_cast<double>(motifs) * chance_of(mask);
      cost += probe_cost(motifs) + std::min(entries, 1.0) * kBucketCost + entries * kEntryCost;
    }
    if (cost >= best.cost) break;
    best = {window, masks, cost};
  }
  return best;
}

}  // namespace dmgrep
