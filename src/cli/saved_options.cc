#include "cli/saved_options.h"

#include <algorithm>
#include <array>

namespace dmgrep {
namespace {

// Saved files hold these names. A file can ask for no other option.
constexpr auto kSavedSyntaxes =
    std::to_array<std::string_view>({"--extended-regexp", "--basic-regexp", "--perl-regexp"});
constexpr auto kSavedRules = std::to_array<std::string_view>(
    {"--ignore-case", "--word-regexp", "--line-regexp", "--field",       "--delimiter",
     "--null-data",   "--binary",      "--fasta",       "--alphabet",    "--strand",
     "--iupac",       "--mismatches",  "--circular",    "--hosts",       "--hex",
     "--csv",         "--header",      "--json-field",  "--edits",       "--pam",
     "--pam5",        "--kmers",       "--anchored",    "--overlapping", "--ids"});
constexpr auto kForFixedStrings = std::to_array<std::string_view>(
    {"--fixed-strings", "--mismatches", "--edits", "--pam", "--pam5", "--kmers"});

bool contains(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

bool is_saved_rule(const GivenOption& given) { return contains(kSavedRules, given.spec->name()); }

std::vector<SavedOption> options_to_save(const CommandLine& line) {
  std::vector<SavedOption> saved;
  for (const GivenOption& given : line.options) {
    const std::string_view name = given.spec->name();
    // With neither, it was only for reading the list.
    if (name == "--delimiter" && line.find("--field") == nullptr && line.find("--csv") == nullptr) continue;
    if (name == "--no-ignore-case") {
      std::erase_if(saved, [](const SavedOption& option) { return option.name == "--ignore-case"; });
    } else if ((contains(kSavedRules, name) || contains(kSavedSyntaxes, name)) && line.find(name) == &given) {
      saved.push_back({std::string(name), given.value});
    }
  }
  return saved;
}

void restore_saved_rules(const Dictionary& dictionary, CommandLine& line) {
  std::vector<GivenOption> restored;
  for (const auto& [name, value] : dictionary.options()) {
    if (contains(kSavedRules, name)) {
      restored.push_back(
          {find_option(name), name + " (saved in " + dictionary.name() + ")", value, false, true});
    } else if (!contains(kSavedSyntaxes, name)) {
      throw Error(dictionary.name(), "the dictionary was saved with an option that needs a newer dmgrep");
    }
  }
  for (const std::string name : {"--hosts", "--ids"}) {
    if (line.find(name) != nullptr &&
        std::ranges::count(dictionary.options(), name, &SavedOption::name) == 0) {
      throw Error(dictionary.name(),
                  "was saved without " + name + ", which says how a list is read; save it again");
    }
  }
  line.options.insert(line.options.begin(), restored.begin(), restored.end());
}

void restore_saved_syntax(const Dictionary& dictionary, const CommandLine& line, Draft& draft) {
  std::string saved;
  for (const SavedOption& option : dictionary.options()) {
    if (contains(kSavedSyntaxes, option.name)) saved = option.name;
  }
  const std::string holds = saved.empty() ? "fixed strings" : "patterns for " + saved;
  for (const GivenOption& given : line.options) {
    const std::string_view name = given.spec->name();
    const bool needs_fixed = contains(kForFixedStrings, name);
    if (needs_fixed ? !saved.empty() : contains(kSavedSyntaxes, name) && name != saved) {
      throw Error(dictionary.name(), "holds " + holds + ", and cannot be searched with " + given.spelling);
    }
  }
  if (!saved.empty()) store_option({find_option(saved), saved, ""}, draft);
}

}  // namespace dmgrep
