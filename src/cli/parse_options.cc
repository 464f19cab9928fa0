#include "cli/parse_options.h"

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "cli/auto_shard.h"
#include "cli/combinations.h"
#include "cli/config_file.h"
#include "cli/expression_note.h"
#include "cli/git_operands.h"
#include "cli/grep_names.h"
#include "cli/saved_options.h"
#include "io/encoding.h"
#include "io/machine.h"
#include "record/table.h"

namespace dmgrep {
namespace {

using Command = Options::Command;
using Report = SearchOptions::Report;

// Makes `line` all the options of the run: the configuration file's, the dictionary's and those that were
// typed, each overriding the ones before. `draft` comes with the typed ones stored, and leaves with all.
Modes gather_options(CommandLine& line, Draft& draft, const Surroundings& surroundings) {
  const bool has_config = !surroundings.config_path.empty() && line.find("--no-config") == nullptr;
  std::vector<GivenOption> defaults = defaults_of_name(surroundings.program);
  if (has_config) std::ranges::move(read_config_file(surroundings.config_path), std::back_inserter(defaults));
  const bool has_defaults = !defaults.empty();
  std::shared_ptr<const Dictionary> dictionary;
  if (draft.dictionary_path && surroundings.has_files) {
    const std::optional<uint64_t> memory = draft.memory ? draft.memory : store_options(defaults).memory;
    dictionary =
        std::make_shared<Dictionary>(*draft.dictionary_path, memory ? *memory : default_memory_budget());
    restore_saved_rules(*dictionary, line);
    std::erase_if(defaults, is_saved_rule);  // the dictionary has settled what counts as a hit
  }
  const bool has_implied = add_implied_options(line);  // before the defaults, which imply nothing
  const auto check = [&](const CommandLine& all) {
    if (dictionary || has_defaults || has_implied) draft = store_options(all.options);
    if (dictionary) restore_saved_syntax(*dictionary, all, draft);
    draft.search.dictionary = dictionary;
    return check_combinations(all, draft);
  };
  add_defaults(std::move(defaults), line, [&, asked_for = chosen_mode(line)](const CommandLine& tried) {
    try {
      return (check(tried) | asked_for) != kTextModes;  // a default must not turn lines into rows, or back
    } catch (const Error&) {
      return false;
    }
  });
  return check(line);
}

// As in grep, -q outranks -l and -L, which outrank -c, in any order.
Tally settle_tally(const CommandLine& line, Tally file_names) {
  using enum Tally;
  if (line.find("--quiet") != nullptr) return kQuiet;
  if (file_names != kNone) return file_names;
  if (line.find("--count") != nullptr) return kCount;
  if (line.find("--count-matches") != nullptr) return kCountMatches;
  return line.find("--count-patterns") != nullptr ? kCountPatterns : kNone;
}

void settle_report(const CommandLine& line, const Surroundings& surroundings, Draft& draft) {
  ReportOptions& report = draft.run.report;
  report.tally = settle_tally(line, report.tally);
  if (!report.before_context) report.before_context = draft.context;
  if (!report.after_context) report.after_context = draft.context;
  report.mismatches = line.find("--mismatches") != nullptr;
  report.edits = line.find("--edits") != nullptr;
  report.line_end = draft.search.matcher.rules.records.line_end;
  if (draft.overlap.git_diff && line.find("--color") == nullptr) draft.color_when = When::kAuto;  // as git's
  const bool shows_color =
      surroundings.stdout_shows_color || (draft.overlap.git_diff && surroundings.git_pager_shows_color);
  const bool suits_color = shows_color && report.format == Format::kText;
  report.color = draft.color_when == When::kAlways || (draft.color_when == When::kAuto && suits_color);
  if (report.color) report.colors = Colors::from_environment();
  if (draft.progress_when == When::kAlways) draft.progress = Progress::When::kAtOnce;
  if (draft.progress_when == When::kAuto && surroundings.stderr_is_terminal)
    draft.progress = Progress::When::kOnLongRuns;
}

void settle_rules(const CommandLine& line, bool utf8, Draft& draft) {
  MatchRules& rules = draft.search.matcher.rules;
  rules.utf8 = utf8;
  rules.records.tidy = !draft.run.input.binary;
  if (line.find("--word-regexp") != nullptr) rules.boundary = Boundary::kWord;
  // As in grep, -x outranks -w.
  if (line.find("--line-regexp") != nullptr || rules.records.has_fields()) rules.boundary = Boundary::kLine;
  draft.run.input.utf16_hint =
      rules.records.line_end != '\0' && draft.search.binary_files != BinaryFiles::kText;
  rules.records.header |= names_a_column(rules.records.columns);
  rules.records.guesses_delimiter =
      rules.records.format == RecordFormat::kCsv && line.find("--delimiter") == nullptr;
  if (rules.hosts) {
    rules.boundary = Boundary::kNone;  // a host has its own, within a field too
    rules.ignore_case = rules.records.matches_within_fields = true;
  }
  // A line that was withheld would be lost from the copy.
  if (draft.run.report.passthru && draft.search.binary_files == BinaryFiles::kBinary)
    draft.search.binary_files = BinaryFiles::kText;
}

void settle_overlap(const CommandLine& line, Draft& draft) {
  draft.command = Command::kOverlap;
  draft.overlap.ignore_space |= line.find("--word-regexp") != nullptr;
  draft.overlap.binary_as_text = draft.search.binary_files == BinaryFiles::kText;
  // The output is the same with or without these, so it cannot name them.
  const std::vector<std::string_view> untold =
      split("--format --color --threads --memory --shard --progress --stats --no-config --no-messages", ' ');
  for (const GivenOption& given : line.options) {
    if (std::ranges::count(untold, given.spec->name()) == 0)
      draft.overlap.as_given.push_back(given.spelling + (given.spec->takes_value() ? " " + given.value : ""));
  }
  draft.run.input.documents = !draft.run.input.binary && draft.run.input.pre.empty() && !draft.fasta;
  const MatchRules& match = draft.search.matcher.rules;
  ComparisonRules& rules = draft.overlap.rules;
  rules.form = {.tidy = match.records.tidy,
                .ignore_case = match.ignore_case,
                .utf8 = match.utf8,
                .words = rules.form.words,
                .sequences = draft.fasta};
  if (draft.fasta) rules.strands = draft.search.motifs.strands;

  const size_t count = draft.run.files.size();
  if (draft.overlap.git_diff) return;
  if (draft.overlap.diff && count != 2) throw Error("--diff needs exactly two files, the old and the new");
  if (count >= 2 || (draft.overlap.all_pairs && draft.run.walk.directories == Directories::kRecurse)) return;
  if (!draft.overlap.archives.empty()) {
    if (count == 0) throw Error("--against needs at least one input to compare with its files");
    return;
  }
  if (draft.overlap.all_pairs) throw Error("--all-pairs needs at least two files, or -r and a directory");
  if (count == 0) throw Error("--overlap needs a FILE");
  if (draft.run.walk.directories == Directories::kRecurse) {
    throw Error("--overlap -r needs a FILE to compare the directory with, or --all-pairs");
  }
}

void check_mate_files(const std::vector<std::string>& files) {
  if (files.size() % 2 != 0)
    throw Error(files.back(),
                "has no file of mates; --paired takes files two at a time, or one that is interleaved");
  if (std::ranges::count(files, "-") > 1)
    throw Error("--paired can read standard input only once; alone, it is taken to be interleaved");
}

void settle_search(const CommandLine& line, Modes mode, Draft& draft) {
  SearchOptions& search = draft.search;
  // The ends report has no empty matches, and takes NULs for text. So an option that only shapes its rows
  // must not choose it where -c, -l, -L or -q leave no rows to shape.
  const bool tallies_lines = mode == kEndsMode && !draft.run.report.prints_hits() && prefers_lines(line);
  if (mode == kLinesMode || tallies_lines) search.report = Report::kLines;
  if (mode == kRecordsMode) search.report = Report::kRecords;
  if (draft.fasta) draft.command = Command::kSearchSequences;
  if (search.save_path) search.options_to_save = options_to_save(line);
  search.matcher.prefer_aho_corasick = draft.memory.has_value();
  search.detects_alphabet = !draft.alphabet;
  search.motifs.alphabet = draft.alphabet.value_or(Alphabet::kDna);

  const MatchRules& rules = search.matcher.rules;
  const bool takes_lines_as_listed =
      (rules.boundary == Boundary::kLine && !rules.records.picks_spans()) || !rules.records.tidy;
  search.list.keep_blank_lines = search.report == Report::kLines && takes_lines_as_listed;
  search.list.fasta = draft.fasta && !search.ids;
  search.list.ids = search.ids && search.syntax == Syntax::kFixed;
  search.list.utf8 = rules.utf8;
  search.list.delimiter = rules.records.delimiter;

  std::vector<std::string>& files = draft.run.files;
  if (search.patterns.empty() && !draft.dictionary_path) {
    if (files.empty()) throw Error("no pattern given; see 'dmgrep --help'");
    search.patterns.push_back({false, std::move(files.front())});
    files.erase(files.begin());
  }
  if (search.save_path && !files.empty())
    throw Error(files.front(), "--save-dict searches nothing; search with --dict afterwards");
  if (search.paired && files.size() > 1) check_mate_files(files);
}

}  // namespace

Options parse_options(const std::vector<std::string>& words, const Surroundings& surroundings) {
  CommandLine line = split_command_line(mark_git_operands(words, surroundings.run_by_git));
  Draft draft = store_options(line.options);
  if (line.find("--help") != nullptr) draft.command = Command::kHelp;
  if (line.find("--version") != nullptr) draft.command = Command::kVersion;
  if (draft.command != Command::kSearchText) return std::move(static_cast<Options&>(draft));

  const Modes mode = gather_options(line, draft, surroundings);
  if (draft.threads == 0) draft.threads = surroundings.cores;
  draft.run.shard = draft.shard ? *draft.shard : shard_from_environment();
  draft.run.files = std::move(line.operands);
  settle_report(line, surroundings, draft);
  settle_rules(line, surroundings.utf8, draft);
  if ((mode & kOverlapModes) != 0) {
    settle_overlap(line, draft);
  } else {
    settle_search(line, mode, draft);
  }
  if (surroundings.has_files) {
    note_if_meant_as_expression(line, draft.search);
    read_glob_files(
        draft.run.walk.globs);  // now, as the inputs may be walked several times, but a pipe is read once
    if (!draft.run.input.encoding.empty()) check_encoding(draft.run.input.encoding);
    if (!draft.search.list.encoding.empty()) check_encoding(draft.search.list.encoding);
  }
  return std::move(static_cast<Options&>(draft));
}

}  // namespace dmgrep
