#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "sequence/gapped_seeds.h"
#include "sequence/motif_rules.h"
#include "sequence/seeds.h"

namespace dmgrep {

// All but the first are for tests, which reach each way of searching with tiny lists.
enum class SeedPolicy { kByCost, kExactWherePossible, kGappedWherePossible, kNever };

// Decides whether a list gets exact seeds, gapped ones or none, and then which of its motifs do.
class SeedStrategy {
 public:
  // `codes` must outlive this.
  SeedStrategy(const Codes& codes, const MotifRules& rules, SeedPolicy policy, bool allows_gaps);

  void weigh(std::string_view motif);
  // After every motif has been weighed. Gapped seeds may take `table_bytes`.
  void decide(uint64_t table_bytes);

  bool is_gapped() const { return kind_ == Kind::kGapped; }
  const GappedShape& shape() const { return shape_; }
  // Empty if the motif is to be compared everywhere.
  std::span<const SeedPlace> places(std::string_view motif);

 private:
  enum class Kind { kNone, kExact, kGapped };

  double unseeded_cost(uint64_t letters) const;
  double weigh_gapped(uint64_t table_bytes);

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
