#include "report/diff_json.h"

#include <array>

#include "report/json.h"

namespace dmgrep {
namespace {

constexpr std::array<std::string_view, 5> kOpNames{"keep", "move", "copy", "add", "remove"};

void write_place(Output& output, std::string_view side, const Version& version, const EditPlace& place,
                 bool with_lines) {
  const auto write_field = [&](std::string_view suffix, uint64_t value) {
    output.write(",\"");
    output.write(side);
    output.write(suffix);
    output.write("\":");
    output.write_number(value);
  };
  output.write(",\"");
  output.write(side);
  output.write("\":");
  write_json_text(output, version.name);
  if (place.empty()) return;
  write_field("_start", place.begin);
  write_field("_end", place.end - 1);
  if (with_lines) write_field("_line", place.line);
}

}  // namespace

void write_diff_json(Output& output, const Diff& diff, bool with_lines) {
  for (const Edit& edit : diff.edits) {
    if (edit.is_signpost()) continue;
    output.write(R"({"op":")");
    output.write(kOpNames[static_cast<size_t>(edit.op)]);
    output.put('"');
    write_place(output, "file", diff.file, edit.in_file, with_lines);
    write_place(output, "other", diff.other, edit.in_other, with_lines);
    if (edit.op == Edit::Op::kAdd || edit.op == Edit::Op::kRemove) {
      output.write(",\"text\":");
      write_json_text(
          output, edit.op == Edit::Op::kAdd ? diff.other.view(edit.in_other) : diff.file.view(edit.in_file));
    }
    output.write(edit.ignored ? ",\"ignored\":true}\n" : "}\n");
  }
}

}  // namespace dmgrep
