#pragma once

#include <string>

#include "report/sequence_rows.h"
#include "search/sequence/letter_feed.h"
#include "sequence/codes.h"
#include "sequence/hit_ids.h"

namespace dmgrep {

// Looks up what a row shows of its hit, in the list and in the text.
class HitTexts : public RowTexts {
 public:
  explicit HitTexts(const SequencePlan& plan);

  // The arguments must live while the texts are asked for.
  void select(const LetterBlock& block, const Record& record, const Hit& hit) {
    block_ = &block;
    record_ = &record;
    hit_ = &hit;
  }

  PatternId listed() const { return ids_.listed(hit_->pattern); }
  bool is_reverse() const { return ids_.is_reverse(hit_->pattern); }
  uint64_t count_mismatches();

  void label(TextVisitor visit) override;
  void motif(TextVisitor visit) override;
  void matched(TextVisitor visit) override;
  void forward(TextVisitor visit) override;
  void flank(Flank side, TextVisitor visit) override;

 private:
  struct RecentMotif {
    PatternId id;
    uint8_t size;  // 0 if the slot is free
    char letters[59];
  };

  uint64_t count_edits();
  std::span<char> load(uint64_t from, uint64_t to);
  void visit_letters(uint64_t from, uint64_t to, TextVisitor visit);
  bool is_rna();

  const SequencePlan& plan_;
  HitIds ids_;
  Codes codes_;
  Array<RecentMotif> recent_motifs_;  // the list keeps its labels at hand, but reads named motifs from disk
  const LetterBlock* block_ = nullptr;
  const Record* record_ = nullptr;
  const Hit* hit_ = nullptr;
  std::string buffer_;
};

}  // namespace dmgrep
