#include "overlap/commands/diff_pair.h"

#include <algorithm>

#include "overlap/commands/reports.h"
#include "overlap/diff/stages.h"

namespace dmgrep {
namespace {

// What --diff takes for ordinary text, the report included. Round allowances, not measurements.
constexpr uint64_t kBytesPerFileByte = 30;
constexpr uint64_t kBytesPerOtherByte = 20;
constexpr uint64_t kFixedBytes = 2 * kMiB;

// Reads `input` into `document`, and runs `use` on its text. What does not fit the budget is refused with a
// size that suits ordinary text; a budget that has failed although it suits such text is doubled.
void read_version(Input& input, Document& document, uint64_t file_size, Budget& budget, TextVisitor use) {
  WholeText text(input);
  try {
    read_for_index(text, {.form = {.tidy = false}}, budget, document);  // the tokens do their own folding
    document.shrink_to_fit();
    use(document.form().bytes);
  } catch (const BudgetExceeded&) {
    const uint64_t size = text.whole_size();
    const uint64_t ordinary =
        kFixedBytes + kBytesPerFileByte * std::max(file_size, size) + kBytesPerOtherByte * size;
    const uint64_t needed = ordinary > budget.limit() ? ordinary : 2 * budget.limit();
    throw InputError::refusal(text.name, BudgetExceeded(kDiffMemory, needed).what());
  }
}

}  // namespace

DiffResult diff_pair(DiffOperand file, DiffOperand other, const OverlapOptions& options, Run& run,
                     FunctionRef<void(const Diff&)> write_page) {
  const ReportOptions& report = run.options.report;
  const ComparisonRules& rules = options.rules;

  run.progress.begin("indexing");
  Document before(Document::Detail::kPlaces, run.budget);
  std::optional<TokenIndex> index;
  read_version(file.input, before, 0, run.budget,
               [&](std::string_view text) { index.emplace(text, rules, run.budget); });
  run.end_building();

  run.progress.begin("comparing");
  Document after(Document::Detail::kPlaces, run.budget);
  Array<Edit> edits;
  read_version(other.input, after, before.original_size(), run.budget, [&](std::string_view text) {
    const Tokens tokens(text, rules.form, run.budget);
    const Array<AlignedRun> runs = align_tokens(index->tokens(), tokens, index->find_runs(tokens, run.budget),
                                                rules.min_length, run.budget);
    const Precision precision = report.is_json() ? Precision::kExact : Precision::kAsCompared;
    edits = write_edit_script(index->tokens(), tokens, runs, rules.form, precision, run.budget);
  });
  for (Edit& edit : edits) {
    edit.in_file.line = before.line_at(edit.in_file.begin);
    edit.in_other.line = after.line_at(edit.in_other.begin);
  }
  run.progress.finish();

  const Diff diff{{file.name, before.form().bytes}, {other.name, after.form().bytes}, edits};
  const bool differs = std::ranges::any_of(edits, &Edit::is_change);
  if (writes_page(report)) {
    write_page(diff);
  } else if (report.prints_hits() && report.is_json()) {
    write_diff_json(run.output, diff, report.line_number);
  } else if (report.prints_hits() && differs) {
    write_diff_text(run.output, diff, report, run.budget);
  }
  return {differs, diff.other.text.size(), {1, index->index().bytes(), index->index().box_count()}};
}

}  // namespace dmgrep
