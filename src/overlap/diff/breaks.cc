#include "overlap/diff/breaks.h"

#include <algorithm>
#include <array>

#include "base/unicode.h"
#include "report/diff_layout.h"

namespace dmgrep {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";
constexpr size_t kLookedAt = 256;  // bytes on each side of a gap, which keeps this quick

bool starts_with_any(std::string_view text, std::string_view bytes) {
  return !text.empty() && bytes.find(text.front()) != std::string_view::npos;
}
bool ends_with_any(std::string_view text, std::string_view bytes) {
  return !text.empty() && bytes.find(text.back()) != std::string_view::npos;
}
std::string_view without_last(std::string_view text, std::string_view bytes) {
  return text.substr(0, text.find_last_not_of(bytes) + 1);
}
bool starts_with_letter(std::string_view text) {
  return !text.empty() && !starts_with_any(text, kDecimalDigits) &&
         is_part_of_word(first_character(text).code);
}
bool ends_with_letter(std::string_view text) {
  return !text.empty() && is_part_of_word(last_character(text).code);
}

// Whether `rest` starts with a mark that joins what is on its two sides into one word.
bool starts_with_joiner(std::string_view before, std::string_view rest) {
  for (const std::string_view apostrophe : {"'", "’"}) {
    if (rest.starts_with(apostrophe)) {
      return ends_with_letter(before) && starts_with_letter(rest.substr(apostrophe.size()));
    }
  }
  if (!starts_with_any(rest, ".,:/-") || !ends_with_any(before, kDecimalDigits)) return false;
  const size_t digits = std::min(rest.find_first_not_of(kDecimalDigits, 1), rest.size()) - 1;
  if (digits == 0 || rest[0] != ',') return digits != 0;
  // 1,250,000 and 1,50 are numbers, but 1,2,3 is a list.
  const std::string_view after = rest.substr(1 + digits);
  const bool list_goes_on = after.starts_with(',') && starts_with_any(after.substr(1), kDecimalDigits);
  return digits == 3 || (!list_goes_on && !without_last(before, kDecimalDigits).ends_with(','));
}

bool is_within_dots(std::string_view before, std::string_view rest) {
  return (before.ends_with('.') && rest.starts_with("..")) ||
         (before.ends_with("..") && rest.starts_with('.'));
}

// `text` ends with a full stop. "4.", "4.1." and "a." number a clause if they start a line or a sentence.
bool ends_with_clause_number(std::string_view text) {
  const std::string_view lead = text.substr(0, text.find_last_of(kWhiteSpace) + 1);
  const std::string_view word = text.substr(lead.size());
  if (word.size() > 2 && word.find_first_not_of("0123456789.IVXivx") != std::string_view::npos) return false;
  const std::string_view earlier = without_last(lead, " \t#");
  return earlier.empty() || ends_with_any(earlier, "\n.:");
}

// `text` is what comes before white space, if `is_spaced`, and else before the next token.
bool ends_sentence(std::string_view text, bool is_spaced) {
  constexpr std::array<std::string_view, 3> kWideStops{"。", "！", "？"};
  text = without_last(text, "\"')");
  if (text.ends_with("”")) text.remove_suffix(std::string_view("”").size());
  if (std::ranges::any_of(kWideStops, [text](std::string_view stop) { return text.ends_with(stop); }))
    return true;
  return is_spaced && (ends_with_any(text, "?!") || (text.ends_with('.') && !ends_with_clause_number(text)));
}

}  // namespace

Break break_before(const Tokens& tokens, uint32_t token) {
  if (token <= 1 || token + 1 >= tokens.size()) return Break::kParagraph;
  const auto before = [&](uint64_t at) { return tokens.view({at - std::min<uint64_t>(at, kLookedAt), at}); };
  const auto from = [&](uint64_t at) { return tokens.text().substr(at, kLookedAt); };
  const Range range = tokens.gap_before(token);
  const std::string_view gap = tokens.view(range).substr(0, kLookedAt);

  if (gap == " " && !tokens.is_punctuation(token - 1)) return Break::kSpace;  // the usual case, quickly
  const size_t space = gap.find_first_of(kWhiteSpace);
  if (space == std::string_view::npos) {
    const uint64_t last = range.end - last_character(before(range.end)).length;
    if (starts_with_joiner(before(last), from(last)) ||
        starts_with_joiner(before(range.end), from(range.end)) ||
        is_within_dots(before(range.end), from(range.end))) {
      return Break::kWithinWord;
    }
    return !from(range.end).starts_with("”") && ends_sentence(before(range.end), false) ? Break::kSentence
                                                                                        : Break::kNone;
  }
  const auto newlines = std::ranges::count(gap, '\n');
  if (newlines > 1) return Break::kParagraph;
  if (ends_sentence(before(range.begin + space), true))
    return newlines != 0 ? Break::kSentenceAndLine : Break::kSentence;
  if (newlines == 0) return Break::kSpace;
  const uint64_t line_end = range.begin + gap.find('\n');
  const std::string_view around = tokens.text().substr(line_end - before(line_end).size(), 2 * kLookedAt);
  return is_wrap(around, before(line_end).size()) ? Break::kWrap : Break::kLine;
}

}  // namespace dmgrep
