#include "overlap/commands/overlap.h"

#include <algorithm>

#include "overlap/collection/all_pairs.h"
#include "overlap/commands/overlap_files.h"
#include "overlap/commands/reports.h"
#include "overlap/pair/stored_comparison.h"
#include "overlap/whole_text.h"

namespace dmgrep {
namespace {

constexpr uint64_t kAssumedInputSize = 4 * kMiB;  // only the speed of --ignore depends on it

// Lays the segments of the --ignore files end to end.
void read_templates(const OverlapOptions& options, const Run& run, Array<char>& text,
                    Array<Range>& segments) {
  for (const std::string& path : options.templates) {
    Input input(path, run.options.input, run.budget);
    Document document(Document::Detail::kForm, run.budget);
    WholeText whole(input);
    read_for_index(whole, options.rules, run.budget, document);
    const Segments cut = cut_segments(document.form(), {0, document.form().end()}, options.rules, run.budget);
    for (const Range& segment : cut.ranges) {
      segments.push_back({text.size(), text.size() + segment.size()});
      text.append(document.form().view(segment));
    }
  }
  text.shrink_to_fit();
}

Outcome report_shared_chunks(OverlapOptions options, Run& run) {
  const IgnoredLines ignored_lines(options.ignored_lines, run.budget);
  if (!ignored_lines.empty()) options.rules.form.ignored_lines = &ignored_lines;
  Array<char> text(run.budget, "--ignore");
  Array<Range> segments(run.budget, "--ignore");
  read_templates(options, run, text, segments);
  std::optional<SuffixVector> templates;
  if (!segments.empty()) {
    templates.emplace(
        std::string_view(text.data(), text.size()), segments,
        RootShape::fastest(options.rules.min_length, text.size(), kAssumedInputSize, run.budget), run.budget);
    options.rules.templates = &*templates;
  }
  if (options.all_pairs) return report_all_pairs(options, run);
  return run.options.files.size() == 1 ? report_repeats(options, run) : report_on_first_file(options, run);
}

// A budget for the whole run, as far as the sizes on disk tell.
uint64_t bytes_to_ask(const OverlapOptions& options, const Run& run) {
  uint64_t lists = IgnoredLines::bytes_for(options.ignored_lines.size());
  const auto measure = [&](std::vector<std::string> operands, const WalkOptions& walk) {
    CollectionSize size;
    OperandInputs inputs(std::move(operands), walk, {}, run.budget);
    while (const std::optional<WalkEntry> entry = inputs.next()) {
      size.add(inputs.size_of(*entry).value_or(0));
      lists += OverlapFiles::bytes_for(*entry);
    }
    return size;
  };
  const ComparisonRules& rules = options.rules;
  const uint64_t templates =
      options.templates.empty() ? 0 : index_bytes_to_ask(measure(options.templates, {}).bytes, rules);
  CollectionSize files = measure(run.options.files, run.options.walk);
  if (!options.archives.empty())
    files.add(measure(options.archives, OverlapFiles::archive_walk(run.options)));
  if (options.all_pairs)
    return lists + templates + collection_bytes_to_ask(files, rules, options.common_above, 0);
  const uint64_t first = measure({run.options.files.front()}, {}).bytes;
  // What is kept of each OTHER is about as large as its entry in the list.
  return with_growth_room(2 * lists + templates + least_memory_for(first, rules, options.all));
}

}  // namespace

Outcome compare_files(const OverlapOptions& options, Run& run) {
  if (options.git_diff) return report_diff(options, run);  // to git, "-" is a path like any other
  const auto stdin_uses = [](const std::vector<std::string>& paths) {
    return std::ranges::count(paths, "-");
  };
  if (stdin_uses(run.options.files) + stdin_uses(options.templates) + stdin_uses(options.archives) > 1) {
    throw Error("standard input can be only one of the files to compare");
  }
  if (options.diff) return report_diff(options, run);
  try {
    return report_shared_chunks(options, run);
  } catch (const BudgetExceeded& failure) {
    // The step that failed knows nothing of those after it.
    const uint64_t whole_run = bytes_to_ask(options, run);
    if (whole_run <= failure.needed()) throw;
    throw BudgetExceeded("comparing these files", whole_run);
  }
}

}  // namespace dmgrep
