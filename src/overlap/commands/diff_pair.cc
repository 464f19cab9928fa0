#include "overlap/commands/diff_pair.h"

#include <algorithm>

#include "base/unicode.h"
#include "overlap/commands/reports.h"
#include "overlap/diff/edit_script.h"
#include "overlap/whole_text.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// What --diff takes for ordinary text, the report included. Round allowances, not measurements.
constexpr uint64_t kBytesPerFileByte = 14;
constexpr uint64_t kBytesPerOtherByte = 8;
constexpr uint64_t kFixedBytes = 2 * kMiB;

void note_other_encoding(std::string_view name, std::string_view text, const Run& run) {
  if (run.options.input.binary || is_valid_utf8(text) || text.find('\0') != std::string_view::npos) return;
  note(std::string(name) + ": not valid UTF-8, so it is compared as bytes; --encoding NAME decodes it",
       "not UTF-8");
}

// Names a size that suits ordinary text; a budget that has failed although it suits such text is doubled.
InputError refusal_for_memory(WholeText& file, WholeText& other, const Budget& budget) {
  const uint64_t ordinary =
      kFixedBytes + kBytesPerFileByte * file.whole_size() + kBytesPerOtherByte * other.whole_size();
  const uint64_t needed = ordinary > budget.limit() ? ordinary : 2 * budget.limit();
  return InputError::refusal(file.whole_size() >= other.whole_size() ? file.name : other.name,
                             BudgetExceeded(kDiffMemory, needed).what());
}

class PairComparer {
 public:
  PairComparer(DiffOperand file, DiffOperand other, const OverlapOptions& options, Run& run)
      : file_(file),
        other_(other),
        rules_{options.rules.form, options.rules.min_length, options.ignore_space},
        ignored_(options.ignored_lines, run.budget),
        run_(run) {}

  DiffResult find_first_difference() const {
    DiffResult result;
    run_.end_building();
    const auto see_file = [&](std::string_view text) { note_other_encoding(file_.name, text, run_); };
    const auto see_other = [&](std::string_view text) {
      note_other_encoding(other_.name, text, run_);
      result.bytes_scanned += text.size();
    };
    result.differs =
        versions_differ({file_.input, see_file}, {other_.input, see_other}, rules_, ignored_, run_.budget);
    result.work.compared_pairs = 1;
    return result;
  }

  DiffResult write_report(FunctionRef<void(const Diff&)> write_page) {
    const ReportOptions& report = run_.options.report;
    EditScript script = find_script(report.is_json() ? Precision::kExact : Precision::kAsCompared);
    for (Edit& edit : script.edits) {
      edit.in_file.line = before_.line_at(edit.in_file.begin);
      edit.in_other.line = after_.line_at(edit.in_other.begin);
    }
    const Diff diff{{file_.name, before_.form().bytes},
                    {other_.name, after_.form().bytes},
                    script.edits,
                    rules_.gaps_count()};
    note_other_encoding(diff.file.name, diff.file.text, run_);
    note_other_encoding(diff.other.name, diff.other.text, run_);

    const bool differs = std::ranges::any_of(diff.edits, &Edit::is_change);
    if (writes_page(report)) {
      write_page(diff);
    } else if (report.is_json()) {
      write_diff_json(run_.output, diff, report.line_number);
    } else if (differs) {
      write_diff_text(run_.output, diff, report, run_.budget);
    }
    return {differs, diff.other.text.size(), {1, {script.index.bytes, script.index.boxes}}};
  }

 private:
  EditScript find_script(Precision precision) {
    WholeText file(file_.input);
    WholeText other(other_.input);
    try {
      run_.progress.begin("reading");
      read_whole(file, before_);
      read_whole(other, after_);
      run_.end_building();
      run_.progress.begin("comparing");
      EditScript script = find_edit_script(before_.form().bytes, after_.form().bytes, rules_, ignored_,
                                           precision, run_.budget);
      run_.progress.finish();
      return script;
    } catch (const BudgetExceeded&) {
      throw refusal_for_memory(file, other, run_.budget);
    }
  }

  void read_whole(WholeText& text, Document& document) const {
    read_for_index(text, {.form = {.tidy = false}}, run_.budget,
                   document);  // the tokens do their own folding
    document.shrink();
  }

  DiffOperand file_;
  DiffOperand other_;
  DiffRules rules_;
  IgnoredLines ignored_;
  Run& run_;
  Document before_{Document::Detail::kPlaces, run_.budget};
  Document after_{Document::Detail::kPlaces, run_.budget};
};

}  // namespace

DiffResult diff_pair(DiffOperand file, DiffOperand other, const OverlapOptions& options, Run& run,
                     FunctionRef<void(const Diff&)> write_page) {
  PairComparer comparer(file, other, options, run);
  return run.options.report.prints_hits() ? comparer.write_report(write_page)
                                          : comparer.find_first_difference();
}

}  // namespace dmgrep
