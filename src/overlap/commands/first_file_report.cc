#include <atomic>
#include <mutex>

#include "overlap/commands/overlap_files.h"
#include "overlap/commands/pair_linker.h"
#include "overlap/commands/reports.h"
#include "report/overlap_writer.h"

namespace dmgrep {
namespace {

// FILE is indexed, and each OTHER is streamed past it.
class FirstFileReport {
 public:
  FirstFileReport(const OverlapOptions& options, Run& run) : options_(options), run_(run) {}

  Outcome write() {
    run_.end_building();
    const Outcome outcome = writes_page(report_) ? write_page() : write_rows();
    return conclude_comparison(options_, run_, outcome,
                               {compared_, file_.index().bytes(), file_.index().box_count()});
  }

 private:
  IndexedFile index_first_file() const {
    Input input(run_.options.files.front(), run_.options.input, run_.budget);
    return {input, options_.rules, wanted_of_file(options_, report_), run_.progress, run_.budget};
  }

  Outcome write_rows() {
    // One shard cannot know the share of all the others together.
    if (report_.is_json() && report_.prints_hits() && others_.size() > 1 && run_.options.shard.count == 1) {
      combined_.emplace(file_.repeats(), run_.budget);
    }
    if (report_.prints_hits() && run_.options.shard.index == 0) writer_.write_header(run_.output);
    const Outcome outcome = compare_others([this] {
      return searcher_of([this, comparer = std::make_unique<Comparer>(file_, run_.budget),
                          held = std::make_unique<HeldOutput>()](Section& other, Findings& findings) {
        write_rows_of(other, *comparer, *held, findings);
      });
    });
    run_.progress.finish();
    if (combined_)
      write_combined_share_json(run_.output, file_.name(), percentage(combined_->measure(), file_.length()),
                                compared_);
    return outcome;
  }

  // FILE is the page's source 0, and the others follow. Of several others, one without a chunk is only
  // listed.
  Outcome write_page() {
    if (run_.options.shard.index == 0) {
      write_page_head(run_.output);
      write_page_options(run_.output, options_.as_given, false);
      write_page_source(run_.output, options_, 0, file_.document());
    }
    return compare_others([this] {
      return searcher_of([this, linker = std::make_unique<PairLinker>(options_, file_, 0, run_.budget)](
                             Section& other, Findings& findings) {
        const Shares shares = linker->compare(other.input(), other);
        ++compared_;
        if (shares.highest() < options_.min_share.value_or(0)) return;
        findings.count = shares.chunks;
        const bool is_shown = others_.size() == 1 || shares.chunks != 0;
        if (is_shown) write_page_source(other.output(), options_, other.number + 1, linker->other());
        linker->write_pair(other.output(), other.number + 1, is_shown);
      });
    });
  }

  Outcome compare_others(SearcherFactory make_searcher) {
    DriverSettings settings = comparison_settings(run_.options);
    settings.searcher_bytes = Coverage::bytes_for(file_.document().form().end());
    return search_inputs(run_, others_, settings, make_searcher);
  }

  void write_rows_of(Section& other, Comparer& comparer, HeldOutput& held, Findings& findings) {
    using enum Document::Detail;
    const std::string& name = other.input().name();
    const bool prints_chunks = report_.prints_hits() && !options_.summary;
    const Document::Detail detail = !prints_chunks ? kForm : writer_.shows_text() ? kOriginal : kPlaces;
    // With a minimum share, nothing counts until the end of the file.
    Output& rows = options_.min_share ? held : other.output();
    held.clear();
    const Shares shares =
        comparer.compare(other, name, detail, [&](const Chunk& chunk, const Document& text) {
          if (prints_chunks) writer_.write_chunk(rows, describe_chunk(chunk, file_, text, name));
          if (!options_.min_share) findings.count = 1;
          return options_.min_share || report_.prints_hits();
        });
    ++compared_;
    if (combined_) {
      const std::lock_guard lock(mutex_);
      combined_->add(comparer.file_coverage());
    }
    if (shares.highest() < options_.min_share.value_or(0)) return;
    findings.count = shares.chunks;
    held.move_to(other.output());
    if (report_.prints_hits() && options_.summary)
      writer_.write_pair(other.output(), {file_.name(), name, shares});
  }

  const OverlapOptions& options_;
  Run& run_;
  const ReportOptions& report_ = run_.options.report;
  OverlapFiles others_{run_, OverlapFiles::Which::kAllButFirst};
  const IndexedFile file_ = index_first_file();
  OverlapWriter writer_{report_, options_.summary, options_.rules.form.sequences};
  std::atomic<uint64_t> compared_ = 0;
  std::mutex mutex_;
  std::optional<Coverage> combined_;  // of FILE, by all the others
};

}  // namespace

Outcome report_on_first_file(const OverlapOptions& options, Run& run) {
  return FirstFileReport(options, run).write();
}

}  // namespace dmgrep
