#include "overlap/commands/diff_report.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>

#include "io/documents/left_out.h"
#include "io/lookahead.h"
#include "overlap/commands/reports.h"
#include "report/counts.h"
#include "report/page/page_writer.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

constexpr size_t kBinaryTestBytes = 8000;  // as in git

// Whether the decoded text starts like a binary file. What a stream gives up for this is put back.
bool starts_as_binary(std::unique_ptr<Input>& input) {
  if (input->is_plain_file()) {
    std::array<char, kBinaryTestBytes> start;
    return std::string_view(start.data(), input->read_at(0, start)).find('\0') != std::string_view::npos;
  }
  std::string name = input->name();
  auto text = std::make_unique<Lookahead>(std::move(input), kBinaryTestBytes);
  text->require(kBinaryTestBytes);
  const bool is_binary = text->bytes().find('\0') != std::string_view::npos;
  input = std::make_unique<Input>(std::move(name), std::move(text));
  return is_binary;
}

bool streams_agree(Source& one, Source& other) {
  std::array<char, 32 * kKiB> of_one;
  std::array<char, 32 * kKiB> of_other;
  while (true) {
    const std::string_view block(of_one.data(), read_fully(one, of_one));
    if (block != std::string_view(of_other.data(), read_fully(other, of_other))) return false;
    if (block.size() < of_one.size()) return true;
  }
}

// Git's temporary files mean nothing to the user.
InputError under_shown_name(const InputError& error, const DiffPath& file, const DiffPath& other) {
  const std::string message = error.what();
  for (const DiffPath* side : {&file, &other}) {
    if (side->name.empty() || !message.starts_with(side->path + ": ")) continue;
    InputError renamed(side->name + message.substr(side->path.size()));
    renamed.is_refusal = error.is_refusal;
    return renamed;
  }
  return error;
}

Input open_raw(const std::string& path, Budget& budget) {
  return {path, {.decompress = false, .binary = true}, budget};
}

// Takes a second reading, so there are none for a document that is compressed or comes down a pipe.
std::optional<LeftOutDigests> left_out_of(const Input& input, const std::string& path, Budget& budget) try {
  if (!input.is_document() || !input.is_regular_file() || path == "-") return {};
  const Input raw = open_raw(path, budget);
  std::array<char, 2> start{};
  if (!raw.is_plain_file() || std::string_view(start.data(), raw.read_at(0, start)) != "PK") return {};
  return digest_left_out(raw, path, budget);
} catch (const BudgetExceeded& error) {
  throw InputError::refusal(path, error.what());
}

// Such as "comments, link targets".
std::string differing_kinds(const std::optional<LeftOutDigests>& file,
                            const std::optional<LeftOutDigests>& other) {
  std::string kinds;
  for (size_t at = 0; file && other && at < kLeftOutKinds.size(); ++at) {
    if ((*file)[at] != (*other)[at]) kinds.append(kinds.empty() ? "" : ", ").append(kLeftOutKinds[at]);
  }
  return kinds;
}

void diff_operands(const Run& run, DiffReport& report) {
  const RunOptions& options = run.options;
  const auto is_directory = [](const std::string& path) {
    std::error_code unreadable;
    return path != "-" && std::filesystem::is_directory(path, unreadable);
  };
  const auto directory = std::ranges::find_if(options.files, is_directory);
  if (directory != options.files.end() && options.walk.directories != Directories::kRecurse)
    throw InputError(*directory, "Is a directory; -r compares directories");
  if (!options.walk.globs.empty() && !std::ranges::all_of(options.files, is_directory))
    throw Error("with --diff, --include and the --exclude options need -r and two directories");
  if (directory != options.files.end()) return diff_directories(run, report);
  report.compare({options.files[0]}, {options.files[1]});
}

}  // namespace

bool DiffReport::compare(const DiffPath& file, const DiffPath& other) try {
  const bool is_lone_pair = run_.options.files == std::vector{file.path, other.path};
  InputOptions reading = run_.options.input;
  reading.packed_hint &= is_lone_pair;  // among many files, an archive is just one that is binary
  auto before = std::make_unique<Input>(file.path, reading, run_.budget);
  auto after = std::make_unique<Input>(other.path, reading, run_.budget);
  const std::string file_name = file.name.empty() ? before->name() : file.name;
  const std::string other_name = other.name.empty() ? after->name() : other.name;
  const Input& old_input = *before;  // which the test for binary files may wrap in another
  const Input& new_input = *after;

  // An edit script holds any bytes, and must rebuild them.
  const ReportOptions& report = run_.options.report;
  const bool takes_any_bytes = options_.binary_as_text || (report.is_json() && report.prints_hits());
  if (!takes_any_bytes && (starts_as_binary(before) || starts_as_binary(after))) {
    if (streams_agree(*before, *after)) return false;
    tell({FileNotice::Kind::kBinary, file_name, other_name});
    return true;
  }

  const DiffResult result =
      diff_pair({*before, file_name}, {*after, other_name}, options_, run_, [&](const Diff& diff) {
        if (!is_lone_pair && std::ranges::none_of(diff.edits, &Edit::is_change)) return;
        begin_page();
        write_page_diff(run_.output, 2 * pairs_on_page_++, diff);
      });
  if (result.differs) count_difference(other_name);
  if (report.tally != Tally::kQuiet && (old_input.is_document() || new_input.is_document())) {
    const std::string kinds = differing_kinds(left_out_of(old_input, file.path, run_.budget),
                                              left_out_of(new_input, other.path, run_.budget));
    if (!kinds.empty()) {
      tell_aside(other_name + ": differs in what is not compared: " + kinds);
    } else if (!result.differs && !options_.git_diff) {
      tell_aside(other_name +
                 ": the text is the same; automatic numbers, formatting and the like are not compared");
    }
  }
  outcome_.bytes_scanned += result.bytes_scanned;
  work_.add(result.work);
  return result.differs;
} catch (const InputError& error) {
  throw under_shown_name(error, file, other);
}

bool DiffReport::have_same_bytes(const std::string& file, const std::string& other) const {
  Input one = open_raw(file, run_.budget);
  Input two = open_raw(other, run_.budget);
  return streams_agree(one, two);
}

void DiffReport::tell(const FileNotice& notice) {
  const ReportOptions& report = run_.options.report;
  if (writes_page(report)) {
    begin_page();
    write_page_notice(run_.output, notice.file, notice.other, notice.sentence());
  } else if (report.prints_hits()) {
    write_file_notice(run_.output, notice, report);
  }
  count_difference(notice.other.empty() ? notice.file : notice.other);
}

void DiffReport::tell_aside(std::string message) {
  run_.output.flush();
  note(std::move(message));
}

void DiffReport::count_difference(std::string_view name) {
  outcome_.found = true;
  if (run_.options.report.tally == Tally::kFilesWith && std::exchange(last_listed_, name) != name)
    write_file_name(run_.output, run_.options.report, name);
  if (run_.output.is_terminal()) run_.output.flush();
}

void DiffReport::fail(const InputError& error, std::string_view file, std::string_view other) {
  outcome_.failed = true;
  // Whoever is sent the page does not see the messages.
  if (writes_page(run_.options.report) && !file.empty()) {
    begin_page();
    write_page_notice(run_.output, file, other, std::string("Not compared: ") + error.what());
  }
  if (run_.options.no_messages && !error.is_refusal) return;
  const auto progress_hidden = run_.progress.make_way();
  run_.output.flush();
  print_diagnostic(Diagnostic::of(error));
}

void DiffReport::begin_page() {
  if (std::exchange(has_page_, true)) return;
  write_page_head(run_.output);
  write_page_options(run_.output, options_.as_given, true);
}

Outcome DiffReport::conclude() {
  if (writes_page(run_.options.report) && !outcome_.failed) begin_page();
  return conclude_comparison(options_, run_, outcome_, work_);
}

Outcome report_diff(const OverlapOptions& options, Run& run) {
  DiffReport report(options, run);
  try {
    if (options.git_diff) {
      diff_for_git(run.options, report);
    } else {
      diff_operands(run, report);
    }
  } catch (const InputError& error) {
    report.fail(error);
  }
  return report.conclude();
}

}  // namespace dmgrep
