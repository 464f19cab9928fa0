#include "cli/config_file.h"

#include <boost/program_options/parsers.hpp>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/text.h"
#include "io/input.h"

namespace dmgrep {
namespace {

namespace po = boost::program_options;

// These would change what the operands of every command mean.
constexpr auto kOnlyTyped = std::to_array<std::string_view>(
    {"--help", "--version", "--regexp", "--file", "--dict", "--save-dict", "--overlap", "--diff",
     "--git-diff", "--all-pairs", "--fasta", "--paired", "--ids", "--out1", "--out2", "--no-config"});

// Within each group one option outranks another in any order, so a default must give way to any that is
// typed.
constexpr std::string_view kRivals[] = {
    "--count --count-matches --count-patterns --files-with-matches --files-without-match --quiet",
    "--word-regexp --line-regexp", "--after-context --context", "--before-context --context",
    "--recursive --dereference-recursive"};

bool has_typed_rival(const GivenOption& option, const CommandLine& line) {
  return std::ranges::any_of(kRivals, [&](std::string_view group) {
    const std::vector<std::string_view> names = split(group, ' ');
    // A typed -A leaves the other half of a default --context.
    return option.spec->name() != "--context" && std::ranges::count(names, option.spec->name()) != 0 &&
           std::ranges::any_of(names, [&](std::string_view name) { return line.find(name) != nullptr; });
  });
}

std::vector<po::option> parse_lines(const std::string& path) {
  if (path == "-") throw Error("$DMGREP_CONFIG cannot be standard input, which is for the text");
  std::istringstream text(read_short_file(path, "a configuration file"));
  for (const std::string_view line : split(text.view(), '\n')) {
    const size_t comment = line.find('#');
    if (comment != std::string_view::npos && comment != 0 && line[comment - 1] != ' ' &&
        line[comment - 1] != '\t') {
      throw Error(path, "in '" + std::string(line) + "', # starts a comment, so a value cannot hold it");
    }
  }
  try {
    return po::parse_config_file(text, po::options_description(), /*allow_unregistered=*/true).options;
  } catch (const po::invalid_config_file_syntax& error) {
    throw Error(path, "the line '" + error.tokens() + "' is not of the form 'option = value'");
  }
}

bool is_on(const std::string& flag_value) {
  boost::any on;
  po::validate(on, {flag_value}, static_cast<bool*>(nullptr), 0);
  return boost::any_cast<bool>(on);
}

}  // namespace

std::vector<GivenOption> read_config_file(const std::string& path) {
  std::vector<GivenOption> options;
  Draft scratch;
  for (po::option& line : parse_lines(path)) {
    const std::string spelling = "--" + line.string_key;
    const OptionSpec* spec = find_option(spelling);
    if (line.string_key.starts_with('-'))
      throw Error(path, "write '" + line.string_key + "' as a long name without dashes");
    if (spec == nullptr) throw Error(path, describe_unknown(line.string_key, spelling));
    if (std::ranges::count(kOnlyTyped, spec->name()) != 0)
      throw Error(path, spelling + " can be given only on the command line");
    if (!spec->takes_value() && line.value.front().empty())
      throw Error(path, line.string_key + " needs true or false");
    store_option({spec, path + ": " + line.string_key, line.value.front()}, scratch);
    if (spec->takes_value()) {
      options.push_back({spec, spelling, std::move(line.value.front()), true});
    } else if (is_on(line.value.front())) {
      options.push_back({spec, spelling, "", true});
    } else {
      std::erase_if(options, [spec](const GivenOption& earlier) { return earlier.spec == spec; });
    }
  }
  try {
    if (!scratch.run.input.encoding.empty()) check_encoding(scratch.run.input.encoding);
  } catch (const Error& error) {
    throw Error(path, error.what());
  }
  return options;
}

void add_defaults(std::vector<GivenOption> defaults, CommandLine& line,
                  FunctionRef<bool(const CommandLine&)> has_use) {
  std::erase_if(defaults, [&line](const GivenOption& option) { return has_typed_rival(option, line); });
  ptrdiff_t added = 0;
  const auto try_to_add = [&](std::span<const GivenOption> options) {
    const auto first = line.options.insert(line.options.begin() + added, options.begin(), options.end());
    const bool is_kept = has_use(line);
    if (!is_kept) line.options.erase(first, first + std::ssize(options));
    added += is_kept ? std::ssize(options) : 0;
    return is_kept;
  };
  if (defaults.empty() || try_to_add(defaults)) return;
  // The second round is for an option that needs a later one, as `delimiter` needs `field`.
  for (int round = 0; round < 2; ++round) {
    for (GivenOption& option : std::exchange(defaults, {})) {
      if (!try_to_add({&option, 1})) defaults.push_back(std::move(option));
    }
  }
}

}  // namespace dmgrep
