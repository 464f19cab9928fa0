#include "cli/git_operands.h"

#include <algorithm>
#include <span>
#include <string_view>

#include "base/hex.h"

namespace dmgrep {
namespace {

// Both are "." for a file that is not there.
bool is_hash_and_mode(std::string_view hash, std::string_view mode) {
  constexpr size_t kShortestHash = 40;
  constexpr size_t kModeDigits = 6;
  if (hash == "." && mode == ".") return true;
  return hash.size() >= kShortestHash && hash.find_first_not_of(kHexDigits) == std::string_view::npos &&
         mode.size() == kModeDigits && mode.find_first_not_of("01234567") == std::string_view::npos;
}

// PATH, then FILE HASH MODE twice, then perhaps the new path and git's account of it.
size_t count_git_operands(std::span<const std::string> words, bool run_by_git) {
  for (size_t count = 7; count <= std::min<size_t>(9, words.size()); ++count) {
    const std::span<const std::string> last = words.last(count);
    if (is_hash_and_mode(last[2], last[3]) && is_hash_and_mode(last[5], last[6])) return count;
  }
  return run_by_git && !words.empty() ? 1 : 0;
}

bool is_git_diff_option(std::string_view word) {
  return word.starts_with("--gi") && std::string_view("--git-diff").starts_with(word);
}

}  // namespace

std::vector<std::string> mark_git_operands(std::vector<std::string> words, bool run_by_git) {
  const auto operands = words.end() - static_cast<ptrdiff_t>(count_git_operands(words, run_by_git));
  if (operands != words.end() && std::any_of(words.begin(), operands, is_git_diff_option) &&
      std::find(words.begin(), operands, "--") == operands) {
    words.insert(operands, "--");
  }
  return words;
}

}  // namespace dmgrep
