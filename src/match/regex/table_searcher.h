#pragma once

// Runs a short list of expressions over many lines at once. The lines are rewritten as symbols
// (symbol_map.h), and an automaton (lazy_dfa.h) leaves its state at each of them in a trace.
//  - Each step waits for the load of the one before, so the lines are shared out between several lanes, which
//    step in turn. They do not branch: what a round of steps met with is looked at afterwards.
//  - To list matches, a pass backwards finds where they can start, and each is then followed forwards. That
//    could go far past a match's end again and again, as with a|a*b in a run of a's. But the trace says which
//    ways of matching can still succeed, so the time is linear.

#include <memory>
#include <optional>

#include "base/array.h"
#include "match/hit_buffer.h"
#include "match/regex/expression_set.h"
#include "match/regex/lazy_dfa.h"

namespace dmgrep {

class TableSearcher {
 public:
  // So much text, with its symbols and its trace, stays in the cache.
  static constexpr size_t kPieceBytes = 32 * kKiB;

  // Null unless the list suits it, and the budget has plenty left.
  static std::unique_ptr<TableSearcher> make(const ExpressionSet& expressions, Budget& budget);
  TableSearcher(const ExpressionSet& expressions, Nfa nfa, Reservation reservation, Budget& budget);

  // Both take a padded block of whole lines, of which the last may lack its line end. They return false, and
  // add no hit, if it needs too many states or too much memory.
  // An empty hit at the end of each line that matches.
  bool select(const Block& lines, HitBuffer& hits);
  // What grep -o prints.
  bool list(const Block& lines, HitBuffer& hits);
  // It will take no more blocks.
  bool is_spent() const { return is_spent_; }

 private:
  using State = LazyDfa::State;
  struct Lane;
  struct Ending {
    size_t at;
    uint32_t expression;
  };

  void use_repertoire(Repertoire repertoire);
  bool make_room(size_t size);
  bool rewrite(const Block& lines);
  template <int kDirection>
  bool trace(LazyDfa& automaton);
  template <int kDirection>
  void step_lanes(const uint16_t* table, std::span<Lane> lanes, ptrdiff_t steps, State last_notable);
  bool retrace(LazyDfa& automaton, Lane& lane, int direction);
  size_t line_end_from(size_t at) const;
  size_t next_odd(size_t from) const;
  Ending follow(size_t start, uint8_t symbol_before);

  const ExpressionSet& expressions_;
  const MatchRules& rules_;
  Nfa nfa_;
  Reservation reservation_;
  Budget& budget_;
  std::optional<SymbolMap> map_;
  std::optional<LazyDfa> selector_;
  std::optional<LazyDfa> start_finder_;
  std::optional<LazyDfa> end_finder_;
  bool is_spent_ = false;

  // These three have the same indexes. The symbols have line ends on either side.
  Array<uint8_t> symbols_;
  Array<uint16_t> trace_;
  Array<uint64_t> odd_;
  size_t end_ = 0;  // of the symbols, after the last line's line end
};

}  // namespace dmgrep
