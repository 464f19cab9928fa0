#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "match/matcher.h"
#include "sequence/motif_rules.h"

namespace dmgrep::oracle {

inline std::string_view bases_of(char code) {
  constexpr std::string_view kCodes = "ACGTRYSWKMBDHVN";
  constexpr std::string_view kBases[] = {"A",  "C",  "G",   "T",   "AG",  "CT",  "CG",  "AT",
                                         "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT"};
  const size_t index = kCodes.find(code);
  return index == std::string_view::npos ? "" : kBases[index];
}

inline bool base_matches(char code, char letter, bool iupac) {
  return code == letter ||
         (iupac && !bases_of(letter).empty() && std::ranges::includes(bases_of(code), bases_of(letter)));
}

inline bool has_pam_at(std::string_view letters, size_t at, std::string_view pam) {
  return at <= letters.size() && pam.size() <= letters.size() - at &&
         std::ranges::equal(pam, letters.substr(at, pam.size()),
                            [](char code, char letter) { return base_matches(code, letter, true); });
}

// Compares every DNA motif at every place of a stream of folded letters.
inline std::vector<Hit> locate(std::string_view letters, const std::vector<std::string>& motifs,
                               const MotifRules& rules) {
  std::vector<Hit> hits;
  for (uint32_t index = 0; index < motifs.size(); ++index) {
    const std::string& motif = motifs[index];
    for (size_t start = 0; start + motif.size() <= letters.size(); ++start) {
      size_t mismatches = 0;
      size_t at = 0;
      for (; at < motif.size() && letters[start + at] != '\n' && mismatches <= rules.mismatches; ++at) {
        mismatches += base_matches(motif[at], letters[start + at], rules.iupac) ? 0 : 1;
      }
      if (at == motif.size() && mismatches <= rules.mismatches &&
          has_pam_at(letters, start - rules.pam5.size(), rules.pam5) &&
          has_pam_at(letters, start + at, rules.pam)) {
        hits.push_back({start - rules.pam5.size(), start + at + rules.pam.size(), PatternId{index}});
      }
    }
  }
  std::ranges::sort(hits, HitOrder());
  return hits;
}

// For each end in `strand`, the least distance from the motif and the shortest stretch that has it, by the
// whole table of distances.
inline std::vector<std::pair<size_t, size_t>> best_stretches(std::string_view strand, std::string_view motif,
                                                             const MotifRules& rules) {
  constexpr size_t kNever = SIZE_MAX / 2;
  using Cell = std::pair<size_t, size_t>;
  const auto after = [](Cell cell, size_t edits, size_t letters) {
    return Cell{cell.first + edits, cell.second + letters};
  };
  std::vector<Cell> best(strand.size() + 1, {kNever, 0});
  std::vector<Cell> column(motif.size() + 1, {kNever, 0});
  for (size_t end = 0; end <= strand.size(); ++end) {
    const std::vector<Cell> before = column;
    const bool may_start = has_pam_at(strand, end - rules.pam5.size(), rules.pam5) &&
                           (!rules.anchored || end == rules.pam5.size());
    column[0] = may_start ? Cell{0, rules.pam5.size()} : after(before[0], 1, 1);
    for (size_t row = 1; row <= motif.size(); ++row) {
      const bool matches = end != 0 && base_matches(motif[row - 1], strand[end - 1], rules.iupac);
      column[row] = std::min({after(before[row - 1], matches ? 0 : 1, 1), after(before[row], 1, 1),
                              after(column[row - 1], 1, 0)});
    }
    if (has_pam_at(strand, end, rules.pam))
      best[end + rules.pam.size()] = after(column.back(), 0, rules.pam.size());
  }
  return best;
}

// The local minima of every DNA motif on both strands of each record.
inline std::vector<Hit> locate_with_edits(std::string_view letters, const std::vector<std::string>& motifs,
                                          const MotifRules& rules) {
  std::vector<Hit> hits;
  for (size_t from = 0, to = 0; from < letters.size(); from = to + 1) {
    to = letters.find('\n', from);
    std::string strand(letters.substr(from, to - from));
    for (uint32_t id = 0; id < 2 * motifs.size(); ++id) {
      if (id == motifs.size()) reverse_complement(strand.data(), strand.size());
      const auto best = best_stretches(strand, motifs[id % motifs.size()], rules);
      bool fell = false;
      for (size_t end = 1; end <= strand.size(); ++end) {
        const auto [edits, length] = best[end];
        if (edits != best[end - 1].first) fell = edits < best[end - 1].first;
        if (edits > rules.edits || !fell || (end < strand.size() && best[end + 1].first <= edits)) continue;
        const size_t start = id < motifs.size() ? from + end - length : to - end;
        hits.push_back({start, start + length, PatternId{id}});
      }
    }
  }
  std::ranges::sort(hits, HitOrder());
  return hits;
}

// The keys of both strands, as a search makes them. Each has a name of its own.
class BothStrands : public KeySource {
 public:
  explicit BothStrands(std::vector<std::string> motifs) : motifs_(std::move(motifs)) {}

  void read(KeyVisitor visit) const override {
    for (uint32_t id = 0; id < 2 * motifs_.size(); ++id) {
      std::string key = motifs_[id % motifs_.size()];
      if (id >= motifs_.size()) reverse_complement(key.data(), key.size());
      const KeyPiece piece{.bytes = key, .pattern = PatternId{id}, .identity = id};
      visit({&piece, 1});
    }
  }
  bool has_identities() const override { return true; }
  StrandedIds ids() const { return StrandedIds(static_cast<uint32_t>(motifs_.size())); }

 private:
  std::vector<std::string> motifs_;
};

}  // namespace dmgrep::oracle
