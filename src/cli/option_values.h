// The kinds of value that options take, as Boost.Program_options value semantics. Boost converts the text, by
// a validate() of ours for a type that it does not know, and hands the result to a notifier, which stores it.
// Either may throw po::error. A semantic's name is what a message says was expected.
#pragma once

#include <boost/program_options/value_semantic.hpp>

#include <functional>
#include <string>
#include <vector>

#include "cli/option_table.h"

namespace dmgrep {

inline constexpr uint64_t kMaxShards = 1'000'000;

// Such as "a, b or c".
std::string list_alternatives(const std::vector<std::string_view>& words);
// Digits alone, or else nothing.
std::optional<uint64_t> parse_number(const std::string& text);

template <class T>
using Store = std::function<void(T)>;

template <class Target>
auto into(Target& target) {
  return [&target](const auto& value) { target = value; };
}

// `action` runs if the flag is on, as it always is on a command line.
ValueStore flag(std::function<void()> action);
template <class Target, class T = bool>
ValueStore set(Target& target, T value = true) {
  return flag([&target, value] { target = value; });
}

ValueStore any_text(Store<const std::string&> store);
ValueStore name(Store<const std::string&> store);  // not empty
ValueStore number(Store<uint64_t> store, uint64_t least = 0, uint64_t most = UINT32_MAX);
// As grep reads its counts: blanks and a sign may lead, and one too large to hold is as good as infinite.
ValueStore context_length(std::optional<uint64_t>& target);
ValueStore max_count(std::optional<uint64_t>& target);  // likewise; a negative count is no limit
ValueStore size_in_bytes(std::optional<uint64_t>& target);
ValueStore percent(std::optional<double>& target);
ValueStore min_hits(MinHits& target);
ValueStore nucleotide_codes(std::string& target);  // stored in upper case, with T for U
ValueStore columns(RecordRules& target);           // one number sets its field, and anything else its columns
ValueStore delimiter(char& target);
ValueStore shard(std::optional<Shard>& target);

// Stores the place of the one of `names`, separated by "|", that the value is or alone abbreviates, in any
// case. Only the first `shown` are named in a message.
ValueStore choice_index(std::string_view names, Store<size_t> store, size_t shown = SIZE_MAX);
template <class Target, class T>
ValueStore choice(Target& target, std::string_view names, std::initializer_list<T> values,
                  size_t shown = SIZE_MAX) {
  return choice_index(
      names, [&target, kept = std::vector<T>(values)](size_t index) { target = kept.at(index); }, shown);
}

}  // namespace dmgrep
