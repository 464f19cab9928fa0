#include "cli/saved_options.h"

#include <algorithm>
#include <array>

namespace dmgrep {
namespace {

// Saved files hold these names. A file can ask for no other option.
constexpr auto kSavedSyntaxes =
    std::to_array<std::string_view>({"--extended-regexp", "--basic-regexp", "--perl-regexp"});
constexpr auto kSavedRules = std::to_array<std::string_view>(
    {"--ignore-case", "--word-regexp", "--line-regexp", "--field", "--delimiter", "--null-data", "--binary",
     "--fasta", "--alphabet", "--strand", "--iupac", "--mismatches", "--circular"});

bool contains(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

void check_syntax(const Dictionary& dictionary, std::string_view saved, const CommandLine& line) {
  const std::string holds = saved.empty() ? "fixed strings" : "patterns for " + std::string(saved);
  for (const GivenOption& given : line.options) {
    const std::string_view name = given.spec->name();
    const bool needs_fixed = name == "--fixed-strings" || name == "--mismatches";
    if (needs_fixed ? !saved.empty() : contains(kSavedSyntaxes, name) && name != saved) {
      throw Error(dictionary.name(), "holds " + holds + ", and cannot be searched with " + given.spelling);
    }
  }
}

}  // namespace

bool is_saved_rule(const GivenOption& given) {
  return contains(kSavedRules, given.spec->name()) || given.spec->name() == "--no-ignore-case";
}

std::vector<SavedOption> options_to_save(const CommandLine& line) {
  std::vector<SavedOption> saved;
  for (const GivenOption& given : line.options) {
    const std::string_view name = given.spec->name();
    if (name == "--no-ignore-case") {
      std::erase_if(saved, [](const SavedOption& option) { return option.name == "--ignore-case"; });
    } else if ((contains(kSavedRules, name) || contains(kSavedSyntaxes, name)) && line.find(name) == &given) {
      saved.push_back({std::string(name), given.value});
    }
  }
  return saved;
}

void restore_saved_options(const Dictionary& dictionary, CommandLine& line, Draft& draft) {
  std::vector<GivenOption> restored;
  std::string_view syntax;
  for (const auto& [name, value] : dictionary.options()) {
    if (contains(kSavedSyntaxes, name)) {
      syntax = name;
      find_option(name)->apply(draft, "");
    } else if (contains(kSavedRules, name)) {
      restored.push_back({find_option(name), name + " (saved in " + dictionary.name() + ")", value});
    } else {
      throw Error(dictionary.name(), "the dictionary was saved with an option that needs a newer dmgrep");
    }
  }
  line.options.insert(line.options.begin(), restored.begin(), restored.end());
  check_syntax(dictionary, syntax, line);
}

}  // namespace dmgrep
