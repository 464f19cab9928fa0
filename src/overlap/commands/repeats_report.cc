#include "io/value_reader.h"
#include "overlap/commands/overlap_files.h"
#include "overlap/commands/pair_linker.h"
#include "overlap/commands/reports.h"
#include "overlap/pair/chunk_places.h"
#include "overlap/pair/stored_comparison.h"
#include "report/overlap_writer.h"

namespace dmgrep {
namespace {

// FILE alone: it is its own OTHER, and both of its shares are that of the later copies.
class RepeatsReport {
 public:
  RepeatsReport(const OverlapOptions& options, Run& run) : options_(options), run_(run) {}

  Outcome write() {
    if (report_.prints_hits() && run_.options.shard.index == 0) writer_.write_header(run_.output);
    OverlapFiles files(run_, OverlapFiles::Which::kAll);
    DriverSettings settings = comparison_settings(run_.options);
    settings.progress_step = "reading";
    const Outcome outcome = search_inputs(run_, files, settings, [this] {
      return searcher_of([this](Section& file, Findings& findings) { write_repeats_of(file, findings); });
    });
    return conclude_comparison(options_, run_, outcome, work_);
  }

 private:
  void write_repeats_of(Section& section, Findings& findings) {
    const Input& input = section.input();
    PreparedFile::Wanted wanted = wanted_of_file(options_, report_);
    if (wanted.detail == Document::Detail::kPlaces && writer_.shows_text())
      wanted.detail = Document::Detail::kOriginal;
    run_.budget.require(least_memory_for(input.raw_size(), options_.rules, wanted.all_occurrences),
                        "indexing it");
    StoredFile file(section, input.name(), input.raw_size(), options_.rules, wanted.detail, run_.budget);
    if (!fits_in_one_part(file, wanted.all_occurrences, run_.budget)) file.move_to_disk();
    const Range extent{0, file.text().text.end()};
    const FoundChunks found = compare_stored(
        {file.text(), file.text(), {&extent, 1}, true, wanted.all_occurrences}, options_.rules, run_);
    run_.end_building();
    run_.progress.finish();
    work_ = {1, found.index};

    if (writes_page(report_)) write_page_start(section.output(), options_);
    const double share = percentage(found.of_other[0].in_other, file.length());
    if (share < options_.min_share.value_or(0)) return;
    findings.count = found.of_other[0].chunks;
    if (report_.prints_hits())
      write_found(section.output(), file, found, {file.name(), file.name(), {share, share, findings.count}});
  }

  void write_found(Output& output, const StoredFile& file, const FoundChunks& found,
                   const PairRow& pair) const {
    const auto visit_rows = [&](ChunkSink visit) {
      if (options_.summary) return;
      for (ValueReader<Chunk> rows(found.rows); rows.peek() != nullptr; rows.skip()) visit(*rows.peek());
    };
    if (!writes_page(report_)) {
      if (options_.summary) writer_.write_pair(output, pair);
      return visit_rows([&](const Chunk& chunk) {
        writer_.write_chunk(output, describe_chunk(chunk, file, file.document(), file.name()));
      });
    }
    write_page_source(output, options_, 0, file.document());
    write_page_links(output, [&](AddLink add) {
      visit_rows([&](const Chunk& chunk) { add_page_link(chunk, file, file.document(), add); });
    });
    write_page_pair(output, page_view_for(options_), 0, 0, pair);
  }

  const OverlapOptions& options_;
  Run& run_;
  const ReportOptions& report_ = run_.options.report;
  OverlapWriter writer_{report_, options_.summary, options_.rules.form.sequences};
  PairWork work_;
};

}  // namespace

Outcome report_repeats(const OverlapOptions& options, Run& run) {
  return RepeatsReport(options, run).write();
}

}  // namespace dmgrep
