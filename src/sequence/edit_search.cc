#include "sequence/edit_search.h"

namespace dmgrep {

EditSearch::EditSearch(const EditMotifs& motifs, const Codes& codes, const MotifRules& rules, Wanted wanted,
                       Budget& budget)
    : motifs_(motifs.seeded),
      codes_(codes),
      edits_(rules.edits),
      anchored_(rules.anchored),
      pam5_(Codes::strict(rules.pam5)),
      pam_(Codes::strict(rules.pam)),
      wanted_(wanted),
      seed_scanner_(motifs.seed_matcher->make_scanner(budget)),
      aligner_(codes, rules.edits),
      minima_(budget) {}

bool EditSearch::search(const Block& window, uint64_t from, HitSink sink) {
  if (from == window.offset) minima_.clear();
  uint64_t satisfied_to = 0;
  const auto take_seeds = [&](std::span<const Hit> seeds) {
    for (const Hit& seed : seeds) {
      if (seed.end <= satisfied_to) continue;
      if (minima_.is_due() && !minima_.settle(std::max(from, seed.end - 1), sink)) return false;
      if (align(window, from, seed) && wanted_ == Wanted::kOnePerLine) {
        satisfied_to = window.find(kRecordSeparator, seed.end);
      }
    }
    return true;
  };
  seed_scanner_->reset(window.offset);
  return seed_scanner_->scan(window, take_seeds) &&
         minima_.settle(window.end() + (window.last ? 1 : 0), sink);
}

bool EditSearch::align(const Block& window, uint64_t from, const Hit& found) {
  const Seed& seed = motifs_.seeds()[index_of(found.pattern)];
  const char* motif = motifs_.letters_of(seed).data();
  const int64_t after = seed.motif_length - seed.place.tail;
  const int64_t before = after - seed.place.size;

  int64_t edits_before = -1;
  uint64_t start = 0;
  const auto take_start = [&](int64_t length, int64_t edits) {
    if (!may_start_at(window.at(found.start - length))) return true;
    start = found.start - length - pam5_.size();
    edits_before = edits;
    return false;
  };
  aligner_.extend<Direction::kLeft>(motif + before, before, window.at(found.start), edits_, take_start);
  if (edits_before < 0) return false;

  bool any = false;
  const auto take_end = [&](int64_t length, int64_t edits) {
    const uint64_t end = found.end + length + pam_.size();
    if (end <= from || !codes_.accepts_all(pam_, window.at(found.end + length))) return true;
    minima_.add({start, end, seed.pattern}, static_cast<uint32_t>(edits_before + edits));
    any = true;
    return wanted_ == Wanted::kEveryHit;
  };
  aligner_.extend<Direction::kRight>(motif + after, seed.place.tail, window.at(found.end),
                                     edits_ - edits_before, take_end);
  return any;
}

bool EditSearch::may_start_at(const char* letter) const {
  for (size_t left = pam5_.size(); left != 0; --left) {
    if (!codes_.accepts(pam5_[left - 1], *--letter)) return false;
  }
  return !anchored_ || letter[-1] == kRecordSeparator;
}

}  // namespace dmgrep
