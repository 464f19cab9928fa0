#include "record/table.h"

#include "base/bytes.h"
#include "base/separators.h"

namespace dmgrep {
namespace {

Value cell_value(std::string_view cell, bool has_quotes) {
  const auto size = static_cast<uint32_t>(cell.size());
  if (!has_quotes || !cell.starts_with('"')) return {cell.data(), size, Quoting::kNone};
  size_t quote = 1;
  for (size_t step = sizeof(uint64_t); step == sizeof(uint64_t) && quote < size; quote += step)
    step = find_in_word(&cell[quote], '"');
  if (quote == size - 1 && cell.back() == '"') return {cell.data() + 1, size - 2, Quoting::kPlain};
  return {cell.data() + 1, size - 1, Quoting::kCsvEscapes};
}

}  // namespace

bool cut_cells(const Table& table, std::string_view text, const char* shape, ValueSink sink) {
  const bool picks_several = table.columns.size() > 1;
  FieldSearch search{table.line_end, table.delimiter, table.columns.size() == 1 ? table.columns[0] : 0};
  std::array<FieldSearch::Bounds, kValueBatch> fields;
  std::array<Value, kValueBatch> values;
  uint32_t column = 1;
  auto wanted = table.columns.begin();
  const auto give = [&](size_t field_count) {
    size_t count = 0;
    for (const auto [begin, end] : std::span(fields).first(field_count)) {
      const bool ends_line = static_cast<size_t>(end) != text.size() && shape[end] == table.line_end;
      std::string_view cell(text.data() + begin, end - begin);
      if (ends_line && table.drops_cr && cell.ends_with('\r')) cell.remove_suffix(1);
      if (picks_several) {
        const bool is_wanted = wanted != table.columns.end() && *wanted == column;
        column = ends_line ? 1 : column + 1;
        wanted = ends_line ? table.columns.begin() : wanted + (is_wanted ? 1 : 0);
        if (!is_wanted) continue;
      }
      values[count++] = cell_value(cell, table.has_quotes);
    }
    return count == 0 || sink({values.data(), count});
  };

  for (size_t at = 0; at < text.size();) {
    if (!give(find_fields({shape, text.size()}, search, at, fields))) return false;
  }
  const bool lacks_line_end = !text.empty() && shape[text.size() - 1] != table.line_end;
  fields[0] = {search.begin, static_cast<int64_t>(text.size())};
  return give(lacks_line_end && (search.wanted == 0 || search.wanted == search.field) ? 1 : 0);
}

void for_each_record(const Table& table, std::string_view text, const char* shape,
                     FunctionRef<bool(std::string_view, const char*)> visit) {
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = std::min(std::string_view(shape, text.size()).find(table.line_end, begin), text.size() - 1) + 1;
    if (!visit(text.substr(begin, end - begin), shape + begin)) return;
  }
}

}  // namespace dmgrep
