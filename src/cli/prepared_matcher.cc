#include "cli/prepared_matcher.h"

#include <sys/stat.h>

#include "io/atomic_file.h"
#include "match/dictionary.h"

namespace dmgrep {
namespace {

void refuse_to_replace_a_list(const std::string& path, const std::vector<PatternArgument>& arguments) {
  struct stat target {};
  if (stat(path.c_str(), &target) != 0 || !S_ISREG(target.st_mode)) return;
  for (const PatternArgument& argument : arguments) {
    struct stat list {};
    if (argument.is_file && stat(argument.text.c_str(), &list) == 0 && list.st_dev == target.st_dev &&
        list.st_ino == target.st_ino) {
      throw Error(path, "is also a list; save the dictionary under another name");
    }
  }
}

}  // namespace

PreparedMatcher::PreparedMatcher(Options options, std::unique_ptr<Matcher> matcher, Budget& budget)
    : options_(std::move(options)),
      operands_(operand_inputs(options_, budget)),
      matcher_(std::move(matcher)) {}

PreparedMatcher::PreparedMatcher(Options options, const MatcherRecipe& recipe, Progress& progress,
                                 Budget& budget)
    : PreparedMatcher(std::move(options), nullptr, budget) {
  key_kind_ = recipe.key_kind;
  reserve_window(budget);
  if (options_.patterns.opened_dictionary && !key_kind_.empty()) {
    matcher_ = options_.patterns.opened_dictionary->load_matcher(key_kind_, recipe.options, recipe.id_limit(),
                                                                 budget);
  }
  uint64_t needed = 0;
  try {
    if (!matcher_) matcher_ = recipe.build(*recipe.keys, recipe.options, budget);
  } catch (const BudgetExceeded& refusal) {
    needed = refusal.needed();
  }
  if (!matcher_ && options_.command != Options::Command::kSaveDictionary) {
    prepare_passes(recipe, needed, progress, budget);
  }
}

// The matcher, threads and caches make do with what there is, but a decompressor cannot, and it asks last.
void PreparedMatcher::reserve_window(Budget& budget) {
  if (!options_.resources.memory || options_.command == Options::Command::kSaveDictionary) return;
  const uint64_t bytes = operands_.largest_window();
  if (bytes > WindowMemory::kAllowance && bytes <= budget.available()) window_.emplace(budget, bytes);
}

void PreparedMatcher::prepare_passes(const MatcherRecipe& recipe, uint64_t needed, Progress& progress,
                                     Budget& budget) {
  window_.reset();  // passes decompress before they build
  // With context, a shard also looks at the files of earlier ones, to know whether a separator is due.
  const bool has_context = options_.output.before_context || options_.output.after_context;
  const Shard shard = has_context ? Shard{} : driver_settings(options_).shard;
  std::unique_ptr<ReplayMatcher> replay = make_passes(recipe, needed, operands_, shard, progress, budget);
  replay_ = replay.get();
  matcher_ = std::move(replay);
  options_.resources.threads = 1;
}

SearchStats PreparedMatcher::stats() const {
  if (!matcher_) return {};
  return {.engine = matcher_->engine(),
          .patterns = options_.resources.stats ? matcher_->pattern_count() : 0,
          .matcher_bytes = matcher_->bytes(),
          .passes = replay_ != nullptr ? replay_->passes() : 1};
}

int PreparedMatcher::save(const PatternList& list, SearchStats stats, Progress& progress) const {
  stats.passes = 0;
  const std::string& path = *options_.patterns.save_dictionary;
  refuse_to_replace_a_list(path, options_.patterns.arguments);
  AtomicFile file(path);
  FileOutput output(file.descriptor(), path == "-" ? FileOutput::kStandardName : path);
  if (output.is_terminal()) throw Error("a dictionary is not written to a terminal");
  progress.begin("saving the dictionary");
  write_dictionary(output, options_.patterns.options_to_save, list, key_kind_,
                   key_kind_.empty() ? nullptr : matcher_.get());
  file.commit();
  progress.finish();
  if (!matcher_) print_diagnostic(path + ": holds the list alone, as its matcher does not fit in --memory");
  return conclude_search(options_, {.found = true}, stats);
}

}  // namespace dmgrep
