// Whole blocks go through the matcher, and a line's ends are looked for only around a hit. That cuts the text
// into single lines with a hit and runs of lines without one. Each is dealt with once its end has been read,
// so the one line left open after a block is all that carries over, and only as an offset.

#include "search/text/searchers.h"

#include "run/diagnostic.h"
#include "search/text/heading.h"
#include "search/text/line_printer.h"

namespace dmgrep {
namespace {

class LineSelector : public Searcher {
 public:
  LineSelector(const TextSettings& settings, bool prints)
      : settings_(settings),
        line_end_(settings.records.line_end),
        reader_(settings.matcher, settings.records, settings.nuls, settings.budget) {
    if (prints) wants_matches_ = printer_.emplace(settings, reader_).shows_matches();
    const Wanted for_matches = settings.hits_may_nest ? Wanted::kLeftmost : Wanted::kEveryHit;
    scanner_ = settings.matcher.make_scanner(
        settings.budget, wants_matches_ || settings.hits_cross_lines ? for_matches : Wanted::kOnePerLine);
  }

  void search(Section& section, Findings& findings) override {
    if (settings_.limit == 0) return;
    findings_ = &findings;
    line_ = reader_.open_lines(section, [&] {
      if (printer_) write_heading(settings_, reader_, section, findings);
    });
    scanner_->begin_input(section.number);
    scanner_->reset(line_);
    if (printer_) printer_->open(section, line_);
    has_hit_ = over_ = false;
    while (!over_) search_block();
    findings.has_met_spans = reader_.has_met_spans();
    if (printer_ && printer_->withheld() && settings_.records.tidy && !settings_.skips_binary_files) {
      note(section.input().name() +
               ": note: lines that are not UTF-8 are withheld; --encoding NAME decodes the file, "
               "as with --encoding cp1252, and -a prints them as they are",
           "withheld");
    }
    reader_.check();

    if (settings_.skips_binary_files) {
      if (findings.turned_binary && findings.count < settings_.limit) findings.count = 0;
      findings.withheld = false;
    }
    if (findings.count == settings_.limit && settings_.leaves_input_at_limit)
      section.input().leave_at(selected_to_);
  }

 private:
  void search_block() {
    Block text = reader_.next();
    block_ = reader_.shape();
    findings_->turned_binary = reader_.binary_from() != kNowhere;
    if (printer_) printer_->begin_block(text);
    if (has_hit_) next_line_ = next_line_start(block_, block_.offset, line_end_);
    reader_.scan(*scanner_, text, [this](std::span<const Hit> hits) {
      for (const Hit& hit : hits) take(hit);
      return !over_;
    });

    block_ = reader_.shape();
    has_hit_ &= next_line_ <= reader_.gave_up_at();
    if (has_hit_ && (next_line_ != kNowhere || block_.last)) close_line_with_hit();
    // A line that is cut short may have had its hit in what is lost.
    const bool ends_line = block_.last && !reader_.is_cut_short();
    if (!has_hit_) close_run(ends_line ? block_.end() : line_start(block_, block_.end(), line_, line_end_));
    if (over_) reader_.excuse_rest();
    over_ |= block_.last || (settings_.skips_binary_files && findings_->turned_binary);
    if (!printer_) return;
    findings_->withheld |= printer_->withheld();
    if (!over_) printer_->end_block();
  }

  void take(const Hit& hit) {
    const uint64_t place = place_of(hit);
    if (has_hit_ && place >= next_line_) close_line_with_hit();
    if (!has_hit_) {
      close_run(line_start(block_, place, line_, line_end_));
      findings_->has_hit = has_hit_ = true;
      next_line_ = next_line_start(block_, place, line_end_);
    }
    if (wants_matches_ && hit.start >= line_) printer_->add_hit(hit);
  }

  void close_line_with_hit() {
    const uint64_t end = std::min(next_line_, block_.end());
    settings_.report.invert ? pass(line_, end) : select(line_, end);
    line_ = end;
    has_hit_ = false;
  }

  void close_run(uint64_t end) {
    while (const RecordReader::Rejection* rejection = reader_.take_rejection(end)) {
      close_plain_run(rejection->record.begin);
      if (!over_ && findings_->count != settings_.limit) reader_.report(*rejection);
      pass(line_, rejection->record.end);
      line_ = rejection->record.end;
    }
    close_plain_run(end);
  }

  void close_plain_run(uint64_t end) {
    if (end == line_) return;
    settings_.report.invert ? select_run(line_, end) : pass(line_, end);
    line_ = end;
  }

  void select_run(uint64_t begin, uint64_t end) {
    const bool all_are_printed = printer_ && settings_.limit == UINT64_MAX && end <= reader_.binary_from();
    if (all_are_printed && !over_ && printer_->try_select_run(begin, end)) {
      findings_->count += count_byte(block_.slice(std::max(begin, block_.offset), end).view(), line_end_);
      return;
    }
    while (begin < end && !over_) {
      const uint64_t next = std::min(next_line_start(block_, begin, line_end_), end);
      select(begin, next);
      begin = next;
    }
  }

  void select(uint64_t begin, uint64_t end) {
    if (over_) return;
    if (findings_->count == settings_.limit) return pass(begin, end);
    if (end > reader_.binary_from() && (printer_ || settings_.skips_binary_files)) {
      findings_->count += settings_.skips_binary_files ? 0 : 1;
      selected_to_ = end;
      findings_->withheld = over_ = true;
      return;
    }
    ++findings_->count;
    selected_to_ = end;
    if (printer_) printer_->select(begin, end);
    check_limit();
  }

  void pass(uint64_t begin, uint64_t end) {
    if (over_ || !printer_) return;
    const uint64_t binary_from = reader_.binary_from();
    if (end <= binary_from) {
      printer_->pass(begin, end);
      return check_limit();
    }
    if (begin < binary_from) printer_->pass(begin, line_start(block_, binary_from, begin, line_end_));
    printer_->forget_before(end);
    check_limit();
  }

  void check_limit() {
    over_ = findings_->count == settings_.limit && !(printer_ && printer_->owes_context());
  }

  const TextSettings& settings_;
  char line_end_;
  bool wants_matches_ = false;
  BlockReader reader_;
  std::unique_ptr<Scanner> scanner_;
  std::optional<LinePrinter> printer_;

  Findings* findings_ = nullptr;
  Block block_;  // its shape
  // The start of the first line not yet dealt with; no earlier block ends a line after it.
  uint64_t line_ = 0;
  bool has_hit_ = false;
  uint64_t next_line_ = kNowhere;  // after the line with a hit, if the block shows where that is
  uint64_t selected_to_ = 0;
  bool over_ = false;
};

}  // namespace

std::unique_ptr<Searcher> make_line_selector(const TextSettings& settings, bool prints) {
  return std::make_unique<LineSelector>(settings, prints);
}

}  // namespace dmgrep
