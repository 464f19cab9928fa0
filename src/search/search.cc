#include "search/search.h"

#include <sys/stat.h>

#include <array>

#include "driver/kept_inputs.h"
#include "io/atomic_file.h"
#include "match/rules/span_matcher.h"
#include "run/diagnostic.h"
#include "search/paired_inputs.h"
#include "search/passes/passes.h"
#include "search/passes/short_list.h"

namespace dmgrep {
namespace {

bool may_be_long(const PatternArgument& argument) {
  constexpr uint64_t kShortList = 256 * kKiB;
  struct stat status {};
  return argument.is_file && (stat(argument.text.c_str(), &status) != 0 || !S_ISREG(status.st_mode) ||
                              static_cast<uint64_t>(status.st_size) > kShortList);
}

// Returns null if the list must be divided, and then sets `needed` to the budget that it was refused for.
std::unique_ptr<Matcher> load_or_build(const SearchOptions& options, const PatternList& list,
                                       const MatcherRecipe& recipe, Budget& budget, uint64_t& needed) {
  if (recipe.keys == nullptr) return recipe.build(list, recipe.options, budget);
  if (options.dictionary && !recipe.key_kind.empty()) {
    auto loaded =
        options.dictionary->load_matcher(recipe.key_kind, recipe.options, recipe.id_limit(), budget);
    if (loaded) return loaded;
  }
  try {
    return recipe.build(*recipe.keys, recipe.options, budget);
  } catch (const BudgetExceeded& refusal) {
    needed = refusal.needed();
    return nullptr;
  }
}

void refuse_to_replace_a_list(const std::string& path, const std::vector<PatternArgument>& arguments) {
  struct stat target {};
  if (stat(path.c_str(), &target) != 0 || !S_ISREG(target.st_mode)) return;
  for (const PatternArgument& argument : arguments) {
    struct stat list {};
    if (argument.is_file && stat(argument.text.c_str(), &list) == 0 &&
        FileId::of(list) == FileId::of(target)) {
      throw Error(path, "is also a list; save the dictionary under another name");
    }
  }
}

// A list that needs passes has no matcher, and is saved without tables.
void save_dictionary(const SearchOptions& options, const std::string& path, const PatternList& list,
                     const std::string& key_kind, const Matcher* matcher, Progress& progress) {
  refuse_to_replace_a_list(path, options.patterns);
  AtomicFile file(path);
  FileOutput output(file.descriptor(), path == "-" ? FileOutput::kStandardName : path);
  if (output.is_terminal()) throw Error("a dictionary is not written to a terminal");
  progress.begin("saving the dictionary");
  write_dictionary(output, options.options_to_save, list, key_kind, key_kind.empty() ? nullptr : matcher);
  file.commit();
  progress.finish();
  if (matcher == nullptr) note(path + ": holds the list alone, as its matcher does not fit in --memory");
}

void end_building(Run& run, const Matcher* matcher, const MatcherRecipe& recipe, uint64_t passes) {
  constexpr std::array<std::string_view, 7> kEngineNames = {
      "none", "re2", "pcre2", "bit-parallel", "gapped-seeds", "aho-corasick", "fingerprint"};
  run.end_building();
  if (!run.options.stats) return;
  run.add_stat("engine", kEngineNames[matcher ? static_cast<size_t>(matcher->engine()) : 0]);
  run.add_stat("patterns", matcher ? matcher->pattern_count() / recipe.keys_per_pattern : 0);
  run.add_stat("matcher-bytes", matcher ? matcher->bytes() : 0);
  run.add_stat("passes", passes);
}

Outcome search_with(const SearchOptions& options, Run& run, const PatternList& list,
                    const MatcherRecipe& recipe, OperandInputs& operands, ReportHits report) {
  PairedInputs mates(run);
  Inputs& inputs = options.paired && run.options.files.size() > 1 ? static_cast<Inputs&>(mates) : operands;
  Reservation room_for_text(run.budget, recipe.bytes_for_text, "the window of text");
  // Only --memory makes the matcher fill the budget.
  if (recipe.keys != nullptr && recipe.options.prefer_aho_corasick && !options.save_path)
    operands.set_window_aside();
  uint64_t needed = 0;
  const std::unique_ptr<Matcher> matcher = load_or_build(options, list, recipe, run.budget, needed);

  if (options.save_path) {
    end_building(run, matcher.get(), recipe, 0);
    save_dictionary(options, *options.save_path, list, recipe.key_kind, matcher.get(), run.progress);
    return run.conclude({.found = true});
  }
  if (!matcher) {
    operands.give_window_back();  // passes decompress before they build
    KeptInputs kept(inputs, "pipe it in, or give more --memory");
    const std::unique_ptr<ReplayMatcher> replay = make_passes(run, kept, recipe, needed);
    room_for_text = {};
    end_building(run, replay.get(), recipe, replay->passes());
    return run.conclude(report(*replay, kept));
  }
  const std::unique_ptr<Matcher> of_spans =
      recipe.records.picks_spans() ? match_spans(*matcher, recipe.records) : nullptr;
  room_for_text = {};
  end_building(run, matcher.get(), recipe, 1);
  return run.conclude(report(of_spans ? *of_spans : *matcher, inputs));
}

// --stats and --count-patterns must know which patterns are duplicates, even of those that do not occur.
bool may_shorten_list(const SearchOptions& options, const Run& run, const MatcherRecipe& recipe) {
  return recipe.key_kind == "text" && !recipe.options.rules.hosts && !options.dictionary &&
         !options.save_path && !run.options.stats && run.options.report.tally != Tally::kCountPatterns;
}

}  // namespace

std::unique_ptr<PatternList> read_patterns(const SearchOptions& options, const Run& run) {
  if (run.progress.wanted() && (options.dictionary || std::ranges::any_of(options.patterns, may_be_long))) {
    run.progress.begin("reading the patterns");
  }
  if (options.dictionary) return options.dictionary->open_list(options.list, run.budget);
  return std::make_unique<PatternList>(options.patterns, options.list, run.options.input, run.budget);
}

Outcome run_search(const SearchOptions& options, Run& run, const PatternList& list,
                   const MatcherRecipe& recipe, OperandInputs& inputs, ReportHits report) {
  const auto short_list = may_shorten_list(options, run, recipe)
                              ? ShortList::make(run, inputs, recipe, list.text_bytes())
                              : nullptr;
  if (!short_list) return search_with(options, run, list, recipe, inputs, report);
  MatcherRecipe shortened = recipe;
  shortened.keys = &short_list->keys();
  inputs.watch([&](const WalkEntry& entry, const Input& input) { short_list->check_opened(entry, input); });
  const Outcome outcome = search_with(options, run, list, shortened, inputs, report);
  inputs.watch(nullptr);
  short_list->check_unchanged();
  return outcome;
}

Outcome run_search(const SearchOptions& options, Run& run, const PatternList& list,
                   const MatcherRecipe& recipe, ReportHits report) {
  OperandInputs inputs(run.options.files, run.options.walk, run.options.input, run.budget);
  return run_search(options, run, list, recipe, inputs, report);
}

}  // namespace dmgrep
