#pragma once

#include <functional>
#include <string>

#include "driver/driver_settings.h"
#include "driver/inputs.h"
#include "match/build_matcher.h"
#include "search/passes/hit_log.h"

namespace dmgrep {

// How a kind of search makes and uses its matcher.
struct MatcherRecipe {
  // Null for expressions, whose matcher can be neither saved nor divided.
  const KeySource* keys = nullptr;
  uint64_t keys_per_pattern = 1;
  // Says how the keys were made from the list, and so whose saved tables suit them. Empty if none can.
  std::string key_kind;
  std::function<uint64_t()> id_limit;  // one more than the keys' highest id; asked only of a saved list

  RecordRules records;  // of the text; those in `options` are for the lines that the matcher sees
  MatcherOptions options;
  std::function<std::unique_ptr<Matcher>(const KeySource&, const MatcherOptions&, Budget&)> build =
      build_matcher;
  uint64_t bytes_for_text = 0;  // that the matcher must leave in the budget

  // For passes. `log_hits` searches the inputs with a part of the list, and writes the hits as its output.
  std::function<void(const Run&, Inputs&, DriverSettings, const Matcher&, const HitLogger&)> log_hits;
  Wanted wanted = Wanted::kEveryHit;
  bool nuls_end_lines = false;  // as they do in the line report of a binary file
};

}  // namespace dmgrep
