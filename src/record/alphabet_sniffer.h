#pragma once

#include <cstddef>
#include <string_view>

namespace dmgrep {

// Tells protein from DNA by an input's first letters.
class AlphabetSniffer {
 public:
  // `letters` are folded. Gaps, stops and separators do not count.
  void look_at(std::string_view letters) {
    for (size_t at = 0; at < letters.size() && !has_seen_enough(); ++at) {
      ++bytes_;
      seen_ += letters[at] >= 'A' && letters[at] <= 'Z' ? 1 : 0;
      residues_ += std::string_view(kOnlyInProtein).find(letters[at]) == std::string_view::npos ? 0 : 1;
      bases_ += std::string_view(kBases).find(letters[at]) == std::string_view::npos ? 0 : 1;
    }
  }

  bool has_seen_enough() const { return seen_ >= kSampleSize || bytes_ >= 16 * kSampleSize; }
  size_t letters_seen() const { return seen_; }

  // Whether it is plain. Both may be false.
  bool saw_protein() const { return residues_ > 1 && residues_ * 10 >= seen_; }
  bool saw_dna() const {
    return seen_ >= kFewestBases && bases_ * 10 >= seen_ * 9 && residues_ * 100 <= seen_;
  }
  // For when one must be chosen. About a third of a protein's letters are those of bases.
  bool favours_protein() const {
    return saw_protein() || (bases_ * 2 < seen_ && (residues_ != 0 || seen_ >= 20));
  }

 private:
  static constexpr size_t kSampleSize = 1000;
  static constexpr size_t kFewestBases = 6;
  // Each of these sets makes up about a third of a protein.
  static constexpr char kOnlyInProtein[] = "EFILPQ";
  static constexpr char kBases[] = "ACGTUN";

  size_t bytes_ = 0;
  size_t seen_ = 0;
  size_t residues_ = 0;
  size_t bases_ = 0;
};

}  // namespace dmgrep
