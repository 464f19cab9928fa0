#include "record/form_notes.h"

#include "base/bytes.h"
#include "base/text.h"
#include "base/unicode.h"
#include "record/word_edges.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

constexpr size_t kFormSampleBytes = 16 * kKiB;

bool splits_at_every_delimiter(const RecordRules& rules) {
  return rules.has_fields() && !rules.decodes_values();
}

}  // namespace

bool lines_end_in_cr(std::string_view start) {
  if (start.ends_with('\n')) start.remove_suffix(1);
  if (start.find('\n') != std::string_view::npos || start.find('\0') != std::string_view::npos) return false;
  return start.find_first_not_of('\r', start.find('\r')) != std::string_view::npos;
}

void note_if_lines_end_in_cr(std::string_view start, const std::string& name) {
  if (!lines_end_in_cr(start)) return;
  note(name + R"(: note: its lines end in CR alone, so it is one line; tr '\r' '\n' splits it)", "CR alone");
}

void note_if_accents_are_apart(std::string_view start, const std::string& name) {
  constexpr char kStartOfAccent = '\xCC';  // of U+0300 to U+033F
  start = start.substr(0, kFormSampleBytes);
  for (size_t at = 0; (at = start.find(kStartOfAccent, at + 1)) != std::string_view::npos;) {
    if (!is_word_byte(start[at - 1]) || !first_character(start.substr(at)).valid()) continue;
    return note(name +
                    ": note: has accents apart from their letters (NFD), which do not match accented "
                    "letters; uconv -x nfc joins them",
                "NFD");
  }
}

FormNotes::FormNotes(const RecordRules& rules, const std::string& name, bool starts_text)
    : rules_(&rules),
      name_(&name),
      awaits_start_(rules.tidy && starts_text),
      awaits_quote_(rules.tidy && splits_at_every_delimiter(rules) && rules.delimiter != '"') {}

void FormNotes::look_at(const Block& block, const Block& shape, const Table* table) {
  if (block.size == 0) return;
  if (std::exchange(awaits_start_, false)) {
    look_at_start(block.view());
    if (rules_->has_fields() && !rules_->matches_within_fields) {
      const Table plain{rules_->line_end, rules_->drops_cr(), false, rules_->delimiter, {rules_->field}};
      look_at_cells(table != nullptr ? *table : plain, block.view(), shape.data);
    }
  }
  if (!awaits_quote_ || !has_quoted_cell(block)) return;
  awaits_quote_ = false;
  note(*name_ + ": note: has a cell in quotes, which --field takes for text; --csv reads quoted cells",
       "quoted cell");
}

void FormNotes::look_at_start(std::string_view start) const {
  if (rules_->drops_cr()) note_if_lines_end_in_cr(start, *name_);
  std::string_view sample =
      start.substr(rules_->decodes_values() ? ascii_prefix_length(start) : start.size(), kFormSampleBytes);
  sample.remove_suffix(unfinished_character_length(sample));
  if (!is_valid_utf8(sample)) {
    note(*name_ +
             ": note: not UTF-8, so patterns with accents will miss; --encoding NAME decodes it, as with "
             "--encoding cp1252",
         "not UTF-8");
  }
  if (rules_->picks_spans()) note_if_accents_are_apart(start, *name_);
  const bool has_line = start.find(rules_->line_end) != std::string_view::npos;
  if (splits_at_every_delimiter(*rules_) && has_line &&
      start.find(rules_->delimiter) == std::string_view::npos) {
    note(*name_ + ": note: the first lines have no " +
             (rules_->delimiter == '\t' ? "tab" : std::string{'\'', rules_->delimiter, '\''}) +
             " to end a field; --delimiter names another, and --csv finds it",
         "no delimiter");
  }
}

void FormNotes::look_at_cells(const Table& table, std::string_view start, const char* shape) const {
  const size_t size = std::string_view(shape, start.size()).rfind(table.line_end, kFormSampleBytes) + 1;
  const bool is_clean = cut_cells(table, start.substr(0, size), shape, [](std::span<const Value> cells) {
    return std::ranges::none_of(cells, [](const Value& cell) {
      const std::string_view trimmed = trim_blanks(cell.raw());
      return !trimmed.empty() && trimmed.size() != cell.size;
    });
  });
  if (is_clean) return;
  note(*name_ +
           ": note: a field has a blank at an end, which must match too; -w in place of --field finds words "
           "in any column",
       "padded field");
}

// A few quotes of each block are enough, and a text that is full of others is then not slowed.
bool FormNotes::has_quoted_cell(const Block& block) const {
  constexpr size_t kMostQuotes = 64;
  uint64_t at = block.offset;
  for (size_t quotes = 0; quotes < kMostQuotes && (at = block.find('"', at)) != block.end(); ++quotes, ++at) {
    const bool starts_text = at == 0 || (at == kUtf8Bom.size() && block.view().starts_with(kUtf8Bom));
    if (starts_text) return true;
    const bool has_byte_before = at + block.history > block.offset;
    if (has_byte_before && (*block.at(at - 1) == rules_->delimiter || *block.at(at - 1) == rules_->line_end))
      return true;
  }
  return false;
}

}  // namespace dmgrep
