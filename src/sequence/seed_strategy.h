#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "sequence/bit_parallel.h"
#include "sequence/gapped_seeds.h"
#include "sequence/motif_rules.h"
#include "sequence/seeds.h"

namespace dmgrep {

// Decides whether a list gets exact seeds, gapped ones or none, and then which of its motifs do.
class SeedStrategy {
 public:
  // `codes` and `shared` must outlive this.
  SeedStrategy(const Codes& codes, const SharedParts& shared, const MotifRules& rules, SeedPolicy policy,
               bool allows_gaps)
      : codes_(codes),
        mismatches_(rules.mismatches),
        policy_(policy),
        allows_gaps_(allows_gaps && rules.alphabet == Alphabet::kDna && rules.mismatches != 0),
        chooser_(codes, shared, rules.mismatches) {}

  void weigh(std::string_view motif) {
    letters_ += motif.size();
    exact_cost_ += std::min(chooser_.choose(motif), unseeded_cost(motif.size()));
    if (!allows_gaps_) return;
    const size_t window = std::min<size_t>(motif.size() - std::ranges::count_if(motif, Codes::is_strict),
                                           GappedShape::kMaxWindow);
    if (!place_window(motif, window)) return;
    ++motifs_by_window_[window];
    letters_by_window_[window] += motif.size();
  }

  // After every motif has been weighed. Gapped seeds may take `table_bytes`.
  void decide(uint64_t table_bytes) {
    const double exact = exact_cost_ + kExactSearchCost;
    const double gapped = weigh_gapped(table_bytes);
    if (policy_ == SeedPolicy::kByCost && std::min(exact, gapped) < unseeded_cost(letters_)) {
      kind_ = gapped < exact ? Kind::kGapped : Kind::kExact;
    }
    if (policy_ == SeedPolicy::kExactWherePossible) kind_ = Kind::kExact;
    if (policy_ == SeedPolicy::kGappedWherePossible && std::isfinite(gapped)) kind_ = Kind::kGapped;
  }

  bool is_gapped() const { return kind_ == Kind::kGapped; }
  const GappedShape& shape() const { return shape_; }

  // Empty if the motif is to be compared everywhere.
  std::span<const SeedPlace> places(std::string_view motif) {
    if (kind_ == Kind::kGapped && motif.size() >= shape_.window && place_window(motif, shape_.window)) {
      return {&window_place_, 1};
    }
    if (kind_ != Kind::kExact) return {};
    const double cost = chooser_.choose(motif);
    const bool pays =
        policy_ == SeedPolicy::kByCost ? cost < unseeded_cost(motif.size()) : std::isfinite(cost);
    return pays ? chooser_.places() : std::span<const SeedPlace>();
  }

 private:
  // What the fixed-string matcher takes for short seeds however few they are, in cycles per letter of text.
  // A round estimate, with no recorded measurement.
  static constexpr double kExactSearchCost = 4;

  enum class Kind { kNone, kExact, kGapped };

  double unseeded_cost(uint64_t letters) const { return BitParallelMotifs::cost(letters, mismatches_); }

  // Returns whether the best window suits gapped seeds.
  bool place_window(std::string_view motif, size_t size) {
    window_place_ = chooser_.choose_window(motif, size);
    return suits_gapped_seeds(window_place_.in(motif), codes_);
  }

  // A longer window is more selective, but leaves more of the motifs without seeds.
  double weigh_gapped(uint64_t table_bytes) {
    double best = std::numeric_limits<double>::infinity();
    uint64_t motifs = 0;
    uint64_t letters = 0;
    for (size_t window = GappedShape::kMaxWindow; window != 0; --window) {
      if (motifs_by_window_[window] == 0) continue;
      motifs += motifs_by_window_[window];
      letters += letters_by_window_[window];
      const GappedShape shape = choose_gapped_shape(window, mismatches_, motifs, table_bytes);
      const double cost = shape.cost + unseeded_cost(letters_ - letters);
      if (cost >= best) continue;
      best = cost;
      shape_ = shape;
    }
    return best;
  }

  const Codes& codes_;
  uint32_t mismatches_;
  SeedPolicy policy_;
  bool allows_gaps_;
  SeedChooser chooser_;

  uint64_t letters_ = 0;
  double exact_cost_ = 0;
  // The motifs that suit gapped seeds, by the longest window that each can fill.
  std::array<uint64_t, GappedShape::kMaxWindow + 1> motifs_by_window_{};
  std::array<uint64_t, GappedShape::kMaxWindow + 1> letters_by_window_{};

  Kind kind_ = Kind::kNone;
  GappedShape shape_;
  SeedPlace window_place_;
};

}  // namespace dmgrep
