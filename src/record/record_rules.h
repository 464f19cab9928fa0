#pragma once

#include <cstdint>
#include <string>

namespace dmgrep {

enum class RecordFormat : uint8_t { kLines, kCsv, kJsonLines };

// How a text is cut into records, and which spans of a record the patterns meet.
struct RecordRules {
  // A decoded value may hold line feeds, so a matcher sees values with this between them, which is no part of
  // UTF-8. In a value it is replaced by the other such byte, and patterns may have neither.
  static constexpr char kValueEnd = '\xFF';
  static constexpr char kForValueEnd = '\xFE';

  char line_end = '\n';
  bool tidy = true;    // a UTF-8 BOM at offset 0, and a CR before LF, are no part of a line
  uint32_t field = 0;  // from 1; 0 is the whole line
  char delimiter = '\t';
  RecordFormat format = RecordFormat::kLines;
  bool guesses_delimiter = false;  // unless `delimiter` is another than the tab, and fits
  bool matches_within_fields = false;
  bool header = false;      // the first record names the columns
  std::string columns{};    // in place of `field`: names or numbers, with commas between
  std::string json_path{};  // as it was typed

  bool operator==(const RecordRules&) const = default;
  bool drops_cr() const { return tidy && line_end == '\n'; }
  bool has_fields() const { return field != 0 || !columns.empty(); }
  // Whether patterns meet only parts of a record.
  bool picks_spans() const { return has_fields() || decodes_values(); }
  // Whether those parts are found by a RecordReader, which holds records whole, and not by a SpanCutter.
  bool parses_records() const { return !columns.empty() || decodes_values(); }
  bool decodes_values() const { return format != RecordFormat::kLines; }

  // The rules for the lines that a matcher sees.
  RecordRules for_matcher() const {
    if (!parses_records()) return *this;
    return {.line_end = decodes_values() ? kValueEnd : line_end, .tidy = false};
  }
};

}  // namespace dmgrep
