#include "match/regex/table_searcher.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "match/regex/table_kernels.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr const char* kTableMemory = "the tables for these expressions";
constexpr size_t kMostTableExpressions = 256;
constexpr uint64_t kMostTableSourceBytes = 2 * kKiB;
// The graph, the symbols and a tree that is being read take no more than an automaton does.
constexpr uint64_t kTableBytes = 4 * LazyDfa::kMostBytes;
// The tables are only quicker, so they take no more than one part in this many of what is free.
constexpr uint64_t kTablesTakeOneIn = 4;

constexpr size_t kLanes = 5;  // as many as x86-64 has registers for
constexpr ptrdiff_t kRound = 16;
constexpr size_t kLeastLaneBytes = 64;
constexpr size_t kFirstSymbol = kTableKernelOverrun;
// Skipping the rest of a line costs about as much as this many steps.
constexpr ptrdiff_t kSkipCost = 48;
constexpr ptrdiff_t kSkipCredit = 8 * kSkipCost;
constexpr size_t kStepsBetweenDoubts = 16;
// RE2 selects a longer line as quickly, and without a trace.
constexpr size_t kLongestSelected = kMiB;

}  // namespace

struct TableSearcher::Lane {
  ptrdiff_t at;
  ptrdiff_t end;
  State state;
  State state_before_round = 0;
};

std::unique_ptr<TableSearcher> TableSearcher::make(const ExpressionSet& expressions, Budget& budget) try {
  const size_t count = expressions.size();
  // An empty match of one Perl-style expression must not hide the next one's match.
  const bool is_choice =
      count == 1 || expressions.options().syntax != Syntax::kPerl || !expressions.may_match_nothing();
  if (count == 0 || count > kMostTableExpressions || !is_choice || expressions.backtracks() ||
      budget.available() / kTablesTakeOneIn < kTableBytes)
    return nullptr;
  Reservation reservation(budget, kTableBytes, kTableMemory);
  Nfa nfa;
  uint64_t source_bytes = 0;
  for (uint32_t expression = 0; expression < count; ++expression) {
    const Traits& traits = expressions.traits(expression);
    const Traits& first = expressions.traits(0);
    source_bytes += expressions.source_bytes(expression);
    if (source_bytes > kMostTableSourceBytes || traits.has_empty_loop || traits.names_cr != first.names_cr ||
        traits.names_bom != first.names_bom || !nfa.add(expressions.parse(expression).tree, expression))
      return nullptr;
  }
  return std::make_unique<TableSearcher>(expressions, std::move(nfa), std::move(reservation), budget);
} catch (const BudgetExceeded&) {
  return nullptr;  // another thread was quicker
}

TableSearcher::TableSearcher(const ExpressionSet& expressions, Nfa nfa, Reservation reservation,
                             Budget& budget)
    : expressions_(expressions),
      rules_(expressions.options().matcher.rules),
      nfa_(std::move(nfa)),
      reservation_(std::move(reservation)),
      budget_(budget),
      symbols_(budget, kTableMemory),
      trace_(budget, kTableMemory),
      odd_(budget, kTableMemory) {
  use_repertoire(rules_.utf8 ? Repertoire::kAscii : Repertoire::kBytes);
}

// Unicode's classes take milliseconds to list, so they wait for a text that needs them.
void TableSearcher::use_repertoire(Repertoire repertoire) {
  selector_.reset();
  start_finder_.reset();
  end_finder_.reset();
  is_spent_ = !map_.emplace(nfa_, repertoire, rules_.records.line_end).is_usable();
}

// With a `size` of 0, only gives back what a long line took.
bool TableSearcher::make_room(size_t size) try {
  constexpr size_t kKept = 2 * kPieceBytes;
  const size_t count = std::max(size, kKept) + 3 * kFirstSymbol;
  if (count == symbols_.size()) return true;
  if (size > kKept && budget_.available() / kTablesTakeOneIn < count * (1 + sizeof(uint16_t))) return false;
  symbols_.release();
  trace_.release();
  odd_.release();
  odd_.resize(count / 64 + 1);
  trace_.resize(count);
  symbols_.resize(count);
  return true;
} catch (const BudgetExceeded&) {
  is_spent_ = true;
  return false;
}

bool TableSearcher::rewrite(const Block& lines) {
  if (is_spent_ || !make_room(lines.size)) return false;
  const std::string_view text = lines.view();
  uint8_t* out = &symbols_[kFirstSymbol];
  if (!map_->rewrite(text, out)) {
    use_repertoire(Repertoire::kUnicode);
    if (is_spent_) return false;
    map_->rewrite(text, out);
  }
  std::fill_n(out + text.size(), kFirstSymbol, SymbolMap::kLineEnd);
  end_ = kFirstSymbol + text.size() + (text.ends_with(rules_.records.line_end) ? 0 : 1);

  const Traits& traits = expressions_.traits(0);
  if (!traits.names_bom && starts_with_bom(text, lines.offset, rules_.records))
    std::fill_n(out, kUtf8Bom.size(), SymbolMap::kFiller);
  if (traits.names_cr || !rules_.records.drops_cr()) return true;
  for (size_t at = 0; (at = text.find("\r\n", at)) != std::string_view::npos; at += 2) {
    out[at] = SymbolMap::kLineEnd;
    out[at + 1] = SymbolMap::kFiller;
  }
  return true;
}

size_t TableSearcher::line_end_from(size_t at) const {
  return static_cast<const uint8_t*>(std::memchr(&symbols_[at], SymbolMap::kLineEnd, end_ + 1 - at)) -
         symbols_.data();
}

// A lane may run past its end, and one that is done copies another. Either way it writes what is true.
template <int kDirection>
bool TableSearcher::trace(LazyDfa& automaton) {
  const State start = automaton.start(SymbolMap::kLineEnd);
  std::array<Lane, kLanes> lanes;
  const size_t share = std::max((end_ - kFirstSymbol) / kLanes + 1, kLeastLaneBytes);
  size_t edge = kFirstSymbol - 1;
  for (size_t index = 0; index < kLanes; ++index) {
    const size_t aim = std::max(kFirstSymbol + (index + 1) * share, edge);
    const auto low = static_cast<ptrdiff_t>(edge);
    edge = aim < end_ ? std::min(line_end_from(aim), end_ - 1) : end_ - 1;
    const auto high = static_cast<ptrdiff_t>(edge);
    lanes[index] = kDirection > 0 ? Lane{low + 1, high + 1, start} : Lane{high - 1, low - 1, start};
  }

  const auto steps_left = [](const Lane& lane) { return (lane.end - lane.at) * kDirection; };
  State last_notable = automaton.last_settled();
  ptrdiff_t credit = kSkipCredit;
  for (;;) {
    const Lane longest = *std::ranges::max_element(lanes, {}, steps_left);
    if (steps_left(longest) <= 0) break;
    for (Lane& lane : lanes) lane = steps_left(lane) > 0 ? lane : longest;
    step_lanes<kDirection>(automaton.table(), lanes,
                           steps_left(*std::ranges::min_element(lanes, {}, steps_left)), last_notable);
    for (Lane& lane : lanes) {
      if (lane.state == LazyDfa::kUnknown && !retrace(automaton, lane, kDirection)) return false;
      if (lane.state > last_notable || steps_left(lane) <= 0) continue;
      const auto line_end = static_cast<ptrdiff_t>(line_end_from(lane.at));
      std::fill(&trace_[lane.at], &trace_[line_end], 0);
      credit += line_end - std::exchange(lane.at, line_end) - kSkipCost;
    }
    if (credit < 0) last_notable = LazyDfa::kUnknown;
  }
  mark_odd(trace_.data(), end_, odd_.data());
  return true;
}

// Takes whole rounds until `steps` are done, or one leaves a lane in a state up to `last_notable`.
template <int kDirection>
void TableSearcher::step_lanes(const uint16_t* table, std::span<Lane> lanes, ptrdiff_t steps,
                               State last_notable) {
  const uint8_t* symbols = symbols_.data();
  uint16_t* trace = trace_.data();
  std::array<ptrdiff_t, kLanes> at;
  std::array<size_t, kLanes> states;
#pragma GCC unroll 8
  for (size_t lane = 0; lane < kLanes; ++lane) {
    at[lane] = lanes[lane].at;
    states[lane] = lanes[lane].state;
  }
  for (size_t least = SIZE_MAX; steps > 0 && least > last_notable; steps -= kRound) {
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kLanes; ++lane) lanes[lane].state_before_round = states[lane];
#pragma GCC unroll 16
    for (ptrdiff_t step = 0; step < kRound; ++step) {
#pragma GCC unroll 8
      for (size_t lane = 0; lane < kLanes; ++lane) {
        asm("" : "+r"(at[lane]));  // or the compiler keeps two pointers for a lane, and runs out of registers
        states[lane] = table[states[lane] + symbols[at[lane] + step * kDirection]];
        trace[at[lane] + step * kDirection] = states[lane];
      }
    }
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kLanes; ++lane) {
      at[lane] += kRound * kDirection;
      least = std::min(least, states[lane]);
    }
  }
#pragma GCC unroll 8
  for (size_t lane = 0; lane < kLanes; ++lane) {
    lanes[lane].at = at[lane];
    lanes[lane].state = states[lane];
  }
}

// Takes the last round again, and fills in what the table lacks.
bool TableSearcher::retrace(LazyDfa& automaton, Lane& lane, int direction) {
  lane.state = lane.state_before_round;
  for (ptrdiff_t at = lane.at - kRound * direction; at != lane.at; at += direction) {
    const State known = automaton.table()[lane.state + symbols_[at]];
    trace_[at] = lane.state = known != LazyDfa::kUnknown ? known : automaton.learn(lane.state, symbols_[at]);
    is_spent_ = lane.state == LazyDfa::kUnknown;
    if (is_spent_) return false;
  }
  return true;
}

// At or after end_ if there is none.
inline size_t TableSearcher::next_odd(size_t from) const {
  size_t index = from / 64;
  uint64_t word = odd_[index] & UINT64_MAX << from % 64;
  while (word == 0 && ++index * 64 < end_) word = odd_[index];
  return word == 0 ? end_ : index * 64 + std::countr_zero(word);
}

bool TableSearcher::select(const Block& lines, HitBuffer& hits) {
  if (lines.size > kLongestSelected || !rewrite(lines)) return false;
  if (!selector_) selector_.emplace(nfa_, *map_, LazyDfa::Task::kSelect);
  if (!trace<1>(*selector_)) return false;
  for (size_t index = kFirstSymbol / 64; index * 64 < end_; ++index) {
    for (uint64_t word = odd_[index]; word != 0; word &= word - 1) {
      const size_t at = index * 64 + std::countr_zero(word);
      if (at < end_)
        hits.add({lines.offset + at - kFirstSymbol, lines.offset + at - kFirstSymbol, PatternId{}});
    }
  }
  make_room(0);
  return true;
}

bool TableSearcher::list(const Block& lines, HitBuffer& hits) {
  if (!rewrite(lines)) return false;
  if (!start_finder_) {
    const bool is_perl = expressions_.options().syntax == Syntax::kPerl;
    start_finder_.emplace(nfa_, *map_, LazyDfa::Task::kFindStarts);
    end_finder_.emplace(nfa_, *map_, is_perl ? LazyDfa::Task::kFindPreferred : LazyDfa::Task::kFindLongest);
  }
  if (!trace<-1>(*start_finder_)) return false;
  // The odd state is at the symbol before a start.
  for (size_t before = next_odd(kFirstSymbol - 1); before < end_ - 1 && !hits.stopped();
       before = next_odd(before)) {
    size_t start = before + 1;
    while (symbols_[start] == SymbolMap::kFiller) ++start;
    const Ending ending = follow(start, symbols_[before]);
    before = start;
    if (ending.at == start) continue;
    hits.add({lines.offset + start - kFirstSymbol, lines.offset + ending.at - kFirstSymbol,
              expressions_.pattern(ending.expression)});
    for (before = ending.at - 1; symbols_[before] == SymbolMap::kFiller;) --before;
  }
  make_room(0);
  return true;
}

inline TableSearcher::Ending TableSearcher::follow(size_t start, uint8_t symbol_before) {
  LazyDfa& automaton = *end_finder_;
  const uint16_t* table = automaton.table();
  const uint8_t* symbols = symbols_.data();
  const State hopeless = automaton.last_settled();
  Ending ending{start, 0};
  State matched = LazyDfa::kUnknown;
  const auto note_expression = [&] {
    if (expressions_.size() > 1 && matched != LazyDfa::kUnknown)
      ending.expression = automaton.expression(matched);
    matched = LazyDfa::kUnknown;
  };
  State state = automaton.start(symbol_before);
  for (size_t at = start, doubt_at = start + kStepsBetweenDoubts;; ++at) {
    State next = table[state + symbols[at]];
    if (next <= hopeless) {
      if (next == LazyDfa::kUnknown) next = automaton.learn(state, symbols[at]);
      if (next == LazyDfa::kUnknown) {
        is_spent_ = true;  // but these lines have hits already, and must be finished
        note_expression();
        next = automaton.learn(automaton.make_room(state), symbols[at]);
      }
      if (next == hopeless) break;
    }
    state = next;
    ending.at = state % 2 != 0 ? at : ending.at;
    matched = state % 2 != 0 ? state : matched;
    if (at < doubt_at || symbols[at] == SymbolMap::kFiller) continue;
    if (symbols[at] == SymbolMap::kLineEnd || !automaton.can_finish(state, *start_finder_, trace_[at])) break;
    doubt_at = at + kStepsBetweenDoubts;
  }
  note_expression();
  return ending;
}

}  // namespace dmgrep
