// --git-diff. Git runs an external diff once for each path, with these arguments:
//   PATH                                                          if it is unmerged
//   PATH OLD-FILE OLD-HASH OLD-MODE NEW-FILE NEW-HASH NEW-MODE    and, if the path has changed,
//   NEW-PATH HEADER                                               the lines that git would have printed

#include "overlap/commands/diff_report.h"

namespace dmgrep {
namespace {

struct GitVersion {
  const std::string& path;
  const std::string& file;  // a temporary one, or that in the working tree
  const std::string& mode;

  bool exists() const { return mode != "."; }

  // Git's "a/" and "b/" tell the two apart for a reader, but would trouble a program.
  DiffPath operand(std::string_view side, const ReportOptions& report) const {
    const bool is_for_reader = report.prints_hits() && !report.is_json();
    DiffPath operand{file == "-" ? "./-" : file, path};
    if (is_for_reader)
      operand.name = exists() ? std::string(side).append(path.starts_with('/') ? "" : "/") + path : file;
    return operand;
  }
};

void tell_of_path_and_mode(const GitVersion& before, const GitVersion& after, std::string_view header,
                           DiffReport& report) {
  using enum FileNotice::Kind;
  if (!before.exists()) return report.tell({kCreated, "", after.path});
  if (!after.exists()) return report.tell({kDeleted, before.path, ""});
  // Under --no-index the paths differ although neither has become the other.
  if (header.find("\nrename from ") != std::string_view::npos)
    report.tell({kRenamed, before.path, after.path});
  if (header.find("\ncopy from ") != std::string_view::npos) report.tell({kCopied, before.path, after.path});
  if (before.mode != after.mode) report.tell({kMode, before.path, after.path, before.mode, after.mode});
}

}  // namespace

void diff_for_git(const RunOptions& options, DiffReport& report) {
  const std::vector<std::string>& words = options.files;
  if (words.size() == 1) return report.tell({FileNotice::Kind::kUnmerged, words[0], words[0]});
  if (words.size() < 7 || words.size() > 9)
    throw Error(
        "--git-diff takes the arguments that git gives to an external diff; for two files, use --diff");

  const GitVersion before{words[0], words[1], words[3]};
  const GitVersion after{words[words.size() > 7 ? 7 : 0], words[4], words[6]};
  tell_of_path_and_mode(before, after, words.size() > 8 ? words[8] : "", report);
  const DiffPath file = before.operand("a", options.report);
  const DiffPath other = after.operand("b", options.report);
  if (report.is_settled() || report.have_same_bytes(file.path, other.path)) return;
  try {
    // Git calls the file modified, so silence would puzzle.
    if (!report.compare(file, other) && before.exists() && after.exists() && options.report.prints_hits())
      report.tell_aside(after.path + ": changed, but only in what is not compared");
  } catch (const InputError& error) {
    // An error would make git skip all the later files.
    if (!error.is_refusal) throw;
    report.tell_aside(error.what());
    report.tell({FileNotice::Kind::kBinary, file.name, other.name});
  }
}

}  // namespace dmgrep
