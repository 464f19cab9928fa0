#include "search/sequence/sequence_report.h"

#include "report/sequence_rows.h"
#include "search/sequence/sequence_searcher.h"
#include "sequence/hit_ids.h"
#include "sequence/motif_keys.h"

namespace dmgrep {
namespace {

SequencePlan::Goal choose_goal(const SearchOptions& options, const ReportOptions& report) {
  using enum SequencePlan::Goal;
  const bool has_records = options.report == SearchOptions::Report::kRecords;
  if (report.prints_hits()) return has_records ? kRecords : kRows;
  if (report.tally == Tally::kCountPatterns) return has_records ? kCountPatternRecords : kCountPatterns;
  const bool judges_records = report.invert || options.paired || options.ids || !options.min_hits.is_any();
  return judges_records || report.tally == Tally::kCount ? kCountRecords : kCountHits;
}

uint64_t shortest_motif(const PatternList& list, const MotifRules& rules) {
  if (rules.kmers != 0) return rules.kmers;
  uint64_t shortest = UINT32_MAX;
  uint64_t length = 0;
  std::string folded;
  list.for_each_piece([&](const KeyPiece& piece) {
    folded.resize(piece.bytes.size());
    length = (piece.first ? 0 : length) + fold_motif(piece.bytes, rules, folded.data());
    if (piece.last && length != 0) shortest = std::min(shortest, length);
  });
  return shortest;
}

// The table has a column for each entry of the inputs that is a file.
std::vector<std::optional<std::string>> name_columns(const Run& run, Inputs& inputs) {
  std::vector<std::optional<std::string>> names;
  inputs.rewind();
  while (const std::optional<WalkEntry> entry = inputs.next()) {
    names.emplace_back();
    if (entry->kind == WalkEntry::Kind::kFile)
      names.back() = entry->path == "-" ? run.options.input.stdin_label : entry->path;
  }
  return names;
}

}  // namespace

SequencePlan make_plan(const SearchOptions& options, const Run& run, const PatternList& list) {
  const MotifRules& rules = options.motifs;
  SequencePlan plan{.list = &list,
                    .rules = rules,
                    .guessed_alphabet = options.detects_alphabet,
                    .expressions = options.syntax != Syntax::kFixed,
                    .circular = options.circular,
                    .notes_form = !run.options.input.binary,
                    .ids = options.ids,
                    .paired = options.paired,
                    .sizes_mates = !options.out2.empty(),
                    .min_hits = options.min_hits,
                    .goal = choose_goal(options, run.options.report),
                    .limit = run.options.report.hit_limit(),
                    .report = &run.options.report};
  const bool one_hit_will_do = plan.selects_records() && plan.min_hits.is_any() && !plan.counts_patterns();
  plan.best = options.best && (rules.mismatches != 0 || rules.edits != 0) && !one_hit_will_do;
  // Those two drop some hits, and might drop the only one that the matcher has kept.
  if (one_hit_will_do && !rules.anchored && !plan.circular) plan.wanted = Wanted::kOnePerLine;
  if (plan.min_hits.percent != 0)
    plan.shortest_hit = shortest_motif(list, rules) + rules.pam.size() + rules.pam5.size();
  return plan;
}

decltype(MatcherRecipe::log_hits) hit_logging(const SequencePlan& plan) {
  return [&plan](const Run& pass, Inputs& inputs, const DriverSettings& driver, const Matcher& part,
                 const HitLogger& logger) {
    SequencePlan logging = plan;
    logging.goal = SequencePlan::Goal::kLog;
    logging.best = false;
    logging.limit = UINT64_MAX;
    logging.matcher = &part;
    logging.logger = &logger;
    search_sequence_inputs(pass, inputs, driver, logging);
  };
}

Outcome report_sequence_hits(const Run& run, Inputs& inputs, SequencePlan plan) {
  std::optional<PatternCounts> counts;
  if (plan.counts_patterns()) {
    const bool is_table = plan.report->format == Format::kTsv;
    plan.counts = &counts.emplace(*plan.list, run.budget,
                                  is_table ? name_columns(run, inputs) : PatternCounts::Columns());
  }
  if (plan.goal == SequencePlan::Goal::kRows && run.options.shard.index == 0)
    write_sequence_header(run.output, *plan.report);
  DriverSettings settings(run.options);
  settings.cuts_files &= !plan.paired;
  const Outcome outcome = search_sequence_inputs(run, inputs, settings, plan);
  if (!counts) return outcome;
  const HitIds ids(*plan.list, plan.kmers);
  counts->write(
      run, [&](PatternId pattern) { return ids.is_duplicate(pattern, *plan.matcher, plan.rules.strands); });
  return outcome;
}

}  // namespace dmgrep
