#include "search/text/block_reader.h"
#include "search/text/searchers.h"

#include "search/text/fasta_hint.h"
#include "search/text/line_numbers.h"

namespace dmgrep {
namespace {

// Counts the lines with a hit. Under -v the answer is the number of lines less that.
class LineCounter : public Searcher {
 public:
  explicit LineCounter(const TextSettings& settings)
      : settings_(settings),
        line_end_(settings.records.line_end),
        reader_(settings.matcher, settings.records, settings.nuls, settings.budget),
        scanner_(settings.matcher.make_scanner(
            settings.budget, settings.hits_cross_lines ? Wanted::kEveryHit : Wanted::kOnePerLine)) {}

  void search(Section& section, Findings& findings) override {
    if (settings_.limit == 0) return;
    const uint64_t start = reader_.open_lines(section);
    scanner_->begin_input(section.number);
    scanner_->reset(start);
    matched_ = lines_ = 0;
    unmatched_from_ = start;
    for (bool last = false; !last && findings.count < settings_.limit;) {
      Block block = reader_.next();
      if (settings_.hints_at_fasta) hint_if_fasta(block, findings);
      last = block.last;
      const bool skips = settings_.skips_binary_files && reader_.binary_from() != kNowhere;
      if (skips) block = block.slice(block.offset, std::max(block.offset, reader_.binary_from()));
      findings.count = std::min(count_through(block), settings_.limit);
      findings.has_hit = matched_ != 0;
      last |= reader_.is_cut_short();
      if (skips && findings.count < settings_.limit) return static_cast<void>(findings.count = 0);
    }
    if (findings.count == settings_.limit) reader_.excuse_rest();
    reader_.check();
  }

 private:
  uint64_t count_through(Block block) {
    if (unmatched_from_ == kNowhere) unmatched_from_ = next_line_start(block, block.offset, line_end_);
    reader_.scan(*scanner_, block, [&](std::span<const Hit> hits) {
      count_matched(block, hits);
      return settings_.report.invert || matched_ < settings_.limit;
    });
    if (!settings_.report.invert) return matched_;

    lines_ += count_byte(block.view(), line_end_);
    if (!block.last || reader_.is_cut_short())
      return lines_ - (matched_ - (unmatched_from_ == kNowhere ? 1 : 0));
    const bool lacks_line_end = block.size + block.history != 0 && *block.at(block.end() - 1) != line_end_;
    return lines_ + (lacks_line_end ? 1 : 0) - matched_;
  }

  void count_matched(const Block& block, std::span<const Hit> hits) {
    uint64_t matched = matched_;
    uint64_t unmatched_from = unmatched_from_;
    for (const Hit& hit : hits) {
      const uint64_t place = place_of(hit);
      if (place < unmatched_from) continue;
      ++matched;
      unmatched_from = next_line_start(block, place, line_end_);
    }
    matched_ = matched;
    unmatched_from_ = unmatched_from;
  }

  const TextSettings& settings_;
  char line_end_;
  BlockReader reader_;
  std::unique_ptr<Scanner> scanner_;
  uint64_t matched_ = 0;
  uint64_t lines_ = 0;
  uint64_t unmatched_from_ = 0;  // the end of the last line with a hit, or kNowhere until that has come
};

}  // namespace

std::unique_ptr<Searcher> make_line_counter(const TextSettings& settings) {
  if (settings.records.parses_records()) return make_line_selector(settings, false);
  return std::make_unique<LineCounter>(settings);
}

}  // namespace dmgrep
