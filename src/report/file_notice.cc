#include "report/file_notice.h"

#include <array>
#include <initializer_list>

#include "report/characters.h"
#include "report/json.h"

namespace dmgrep {
namespace {

struct NoticeKeys {
  std::string_view op;
  std::string_view detail{};
};

constexpr auto kNoticeKeys = std::to_array<NoticeKeys>({{"only"},
                                                        {"binary"},
                                                        {"unlike", "_type"},
                                                        {"links", "_target"},
                                                        {"created"},
                                                        {"deleted"},
                                                        {"renamed"},
                                                        {"copied"},
                                                        {"mode", "_mode"},
                                                        {"unmerged"}});

std::string sentence_of(std::initializer_list<std::string_view> parts) {
  std::string sentence;
  for (const std::string_view part : parts) sentence += part;
  return sentence;
}

void write_notice_json(Output& output, const FileNotice& notice) {
  const NoticeKeys& keys = kNoticeKeys[static_cast<size_t>(notice.kind)];
  JsonObject row(output);
  row.text("op", keys.op);
  const auto write_side = [&](std::string side, std::string_view name, std::string_view detail) {
    if (!name.empty()) row.text(side, name);
    if (!keys.detail.empty()) row.text(side.append(keys.detail), detail);
  };
  write_side("file", notice.file, notice.file_detail);
  write_side("other", notice.other, notice.other_detail);
  row.end();
}

}  // namespace

// The first three are worded as by diff, for the scripts that read them.
std::string FileNotice::sentence() const {
  switch (kind) {
    case Kind::kOnly: {
      const std::string_view path = file.empty() ? other : file;
      const size_t slash = path.rfind('/');
      return sentence_of({"Only in ", path.substr(0, slash == 0 ? 1 : slash), ": ", path.substr(slash + 1)});
    }
    case Kind::kBinary:
      return sentence_of({"Binary files ", file, " and ", other, " differ"});
    case Kind::kUnlike:
      return sentence_of(
          {"File ", file, " is a ", file_detail, " while file ", other, " is a ", other_detail});
    case Kind::kLinks:
      return sentence_of(
          {"Symbolic links ", file, " -> ", file_detail, " and ", other, " -> ", other_detail, " differ"});
    case Kind::kCreated:
      return sentence_of({"Created ", other});
    case Kind::kDeleted:
      return sentence_of({"Deleted ", file});
    case Kind::kRenamed:
      return sentence_of({"Renamed ", file, " to ", other});
    case Kind::kCopied:
      return sentence_of({"Copied ", file, " to ", other});
    case Kind::kMode:
      return sentence_of({"Mode of ", other, " changed from ", file_detail, " to ", other_detail});
    case Kind::kUnmerged:
      break;
  }
  return sentence_of({"Unmerged path ", file});
}

void write_file_notice(Output& output, const FileNotice& notice, const ReportOptions& options) {
  if (options.is_json()) return write_notice_json(output, notice);
  output.write(options.colors.file_name.on);
  write_excerpt(output, notice.sentence());
  output.write(options.colors.file_name.off);
  output.put('\n');
}

}  // namespace dmgrep
