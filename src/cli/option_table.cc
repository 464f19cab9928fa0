#include "cli/option_table.h"

#include <algorithm>

#include "base/text.h"
#include "cli/option_values.h"

namespace dmgrep {
namespace {

using enum Since;
using Text = const std::string&;

constexpr uint64_t kMaxThreads = 1'000'000;

// For options whose presence is all that counts: validation picks the mode and the tally from those.
ValueStore only_noted(Draft& /*draft*/) {
  return flag([] {});
}

// All but the first three are grep's undocumented synonyms.
ValueStore when(When& target) {
  using enum When;
  return choice(target, "auto|always|never|tty|if-tty|yes|force|no|none",
                {kAuto, kAlways, kNever, kAuto, kAuto, kAlways, kAlways, kNever, kNever}, 3);
}

ValueStore add_pattern(Draft& draft, bool is_file) {
  return any_text([&draft, is_file](Text text) { draft.search.patterns.push_back({is_file, text}); });
}

ValueStore add_glob(Draft& draft, FileGlob::Kind kind) {
  return any_text([&draft, kind](Text text) { draft.run.walk.globs.push_back({kind, text}); });
}

constexpr std::string_view kFormats = "json|tsv|bed|gff3|paf|html";
constexpr std::string_view kBinaryKinds = "binary|text|without-match";
constexpr std::string_view kDirectoryActions = "read|recurse|skip";
constexpr std::string_view kDeviceActions = "read|skip";
constexpr std::string_view kEngines = "auto|aho-corasick|fingerprint";
constexpr std::string_view kAlphabets = "dna|protein";
constexpr std::string_view kStrands = "both|forward|reverse";

// clang-format off
constexpr OptionSpec kPatternOptions[] = {
  {"-e --regexp", "PATTERN", kGrep, kListModes, "search for PATTERN; may be repeated",
   [](Draft& d) { return add_pattern(d, false); }},
  {"-f --file", "LIST", kGrep, kListModes, "search for each line of LIST; may be repeated",
   [](Draft& d) { return add_pattern(d, true); }},
  {"--named", "", kRelease1, kListModes, "lists hold NAME<TAB>PATTERN lines",
   [](Draft& d) { return set(d.search.list.named); }},
  {"--list-field", "COLUMN", kRelease2, kListModes, "lists are tables, with patterns in COLUMN",
   [](Draft& d) { return name(into(d.search.list.pattern_column)); }},
  {"--name-field", "COLUMN", kRelease2, kListModes, "and with their names in COLUMN",
   [](Draft& d) { return name(into(d.search.list.name_column)); }},
  {"--trim", "", kRelease2, kListModes, "drop blanks and # comments from lists",
   [](Draft& d) { return set(d.search.list.trim); }},
  {"--list-encoding", "ENCODING", kRelease2, kListModes, "decode lists from ENCODING",
   [](Draft& d) { return name(into(d.search.list.encoding)); }},
  {"--hosts", "", kRelease2, kTextModes | kSaveMode, "patterns are host names or IP addresses",
   [](Draft& d) {
     return flag([&s = d.search] { s.list.trim = s.list.hosts = s.matcher.rules.hosts = true; });
   }},
  {"--hex", "", kRelease2, kEndsMode | kSaveMode, "patterns are bytes in hexadecimal; implies -U",
   [](Draft& d) { return flag([&d] { d.search.list.hex = d.run.input.binary = true; }); }},
  {"-F --fixed-strings --fixed-regexp", "", kGrep, kListModes, "patterns are fixed strings (the default)",
   [](Draft& d) { return set(d.search.syntax, Syntax::kFixed); }},
  {"-E --extended-regexp", "", kGrep, kListModes, "patterns are extended regular expressions",
   [](Draft& d) { return set(d.search.syntax, Syntax::kExtended); }},
  {"-G --basic-regexp", "", kGrep, kListModes, "patterns are basic regular expressions",
   [](Draft& d) { return set(d.search.syntax, Syntax::kBasic); }},
  {"-P --perl-regexp", "", kGrep, kListModes, "patterns are Perl-style regular expressions",
   [](Draft& d) { return set(d.search.syntax, Syntax::kPerl); }},
  {"-i -y --ignore-case", "", kGrep, kAllModes, "ignore case",
   [](Draft& d) { return set(d.search.matcher.rules.ignore_case); }},
  {"--no-ignore-case", "", kGrep, kAllModes, "cancel an earlier -i",
   [](Draft& d) { return set(d.search.matcher.rules.ignore_case, false); }},
  {"-w --word-regexp", "", kGrep, kTextModes | kSaveMode | kDiffMode,
   "match whole words only; see --ignore-space", only_noted},
  {"-x --line-regexp", "", kGrep, kTextModes | kSaveMode, "match whole lines only", only_noted},
};

constexpr OptionSpec kTableOptions[] = {
  {"--field", "COLUMNS", kRelease1, kTextModes | kSaveMode, "match whole fields, such as 2, 2,5 or id",
   [](Draft& d) { return columns(d.search.matcher.rules.records); }},
  {"--delimiter", "C", kRelease1, kListModes, "fields are separated by C (default: tab)",
   [](Draft& d) { return delimiter(d.search.matcher.rules.records.delimiter); }},
  {"--csv", "", kRelease2, kTextModes | kSaveMode, "match the cells of CSV, and print its records",
   [](Draft& d) { return set(d.search.matcher.rules.records.format, RecordFormat::kCsv); }},
  {"--header", "", kRelease2, kTextModes | kSaveMode, "print the first record, and do not search it",
   [](Draft& d) { return set(d.search.matcher.rules.records.header); }},
  {"--json-field", "PATH", kRelease2, kTextModes | kSaveMode, "match the values at PATH in JSON Lines",
   [](Draft& d) {
     return name([&records = d.search.matcher.rules.records](Text path) {
       records.format = RecordFormat::kJsonLines;
       records.json_path = path;
     });
   }},
};

constexpr OptionSpec kEndsOptions[] = {
  {"--ends", "", kRelease1, kEndsMode | kSequenceMode, "print this report even with -F, -E, -G or -P", only_noted},
  {"--pattern-number", "", kRelease1, kEndsMode | kFastaModes, "label each row with its pattern's number",
   [](Draft& d) { return set(d.run.report.pattern_number); }},
  {"--excerpt", "N", kRelease1, kEndsMode | kSequenceMode, "show each hit with N bytes either side",
   [](Draft& d) { return number(into(d.run.report.excerpt)); }},
  {"--format", kFormats, kRelease1, kEndsMode | kFastaModes | kOverlapModes,
   "all but json need --fasta or --overlap",
   [](Draft& d) {
     using enum Format;
     return choice(d.run.report.format, kFormats, {kJson, kTsv, kBed, kGff3, kPaf, kHtml});
   }},
  {"--json", "", kRelease1, kEndsMode | kFastaModes | kOverlapModes, "the same as --format=json",
   [](Draft& d) { return set(d.run.report.format, Format::kJson); }},
};

constexpr OptionSpec kLineOptions[] = {
  {"--lines", "", kRelease1, kLinesMode, "print the lines that hold a hit", only_noted},
  {"-v --invert-match", "", kGrep, kLinesMode | kRecordsMode, "select the lines or records without a hit",
   [](Draft& d) { return set(d.run.report.invert); }},
  {"-o --only-matching", "", kGrep, kLinesMode | kChunksMode, "print only the matches, or whole chunks",
   [](Draft& d) { return set(d.run.report.only_matching); }},
  {"--replace", "TEXT", kRelease2, kLinesMode, "print TEXT for each match; {} is its label",
   [](Draft& d) { return any_text(into(d.run.report.replacement)); }},
  {"--passthru", "", kRelease2, kLinesMode, "print the other lines too",
   [](Draft& d) { return set(d.run.report.passthru); }},
  {"-A --after-context", "N", kGrep, kLinesMode | kDiffMode, "print N lines after each",
   [](Draft& d) { return context_length(d.run.report.after_context); }},
  {"-B --before-context", "N", kGrep, kLinesMode | kDiffMode, "print N lines before each",
   [](Draft& d) { return context_length(d.run.report.before_context); }},
  {"-C --context", "N", kGrep, kLinesMode | kDiffMode, "print N lines either side; also written -NUM",
   [](Draft& d) { return context_length(d.context); }},
  {"--group-separator", "TEXT", kGrep, kLinesMode, "print TEXT between groups (default: --)",
   [](Draft& d) { return any_text(into(d.run.report.group_separator)); }},
  {"--no-group-separator", "", kGrep, kLinesMode, "print nothing between groups",
   [](Draft& d) { return set(d.run.report.group_separator, std::nullopt); }},
  {"-T --initial-tab", "", kGrep, kLinesMode, "line up the text after a prefix",
   [](Draft& d) { return set(d.run.report.initial_tab); }},
  {"--binary-files", kBinaryKinds, kGrep, kFileModes, "what to take binary files for",
   [](Draft& d) {
     using enum BinaryFiles;
     return choice(d.search.binary_files, kBinaryKinds, {kBinary, kText, kWithoutMatch});
   }},
  {"-a --text", "", kGrep, kAllModes, "take binary files for text",
   [](Draft& d) { return set(d.search.binary_files, BinaryFiles::kText); }},
  {"-I", "", kGrep, kLinesMode, "skip binary files",
   [](Draft& d) { return set(d.search.binary_files, BinaryFiles::kWithoutMatch); }},
};

constexpr OptionSpec kCountOptions[] = {
  {"-c --count", "", kGrep, kSearchModes, "count the selected lines or records", only_noted},
  {"--count-matches", "", kRelease1, kEndsMode | kSequenceMode, "count the occurrences in each file", only_noted},
  {"--count-patterns", "", kRelease1, kEndsMode | kFastaModes, "count the occurrences of each pattern", only_noted},
  {"-l --files-with-matches", "", kGrep, kSearchModes | kOverlapModes, "name the files with a hit",
   [](Draft& d) { return set(d.run.report.tally, Tally::kFilesWith); }},
  {"-L --files-without-match", "", kGrep, kSearchModes, "name the files without one",
   [](Draft& d) { return set(d.run.report.tally, Tally::kFilesWithout); }},
  {"-q --quiet --silent", "", kGrep, kFileModes, "print nothing; only set the exit status", only_noted},
  {"-m --max-count", "N", kGrep, kSearchModes, "stop after N rows or lines of each file",
   [](Draft& d) { return max_count(d.run.report.max_count); }},
};

constexpr OptionSpec kOutputOptions[] = {
  {"-n --line-number", "", kGrep, kTextModes | kChunksMode | kDiffMode, "print line numbers",
   [](Draft& d) { return set(d.run.report.line_number); }},
  {"-b --byte-offset", "", kGrep, kTextModes | kSequenceMode, "print start offsets",
   [](Draft& d) { return set(d.run.report.byte_offset); }},
  {"-H --with-filename", "", kGrep, kSearchModes, "print file names",
   [](Draft& d) { return set(d.run.report.with_filename); }},
  {"-h --no-filename", "", kGrep, kSearchModes, "print no file names",
   [](Draft& d) { return set(d.run.report.with_filename, false); }},
  {"--label", "TEXT", kGrep, kFileModes, "call standard input TEXT",
   [](Draft& d) { return any_text(into(d.run.input.stdin_label)); }},
  {"-Z --null", "", kGrep, kSearchModes | kChunksMode | kSummaryMode, "print NUL after each file name",
   [](Draft& d) { return set(d.run.report.null_after_name); }},
  {"--color --colour", "[auto|always|never]", kGrep, kAllModes, "colour the output, as $GREP_COLORS says",
   [](Draft& d) { return when(d.color_when); }},
  {"--line-buffered", "", kGrep, kSearchModes, "write each line at once",
   [](Draft& d) { return set(d.run.report.line_buffered); }},
  {"-s --no-messages", "", kGrep, kFileModes, "say nothing of unreadable files",
   [](Draft& d) { return set(d.run.no_messages); }},
};

constexpr OptionSpec kInputOptions[] = {
  {"-r --recursive", "", kGrep, kFileModes, "read the files under each directory",
   [](Draft& d) { return set(d.run.walk.directories, Directories::kRecurse); }},
  {"-R --dereference-recursive", "", kGrep, kFileModes, "likewise, following every symbolic link",
   [](Draft& d) {
     return flag([&walk = d.run.walk] { walk.directories = Directories::kRecurse; walk.follow_links = true; });
   }},
  {"-d --directories", kDirectoryActions, kGrep, kFileModes, "what to do with directories",
   [](Draft& d) {
     using enum Directories;
     return choice(d.run.walk.directories, kDirectoryActions, {kRead, kRecurse, kSkip});
   }},
  {"-D --devices", kDeviceActions, kGrep, kFileModes, "what to do with devices, FIFOs and sockets",
   [](Draft& d) { return choice(d.run.walk.devices, kDeviceActions, {Devices::kRead, Devices::kSkip}); }},
  {"--include", "GLOB", kGrep, kFileModes, "read only the files that match GLOB",
   [](Draft& d) { return add_glob(d, FileGlob::Kind::kInclude); }},
  {"--exclude", "GLOB", kGrep, kFileModes, "skip the files that match GLOB",
   [](Draft& d) { return add_glob(d, FileGlob::Kind::kExclude); }},
  {"--exclude-from", "FILE", kGrep, kFileModes, "skip the files that match a glob in FILE",
   [](Draft& d) { return add_glob(d, FileGlob::Kind::kExcludeFrom); }},
  {"--exclude-dir", "GLOB", kGrep, kFileModes, "skip the directories that match GLOB",
   [](Draft& d) { return add_glob(d, FileGlob::Kind::kExcludeDir); }},
  {"-z --null-data", "", kGrep, kTextModes | kSaveMode, "lines end in NUL",
   [](Draft& d) { return set(d.search.matcher.rules.records.line_end, '\0'); }},
  {"-U --binary", "", kGrep, kAllModes, "bytes are bytes: decode and tidy nothing",
   [](Draft& d) { return set(d.run.input.binary); }},
  {"--encoding", "ENCODING", kRelease1, kAllModes, "decode from ENCODING, any that iconv knows",
   [](Draft& d) { return name(into(d.run.input.encoding)); }},
  {"--no-decompress", "", kRelease1, kAllModes, "leave zstd, gzip, xz and bzip2 as they are",
   [](Draft& d) { return set(d.run.input.decompress, false); }},
  {"--pre", "COMMAND", kRelease1, kFileModes, "read each FILE through COMMAND FILE",
   [](Draft& d) { return name(into(d.run.input.pre)); }},
};

constexpr OptionSpec kScaleOptions[] = {
  {"--memory", "SIZE", kRelease1, kAllModes, "stay within SIZE (512K, 64M, 2G) + 16 MiB",
   [](Draft& d) { return size_in_bytes(d.memory); }},
  {"-j --threads", "N", kRelease1, kAllModes, "use up to N threads (default: all cores)",
   [](Draft& d) { return number(into(d.threads), 1, kMaxThreads); }},
  {"--engine", kEngines, kRelease1, kListModes, "force a matcher",
   [](Draft& d) {
     using enum Engine;
     return choice(d.search.matcher.engine, kEngines, {kAuto, kAhoCorasick, kFingerprint});
   }},
  {"--seed", "N", kRelease1, kListModes, "fix the fingerprints' random bases",
   [](Draft& d) { return number(into(d.search.matcher.seed), 0, UINT64_MAX); }},
  {"--save-dict", "SAVED", kRelease1, kSaveMode, "save the list and its matcher; search nothing",
   [](Draft& d) { return name(into(d.search.save_path)); }},
  {"--dict", "SAVED", kRelease1, kSearchModes, "search with what --save-dict saved",
   [](Draft& d) { return name(into(d.dictionary_path)); }},
  {"--shard", "I/N|auto", kRelease1, kSearchModes | kChunksMode | kSummaryMode,
   "do the Ith of N parts; auto asks Slurm or MPI",
   [](Draft& d) { return shard(d.shard); }},
  {"--progress", "[always|auto|never]", kRelease1, kAllModes, "show progress on stderr",
   [](Draft& d) { return when(d.progress_when); }},
  {"--stats", "", kRelease1, kAllModes, "print sizes and times on stderr",
   [](Draft& d) { return set(d.run.stats); }},
};

constexpr OptionSpec kSequenceOptions[] = {
  {"--fasta --fastq", "", kRelease1, kFastaModes | kSaveMode | kChunksMode | kSummaryMode,
   "read FASTA or FASTQ, on both strands", [](Draft& d) { return set(d.fasta); }},
  {"--alphabet", kAlphabets, kRelease1, kFastaModes | kSaveMode, "default: detected from the motifs",
   [](Draft& d) { return choice(d.alphabet, kAlphabets, {Alphabet::kDna, Alphabet::kProtein}); }},
  {"--strand", kStrands, kRelease1, kFastaModes | kSaveMode | kChunksMode | kSummaryMode,
   "the strands to search",
   [](Draft& d) {
     using enum Strands;
     return choice(d.search.motifs.strands, kStrands, {kBoth, kForward, kReverse});
   }},
  {"--iupac", "", kRelease1, kFastaModes | kSaveMode, "motifs hold ambiguity codes",
   [](Draft& d) { return set(d.search.motifs.iupac); }},
  {"--mismatches", "N", kRelease1, kFastaModes | kSaveMode, "allow up to N substitutions",
   [](Draft& d) { return number(into(d.search.motifs.mismatches)); }},
  {"--edits", "N", kRelease2, kFastaModes | kSaveMode, "allow up to N substitutions and indels",
   [](Draft& d) { return number(into(d.search.motifs.edits)); }},
  {"--pam", "SEQ", kRelease2, kFastaModes | kSaveMode, "SEQ, such as NGG, must follow the motif",
   [](Draft& d) { return nucleotide_codes(d.search.motifs.pam); }},
  {"--pam5", "SEQ", kRelease2, kFastaModes | kSaveMode, "SEQ, such as TTTV, must precede it",
   [](Draft& d) { return nucleotide_codes(d.search.motifs.pam5); }},
  {"--kmers", "K", kRelease2, kFastaModes | kSaveMode, "search for every K letters of each sequence",
   [](Draft& d) { return number(into(d.search.motifs.kmers), 1); }},
  {"--anchored", "", kRelease2, kFastaModes | kSaveMode, "a hit must start its strand",
   [](Draft& d) { return set(d.search.motifs.anchored); }},
  {"--best", "", kRelease2, kFastaModes, "keep a record's hits with the fewest differences",
   [](Draft& d) { return set(d.search.best); }},
  {"--overlapping", "", kRelease2, kFastaModes | kSaveMode, "an expression's matches may overlap",
   [](Draft& d) { return set(d.search.motifs.overlapping); }},
  {"--circular", "", kRelease1, kFastaModes | kSaveMode, "hits may cross a record's origin",
   [](Draft& d) { return set(d.search.circular); }},
};

constexpr OptionSpec kReadOptions[] = {
  {"--records", "", kRelease1, kRecordsMode, "print the records that hold a hit", only_noted},
  {"--paired", "", kRelease2, kRecordsMode, "keep mates together: two files, or interleaved",
   [](Draft& d) { return set(d.search.paired); }},
  {"--ids", "", kRelease2, kRecordsMode | kSaveMode, "patterns are the ids of records",
   [](Draft& d) { return set(d.search.ids); }},
  {"--min-hits", "N", kRelease2, kRecordsMode, "a record needs hits at N places; also N%",
   [](Draft& d) { return min_hits(d.search.min_hits); }},
  {"--out1", "FILE", kRelease2, kRecordsMode, "write the records to FILE (.gz, .zst or plain)",
   [](Draft& d) { return name(into(d.search.out1)); }},
  {"--out2", "FILE", kRelease2, kRecordsMode, "and the second mates to this FILE",
   [](Draft& d) { return name(into(d.search.out2)); }},
};

constexpr OptionSpec kOverlapOptions[] = {
  {"--overlap", "", kRelease1, kOverlapModes, "print what files share, or what FILE repeats", only_noted},
  {"--min-length", "N", kRelease1, kOverlapModes, "the shortest chunk (default: 60)",
   [](Draft& d) { return number(into(d.overlap.rules.min_length), 1); }},
  {"--max-gap", "N", kRelease2, kChunksMode | kSummaryMode, "find reworded text: allow gaps of N bytes",
   [](Draft& d) { return number(into(d.overlap.rules.max_gap), 0, 1000000); }},
  {"--words", "", kRelease1, kOverlapModes, "ignore case, punctuation and spacing",
   [](Draft& d) { return set(d.overlap.rules.form.words); }},
  {"--all", "", kRelease1, kChunksMode, "print every place of a chunk in FILE",
   [](Draft& d) { return set(d.overlap.all); }},
  {"--summary", "", kRelease1, kSummaryMode, "print each pair's shares",
   [](Draft& d) { return set(d.overlap.summary); }},
  {"--all-pairs", "", kRelease1, kSummaryMode, "compare every input with every other",
   [](Draft& d) { return set(d.overlap.all_pairs); }},
  {"--against", "PATH", kRelease2, kSummaryMode, "and with these, but not these with each other",
   [](Draft& d) { return name([&d](Text path) { d.overlap.archives.push_back(path); }); }},
  {"--min-share", "P", kRelease1, kChunksMode | kSummaryMode, "keep the pairs with a share of P% or more",
   [](Draft& d) { return percent(d.overlap.min_share); }},
  {"--ignore", "TEMPLATE", kRelease1, kChunksMode | kSummaryMode, "leave out text shared with TEMPLATE",
   [](Draft& d) { return name([&d](Text path) { d.overlap.templates.push_back(path); }); }},
  {"--ignore-common", "N", kRelease2, kSummaryMode, "leave out text that more than N documents have",
   [](Draft& d) { return number(into(d.overlap.common_above), 1); }},
  {"--diff", "", kRelease1, kDiffMode, "show removals, additions, moves and copies",
   [](Draft& d) { return set(d.overlap.diff); }},
  {"--ignore-space", "", kRelease2, kDiffMode, "spacing and line breaks are no change; also -w",
   [](Draft& d) { return set(d.overlap.ignore_space); }},
  {"--full-lines", "", kRelease2, kDiffMode, "print long rows of a diff uncut",
   [](Draft& d) { return set(d.run.report.full_lines); }},
  {"--git-diff", "", kRelease2, kDiffMode, "--diff, with the arguments that git gives",
   [](Draft& d) { return flag([&d] { d.overlap.diff = d.overlap.git_diff = true; }); }},
  {"--ignore-lines", "REGEX", kRelease2, kOverlapModes, "leave out the lines that match; may be repeated",
   [](Draft& d) { return name([&d](Text regex) { d.overlap.ignored_lines.push_back(regex); }); }},
};

constexpr OptionSpec kOtherOptions[] = {
  {"--no-config", "", kRelease2, kAllModes, "do not read the file that $DMGREP_CONFIG names", only_noted},
  {"--help", "", kGrep, kAllModes, "print this help", only_noted},
  {"-V --version", "", kGrep, kAllModes, "print the version", only_noted},
  {"-u --unix-byte-offsets", "", kGrep, kTextModes, "obsolete in grep; offsets always count a CR", only_noted},
};
// clang-format on

constexpr OptionGroup kGroups[] = {
    {"Say what to look for", kPatternOptions},
    {"Search tables and JSON Lines", kTableOptions},
    {"List every occurrence, as [FILE:][LINE:][START:]END:LABEL (the default)", kEndsOptions},
    {"Print lines, as grep does (also chosen by -F, -E, -G, -P, -v, -o or context)", kLineOptions},
    {"Count, or only name files", kCountOptions},
    {"Shape the output", kOutputOptions},
    {"Choose and decode the input", kInputOptions},
    {"Scale to huge lists and inputs", kScaleOptions},
    {"Search sequences for motifs", kSequenceOptions},
    {"Select reads, or other records of FASTA and FASTQ", kReadOptions},
    {"Compare files", kOverlapOptions},
    {"Other", kOtherOptions},
};

// Runs at every start for every option given, and so allocates nothing.
bool has_word(std::string_view words, std::string_view word) {
  for (size_t start = 0; start < words.size();) {
    const size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

}  // namespace

std::vector<std::string_view> OptionSpec::all_spellings() const { return split(spellings, ' '); }

std::vector<std::string_view> OptionSpec::choices() const {
  return split(value_is_optional() ? value.substr(1, value.size() - 2) : value, '|');
}

std::string_view OptionSpec::name() const {
  const size_t start = spellings.find("--");
  const std::string_view rest = start == std::string_view::npos ? spellings : spellings.substr(start);
  return rest.substr(0, rest.find(' '));
}

std::span<const OptionGroup> option_groups() { return kGroups; }

const OptionSpec* find_option(std::string_view spelling) {
  for (const OptionGroup& group : kGroups) {
    for (const OptionSpec& option : group.options) {
      if (has_word(option.spellings, spelling)) return &option;
    }
  }
  return nullptr;
}

}  // namespace dmgrep
