#include "match/regex/character_set.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cwctype>
#include <map>
#include <mutex>

#include "base/function_ref.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

constexpr char32_t kLastAscii = 0x7F;
constexpr char32_t kLastByte = 0xFF;
constexpr char32_t kLastCode = 0x10FFFF;
constexpr char32_t kLastCased = 0x1FFFF;
constexpr CodeRange kSurrogates{0xD800, 0xDFFF};
constexpr CodeRange kUnassignedPlanes{0x40000, 0xDFFFF};
constexpr char32_t kLongS = 0x17F;
constexpr char32_t kKelvinSign = 0x212A;

// Each class's ASCII members, as pairs of first and last.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> kAsciiClasses{{
    {"alnum", "09AZaz"},
    {"alpha", "AZaz"},
    {"ascii", {"\0\x7F", 2}},
    {"blank", "\t\t  "},
    {"cntrl", {"\0\x1F\x7F\x7F", 4}},
    {"digit", "09"},
    {"graph", "!~"},
    {"lower", "az"},
    {"print", " ~"},
    {"punct", "!/:@[`{~"},
    {"space", "\t\r  "},
    {"upper", "AZ"},
    {"word", "09AZ__az"},
    {"xdigit", "09AFaf"},
}};

CodeRanges merged(CodeRanges ranges) {
  std::ranges::sort(ranges);
  CodeRanges result;
  for (const CodeRange range : ranges) {
    if (result.empty() || range.first > result.back().last + 1) result.push_back(range);
    result.back().last = std::max(result.back().last, range.last);
  }
  return result;
}

CodeRanges complement(const CodeRanges& ranges) {
  CodeRanges result;
  char32_t next = 0;
  for (const CodeRange range : ranges) {
    if (range.first > next) result.push_back({next, range.first - 1});
    next = range.last + 1;
  }
  if (next <= kLastCode) result.push_back({next, kLastCode});
  return result;
}

char32_t last_code(Repertoire repertoire) {
  if (repertoire == Repertoire::kUnicode) return kLastCode;
  return repertoire == Repertoire::kBytes ? kLastByte : kLastAscii;
}

CodeRanges codes_where(char32_t last, FunctionRef<bool(char32_t)> holds) {
  CodeRanges result;
  for (char32_t code = 0; code <= last; ++code) {
    if (code == kSurrogates.first) code = kSurrogates.last + 1;
    if (code == kUnassignedPlanes.first) code = kUnassignedPlanes.last + 1;
    if (!holds(code)) continue;
    if (result.empty() || result.back().last + 1 != code) result.push_back({code, code});
    result.back().last = code;
  }
  return result;
}

CodeRanges ascii_class(std::string_view name) {
  CodeRanges result;
  for (const auto& [known, pairs] : kAsciiClasses) {
    for (size_t at = 0; known == name && at < pairs.size(); at += 2) {
      result.push_back({static_cast<char32_t>(pairs[at]), static_cast<char32_t>(pairs[at + 1])});
    }
  }
  return result;
}

CodeRanges unicode_class(const std::string& name) {
  if (name == "word") return codes_where(kLastCode, [](char32_t code) { return is_word_character(code); });
  static const locale_t locale = [] {
    const locale_t neutral = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return neutral != nullptr ? neutral : duplocale(LC_GLOBAL_LOCALE);
  }();
  const wctype_t type = wctype_l(name.c_str(), locale);
  if (type == 0) return ascii_class(name);
  return codes_where(kLastCode, [type](char32_t code) { return iswctype_l(code, type, locale) != 0; });
}

// RE2 has the tables of scripts and categories, but shows them only by matching.
CodeRanges property_members(const std::string& name, char32_t last) {
  const RE2 property("\\p{" + name + "}", RE2::Quiet);
  return codes_where(last, [&property](char32_t code) {
    char bytes[kMaxUtf8Length];
    return RE2::FullMatch(re2::StringPiece(bytes, encode_utf8(code, bytes)), property);
  });
}

CodeRanges class_members(const NamedClass& named, bool ignore_case, Repertoire repertoire) {
  const bool any_case = ignore_case && (named.name == "upper" || named.name == "lower");
  const std::string name = any_case ? "alpha" : named.name;
  if (!named.is_property && repertoire != Repertoire::kUnicode) return ascii_class(name);

  static std::mutex mutex;
  static std::map<std::pair<std::string, Repertoire>, CodeRanges> known;
  const std::lock_guard lock(mutex);
  const auto [entry, is_new] = known.try_emplace({name, repertoire});
  if (is_new)
    entry->second = named.is_property ? property_members(name, last_code(repertoire)) : unicode_class(name);
  return entry->second;
}

using FoldPairs = std::vector<std::pair<char32_t, char32_t>>;

FoldPairs fold_pairs(char32_t last, std::initializer_list<char32_t> extras) {
  FoldPairs pairs;
  for (char32_t code = 0; code <= last; ++code) {
    if (fold_case(code) != code) pairs.emplace_back(code, fold_case(code));
  }
  for (const char32_t code : extras) pairs.emplace_back(code, fold_case(code));
  return pairs;
}

// The full table takes milliseconds to make, and only two characters outside ASCII fold into it.
const FoldPairs& fold_pairs_for(const CodeRanges& ranges, Repertoire repertoire) {
  static const FoldPairs ascii = fold_pairs(kLastAscii, {});
  static const FoldPairs into_ascii = fold_pairs(kLastAscii, {kLongS, kKelvinSign});
  if (repertoire == Repertoire::kBytes) return ascii;
  if (repertoire == Repertoire::kAscii || ranges.empty() || ranges.back().last <= kLastAscii)
    return into_ascii;
  static const FoldPairs all = fold_pairs(kLastCased, {});
  return all;
}

CodeRanges with_other_cases(const CodeRanges& ranges, Repertoire repertoire) {
  const FoldPairs& pairs = fold_pairs_for(ranges, repertoire);
  CodeRanges result = ranges;
  for (const auto& [code, folded] : pairs) {
    if (contains(ranges, code)) result.push_back({folded, folded});
  }
  const CodeRanges with_folded = result = merged(result);
  for (const auto& [code, folded] : pairs) {
    if (contains(with_folded, folded)) result.push_back({code, code});
  }
  return result;
}

}  // namespace

bool is_posix_class(std::string_view name) {
  return name != "word" && name != "ascii" && !ascii_class(name).empty();
}

bool is_unicode_property(const std::string& name) {
  const bool is_name =
      std::ranges::all_of(name, [](char byte) { return is_word_character(byte & kLastAscii); });
  return is_name && RE2("\\p{" + name + "}{0}", RE2::Quiet).ok();
}

bool contains(const CodeRanges& ranges, char32_t code) {
  const auto range = std::ranges::lower_bound(ranges, code, {}, &CodeRange::last);
  return range != ranges.end() && range->first <= code;
}

CodeRanges within(const CodeRanges& ranges, char32_t first, char32_t last) {
  CodeRanges result;
  for (auto range = std::ranges::lower_bound(ranges, first, {}, &CodeRange::last);
       range != ranges.end() && range->first <= last; ++range) {
    result.push_back({std::max(range->first, first), std::min(range->last, last)});
  }
  return result;
}

CodeRanges members(const CharacterSet& set, bool ignore_case, Repertoire repertoire) {
  CodeRanges result = merged(set.ranges);
  if (ignore_case) result = with_other_cases(result, repertoire);
  for (const NamedClass& named : set.classes) {
    CodeRanges ranges = class_members(named, ignore_case, repertoire);
    if (named.negated) ranges = complement(ranges);
    result.insert(result.end(), ranges.begin(), ranges.end());
  }
  result = merged(std::move(result));
  if (set.negated) result = complement(result);
  if (repertoire != Repertoire::kUnicode) return within(result, 0, last_code(repertoire));
  CodeRanges valid = within(result, 0, kSurrogates.first - 1);
  for (const CodeRange range : within(result, kSurrogates.last + 1, kLastCode)) valid.push_back(range);
  return valid;
}

}  // namespace dmgrep
