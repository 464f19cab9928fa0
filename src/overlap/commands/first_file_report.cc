#include <atomic>

#include "driver/kept_inputs.h"
#include "overlap/commands/overlap_files.h"
#include "overlap/commands/pair_linker.h"
#include "overlap/commands/reports.h"
#include "overlap/pair/chunk_places.h"
#include "report/overlap_writer.h"

namespace dmgrep {
namespace {

// FILE against each OTHER.
class FirstFileReport {
 public:
  FirstFileReport(const OverlapOptions& options, Run& run) : options_(options), run_(run) {}

  Outcome write() {
    run_.end_building();
    Outcome outcome = writes_page(report_) ? write_page() : write_rows();
    outcome.bytes_scanned = std::max(outcome.bytes_scanned, stored_bytes_);
    return conclude_comparison(options_, run_, outcome, {compared_, prepared_.index_facts()});
  }

 private:
  // One shard cannot know the share of all the others together.
  bool wants_combined_share() const {
    return report_.is_json() && report_.prints_hits() && others_.size() > 1 && run_.options.shard.count == 1;
  }

  PreparedFile prepare_first_file() {
    Input input(run_.options.files.front(), run_.options.input, run_.budget);
    PreparedFile::Wanted wanted = wanted_of_file(options_, report_);
    wanted.combined_share = wants_combined_share();
    wanted.first_chunk_only = !report_.prints_hits() && !options_.min_share;
    const auto store = [this](StoredOthers& stored, const Run& run) { store_others(stored, run); };
    return {input,
            options_.rules,
            wanted,
            {others_.size(), size_of_others(), [this] { return others_are_plain(); }, store},
            run_};
  }

  std::optional<uint64_t> size_of_others() const {
    uint64_t total = 0;
    for (size_t number = 0; number < others_.size(); ++number) {
      const WalkEntry entry = others_.entry(number);
      const std::optional<uint64_t> size = others_.size_of(entry);
      if (!size && entry.kind == WalkEntry::Kind::kFile) return std::nullopt;
      total += size.value_or(0);
    }
    return total;
  }

  // Only for regular files, which can be opened again. One that cannot be opened has no text.
  bool others_are_plain() {
    if (!run_.options.input.pre.empty()) return false;
    std::vector<Diagnostic> given_later;
    const NoteCollector collector(given_later);
    for (size_t number = 0; number < others_.size(); ++number) {
      const WalkEntry entry = others_.entry(number);
      try {
        if (entry.kind == WalkEntry::Kind::kFile && !others_.open(entry, number, {})->is_plain_file())
          return false;
      } catch (const InputError&) {
        continue;
      }
    }
    return true;
  }

  Inputs& inputs() { return kept_ ? static_cast<Inputs&>(*kept_) : others_; }

  void store_others(StoredOthers& stored, const Run& run) {
    if (!size_of_others() || !others_are_plain()) kept_.emplace(others_, "compare a copy of it");
    DriverSettings settings = comparison_settings(run.options);
    settings.tally = Tally::kNone;
    settings.is_pass = true;
    settings.prints_hits = false;
    settings.progress_step = "reading";
    ThreadPool alone(1);
    const Outcome outcome =
        search_inputs({run.options, run.budget, alone, run.progress, run.output}, inputs(), settings, [&] {
          return searcher_of([&](Section& other, Findings& /*findings*/) {
            stored.add(other.number, other, other.input().name());
          });
        });
    stored_bytes_ = outcome.bytes_scanned;
  }

  Outcome write_rows() {
    using enum Document::Detail;
    if (report_.prints_hits() && run_.options.shard.index == 0) writer_.write_header(run_.output);
    const Document::Detail detail = !prints_chunks_ ? kForm : writer_.shows_text() ? kOriginal : kPlaces;
    const Outcome outcome = compare_others([&] {
      return searcher_of([this, comparer = prepared_.make_comparer(), held = std::make_unique<HeldOutput>(),
                          text = Document(detail, run_.budget, prepared_.document_memory())](
                             Section& other, Findings& findings) mutable {
        write_rows_of(other, text, *comparer, *held, findings);
      });
    });
    run_.progress.finish();
    if (wants_combined_share())
      write_combined_share_json(run_.output, file_.name(), prepared_.combined_share(), compared_);
    return outcome;
  }

  // FILE is the page's source 0, and the others follow. Of several others, one without a chunk is only
  // listed.
  Outcome write_page() {
    if (run_.options.shard.index == 0) {
      write_page_start(run_.output, options_);
      write_page_source(run_.output, options_, 0, file_.document());
    }
    return compare_others([this] {
      return searcher_of([this, linker = std::make_unique<PairLinker>(options_, prepared_, 0, run_.budget)](
                             Section& other, Findings& findings) {
        const Shares shares = linker->compare(other, other.input().name(), other.number);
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
    settings.searcher_bytes = prepared_.comparer_bytes();
    return search_inputs(run_, inputs(), settings, make_searcher);
  }

  void write_rows_of(Section& other, Document& text, Comparer& comparer, HeldOutput& held,
                     Findings& findings) {
    const std::string& name = other.input().name();
    // With a minimum share, nothing counts until the end of the file.
    Output& rows = options_.min_share ? held : other.output();
    held.clear();
    const Shares shares = comparer.compare({other, name, other.number, text}, [&](const Chunk& chunk) {
      if (prints_chunks_) writer_.write_chunk(rows, describe_chunk(chunk, file_, text, name));
      if (!options_.min_share) findings.count = 1;
      return options_.min_share || report_.prints_hits();
    });
    ++compared_;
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
  std::optional<KeptInputs> kept_;  // the others, if they are stored and cannot simply be read again
  uint64_t stored_bytes_ = 0;
  PreparedFile prepared_ = prepare_first_file();
  const StoredFile& file_ = prepared_.file();
  bool prints_chunks_ = report_.prints_hits() && !options_.summary;
  OverlapWriter writer_{report_, options_.summary, options_.rules.form.sequences};
  std::atomic<uint64_t> compared_ = 0;
};

}  // namespace

Outcome report_on_first_file(const OverlapOptions& options, Run& run) {
  return FirstFileReport(options, run).write();
}

}  // namespace dmgrep
