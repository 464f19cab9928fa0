#include "search/text/value_printer.h"

#include "report/json.h"

namespace dmgrep {
namespace {

constexpr LineKind kSelected = LineKind::kSelected;

void take_decoded(ValueCursor& cursor, size_t count, TextVisitor visit) {
  cursor.take(count, [&](std::string_view /*raw*/, std::string_view decoded) { visit(decoded); });
}

void double_quotes(std::string_view text, TextVisitor visit) {
  for (size_t at = 0; (at = text.find('"')) != std::string_view::npos; text.remove_prefix(at + 1)) {
    visit(text.substr(0, at));
    visit("\"\"");
  }
  visit(text);
}

}  // namespace

void ValuePrinter::for_each_matched_value(Range record, FunctionRef<void(const Value&)> visit) {
  records_.cut_values(record, [&](std::span<const Value> values) {
    for (const Value& value : values) {
      const uint64_t end = records_.offset_of(value.data) + value.size;
      while (const std::optional<Match> match = matches_.take_before(end)) picked_.append_value(*match);
      if (picked_.size() == 0) continue;
      visit(value);
      picked_.clear();
    }
    return true;
  });
}

// For each match, the visitor must move the cursor over the bytes before it, and then over the match.
ValueCursor ValuePrinter::walk(const Value& value, StepVisitor visit) const {
  ValueCursor cursor(value);
  uint64_t reached = records_.offset_of(value.data);
  for (uint64_t at = 0; at < picked_.size(); at += sizeof(Match)) {
    const auto match = picked_.value_at<Match>(at);
    visit(cursor, match.start - std::exchange(reached, match.end), match);
  }
  return cursor;
}

void ValuePrinter::visit_matches(Range record, MatchVisitor visit) {
  for_each_matched_value(record, [&](const Value& value) {
    walk(value, [&](ValueCursor& cursor, size_t before, const Match& match) {
      cursor.skip(before);
      visit(records_.offset_of(cursor.position()), match.pattern, [&](TextVisitor visit_text) {
        ValueCursor again = cursor;
        take_decoded(again, match.size(), visit_text);
      });
      cursor.skip(match.size());
    });
  });
}

uint64_t ValuePrinter::write_through_matches(Range record, const char* text) {
  written_to_ = text;
  for_each_matched_value(record, [&](const Value& value) {
    replacement_ != nullptr ? write_replaced(value) : write_colored(value);
  });
  return records_.offset_of(written_to_);
}

void ValuePrinter::write_up_to(const char* end) {
  writer_.write_lead(kSelected, [&](TextVisitor visit) { visit({written_to_, end}); });
  written_to_ = end;
}

void ValuePrinter::write_colored(const Value& value) {
  walk(value, [&](ValueCursor& cursor, size_t before, const Match& match) {
    cursor.skip(before);
    write_up_to(cursor.position());
    cursor.skip(match.size());
    writer_.write_match(kSelected, [&](TextVisitor visit) { visit({written_to_, cursor.position()}); });
    written_to_ = cursor.position();
  });
}

// JSON keeps its escapes as they were. CSV is encoded anew, as its quotes may have been out of place.
void ValuePrinter::write_replaced(const Value& value) {
  const bool is_csv = records_.is_csv();
  const auto keep = [&](ValueCursor& cursor, size_t count) {
    writer_.write_lead(kSelected, [&](TextVisitor visit) {
      cursor.take(count, [&](std::string_view raw, std::string_view decoded) {
        is_csv ? double_quotes(decoded, visit) : visit(raw);
      });
    });
  };
  const std::string_view quote = value.quoting != Quoting::kNone || needs_quotes(value) ? "\"" : "";
  write_up_to(value.begin());
  writer_.write(quote);
  ValueCursor rest = walk(value, [&](ValueCursor& cursor, size_t before, const Match& match) {
    keep(cursor, before);
    cursor.skip(match.size());
    writer_.write_match(kSelected, [&](TextVisitor visit) {
      replacement_->visit(match.pattern, [&](std::string_view text) {
        is_csv ? double_quotes(text, visit) : escape_json(text, visit);
      });
    });
  });
  keep(rest, SIZE_MAX);
  writer_.write(quote);
  written_to_ = value.end();
}

// A number of JSON becomes a string unless it is still a number. An emptied cell of CSV gets quotes if it may
// be alone in its record, which would else be a blank line.
bool ValuePrinter::needs_quotes(const Value& value) const {
  constexpr size_t kLongestNumber = 1024;
  const std::array<char, 4> special{'"', '\r', '\n', records_.head().table.delimiter};
  bool has_special = false;
  std::string start;
  const auto add = [&](std::string_view text) {
    has_special |= text.find_first_of({special.data(), special.size()}) != std::string_view::npos;
    start += text.substr(0, kLongestNumber - start.size());
  };
  ValueCursor rest = walk(value, [&](ValueCursor& cursor, size_t before, const Match& match) {
    take_decoded(cursor, before, add);
    cursor.skip(match.size());
    replacement_->visit(match.pattern, add);
  });
  take_decoded(rest, SIZE_MAX, add);
  if (!records_.is_csv()) return start.size() == kLongestNumber || !is_json_number(start);
  return has_special || (start.empty() && value.data == written_to_ && *value.end() != special.back());
}

}  // namespace dmgrep
