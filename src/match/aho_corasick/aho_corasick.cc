// Aho-Corasick. The simple idea is to build an automaton (automaton.h), step it through every byte of the
// text, and report the keys that end in each state. But most of its states are never visited, and every step
// waits for a load that depends on the last. So this departs from that:
//  - It keeps the keys, and first tries a cheaper way: the filter names the places where a key may end, and a
//    shallow trie (hashed_trie.h) names the few keys to compare there.
//  - That is quadratic on repetitive text. So each byte of text earns credit for a few steps, and when the
//    credit runs out, the automaton reads the next stretch. The time stays linear on any input.
//  - The automaton is built when it is first needed. Until then its memory is set aside, but not touched.

#include <bitset>
#include <mutex>

#include "base/unicode.h"
#include "match/aho_corasick/automaton.h"
#include "match/aho_corasick/stretch_search.h"
#include "match/engines.h"
#include "match/filter/filter_builder.h"
#include "match/leftmost_picks.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr const char* kAhoCorasickMemory = "Aho-Corasick for this list";
// These are round choices, with no recorded measurement.
// Dense rows are quick only while they stay in the cache.
constexpr uint64_t kDenseBytes = 2 * kMiB;
// What the automaton would cost, in steps of a walk: for a byte of text, if all its states have dense rows or
// if not, and for a byte of the keys, to build it.
constexpr int64_t kDenseStepsPerByte = 1;
constexpr int64_t kSparseStepsPerByte = 2;
constexpr int64_t kStepsToBuildByte = 4;
constexpr int64_t kSpareSteps = 64 * kKiB;
// The automaton reads so many bytes for each step of credit that was lost before it took over.
constexpr uint64_t kBytesPerLostStep = 16;

// A dense row has an entry for each byte that the keys use, and one for the rest. What is set aside for rows
// is lost to the search, so a short list is read for the true number.
uint64_t most_row_bytes(const StoredKeys& keys) {
  std::bitset<256> used;
  if (keys.total_length() * 16 * sizeof(Automaton::StateId) > kDenseBytes) {
    used.set();
  } else {
    keys.for_each([&](StoredKeys::Id id) {
      for (const char byte : keys.key(id)) used[static_cast<uint8_t>(byte)] = true;
    });
  }
  return (used.count() + 1) * sizeof(Automaton::StateId);
}

// The automaton of some keys, and the part of the budget that it will take.
class LazyAutomaton {
 public:
  static uint64_t bytes_for(uint64_t key_count, uint64_t state_count) {
    return SortedKeys::bytes_for(key_count) + Automaton::bytes_for(state_count, key_count);
  }

  LazyAutomaton(const StoredKeys& keys, uint64_t state_count, uint64_t spare_bytes,
                const MatcherOptions& options, Budget& budget)
      : keys_(keys),
        dense_bytes_(std::min({kDenseBytes, spare_bytes, state_count * most_row_bytes(keys)})),
        dense_states_(options.dense_states),
        reservation_(budget, bytes_for(keys.count(), state_count) + dense_bytes_, kAhoCorasickMemory) {}

  const Automaton& get() const {
    const std::scoped_lock lock(mutex_);
    if (!automaton_) automaton_.emplace(SortedKeys(keys_, reserved_), dense_bytes_, dense_states_, reserved_);
    return *automaton_;
  }

 private:
  const StoredKeys& keys_;
  uint64_t dense_bytes_;
  std::optional<size_t> dense_states_;
  Reservation reservation_;
  mutable Budget reserved_;
  mutable std::mutex mutex_;
  mutable std::optional<Automaton> automaton_;
};

struct AhoCorasickTables {
  StoredKeys keys;
  Filter filter;
  HashedTrie trie;
  uint64_t state_count;  // or more
};

// How much work the walks may do.
struct Allowance {
  int64_t per_byte;
  int64_t at_first;
  int64_t spare;
};

class AhoCorasickScanner : public Scanner {
 public:
  AhoCorasickScanner(const AhoCorasickTables& tables, const LazyAutomaton& automaton, Allowance allowance,
                     std::optional<char> skip_to, std::unique_ptr<LeftmostPicks> picks)
      : lazy_automaton_(automaton),
        neighbours_(tables.filter.neighbours()),
        longest_(tables.keys.longest()),
        allowance_(allowance),
        skip_to_(skip_to),
        picks_(std::move(picks)),
        credit_(allowance.at_first),
        search_(tables.filter, tables.trie, tables.keys, skip_to, picks_.get()) {}

  void reset(uint64_t offset) override {
    origin_ = offset;
    follower_ = {};
    if (picks_) picks_->reset();
    state_ = Automaton::kRoot;
  }

  bool scan(const Block& block, HitSink sink) override {
    HitBuffer hits(sink);
    for (uint64_t position = block.offset; position < block.end() && hits.flush();) {
      const uint64_t from = position;
      if (stepping_bytes_ != 0) {
        position = step_through(block, from,
                                std::min(from + std::min(stepping_bytes_, kMaxPlaces), block.end()), hits);
        stepping_bytes_ -= std::min(stepping_bytes_, position - from);
        continue;
      }
      position = search_.search(block, from, origin_, credit_, hits);
      const int64_t earned = allowance_.per_byte * static_cast<int64_t>(position - from);
      credit_ = std::min(credit_ + earned, automaton_ == nullptr ? allowance_.at_first : allowance_.spare);
      if (position == from) start_stepping(block, from);
    }
    if (picks_) picks_->send(hits);
    return hits.flush();
  }

 private:
  // The state follows from the bytes that a key could span. It is charged to the stretch that comes after.
  void start_stepping(const Block& block, uint64_t from) {
    if (automaton_ == nullptr) automaton_ = &lazy_automaton_.get();
    state_ = Automaton::kRoot;
    for (uint64_t at = from - std::min(from - origin_, longest_); at < from; ++at)
      state_ = automaton_->next(state_, static_cast<uint8_t>(*block.at(at)));
    credit_ = allowance_.spare;
    stepping_bytes_ = longest_ + kBytesPerLostStep * allowance_.spare;
  }

  // Returns `to` or, after a hit that settles its line, a position beyond it.
  uint64_t step_through(const Block& block, uint64_t position, uint64_t to, HitBuffer& hits) {
    const Automaton& automaton = *automaton_;
    Automaton::StateId state = state_;
    while (position < to) {
      state = automaton.next(state, static_cast<uint8_t>(*block.at(position++)));
      if (automaton.state(state).has_output == 0 || !neighbours_.may_end_at(block, position)) continue;
      report(block, state, position, hits);
      if (skip_to_) {
        position = past_line_of_hit(block, position, *skip_to_);
        state = Automaton::kRoot;
      }
    }
    state_ = state;
    return position;
  }

  void report(const Block& block, Automaton::StateId state, uint64_t end, HitBuffer& hits) {
    size_t count = 0;
    for (uint32_t index = automaton_->first_output(state); index != 0;) {
      const Automaton::KeyEnd& key = automaton_->output(index);
      const Hit hit{end - key.length, end, key.pattern};
      index = skip_to_ ? 0 : key.shorter;
      if (!picks_) {
        hits.add(hit);
      } else if (picks_->offer(hit, hits)) {
        return;
      } else if (++count >= LeftmostPicks::kHitsBeforeAsking) {
        index = first_within(block, index, end - picks_->longest_useful(hit), end);
      }
    }
  }

  // The first output from `index` on that starts at `start` or later. A second state that sets out from there
  // knows it at once, and catches up by a byte for each output that is passed over.
  uint32_t first_within(const Block& block, uint32_t index, uint64_t start, uint64_t end) {
    const Automaton& automaton = *automaton_;
    if (start == end) return 0;
    if (start != follower_.start) follower_ = {start, start};
    for (; index != 0 && automaton.output(index).length > end - start;
         index = automaton.output(index).shorter) {
      follower_.state =
          automaton.next(follower_.state, static_cast<uint8_t>(*block.at(follower_.position++)));
      if (follower_.position == end)
        return automaton.state(follower_.state).has_output != 0 ? automaton.first_output(follower_.state) : 0;
    }
    return index;
  }

  struct Follower {
    uint64_t start = kNowhere;
    uint64_t position = 0;
    Automaton::StateId state = Automaton::kRoot;
  };

  const LazyAutomaton& lazy_automaton_;
  const Neighbours& neighbours_;
  uint64_t longest_;
  Allowance allowance_;
  std::optional<char> skip_to_;
  std::unique_ptr<LeftmostPicks> picks_;
  Follower follower_;
  uint64_t origin_ = 0;
  int64_t credit_;
  const Automaton* automaton_ = nullptr;
  Automaton::StateId state_ = Automaton::kRoot;
  uint64_t stepping_bytes_ = 0;  // that the automaton has still to read
  StretchSearch search_;
};

size_t aho_corasick_lookbehind(uint64_t longest_key) { return longest_key + kMaxUtf8Length; }

class AhoCorasick : public Matcher {
 public:
  AhoCorasick(AhoCorasickTables tables, uint64_t spare_bytes, const MatcherOptions& options, Budget& budget)
      : tables_(std::move(tables)),
        automaton_(tables_.keys, tables_.state_count, spare_bytes, options, budget),
        line_end_(options.rules.records.line_end) {
    facts_.longest_hit = tables_.keys.longest();
    facts_.lookbehind = aho_corasick_lookbehind(longest_hit());
    facts_.bytes = tables_.keys.bytes() + tables_.filter.bytes() + tables_.trie.bytes();
    constexpr uint64_t kTypicalRowBytes = 32 * sizeof(Automaton::StateId);
    const auto key_bytes = static_cast<int64_t>(tables_.keys.total_length());
    allowance_ = {
        tables_.state_count * kTypicalRowBytes <= kDenseBytes ? kDenseStepsPerByte : kSparseStepsPerByte,
        kSpareSteps + kStepsToBuildByte * key_bytes, kSpareSteps};
    if (options.spare_steps) allowance_ = {0, *options.spare_steps, *options.spare_steps};
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<AhoCorasickScanner>(
        tables_, automaton_, allowance_,
        wanted == Wanted::kOnePerLine ? std::optional(line_end_) : std::nullopt,
        LeftmostPicks::make(wanted, longest_hit(), budget));
  }

  void save(Output& tables) const override {
    tables_.keys.save(tables);
    tables_.filter.save(tables);
    tables_.trie.save(tables);
  }

 private:
  AhoCorasickTables tables_;
  LazyAutomaton automaton_;
  char line_end_;
  Allowance allowance_{};
};

// A state for each byte of the keys is enough. They are sorted for the true number only if that would take
// much of the budget.
uint64_t count_states(const StoredKeys& keys, uint64_t other_bytes, Budget& budget) {
  const uint64_t most = keys.total_length() + 1;
  const bool is_ample =
      2 * (other_bytes + LazyAutomaton::bytes_for(keys.count(), most)) <= budget.available();
  return is_ample ? most : SortedKeys(keys, budget).prefix_count();
}

}  // namespace

bool can_build_aho_corasick(const ListProfile& profile) {
  return StoredKeys::can_hold(profile) && profile.key_count <= HashedTrie::kMaxKeys;
}

std::unique_ptr<Matcher> build_aho_corasick(const EngineRequest& request) {
  const ListProfile& profile = request.profile;
  Budget& budget = request.budget;
  FilterBuilder filter(Filter(request.options.rules), profile, profile.longest(), request.filter_allowance(),
                       FilterBuilder::Levels::kNone);
  // A list caches its labels only in a quarter of what is left, and rows are far slower without that.
  const uint64_t for_labels =
      request.options.engine == Engine::kAuto ? 4 * (profile.total_bytes + 5 * profile.key_count) : 0;
  const uint64_t other_bytes = for_labels + HashedTrie::bytes_for(profile.key_count) +
                               filter.planned_bytes() +
                               Window::charge_for(aho_corasick_lookbehind(profile.longest()));
  // The trie is built in the room that is then set aside for the automaton.
  const auto bytes_for = [&](uint64_t state_count) {
    return other_bytes + std::max(LazyAutomaton::bytes_for(profile.key_count, state_count),
                                  HashedTrie::building_bytes_for(profile.key_count));
  };

  // The number of states lies between these two.
  const uint64_t key_bytes = StoredKeys::bytes_for(profile);
  if (key_bytes + bytes_for(profile.longest() + 1) > budget.available()) {
    budget.require(key_bytes + bytes_for(profile.total_bytes + 1), kAhoCorasickMemory);
  }
  StoredKeys keys(request.keys, profile, budget);
  const uint64_t state_count = count_states(keys, other_bytes, budget);
  budget.require(bytes_for(state_count), kAhoCorasickMemory);
  const uint64_t spare = request.spare(budget.available() - bytes_for(state_count));

  filter.allocate(budget);
  keys.for_each([&](StoredKeys::Id id) { filter.add(keys.key(id)); });
  Filter finished = filter.finish();
  HashedTrie trie(keys, finished, choose_bases(request.options.seed).first, request.duplicates, budget);
  return std::make_unique<AhoCorasick>(
      AhoCorasickTables{std::move(keys), std::move(finished), std::move(trie), state_count}, spare / 2,
      request.options, budget);
}

std::unique_ptr<Matcher> load_aho_corasick(TableReader& tables, const MatcherOptions& options) {
  Budget& budget = tables.budget();
  StoredKeys keys(tables);
  Filter filter(options.rules);
  filter.load(tables);
  HashedTrie trie(tables, keys);
  const uint64_t state_count = count_states(keys, 0, budget);
  const uint64_t spare =
      budget.available() - std::min(budget.available(), LazyAutomaton::bytes_for(keys.count(), state_count));
  return std::make_unique<AhoCorasick>(
      AhoCorasickTables{std::move(keys), std::move(filter), std::move(trie), state_count}, spare / 4, options,
      budget);
}

}  // namespace dmgrep
