#include "driver/reporter.h"

#include <algorithm>
#include <utility>

#include "report/counts.h"

namespace dmgrep {

void Reporter::print(FunctionRef<void()> write) {
  const auto way = is_on_terminal_ ? run_.progress.make_way() : std::unique_lock<std::mutex>();
  write();
  if (is_on_terminal_ || run_.options.report.line_buffered) run_.output.flush();
}

void Reporter::write(std::string_view bytes) {
  if (input_.findings.turned_binary || input_.failure) return;
  const size_t dropped = std::min(separator_to_drop_, bytes.size());
  separator_to_drop_ -= dropped;
  print([&] { run_.output.write(bytes.substr(dropped)); });
}

void Reporter::write_heading(uint64_t heading, std::string_view bytes) {
  if (heading != outcome_.last_heading) print([&] { run_.output.write(bytes); });
}

void Reporter::flush() { run_.output.flush(); }

void Reporter::diagnose(const Diagnostic& diagnostic) {
  using enum Diagnostic::Kind;
  const Messages least = diagnostic.kind == kRefusal ? Messages::kRefusals : Messages::kAll;
  if (settings_.is_pass || (diagnostic.kind != kNote && settings_.messages > least)) return;
  const auto way = run_.progress.make_way();
  run_.output.flush();
  print_diagnostic(diagnostic);
}

void Reporter::conclude(const Task& task, const SectionResult& result) {
  if (task.entry.kind == WalkEntry::Kind::kWarning)
    return diagnose({task.entry.message, Diagnostic::Kind::kWarning});
  outcome_.bytes_scanned += result.bytes_scanned;
  if (!is_settled(task.input_number)) add(result);
  const Findings& findings = input_.findings;
  if (input_.failure || (settings_.tally >= Tally::kFilesWith && findings.count != 0) ||
      (findings.turned_binary && findings.withheld)) {
    settled_inputs_ = task.input_number + 1;
  }
  outcome_.found |= findings.count != 0;
  if (task.ends_input) end_input();
}

void Reporter::add(const SectionResult& result) {
  Findings& sum = input_.findings;
  sum.count += result.findings.count;
  sum.withheld |= result.findings.withheld || (sum.turned_binary && result.findings.count != 0);
  sum.turned_binary |= result.findings.turned_binary;
  sum.has_met_spans |= result.findings.has_met_spans;
  if (result.findings.heading) outcome_.last_heading = result.findings.heading;
  outcome_.has_hit |= result.findings.has_hit;
  outcome_.failed |= result.has_complained;
  input_.bytes_scanned += result.bytes_scanned;
  input_.name = result.name;
  input_.show_name = result.show_name;
  input_.failure = result.failure;
  if (!result.findings.hint.empty())
    diagnose({.message = result.name.value_or("") + ": " + result.findings.hint, .cause = "alphabet"});
}

void Reporter::end_input() {
  const SectionResult input = std::exchange(input_, {});
  if (outcome_.found) separator_to_drop_ = 0;
  outcome_.failed |= input.failure.has_value();
  if (input.failure) diagnose(Diagnostic::of(*input.failure));
  if (!input.name) return;
  if (!settings_.note_without_spans.empty() && !input.findings.has_met_spans && input.bytes_scanned != 0 &&
      !input.failure)
    diagnose({.message = *input.name + ": note: " + settings_.note_without_spans, .cause = "no spans"});
  if (input.findings.withheld) diagnose({*input.name + ": binary file matches"});
  // Of a refused input, all that can be known is that it has a hit.
  if (input.failure && input.failure->is_refusal && settings_.tally != Tally::kFilesWith) return;
  const uint64_t count = input.findings.count;
  if (prints_counts()) {
    print([&] { write_count(run_.output, run_.options.report, *input.name, input.show_name, count); });
  } else if (settings_.tally == (count != 0 ? Tally::kFilesWith : Tally::kFilesWithout)) {
    print([&] { write_file_name(run_.output, run_.options.report, *input.name); });
  }
}

}  // namespace dmgrep
