#include "sequence/seeds.h"

#include <algorithm>
#include <limits>

namespace dmgrep {
namespace {

// The sizes are round choices, and the costs round estimates in processor cycles. No measurement is recorded.
constexpr size_t kMaxExpansions = 32;
constexpr size_t kLettersPerSeed = 128;  // of the motif's end, to choose from
constexpr size_t kMaxTail = UINT16_MAX;

constexpr double kCandidateCost = 150;  // finding a seed and checking its motif
constexpr double kKeyCost = 1e-5;       // a little more of the cache for each string searched for
constexpr double kSharedChance = 0.01;  // what many motifs share may be in every read
constexpr double kNoSeeds = std::numeric_limits<double>::infinity();

}  // namespace

double SeedChooser::choose(std::string_view motif) {
  const size_t usual = std::min({motif.size(), parts_ * kLettersPerSeed, kMaxTail});
  motif = look_at_end(motif, std::max(usual, SharedParts::kReach));
  const double cost = cut(motif, motif.size() - usual, false, places_);
  if (!has_shared_) return cost;
  // Too few rare letters make worse seeds than shared ones do.
  const double other_cost = cut(motif, 0, true, other_places_);
  if (other_cost < cost) places_.swap(other_places_);
  return std::min(cost, other_cost);
}

SeedPlace SeedChooser::choose_window(std::string_view motif, size_t size) {
  SeedPlace best{static_cast<uint16_t>(size), 0};
  if (motif.size() == size) return best;
  motif = look_at_end(motif, SharedParts::kReach);
  const auto weight_at = [&](size_t at) {
    return Codes::is_strict(motif[at]) ? 0 : weight(motif[at], is_shared(at));
  };
  size_t most = 0;
  size_t sum = 0;
  for (size_t end = 1; end <= motif.size(); ++end) {
    sum += weight_at(end - 1);
    if (end > size) sum -= weight_at(end - 1 - size);
    if (end < size || sum < most) continue;
    most = sum;
    best.tail = static_cast<uint16_t>(motif.size() - end);
  }
  return best;
}

std::string_view SeedChooser::look_at_end(std::string_view motif, size_t size) {
  motif.remove_prefix(motif.size() - std::min(motif.size(), size));
  has_shared_ = shared_parts_.mark(motif, shared_);
  return motif;
}

size_t SeedChooser::weight(char code, bool shared) const {
  const float chance = codes_.chance(code);
  const size_t alone = chance <= 0.25 ? 32 : chance <= 0.5 ? 16 : 0;
  return shared ? alone / 16 : alone;
}

double SeedChooser::cut(std::string_view motif, size_t begin, bool avoids_shared,
                        std::vector<SeedPlace>& places) const {
  const auto weight_at = [&](size_t at) { return weight(motif[at], avoids_shared && is_shared(at)); };
  size_t total = 0;
  for (size_t at = begin; at < motif.size(); ++at) total += weight_at(at);

  places.clear();
  double cost = 0;
  size_t passed = 0;
  for (size_t part = 1, end = begin; part <= parts_ && cost != kNoSeeds; ++part, begin = end) {
    // A letter belongs to the part that has its middle.
    while (end < motif.size() &&
           (2 * passed + std::max<size_t>(weight_at(end), 1)) * parts_ <= 2 * total * part) {
      passed += weight_at(end++);
    }
    cost += choose_within(motif, begin, end, places.emplace_back());
  }
  return cost;
}

double SeedChooser::choose_within(std::string_view motif, size_t begin, size_t end, SeedPlace& best) const {
  double best_cost = kNoSeeds;
  for (size_t stop = end; stop > begin; --stop) {
    // Any other is no better than one that ends later.
    if (stop != end && !codes_.is_ambiguous(motif[stop]) && (!is_shared(stop) || is_shared(stop - 1)))
      continue;
    double chance = 1;
    double chance_of_rare = 1;
    bool shared = false;
    size_t expansions = 1;
    for (size_t size = 1; size <= std::min(stop - begin, SeedPlace::kMaxSize); ++size) {
      const char code = motif[stop - size];
      chance *= codes_.chance(code);
      chance_of_rare *= is_shared(stop - size) ? 1 : codes_.chance(code);
      shared = shared || is_shared(stop - size);
      expansions *= codes_.accepted(code).size();
      if (expansions > kMaxExpansions) break;
      const double cost = std::max(chance, shared ? kSharedChance * chance_of_rare : 0) * kCandidateCost +
                          static_cast<double>(expansions) * kKeyCost;
      if (cost > best_cost) continue;
      best_cost = cost;
      best = {static_cast<uint16_t>(size), static_cast<uint16_t>(motif.size() - stop)};
    }
  }
  return best_cost;
}

}  // namespace dmgrep
