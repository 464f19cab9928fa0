#pragma once

// An engine is a Matcher that finds keys byte for byte, and reports only the first pattern that has each.
// build_matcher() chooses one, and adds case folding, boundaries and the other patterns of a key.
//
// An engine may leave out hits that break the boundary rule. Under Boundary::kWord it must itself check the
// start of any hit that is too long for the character before it to lie within its lookbehind.

#include <algorithm>
#include <cstdint>
#include <memory>

#include "match/build_matcher.h"
#include "match/duplicates.h"
#include "match/list_profile.h"
#include "match/tables.h"

namespace dmgrep {

// What an engine is built from. The keys are already folded if case is ignored.
struct EngineRequest {
  const KeySource& keys;
  const ListProfile& profile;
  const MatcherOptions& options;
  Duplicates& duplicates;
  Budget& budget;

  // A filter is only worth a small part of the budget.
  static constexpr uint64_t kFilterOneIn = 8;
  uint64_t filter_allowance() const { return budget.available() / kFilterOneIn; }
  // A budget that still has `bytes` once the filter has had its part. Each band takes 1 KiB however small
  // that is.
  static uint64_t with_room_for_filter(uint64_t bytes) {
    constexpr uint64_t kSmallBandsBytes = 4 * kKiB;
    return bytes * kFilterOneIn / (kFilterOneIn - 1) + kSmallBandsBytes;
  }

  // What an engine may spend, out of `room`, on being faster.
  uint64_t spare(uint64_t room) const {
    return room - std::min(room, duplicates.most_bytes(profile.key_count));
  }
};

// Whether its keys and states can be numbered.
bool can_build_aho_corasick(const ListProfile& profile);

// Each predicts its size first, and throws BudgetExceeded rather than start on what would not fit.
std::unique_ptr<Matcher> build_single_key(const EngineRequest& request);  // for a profile of exactly one key
std::unique_ptr<Matcher> build_aho_corasick(const EngineRequest& request);
std::unique_ptr<Matcher> build_fingerprints(const EngineRequest& request);

// Each reads what its save() wrote, and throws UnusableTables unless that is safe to search with.
std::unique_ptr<Matcher> load_single_key(TableReader& tables, const MatcherOptions& options);
std::unique_ptr<Matcher> load_aho_corasick(TableReader& tables, const MatcherOptions& options);
std::unique_ptr<Matcher> load_fingerprints(TableReader& tables, const MatcherOptions& options);

}  // namespace dmgrep
