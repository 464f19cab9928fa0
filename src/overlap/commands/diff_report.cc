#include "overlap/commands/diff_pair.h"
#include "overlap/commands/reports.h"
#include "report/page/page_writer.h"

namespace dmgrep {

Outcome report_diff(const OverlapOptions& options, Run& run) try {
  Input file(run.options.files[0], run.options.input, run.budget);
  Input other(run.options.files[1], run.options.input, run.budget);
  const DiffResult result = diff_pair({file, file.name()}, {other, other.name()}, options, run,
                                      [&](const Diff& diff) { write_diff_page(run.output, diff); });
  return conclude_comparison(options, run, {.found = result.differs, .bytes_scanned = result.bytes_scanned},
                             result.work);
} catch (const InputError& error) {
  if (!run.options.no_messages || error.is_refusal) throw;
  return {.failed = true};
}

}  // namespace dmgrep
