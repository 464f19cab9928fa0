#include <algorithm>
#include <cmath>

#include "driver/kept_inputs.h"
#include "overlap/collection/all_pairs.h"
#include "overlap/commands/overlap_files.h"
#include "overlap/commands/pair_linker.h"
#include "overlap/commands/reports.h"
#include "report/counts.h"
#include "report/overlap_writer.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

class AllPairsReport {
 public:
  AllPairsReport(const OverlapOptions& options, Run& run) : options_(options), run_(run) {
    files_.add_archives(options.archives);
    if (options.common_above) common_.emplace(*options.common_above, run.budget);
  }

  Outcome write() {
    if (writes_page(report_)) {
      write_page();
    } else {
      write_rows();
    }
    return conclude_comparison(options_, run_, outcome_, work_);
  }

 private:
  // Unlike a BudgetExceeded, it ends the run: pairs from only the documents that happened to fit would
  // mislead.
  struct DoesNotFit {
    uint64_t needed;
  };

  PairRow row_of(const Pair& pair) const {
    return {files_.name(pair.file), files_.name(pair.other), pair.shares};
  }

  void write_rows() {
    const OverlapWriter writer(report_, true, options_.rules.form.sequences);
    Array<bool> is_paired(run_.budget, OverlapFiles::kWhat, files_.size());
    if (report_.prints_hits() && run_.options.shard.index == 0) writer.write_header(run_.output);
    visit_pairs(files_, [&](const Pair& pair) {
      is_paired[pair.file] = is_paired[pair.other] = true;
      if (report_.prints_hits()) writer.write_pair(run_.output, row_of(pair));
    });
    for (size_t number = 0; report_.tally == Tally::kFilesWith && number < files_.size(); ++number) {
      if (is_paired[number]) write_file_name(run_.output, report_, files_.name(number));
    }
  }

  void write_page() {
    KeptInputs kept(files_, "compare a copy of it");
    Array<Pair> pairs(run_.budget, "the pairs");
    visit_pairs(options_.summary ? static_cast<Inputs&>(files_) : kept,
                [&](const Pair& pair) { pairs.push_back(pair); });
    if (run_.options.shard.index == 0) write_page_start(run_.output, options_);
    if (!options_.summary) return link_pairs(pairs, kept);
    for (const Pair& pair : pairs)
      write_page_pair(run_.output, PageView::kSummary, pair.file, pair.other, row_of(pair));
  }

  // Compares the pairs again, this time for their chunks. Each FILE is indexed once, and each text written
  // once.
  void link_pairs(std::span<Pair> pairs, Inputs& inputs) {
    std::ranges::sort(pairs, {}, [](const Pair& pair) { return std::pair(pair.file, pair.other); });
    Array<bool> is_written(run_.budget, OverlapFiles::kWhat, files_.size());
    const auto write_once = [&](uint32_t number, const Document& document) {
      if (!std::exchange(is_written[number], true))
        write_page_source(run_.output, options_, number, document);
    };
    Progress silent;
    const Run run{run_.options, run_.budget, run_.threads, silent, run_.output};
    std::vector<Diagnostic> given_before;
    const NoteCollector collector(given_before);
    const auto open = [&](uint32_t number) { return inputs.open(files_.entry(number), number, {}); };
    while (!pairs.empty()) {
      const uint32_t number = pairs.front().file;
      const std::span<Pair> own =
          pairs.first(std::ranges::upper_bound(pairs, number, {}, &Pair::file) - pairs.begin());
      pairs = pairs.subspan(own.size());
      const auto store = [&](StoredOthers& stored, const Run& /*run*/) {
        for (size_t at = 0; at < own.size(); ++at) {
          const std::unique_ptr<Input> other = open(own[at].other);
          stored.add(at, *other, other->name());
        }
      };
      PreparedFile file(*open(number), rules_, wanted_of_file(options_, report_),
                        {own.size(), std::nullopt, [] { return false; }, store}, run);
      write_once(number, file.file().document());
      PairLinker linker(options_, file, number, run_.budget);
      for (size_t at = 0; at < own.size(); ++at) {
        const std::unique_ptr<Input> other = open(own[at].other);
        linker.compare(*other, other->name(), at);
        write_once(own[at].other, linker.other());
        linker.write_pair(run_.output, own[at].other, true);
      }
    }
  }

  // Visits this shard's pairs, highest share first.
  void visit_pairs(Inputs& inputs, FunctionRef<void(const Pair&)> visit) {
    const uint64_t used_before = run_.budget.used();
    std::optional<Collection> collection;
    try {
      load(inputs, collection.emplace(files_.size(), input_count_, options_.rules,
                                      common_ ? &*common_ : nullptr, run_.budget));
      rules_ = collection->rules();
      run_.end_building();
      if (report_.tally != Tally::kQuiet) note_if_slow(*collection, used_before);
      work_ = find_all_pairs(*collection, options_.min_share.value_or(0), run_, [&](const Pair& pair) {
        outcome_.found = true;
        visit(pair);
      });
    } catch (const BudgetExceeded& failure) {
      refuse(collection, used_before, failure.needed());
    } catch (const DoesNotFit& failure) {
      refuse(collection, used_before, failure.needed);
    }
  }

  void load(Inputs& inputs, Collection& collection) {
    DriverSettings settings = comparison_settings(run_.options);
    settings.tally = Tally::kNone;
    settings.shard = {};  // any document may pair with one of this shard's
    settings.progress_step = "reading";
    outcome_ = search_inputs(run_, inputs, settings, [&] {
      return searcher_of([&,
                          document = Document(Document::Detail::kForm, run_.budget,
                                              run_.budget.available() / 4 / run_.threads.limit()),
                          samples = Array<Sample>(run_.budget, kSamplesMemory)](
                             Section& file, Findings& /*findings*/) mutable {
        try {
          read_document(file, file.input().name(), options_.rules.form, document);
          collection.add(file.number, document, samples);
        } catch (const BudgetExceeded& failure) {
          throw DoesNotFit{failure.needed()};
        }
      });
    });
    run_.progress.begin("matching fingerprints");
    collection.finish();
  }

  void note_if_slow(const Collection& collection, uint64_t used_before) const {
    // Fewer pairs take a moment, and more take long even if they are not the most. Round choices.
    constexpr double kFewPairs = 20'000;
    constexpr double kVeryManyPairs = 1'000'000;
    const auto lock = run_.progress.make_way();
    const uint64_t possible = collection.possible_pairs();
    if (!collection.has_lists()) {
      if (static_cast<double>(possible) < kFewPairs) return;
      const std::string all =
          "all " + std::to_string(possible) + " pairs must be compared in full, so this may take long; ";
      if (!options_.rules.max_gap)
        return note("in this budget, " + all + "--memory " +
                    format_size(bytes_to_ask(&collection, used_before)) + " is quicker");
      return note("with --max-gap, " + all +
                  "--ignore-common N leaves out text that more than N documents have, and --against PATH "
                  "skips the pairs within PATH");
    }
    if (common_) return;
    const double fraction = estimate_paired_fraction(collection, run_.budget);
    if (fraction * static_cast<double>(possible) < (fraction > 0.5 ? kFewPairs : kVeryManyPairs)) return;
    std::string advice = "--ignore-common N leaves out text that more than N documents have (try 10), ";
    if (!options_.min_share) advice += "--min-share P skips pairs that share little, ";
    if (options_.archives.empty()) advice += "--against PATH skips the pairs within PATH, ";
    note("about " + std::to_string(std::lround(100 * fraction)) + "% of the " + std::to_string(possible) +
         " pairs have some text in common, so this may take long; " + advice +
         "and --ignore TEMPLATE leaves out a known text");
  }

  // The size of a file that has not been read yet is taken from the disk.
  uint64_t bytes_to_ask(const Collection* collection, uint64_t used_before) const {
    CollectionSize size;
    for (uint32_t number = 0; number < files_.size(); ++number) {
      const uint64_t read = collection != nullptr ? collection->member(number).form.size() : 0;
      size.add(read != 0 ? read : files_.size_of(files_.entry(number)).value_or(0));
    }
    return used_before + collection_bytes_to_ask(size, options_.rules, options_.common_above,
                                                 run_.budget.limit() - used_before);
  }

  [[noreturn]] void refuse(const std::optional<Collection>& collection, uint64_t used_before,
                           uint64_t at_least) const {
    const uint64_t needed = bytes_to_ask(collection ? &*collection : nullptr, used_before);
    throw BudgetExceeded("--all-pairs on these files", std::max(needed, at_least));
  }

  const OverlapOptions& options_;
  Run& run_;
  const ReportOptions& report_ = run_.options.report;
  OverlapFiles files_{run_, OverlapFiles::Which::kAll};
  uint32_t input_count_ = files_.size();  // the archives follow
  std::optional<CommonText> common_;
  ComparisonRules rules_;  // with the common text among the templates
  Outcome outcome_;
  PairWork work_;
};

}  // namespace

Outcome report_all_pairs(const OverlapOptions& options, Run& run) {
  return AllPairsReport(options, run).write();
}

}  // namespace dmgrep
