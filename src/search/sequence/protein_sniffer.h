#pragma once

#include <cstddef>
#include <string_view>

#include "sequence/records.h"

namespace dmgrep {

// Tells protein from DNA by an input's first letters.
class ProteinSniffer {
 public:
  // `letters` are folded.
  void look_at(std::string_view letters) {
    for (size_t at = 0; at < letters.size() && seen_ < kSampleSize; ++at) {
      seen_ += letters[at] == kRecordSeparator ? 0 : 1;
      residues_ += kOnlyInProtein.find(letters[at]) == std::string_view::npos ? 0 : 1;
    }
  }

  // These letters make up about a third of a protein.
  bool saw_protein() const { return residues_ > 1 && residues_ * 10 >= seen_; }

 private:
  static constexpr size_t kSampleSize = 1000;
  static constexpr std::string_view kOnlyInProtein = "EFILPQ";

  size_t seen_ = 0;
  size_t residues_ = 0;
};

}  // namespace dmgrep
