#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string_view>

#include "base/budget.h"
#include "base/simd.h"
#include "cli/help.h"
#include "cli/locale.h"
#include "cli/parse_options.h"
#include "io/file.h"
#include "io/machine.h"
#include "io/output.h"
#include "overlap/commands/overlap.h"
#include "platform/platform.h"
#include "run/diagnostic.h"
#include "search/sequence/id_search.h"
#include "search/sequence/record_files.h"
#include "search/sequence/sequence_search.h"
#include "search/text/text_search.h"

namespace dmgrep {
namespace {

// The exit statuses, which are grep's.
constexpr int kExitFound = 0;
constexpr int kExitNotFound = 1;
constexpr int kExitError = 2;

// Expressions are parsed and compiled by recursion, on whichever thread needs them first. The deepest
// that is accepted takes about 500 KiB in an optimised build.
constexpr size_t kLeastThreadStack = 4 * kMiB;

Surroundings observe_surroundings(std::string_view program) {
  const char* config_path = std::getenv("DMGREP_CONFIG");
  const char* terminal = std::getenv("TERM");
  const bool terminal_has_color = terminal != nullptr && std::string_view(terminal) != "dumb";
  return {.utf8 = adopt_locale(),
          .cores = platform::available_cores(),
          .stdout_shows_color = terminal_has_color && isatty(STDOUT_FILENO) == 1,
          .stderr_is_terminal = isatty(STDERR_FILENO) == 1,
          .run_by_git = std::getenv("GIT_DIFF_PATH_COUNTER") != nullptr,
          .git_pager_shows_color = terminal_has_color && std::getenv("GIT_PAGER_IN_USE") != nullptr,
          .has_files = true,
          .config_path = config_path != nullptr ? config_path : "",
          .program = program};
}

int print(std::string_view text) {
  FileOutput output;
  output.write(text);
  output.flush();
  return kExitFound;
}

int exit_status(const Options& options, const Outcome& outcome) {
  if (outcome.failed && !(outcome.found && options.run.report.tally == Tally::kQuiet)) return kExitError;
  if (options.overlap.git_diff) return kExitFound;                            // git stops at any other status
  return outcome.found != options.overlap.diff ? kExitFound : kExitNotFound;  // --diff answers as diff does
}

int run_command(std::string_view program, const std::vector<std::string>& words) {
  const Options options = parse_options(words, observe_surroundings(program));
  if (options.command == Options::Command::kHelp) return print(help_text());
  if (options.command == Options::Command::kVersion) return print("dmgrep " DMGREP_VERSION "\n");

  simd_level();  // refuses a bad $DMGREP_SIMD before any work
  platform::require_thread_stacks(kLeastThreadStack);
  Budget budget(options.memory ? *options.memory : default_memory_budget());
  ThreadPool threads(options.threads);
  Progress progress(options.progress);
  FileOutput output;
  Run run{options.run, budget, threads, progress, output};
  if (options.command == Options::Command::kOverlap)
    return exit_status(options, compare_files(options.overlap, run));
  const auto search = [&options](Run& into) {
    if (options.command == Options::Command::kSearchText) return search_text(options.search, into);
    return options.search.ids ? search_ids(options.search, into) : search_sequences(options.search, into);
  };
  return exit_status(
      options, options.search.out1.empty() ? search(run) : search_into_files(options.search, run, search));
}

}  // namespace
}  // namespace dmgrep

int main(int argc, char** argv) {
  dmgrep::prepare_process();
  try {
    const int status = dmgrep::run_command(argc > 0 ? argv[0] : "", {argv + (argc > 0 ? 1 : 0), argv + argc});
    dmgrep::close_standard_output();
    return status;
  } catch (const dmgrep::WriteError& error) {
    if (!error.is_closed_pipe) dmgrep::print_diagnostic({error.what()});
  } catch (const std::bad_alloc&) {
    std::fputs("dmgrep: out of memory; a lower --memory makes do with less\n", stderr);  // allocates nothing
  } catch (const std::exception& error) {
    dmgrep::print_diagnostic({error.what()});
  }
  return dmgrep::kExitError;
}
