// An occurrence belongs to the section of the file that holds its last byte. The scan starts early enough to
// see it whole, with the character before it, and goes on until the character after it is known. Where hits
// depend on whole lines, a line belongs to the section in which it starts.

#include "search/text/block_reader.h"
#include "search/text/searchers.h"

#include <algorithm>

#include "base/unicode.h"
#include "search/text/ends_rows.h"
#include "search/text/fasta_hint.h"

namespace dmgrep {
namespace {

constexpr uint64_t kNeighborBytes = 2 * kMaxUtf8Length;  // a cut character and a whole one

class EndsSearcher : public Searcher {
 public:
  EndsSearcher(const TextSettings& settings, const EndsGoal& goal)
      : settings_(settings),
        reader_(settings.matcher, settings.records, settings.nuls, settings.budget),
        scanner_(settings.matcher.make_scanner(settings.budget, goal.wanted)),
        logger_(goal.logger) {
    if (goal.counts != nullptr) counter_.emplace(*goal.counts);
    if (goal.labels != nullptr)
      rows_.emplace(settings, *goal.labels, goal.hits_spell_labels, reader_.lookbehind());
  }

  void search(Section& section, Findings& findings) override {
    if (settings_.limit == 0) return;
    open(section);
    scan(section, findings);
    if (rows_) rows_->close();
    reader_.check();
    if (findings.count == settings_.limit && settings_.leaves_input_at_limit)
      section.input().leave_at(last_end_);
  }

 private:
  void open(Section& section) {
    const bool by_lines = settings_.needs_whole_lines;
    const uint64_t start = by_lines ? reader_.open_lines(section)
                                    : reader_.open_bytes(section, ends_seam_bytes(settings_), kNeighborBytes);
    scanner_->begin_input(section.number);
    scanner_->reset(start);
    begin_ = by_lines ? 0 : section.begin;
    end_ = by_lines ? kNowhere : section.end;
    if (rows_)
      rows_->open(section, LineNumbers(section, by_lines ? start : section.begin, reader_.records_skipped(),
                                       settings_.records.line_end));
  }

  void scan(Section& section, Findings& findings) {
    const auto wants_hits = [&] { return findings.count < settings_.limit; };
    for (bool last = false; !last && (wants_hits() || (rows_ && rows_->is_waiting()));) {
      Block block = reader_.next();
      if (settings_.hints_at_fasta) hint_if_fasta(block, findings);
      if (rows_) rows_->begin_block(block);
      if (wants_hits()) {
        reader_.scan(*scanner_, block, [&](std::span<const Hit> hits) {
          take(section, hits, findings.count);
          return wants_hits();
        });
      }
      while (const auto* rejection = reader_.take_rejection(block.end())) reader_.report(*rejection);
      findings.has_met_spans = reader_.has_met_spans();
      if (rows_) rows_->end_block();
      last = block.last;
    }
  }

  void take(Section& section, std::span<const Hit> hits, uint64_t& count) {
    while (!hits.empty() && hits.front().end <= begin_) hits = hits.subspan(1);
    while (!hits.empty() && hits.back().end > end_) hits = hits.first(hits.size() - 1);
    hits = hits.first(std::min<uint64_t>(hits.size(), settings_.limit - count));
    if (hits.empty()) return;
    count += hits.size();
    last_end_ = hits.back().end;
    if (rows_) rows_->add(hits);
    if (logger_ != nullptr) logger_->write(section.output(), section.number, hits);
    if (!counter_) return;
    for (const Hit& hit : hits) counter_->add(hit.pattern);
  }

  const TextSettings& settings_;
  BlockReader reader_;
  std::unique_ptr<Scanner> scanner_;
  std::optional<PatternCounts::Counter> counter_;
  const HitLogger* logger_;
  std::optional<EndsRows> rows_;

  uint64_t begin_ = 0;  // hits whose last byte lies outside these two are another section's
  uint64_t end_ = kNowhere;
  uint64_t last_end_ = 0;
};

}  // namespace

std::unique_ptr<Searcher> make_ends_searcher(const TextSettings& settings, const EndsGoal& goal) {
  return std::make_unique<EndsSearcher>(settings, goal);
}

uint64_t ends_seam_bytes(const TextSettings& settings) {
  return settings.needs_whole_lines ? 0 : settings.matcher.longest_hit() + kNeighborBytes;
}

}  // namespace dmgrep
