#include "cli/option_values.h"

#include <strings.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "base/budget.h"
#include "base/text.h"
#include "record/letters.h"

namespace dmgrep {
namespace {

namespace po = boost::program_options;
using Tokens = std::vector<std::string>;

void require(bool is_valid) {
  if (!is_valid) throw po::error("invalid value");
}

template <class T>
ValueStore typed(const std::string& expected, Store<const T&> store) {
  return po::value<T>()->value_name(expected)->notifier(std::move(store));
}

bool starts_with_ignoring_case(std::string_view text, std::string_view start) {
  return start.size() <= text.size() && strncasecmp(text.data(), start.data(), start.size()) == 0;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && starts_with_ignoring_case(a, b);
}

// Boost alone would take "-1" for the largest number.
struct Unsigned {
  uint64_t value;
};

void validate(boost::any& result, const Tokens& tokens, Unsigned* /*type*/, int /*overload*/) {
  const std::optional<uint64_t> number = parse_number(po::validators::get_single_string(tokens));
  result = number ? Unsigned{*number} : throw po::error("not a number");
}

struct GrepCount {
  int64_t value;
};

void validate(boost::any& result, const Tokens& tokens, GrepCount* /*type*/, int /*overload*/) {
  const std::string& text = po::validators::get_single_string(tokens);
  char* end = nullptr;
  result = GrepCount{std::strtoll(text.c_str(), &end, 10)};
  require(end != text.c_str() && *end == '\0');
}

struct Size {
  uint64_t bytes;
};

void validate(boost::any& result, const Tokens& tokens, Size* /*type*/, int /*overload*/) {
  const std::string_view text = po::validators::get_single_string(tokens);
  double number = 0;
  std::string_view suffix(std::from_chars(text.begin(), text.end(), number, std::chars_format::fixed).ptr,
                          text.end());
  const size_t unit =
      suffix.empty() ? std::string_view::npos : std::string_view("KkMmGgTt").find(suffix.front());
  if (unit != std::string_view::npos) {
    number *= static_cast<double>(kKiB << unit / 2 * 10);
    suffix.remove_prefix(equal_ignoring_case(suffix.substr(1), "iB") ? 2 : 1);
  }
  require((suffix.empty() || equal_ignoring_case(suffix, "B")) && number >= 1 &&
          number < static_cast<double>(Budget::kUnlimited));
  result = Size{static_cast<uint64_t>(number)};
}

struct Percent {
  double value = -1;
};

void validate(boost::any& result, const Tokens& tokens, Percent* /*type*/, int /*overload*/) {
  std::string_view text = po::validators::get_single_string(tokens);
  if (text.ends_with('%')) text.remove_suffix(1);
  Percent share;
  require(std::from_chars(text.begin(), text.end(), share.value).ptr == text.end() && share.value >= 0 &&
          share.value <= 100);
  result = share;
}

}  // namespace

std::string list_alternatives(const std::vector<std::string_view>& words) {
  std::string list;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) list += i + 1 == words.size() ? " or " : ", ";
    list += words[i];
  }
  return list;
}

std::optional<uint64_t> parse_number(const std::string& text) {
  uint64_t number = 0;
  const bool is_number =
      text.find_first_of("+-") == std::string::npos && boost::conversion::try_lexical_convert(text, number);
  return is_number ? std::optional(number) : std::nullopt;
}

ValueStore flag(std::function<void()> action) {
  return typed<bool>("true or false", [action = std::move(action)](bool is_on) {
    if (is_on) action();
  });
}

ValueStore any_text(Store<const std::string&> store) { return typed<std::string>("text", std::move(store)); }

ValueStore name(Store<const std::string&> store) {
  return typed<std::string>("a name", [store = std::move(store)](const std::string& text) {
    require(!text.empty());
    store(text);
  });
}

ValueStore number(Store<uint64_t> store, uint64_t least, uint64_t most) {
  return typed<Unsigned>("a whole number from " + std::to_string(least) + " to " + std::to_string(most),
                         [=, store = std::move(store)](Unsigned number) {
                           require(number.value >= least && number.value <= most);
                           store(number.value);
                         });
}

ValueStore context_length(std::optional<uint64_t>& target) {
  return typed<GrepCount>("a number of lines, 0 or more", [&target](GrepCount lines) {
    require(lines.value >= 0);
    target = lines.value;
  });
}

ValueStore max_count(std::optional<uint64_t>& target) {
  return typed<GrepCount>("a whole number", [&target](GrepCount count) {
    target = count.value < 0 ? std::nullopt : std::optional<uint64_t>(count.value);
  });
}

ValueStore size_in_bytes(std::optional<uint64_t>& target) {
  return typed<Size>("a size such as 512K, 64M or 2G", [&target](Size size) { target = size.bytes; });
}

ValueStore percent(std::optional<double>& target) {
  return typed<Percent>("a percentage from 0 to 100", [&target](Percent share) { target = share.value; });
}

ValueStore min_hits(MinHits& target) {
  return typed<std::string>("a number from 1, or a percentage above 0 such as 50%",
                            [&target](const std::string& text) {
                              target = {};
                              if (!text.ends_with('%'))
                                return require((target.count = parse_number(text).value_or(0)) != 0);
                              const char* end = &text.back();
                              require(std::from_chars(text.data(), end, target.percent).ptr == end &&
                                      target.percent > 0 && target.percent <= 100);
                            });
}

ValueStore nucleotide_codes(std::string& target) {
  return typed<std::string>("bases or ambiguity codes, such as NGG", [&target](const std::string& text) {
    target = text;
    fold_letters(text, Alphabet::kDna, target.data());
    require(!target.empty() && target.find_first_not_of("ACGTRYSWKMBDHVN") == std::string::npos);
  });
}

ValueStore columns(RecordRules& target) {
  return typed<std::string>(
      "a column's name or its number from 1, or several with commas", [&target](const std::string& text) {
        for (const std::string_view item : split(text, ',')) {
          const bool is_numeric = item.find_first_not_of("+-0123456789") == std::string_view::npos;
          require(!is_numeric || parse_number(std::string(item)).value_or(0) - 1 < UINT32_MAX);
        }
        target.field = parse_number(text).value_or(0);
        target.columns = target.field == 0 ? text : "";
      });
}

ValueStore delimiter(char& target) {
  return typed<std::string>("a single byte, or \\t for a tab", [&target](const std::string& text) {
    require(text.size() == 1 || text == "\\t");
    target = text.size() == 1 ? text.front() : '\t';
  });
}

ValueStore shard(std::optional<Shard>& target) {
  return typed<std::string>("auto, or I/N with 1 <= I <= N <= " + std::to_string(kMaxShards),
                            [&target](const std::string& text) {
                              if (text == "auto") return target.reset();
                              const size_t slash = text.find('/');
                              require(slash != std::string::npos);
                              const uint64_t index = parse_number(text.substr(0, slash)).value_or(0);
                              const uint64_t count = parse_number(text.substr(slash + 1)).value_or(0);
                              require(index >= 1 && index <= count && count <= kMaxShards);
                              target = Shard{static_cast<uint32_t>(index - 1), static_cast<uint32_t>(count)};
                            });
}

ValueStore choice_index(std::string_view names, Store<size_t> store, size_t shown) {
  std::vector<std::string_view> all = split(names, '|');
  const std::string expected = list_alternatives({all.data(), all.data() + std::min(shown, all.size())});
  return typed<std::string>(expected,
                            [all = std::move(all), store = std::move(store)](const std::string& text) {
                              std::vector<size_t> abbreviated;
                              for (size_t index = 0; index < all.size(); ++index) {
                                if (equal_ignoring_case(all[index], text)) return store(index);
                                if (starts_with_ignoring_case(all[index], text)) abbreviated.push_back(index);
                              }
                              require(abbreviated.size() == 1);
                              store(abbreviated.front());
                            });
}

}  // namespace dmgrep
