#include "report/page/page_writer.h"

#include <array>
#include <optional>
#include <string>

#include "report/json.h"
#include "report/overlap_writer.h"

namespace dmgrep {
namespace {

constexpr std::string_view kMarkup =
#include "page_markup.inc"
    ;

constexpr std::array<std::string_view, 4> kViewNames{"text", "sequences", "diff", "summary"};
constexpr std::array<std::string_view, 8> kLinkNames{"chunk", "reverse", "keep",  "edit",
                                                     "move",  "copy",    "inner", "away"};

std::string source_attribute(uint64_t source) { return "data-source=\"" + std::to_string(source) + '"'; }

// A script element of JSON, which no "<" can end, whatever its strings hold.
class Script : public Output {
 public:
  Script(Output& page, const std::string& attribute) : page_(page) {
    page.write(R"(<script type="application/json" )" + attribute + '>');
  }

  // Adds ["TEXT",BEGIN,END,...] to the list that is open.
  void add_item(std::string_view text, std::initializer_list<uint64_t> offsets) {
    write(std::exchange(has_item_, true) ? ",[" : "[");
    write_json_text(*this, text);
    for (const uint64_t offset : offsets) {
      put(',');
      write_number(offset);
    }
    put(']');
  }

  void end(std::string_view closer) {
    write(closer);
    flush();
    page_.write("</script>\n");
  }

 private:
  void deliver(std::string_view bytes) override {
    for (size_t at = 0; (at = bytes.find('<')) != std::string_view::npos; bytes.remove_prefix(at + 1)) {
      page_.write(bytes.substr(0, at));
      page_.write("\\u003c");
    }
    page_.write(bytes);
  }

  Output& page_;
  bool has_item_ = false;
};

void write_names(JsonObject& pair, std::string_view file, std::string_view other) {
  Output& json = pair.key("names");
  json.put('[');
  write_json_text(json, file);
  json.put(',');
  write_json_text(json, other);
  json.put(']');
}

// A removal and the addition after it are one link. Where one is lacking, the link points between two bytes.
// The links come in OTHER's order.
void add_edit_links(std::span<const Edit> edits, AddLink add) {
  using enum Edit::Op;
  uint64_t in_file = 0;
  uint64_t in_other = 0;
  std::optional<uint64_t> outside_passage;  // within a passage, where `in_file` was before it
  for (size_t at = 0; at < edits.size(); ++at) {
    const Edit& edit = edits[at];
    const Range file = edit.in_file.empty() ? Range{in_file, in_file} : Range(edit.in_file);
    Range other = edit.in_other.empty() ? Range{in_other, in_other} : Range(edit.in_other);
    if (edit.op == kMovedHere || edit.op == kCopiedHere) {
      add(edit.op == kMovedHere ? LinkKind::kMove : LinkKind::kCopy, file, other);
      outside_passage = std::exchange(in_file, file.begin);
    } else if (edit.op == kPassageEnd) {
      in_file = std::exchange(outside_passage, std::nullopt).value_or(in_file);
    } else if (edit.op == kMovedAway) {
      add(LinkKind::kMovedAway, file, {in_other, in_other});
      in_file = file.end;
    } else {
      const bool is_edit = (edit.op == kRemove || edit.op == kAdd) && !edit.ignored;
      if (is_edit && edit.op == kRemove && at + 1 < edits.size() && edits[at + 1].op == kAdd &&
          !edits[at + 1].ignored) {
        other = edits[++at].in_other;
      }
      if (is_edit) add(outside_passage ? LinkKind::kInnerEdit : LinkKind::kEdit, file, other);
      if (edit.op == kKeep) add(LinkKind::kKeep, file, other);
      in_file = file.end;
      in_other = other.end;
    }
  }
}

}  // namespace

void write_page_head(Output& output) { output.write(kMarkup); }

void write_page_options(Output& output, std::span<const std::string> options, bool is_diff) {
  Script json(output, R"(id="settings")");
  JsonObject settings(json);
  settings.key("isDiff").write(is_diff ? "true" : "false");
  settings.key("options").put('[');
  for (const std::string& option : options) json.add_item(option, {});
  json.end("]}");
}

void write_page_text(Output& output, uint64_t source, TextStream text) {
  Script json(output, source_attribute(source));
  JsonObject(json).stream("text", text);
  json.end("}");
}

void write_page_records(Output& output, uint64_t source, FunctionRef<void(AddRecord)> list_records) {
  Script json(output, source_attribute(source));
  json.write(R"({"records":[)");
  list_records([&](std::string_view name, Range letters) {
    json.add_item(name, {letters.begin, letters.end});
  });
  json.end("]}");
}

void write_page_links(Output& output, FunctionRef<void(AddLink)> list_links) {
  Script json(output, R"(class="links")");
  json.put('[');
  list_links([&](LinkKind kind, Range file, Range other) {
    json.add_item(kLinkNames[static_cast<size_t>(kind)], {file.begin, file.end, other.begin, other.end});
  });
  json.end("]");
}

void write_page_pair(Output& output, PageView view, uint64_t file_source, uint64_t other_source,
                     const PairRow& row) {
  Script json(output, R"(class="pair")");
  JsonObject pair(json);
  pair.text("view", kViewNames[static_cast<size_t>(view)]);
  pair.key("sources").write('[' + std::to_string(file_source) + ',' + std::to_string(other_source) + ']');
  write_names(pair, row.file, row.other);
  pair.key("shares").put('[');
  write_share(json, row.shares.file);
  json.put(',');
  write_share(json, row.shares.other);
  json.put(']');
  pair.number("chunks", row.shares.chunks);
  json.end("}");
}

void write_page_diff(Output& output, uint64_t first_source, const Diff& diff) {
  write_page_text(output, first_source, [&](TextVisitor visit) { visit(diff.file.text); });
  write_page_text(output, first_source + 1, [&](TextVisitor visit) { visit(diff.other.text); });
  PairRow row{diff.file.name, diff.other.name};
  write_page_links(output, [&](AddLink add) {
    add_edit_links(diff.edits, [&](LinkKind kind, Range file, Range other) {
      if (kind != LinkKind::kKeep && kind != LinkKind::kMovedAway) ++row.shares.chunks;
      add(kind, file, other);
    });
  });
  write_page_pair(output, PageView::kDiff, first_source, first_source + 1, row);
}

void write_page_notice(Output& output, std::string_view file, std::string_view other,
                       std::string_view sentence) {
  Script json(output, R"(class="pair")");
  JsonObject pair(json);
  pair.text("view", kViewNames[static_cast<size_t>(PageView::kSummary)]);
  write_names(pair, file, other);
  pair.text("notice", sentence);
  json.end("}");
}

}  // namespace dmgrep
