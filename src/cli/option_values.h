#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.h"
#include "cli/options.h"

namespace dmgrep {

// An option's value is unusable. The message completes "expected ...".
class BadValue : public Error {
 public:
  using Error::Error;
};

inline constexpr uint64_t kMaxShards = 1'000'000;

std::vector<std::string_view> split(std::string_view text, char separator);
// Such as "a, b or c".
std::string list_alternatives(const std::vector<std::string_view>& words);

uint64_t parse_number(std::string_view text, uint64_t least = 0,
                      uint64_t most = std::numeric_limits<uint64_t>::max());
// As grep reads its counts: blanks and a sign may lead, and one too large to hold is as good as infinite.
uint64_t parse_context_length(const std::string& text);
// Likewise; a negative count is no limit.
std::optional<uint64_t> parse_max_count(const std::string& text);
uint64_t parse_size(std::string_view text);
double parse_percentage(std::string_view text);
char parse_delimiter(std::string_view text);
const std::string& parse_name(const std::string& text);
// "I/N".
Options::Shard parse_shard(std::string_view text);

// The place in `names` of the one that `text` is, or alone abbreviates, in any case.
size_t find_choice(std::string_view text, const std::vector<std::string_view>& names);

template <class T>
T parse_choice(std::string_view text, std::initializer_list<std::pair<std::string_view, T>> choices) {
  std::vector<std::string_view> names;
  for (const auto& choice : choices) names.push_back(choice.first);
  return choices.begin()[find_choice(text, names)].second;
}

}  // namespace dmgrep
