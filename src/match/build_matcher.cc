#include "match/build_matcher.h"

#include "base/case_folder.h"
#include "match/engines.h"
#include "match/hosts/hosts.h"
#include "match/rules/boundaries.h"
#include "match/rules/case_folding.h"
#include "match/tokens/token_engine.h"
#include "match/tokens/token_keys.h"
#include "match/tokens/token_matcher.h"

namespace dmgrep {
namespace {

constexpr uint64_t kFewKeyBytes = 16 * kKiB;

// Aho-Corasick stores the keys, which is faster than fingerprints while they are short and not very many.
bool is_worth_storing(const ListProfile& profile) {
  constexpr uint64_t kShortKeyBytes = 128;
  constexpr uint64_t kManyKeys = 500'000;
  return profile.total_bytes <= kFewKeyBytes + kShortKeyBytes * profile.key_count &&
         profile.key_count <= kManyKeys;
}

// Saved tables hold these numbers.
enum class EngineKind : uint8_t { kSingleKey = 0, kAhoCorasick = 1, kFingerprint = 2, kTokens = 3 };

// What saved tables begin with, after which come the engine's and those of the duplicates.
struct TablesHeader {
  // To be raised with any change to what tables hold or how they are read, hashes included.
  static constexpr uint64_t kLayout = 3;

  uint64_t layout;  // also shows the byte order
  uint64_t folding;
  uint64_t kind;
  uint64_t pattern_count;
};

// Of the rules, tables depend only on this; the boundary is applied when they are used.
uint64_t folding_of(const MatchRules& rules) { return rules.ignore_case ? (rules.utf8 ? 2 : 1) : 0; }

// An engine with the rules around it: folds the text for it, checks boundaries, and adds aliases to its hits.
class RuleMatcher : public Matcher {
 public:
  // Throws BudgetExceeded unless there is room left for one search.
  RuleMatcher(EngineKind kind, std::unique_ptr<Matcher> engine, Duplicates duplicates, uint64_t pattern_count,
              const MatchRules& rules, const Budget& budget)
      : kind_(kind), engine_(std::move(engine)), duplicates_(std::move(duplicates)), rules_(rules) {
    facts_ = engine_->facts();
    facts_.bytes += duplicates_.bytes();
    facts_.pattern_count = pattern_count;
    // A table of tokens holds its keys and is exact, so it goes by the name of Aho-Corasick.
    const EngineUsed own =
        kind == EngineKind::kFingerprint ? EngineUsed::kFingerprint : EngineUsed::kAhoCorasick;
    if (pattern_count != 0) facts_.engine = std::max(facts_.engine, own);
    // In the order in which make_scanner() wraps the engine.
    if (rules.boundary == Boundary::kWord) facts_.lookbehind += kBoundaryLookbehind;
    if (rules.ignore_case) {
      folded_lookbehind_ = std::exchange(facts_.lookbehind, FoldingScanner::kLookbehind);
      facts_.scanner_bytes += Window::charge_for(folded_lookbehind_);
      if (rules.utf8) facts_.longest_hit *= CaseFolder::kMostShrinkage;
    }
    if (rules.boundary == Boundary::kLine) facts_.lookbehind += kBoundaryLookbehind;
    budget.require(bytes_to_scan(), "searching for this list");
  }

  // Words are checked on the folded text, where an engine checks the starts of its longest hits too.
  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    auto scanner =
        engine_->make_scanner(budget, rules_.boundary == Boundary::kNone ? wanted : Wanted::kEveryHit);
    if (rules_.boundary == Boundary::kWord) {
      const WordRule rule(rules_.utf8, engine_->lookbehind() - kMaxUtf8Length);
      scanner = std::make_unique<BoundaryScanner<WordRule>>(
          std::move(scanner), rule,
          wanted == Wanted::kOnePerLine ? std::optional(rules_.records.line_end) : std::nullopt);
    }
    scanner = with_folding(std::move(scanner), budget);
    if (rules_.boundary == Boundary::kLine)
      scanner = std::make_unique<BoundaryScanner<LineRule>>(std::move(scanner), LineRule(rules_.records));
    if (wanted == Wanted::kEveryHit) scanner = duplicates_.add_aliases(std::move(scanner));
    return scanner;
  }

  std::unique_ptr<Scanner> make_prefilter(Budget& budget) const override {
    if (rules_.boundary == Boundary::kWord) return nullptr;  // a delimiter might pass for part of a word
    return with_folding(engine_->make_scanner(budget, Wanted::kOnePerLine), budget);
  }

  bool is_duplicate(PatternId pattern) const override { return duplicates_.is_duplicate(pattern); }

  void save(Output& tables) const override {
    write_value(tables, TablesHeader{TablesHeader::kLayout, folding_of(rules_), static_cast<uint64_t>(kind_),
                                     pattern_count()});
    engine_->save(tables);
    duplicates_.save(tables);
  }

 private:
  std::unique_ptr<Scanner> with_folding(std::unique_ptr<Scanner> inner, Budget& budget) const {
    if (!rules_.ignore_case) return inner;
    return std::make_unique<FoldingScanner>(std::move(inner), folded_lookbehind_, engine_->longest_hit(),
                                            rules_.utf8, budget);
  }

  EngineKind kind_;
  std::unique_ptr<Matcher> engine_;
  Duplicates duplicates_;
  MatchRules rules_;
  size_t folded_lookbehind_ = 0;
};

struct EngineFunctions {
  std::unique_ptr<Matcher> (*build)(const EngineRequest&);
  std::unique_ptr<Matcher> (*load)(TableReader&, const MatcherOptions&);
};

// By EngineKind, but for kTokens.
constexpr EngineFunctions kEngines[] = {{build_single_key, load_single_key},
                                        {build_aho_corasick, load_aho_corasick},
                                        {build_fingerprints, load_fingerprints}};

// The engine to try first.
EngineKind best_engine(const ListProfile& profile, const MatcherOptions& options) {
  const bool can_number_states = can_build_aho_corasick(profile);
  if (options.engine == Engine::kAhoCorasick && !can_number_states)
    throw Error("Aho-Corasick takes less than 4 GiB of patterns; use --engine fingerprint");
  const bool wants_automaton = options.engine == Engine::kAuto
                                   ? options.prefer_aho_corasick || is_worth_storing(profile)
                                   : options.engine == Engine::kAhoCorasick;
  if (profile.key_count != 0 && !(wants_automaton && can_number_states)) return EngineKind::kFingerprint;
  return profile.key_count == 1 ? EngineKind::kSingleKey : EngineKind::kAhoCorasick;
}

// `compared` are the `keys`, folded if case is ignored.
std::unique_ptr<Matcher> build_with_engine(const KeySource& keys, const KeySource& compared,
                                           const MatcherOptions& options, Budget& budget) {
  const ListProfile profile(compared);
  const auto build = [&](EngineKind kind) {
    Duplicates duplicates(profile.id_limit, options.rules.ignore_case || keys.has_identities(), budget);
    // How many keys are equal is known only once all are read, so a refusal allows for the worst.
    const uint64_t for_duplicates = duplicates.most_bytes(profile.key_count);
    try {
      auto engine =
          kEngines[static_cast<size_t>(kind)].build({compared, profile, options, duplicates, budget});
      duplicates.resolve(keys, options.seed);
      const uint64_t pattern_count = profile.key_count - duplicates.duplicate_count();
      return std::make_unique<RuleMatcher>(kind, std::move(engine), std::move(duplicates), pattern_count,
                                           options.rules, budget);
    } catch (const BudgetExceeded& exceeded) {
      throw BudgetExceeded(kind == EngineKind::kFingerprint ? "this list" : "Aho-Corasick for this list",
                           EngineRequest::with_room_for_filter(exceeded.needed() + for_duplicates));
    }
  };

  const EngineKind best = best_engine(profile, options);
  try {
    return build(best);
  } catch (const BudgetExceeded&) {
    if (options.engine != Engine::kAuto || best == EngineKind::kFingerprint || profile.key_count == 0) throw;
    return build(EngineKind::kFingerprint);
  }
}

// Puts the rules around a table, and around the engine for the keys that it lacks, if there are any.
TokenMatcher::Parts token_parts(const std::shared_ptr<const TokenTable>& table,
                                std::unique_ptr<Matcher> others, Duplicates duplicates,
                                uint64_t pattern_count, MatchRules rules, Budget& budget) {
  TokenMatcher::Parts parts;
  parts.is_worth_saving = !others;
  if (!others && rules.boundary == Boundary::kLine && !rules.ignore_case && !duplicates.has_aliases())
    parts.whole_keys = table.get();
  auto engine = make_token_engine(table, std::move(others), rules);
  rules.boundary = Boundary::kNone;  // the engine keeps it
  parts.tokens = std::make_unique<RuleMatcher>(EngineKind::kTokens, std::move(engine), std::move(duplicates),
                                               pattern_count, rules, budget);
  return parts;
}

// An engine for keys and text that are both folded already, which leaves the aliases to its caller.
std::unique_ptr<Matcher> build_beside_table(const KeySource& keys, MatcherOptions options,
                                            Duplicates& duplicates, Budget& budget) {
  options.rules.ignore_case = false;
  const ListProfile profile(keys);
  const EngineKind kind = best_engine(profile, options);
  auto engine = kEngines[static_cast<size_t>(kind)].build({keys, profile, options, duplicates, budget});
  return std::make_unique<RuleMatcher>(kind, std::move(engine), Duplicates(0, false, budget),
                                       profile.key_count, options.rules, budget);
}

// Null if a table would not fit, or would hold too few of the keys to pay for cutting the text into tokens.
std::unique_ptr<Matcher> build_with_table(const KeySource& keys, const KeySource& compared,
                                          const MatcherOptions& options, Budget& budget) try {
  // Round choices. With more keys than this a filter passes too much to win, and takes time to build.
  constexpr uint64_t kMostRivalKeys = 256;
  constexpr uint64_t kRoomForRival = 4 * kMiB;
  constexpr uint64_t kLeastShareOneIn = 8;
  const TokenKeys divided(compared, options.rules, budget);
  const uint64_t held = divided.table->key_count();
  if (held == 0 || held * kLeastShareOneIn < divided.key_count) return nullptr;

  Duplicates duplicates(divided.id_limit, options.rules.ignore_case || keys.has_identities(), budget);
  divided.table->index(TokenHash::choose(options.seed), duplicates, budget);
  auto others =
      held == divided.key_count ? nullptr : build_beside_table(divided, options, duplicates, budget);
  duplicates.resolve(keys, options.seed);
  const uint64_t pattern_count = divided.key_count - duplicates.duplicate_count();
  TokenMatcher::Parts parts = token_parts(divided.table, std::move(others), std::move(duplicates),
                                          pattern_count, options.rules, budget);
  if (divided.key_count <= kMostRivalKeys && divided.total_bytes <= kFewKeyBytes &&
      !divided.may_cross_lines && budget.available() >= kRoomForRival) {
    parts.rival = build_with_engine(keys, compared, options, budget);
    parts.is_worth_saving = false;
  }
  return std::make_unique<TokenMatcher>(std::move(parts), options.rules.records.line_end);
} catch (const BudgetExceeded&) {
  return nullptr;
}

std::unique_ptr<Matcher> build_for_strings(const KeySource& keys, const MatcherOptions& options,
                                           Budget& budget) {
  const FoldedKeys folded(keys, options.rules.utf8);
  const KeySource& compared = options.rules.ignore_case ? folded : keys;
  if (options.engine == Engine::kAuto && options.rules.boundary != Boundary::kNone) {
    if (auto matcher = build_with_table(keys, compared, options, budget)) return matcher;
  }
  return build_with_engine(keys, compared, options, budget);
}

}  // namespace

std::unique_ptr<Matcher> build_matcher(const KeySource& keys, const MatcherOptions& options, Budget& budget) {
  const auto build = [&](const KeySource& strings) { return build_for_strings(strings, options, budget); };
  return options.rules.hosts ? build_host_matcher(keys, build, budget) : build(keys);
}

std::unique_ptr<Matcher> load_matcher(const Storage& saved, const MatcherOptions& options, uint64_t id_limit,
                                      Budget& budget) {
  try {
    TableReader tables(saved, budget, id_limit);
    const auto header = tables.value<TablesHeader>();
    check_tables(header.layout == TablesHeader::kLayout && header.folding == folding_of(options.rules) &&
                 header.kind <= static_cast<uint64_t>(EngineKind::kTokens));
    const auto kind = static_cast<EngineKind>(header.kind);
    if (kind == EngineKind::kTokens) {
      check_tables(options.engine == Engine::kAuto && !options.rules.hosts);
      const auto table = load_token_table(tables, options.rules);
      return std::make_unique<TokenMatcher>(
          token_parts(table, nullptr, Duplicates(tables), header.pattern_count, options.rules, budget),
          options.rules.records.line_end);
    }
    check_tables(options.engine == Engine::kAuto ||
                 (options.engine == Engine::kFingerprint) == (kind == EngineKind::kFingerprint));
    auto engine = kEngines[header.kind].load(tables, options);
    std::unique_ptr<Matcher> strings = std::make_unique<RuleMatcher>(
        kind, std::move(engine), Duplicates(tables), header.pattern_count, options.rules, budget);
    return options.rules.hosts ? with_host_boundary(std::move(strings)) : std::move(strings);
  } catch (const UnusableTables&) {
    return nullptr;
  } catch (const BudgetExceeded&) {
    return nullptr;
  }
}

}  // namespace dmgrep
