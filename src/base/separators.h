#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace dmgrep {

inline constexpr size_t kSeparatorStride = 64;

// Lists the places of `separator` in `text`, from `at` on, until the text ends or `places` has no room for
// another stride's. Advances `at` and returns how many it found. Reads up to a stride past the text.
size_t find_separators(std::string_view text, char separator, size_t& at, std::span<uint32_t> places);

// A search for one field of each line. Offsets count from the start of the text, and are negative before it.
struct FieldSearch {
  struct Bounds {
    int64_t begin;
    int64_t end;
  };

  char line_end;
  char delimiter;      // may be the line end, for whole lines
  uint64_t wanted;     // 0 for every field
  uint64_t field = 1;  // the one that is open, from 1
  int64_t begin = 0;   // of that field
};

// Likewise lists the wanted fields that end in `text`, and keeps `search` up to date.
size_t find_fields(std::string_view text, FieldSearch& search, size_t& at,
                   std::span<FieldSearch::Bounds> fields);

// A place in CSV. A quote opens only at the start of a cell, or straight after a closing quote, where the two
// stand for one. Any other is text, as in `5" disk`.
struct QuoteState {
  bool inside = false;
  bool may_open = true;
  bool has_closed = false;
  bool has_met_stray = false;  // text has followed a closing quote

  // Moves past `byte`, and returns whether it ends a cell.
  bool step(char byte, char delimiter) {
    const bool separates = !inside && (byte == delimiter || byte == '\n');
    const bool toggles = byte == '"' && (inside || may_open);
    has_met_stray |= has_closed && !separates && !toggles && byte != '\r';
    has_closed = inside && toggles;
    inside = inside != toggles;
    may_open = separates || toggles;
    return separates;
  }
};

// Copies CSV to `shape`, with a quote in place of each delimiter and line feed that is within quotes. Lines
// and fields of the shape are then the records and cells of the text. Reads and writes up to a stride
// further.
void hide_quoted(std::string_view text, char delimiter, QuoteState& state, char* shape);

}  // namespace dmgrep
