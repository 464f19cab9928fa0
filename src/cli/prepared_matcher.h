#pragma once

#include <memory>
#include <optional>

#include "cli/options.h"
#include "cli/search_setup.h"
#include "io/compression/window_memory.h"
#include "search/passes/passes.h"

namespace dmgrep {

// A matcher, with the inputs and options that the search must use with it.
class PreparedMatcher {
 public:
  // For a matcher that is neither saved nor divided.
  PreparedMatcher(Options options, std::unique_ptr<Matcher> matcher, Budget& budget);
  // Loads the matcher from --dict, or else builds it, or else, if the budget is too small, makes passes.
  PreparedMatcher(Options options, const MatcherRecipe& recipe, Progress& progress, Budget& budget);

  const Options& options() const { return options_; }
  const Matcher& matcher() const { return *matcher_; }
  Inputs& inputs() { return replay_ != nullptr ? replay_->inputs() : operands_; }
  // All but the times.
  SearchStats stats() const;

  // Does --save-dict, and returns the exit status. A list that needs passes is saved without tables.
  int save(const PatternList& list, SearchStats stats, Progress& progress) const;

 private:
  void reserve_window(Budget& budget);
  void prepare_passes(const MatcherRecipe& recipe, uint64_t needed, Progress& progress, Budget& budget);

  Options options_;
  OperandInputs operands_;
  std::optional<WindowReserve> window_;
  std::string key_kind_;
  std::unique_ptr<Matcher> matcher_;
  ReplayMatcher* replay_ = nullptr;  // matcher_, after passes
};

}  // namespace dmgrep
