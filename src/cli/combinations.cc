#include "cli/combinations.h"

#include "base/error.h"
#include "base/text.h"

namespace dmgrep {
namespace {

// Lists of options are their names, separated by spaces.
struct ModeRule {
  Modes mode;
  std::string_view within;     // an option that must be there too
  std::string_view chosen_by;  // any of these
};

// The first rule that applies picks the mode; with none it is the ends report.
constexpr ModeRule kModeRules[] = {
    {kDiffMode, "", "--diff --git-diff"},
    {kSummaryMode, "--overlap", "--all-pairs --summary"},
    {kChunksMode, "", "--overlap"},
    {kSaveMode, "", "--save-dict"},
    {kRecordsMode, "--fasta", "--records --invert-match"},
    {kSequenceMode, "", "--fasta"},
    {kEndsMode, "", "--ends --count-matches --count-patterns --excerpt --pattern-number --format --json"},
    {kLinesMode, "",
     "--lines --invert-match --only-matching --after-context --before-context --context --fixed-strings "
     "--extended-regexp --basic-regexp --perl-regexp --replace --passthru --csv --json-field"},
};

struct Implication {
  std::string_view options;
  std::string_view implied;
};

constexpr std::string_view kRecordSelectors = "--paired --ids --min-hits --out1 --out2";
constexpr std::string_view kMotifRules = "--edits --pam --pam5 --kmers --anchored --best --overlapping";

constexpr Implication kImplications[] = {
    {kMotifRules, "--fasta"}, {kRecordSelectors, "--fasta"}, {kRecordSelectors, "--records"}};

struct Conflict {
  std::string_view these;
  std::string_view those;
  Modes modes = kAllModes;
};

constexpr std::string_view kSyntaxes = "--fixed-strings --extended-regexp --basic-regexp --perl-regexp";
constexpr std::string_view kFileTallies =
    "--count --count-matches --files-with-matches --files-without-match";

constexpr std::string_view kWalkOptions =
    "--recursive --dereference-recursive --directories --devices --include --exclude --exclude-from "
    "--exclude-dir";

constexpr Conflict kConflicts[] = {
    {kSyntaxes, kSyntaxes},
    {"--field", "--word-regexp --line-regexp"},
    {"--encoding", "--binary"},
    {"--dict", "--regexp --file --named --list-field --trim --list-encoding"},
    {"--list-field", "--named"},
    {"--json-field", "--csv --field --header"},
    {"--csv --json-field", "--null-data --ends --excerpt --pattern-number"},
    {"--hosts",
     "--word-regexp --line-regexp --no-ignore-case --extended-regexp --basic-regexp --perl-regexp"},
    {"--hex", "--hosts --line-regexp --field --header --csv --json-field --encoding --fasta"},
    {"--hex", "--extended-regexp --basic-regexp --perl-regexp"},
    {"--replace --passthru", "--count --files-with-matches --files-without-match --quiet"},
    {"--replace", "--invert-match"},
    {"--passthru", "--only-matching --after-context --before-context --context -I"},
    {"--count-matches --count-patterns", kFileTallies},
    {"--count-matches --count-patterns", "--line-number --byte-offset --excerpt"},
    {"--count-patterns", "--with-filename --null"},
    {"--excerpt --pattern-number", kFileTallies},
    {"--format --json", "--null"},
    {"--fasta", "--no-ignore-case --word-regexp --line-regexp --field --null-data --words --line-number"},
    {"--fasta", "--only-matching"},
    {"--mismatches --edits --pam --pam5 --kmers", "--extended-regexp --basic-regexp --perl-regexp"},
    {"--edits", "--mismatches"},
    {"--ids", kMotifRules},
    {"--ids", "--alphabet --strand --iupac --mismatches --circular --min-hits"},
    {"--anchored", "--circular"},
    {"--out1", "--count --files-with-matches --files-without-match --quiet --count-patterns"},
    {"--paired", kWalkOptions},
    {"--count-patterns", "--invert-match"},
    {"--words", "--no-ignore-case"},
    {"--git-diff", kWalkOptions},
    {"--fasta", "--ignore-lines"},
    {"--files-with-matches", "--after-context --before-context --context --full-lines", kDiffMode},
    {"--after-context --before-context --context --full-lines", "--format --json", kDiffMode},
    {"--files-with-matches", "--summary --all --line-number --only-matching", kOverlapModes},
};

struct Requirement {
  std::string_view options;
  std::string_view needed;  // any of these; a message names the first
};

constexpr Requirement kRequirements[] = {
    {"--delimiter", "--field --csv --list-field"},
    {"--list-field --trim --list-encoding", "--file"},
    {"--alphabet --strand --iupac --mismatches --circular --records", "--fasta"},
    {kMotifRules, "--fasta"},
    {"--out2", "--out1"},
    {"--out2", "--paired"},
    {"--min-length --max-gap --words --all --summary --all-pairs --min-share --ignore --ignore-lines",
     "--overlap --diff --git-diff"},
    {"--against --ignore-common", "--all-pairs"},
    {"--ignore-space --full-lines", "--diff --git-diff"},
    {"--name-field", "--list-field"},
};

// Options that a user may repeat in the belief that all the values count.
struct SingleValue {
  std::string_view option;
  std::string_view advice;
};

constexpr SingleValue kSingleValues[] = {
    {"--json-field", "path; '.' stands for every value"},
    {"--pam", "sequence; ambiguity codes allow several, as NRG does NAG and NGG"},
    {"--pam5", "sequence; ambiguity codes allow several, as TTTV does TTTA, TTTC and TTTG"},
    {"--out1", "file; --out2 takes the second mates"},
};

struct FormatRule {
  Format format;
  Modes modes;
  std::string_view needs;
};

constexpr FormatRule kFormatRules[] = {
    {Format::kTsv, kFastaModes | kChunksMode | kSummaryMode, "--fasta, or --overlap without --diff"},
    {Format::kBed, kSequenceMode, "--fasta, without --overlap"},
    {Format::kGff3, kSequenceMode, "--fasta, without --overlap"},
    {Format::kPaf, kChunksMode, "--overlap --fasta, without --summary or --all-pairs"},
    {Format::kHtml, kOverlapModes, "--overlap"},
};

const GivenOption* find_any(const CommandLine& line, std::string_view names,
                            const GivenOption* other_than = nullptr) {
  for (const std::string_view name : split(names, ' ')) {
    const GivenOption* given = line.find(name);
    if (given != nullptr && given != other_than) return given;
  }
  return nullptr;
}

[[noreturn]] void refuse_pair(std::string_view one, std::string_view other) {
  throw Error(std::string(one).append(" cannot be combined with ").append(other));
}

[[noreturn]] void refuse_lone(std::string_view option, std::string_view needed) {
  throw Error(std::string(option).append(" needs ").append(needed));
}

struct Mode {
  Modes mode = kEndsMode;
  const GivenOption* chosen_by = nullptr;
};

Mode choose_mode(const CommandLine& line) {
  for (const ModeRule& rule : kModeRules) {
    if (!rule.within.empty() && line.find(rule.within) == nullptr) continue;
    for (const std::string_view name : split(rule.chosen_by, ' ')) {
      const GivenOption* given = line.find(name);
      // A default for context says how to print lines, not that they are wanted.
      if (given != nullptr && !(given->is_default && name.ends_with("context"))) return {rule.mode, given};
    }
  }
  return {};
}

void check_requirements(const CommandLine& line) {
  for (const Requirement& rule : kRequirements) {
    const GivenOption* given = find_any(line, rule.options);
    if (given != nullptr && find_any(line, rule.needed) == nullptr)
      refuse_lone(given->spelling, split(rule.needed, ' ').front());
  }
}

[[noreturn]] void refuse_in_mode(std::string_view option, const Mode& mode) {
  if (mode.chosen_by != nullptr) refuse_pair(option, mode.chosen_by->spelling);
  refuse_lone(option, "the line report; add --lines");
}

void check_conflicts(const CommandLine& line, Modes mode) {
  for (const Conflict& rule : kConflicts) {
    if ((rule.modes & mode) == 0) continue;
    for (const std::string_view name : split(rule.these, ' ')) {
      const GivenOption* one = line.find(name);
      const GivenOption* other = one == nullptr ? nullptr : find_any(line, rule.those, one);
      if (other != nullptr) refuse_pair(one->spelling, other->spelling);
    }
  }
}

void check_format(const CommandLine& line, const Draft& draft, Modes mode) {
  const Format format = draft.run.report.format;
  if (format == Format::kText) return;
  const std::string name = format == Format::kJson ? "--json" : "--format " + line.find("--format")->value;
  for (const FormatRule& rule : kFormatRules) {
    if (rule.format != format) continue;
    const bool lacks_sequences = format == Format::kPaf && !draft.fasta;
    if ((rule.modes & mode) == 0 || lacks_sequences) refuse_lone(name, rule.needs);
  }
  // Git runs the command once for each file, and writes other text in between.
  if (format == Format::kHtml && draft.overlap.git_diff) refuse_pair("--git-diff", name);
  if (draft.color_when == When::kAlways) refuse_pair("--color=always", name);
  if (draft.run.report.excerpt && format != Format::kJson) refuse_pair("--excerpt", name);
  const bool is_json = format == Format::kJson;
  const GivenOption* file_tally = find_any(line, kFileTallies);
  const GivenOption* tally = file_tally != nullptr ? file_tally : line.find("--count-patterns");
  const bool is_count_table = format == Format::kTsv && file_tally == nullptr;
  if (tally != nullptr && !is_json && !is_count_table) refuse_pair(name, tally->spelling);
  const bool names_files = file_tally != nullptr || (tally != nullptr && is_count_table);
  if (names_files && !draft.run.report.with_filename.value_or(true))
    refuse_pair("-h", name + " " + tally->spelling);
  const bool has_no_file_column = mode == kSequenceMode && !is_json && format != Format::kTsv;
  if (has_no_file_column && draft.run.report.with_filename.value_or(false)) refuse_pair("-H", name);
}

// Records are printed unchanged, with neither a file name nor colour.
void check_records(const CommandLine& line, const Draft& draft, const Mode& mode) {
  if (mode.mode != kRecordsMode || line.find("--count-patterns") != nullptr) return;
  if (find_any(line, kFileTallies) != nullptr) return;
  if (const GivenOption* given = find_any(line, "--format --json --pattern-number"))
    refuse_in_mode(given->spelling, mode);
  if (draft.run.report.with_filename.value_or(false)) refuse_in_mode("-H", mode);
  if (draft.run.report.null_after_name) refuse_in_mode("-Z", mode);
  if (draft.color_when == When::kAlways) refuse_in_mode("--color=always", mode);
}

// Options that mean something in a mode with some of their values only.
void check_values(const Draft& draft, const Mode& mode) {
  if (draft.search.binary_files == BinaryFiles::kWithoutMatch && mode.mode != kLinesMode) {
    refuse_in_mode("--binary-files=without-match", mode);
  }
  if (draft.search.min_hits.percent != 0 && draft.search.syntax != Syntax::kFixed)
    throw Error("--min-hits takes no percentage with expressions, which have no fixed length; give a number");
  if (!draft.shard && !draft.search.out1.empty())
    throw Error("--out1 cannot be combined with --shard auto, whose parts would all replace the same file");
}

void check_tables(const CommandLine& line, const Draft& draft, Modes mode) {
  const RecordRules& records = draft.search.matcher.rules.records;
  const ReportOptions& report = draft.run.report;
  if (line.find("--delimiter") != nullptr && records.delimiter == records.line_end)
    throw Error("--delimiter cannot be the byte that ends lines");
  if (records.format == RecordFormat::kCsv && (records.delimiter == '"' || records.delimiter == '\r'))
    throw Error("--delimiter cannot be a quote or CR under --csv");
  if (report.excerpt && (records.header || records.parses_records()))
    refuse_pair("--excerpt", "--header, or with columns that are named or several");
  const GivenOption* decoder = find_any(line, "--csv --json-field");
  if (decoder == nullptr) return;
  if (report.only_matching && report.invert) refuse_pair("-o with -v", decoder->spelling);
  // A row's offsets would count decoded bytes.
  const bool has_rows =
      find_any(line, kFileTallies) == nullptr && find_any(line, "--count-patterns --quiet") == nullptr;
  if (mode == kEndsMode && has_rows) refuse_pair(decoder->spelling, "--json, except for counts");
}

void check_repeats(const CommandLine& line) {
  for (const SingleValue& rule : kSingleValues) {
    const auto is_typed = [&](const GivenOption& given) {
      return given.spec->name() == rule.option && !given.is_default && !given.is_saved;
    };
    if (std::ranges::count_if(line.options, is_typed) > 1)
      throw Error(std::string(rule.option).append(" takes one ").append(rule.advice));
  }
}

}  // namespace

bool add_implied_options(CommandLine& line) {
  const size_t before = line.options.size();
  for (const auto& [options, implied] : kImplications) {
    const GivenOption* given = find_any(line, options);
    if (given == nullptr || line.find(implied) != nullptr) continue;
    if (implied == "--records" && line.find("--save-dict") != nullptr) continue;
    line.options.push_back({find_option(implied), given->spelling, ""});
  }
  return line.options.size() != before;
}

Modes check_combinations(const CommandLine& line, const Draft& draft) {
  check_requirements(line);
  const Mode mode = choose_mode(line);
  for (const GivenOption& given : line.options) {
    if ((given.spec->modes & mode.mode) == 0) refuse_in_mode(given.spelling, mode);
  }
  check_conflicts(line, mode.mode);
  check_records(line, draft, mode);
  check_format(line, draft, mode.mode);
  check_values(draft, mode);
  check_tables(line, draft, mode.mode);
  check_repeats(line);
  return mode.mode;
}

Modes chosen_mode(const CommandLine& line) {
  const Mode mode = choose_mode(line);
  return mode.chosen_by != nullptr ? mode.mode : 0;
}

bool prefers_lines(const CommandLine& line) {
  return (find_any(line, kSyntaxes) != nullptr || find_any(line, "--csv --json-field") != nullptr) &&
         find_any(line, "--ends --count-matches --count-patterns") == nullptr;
}

}  // namespace dmgrep
