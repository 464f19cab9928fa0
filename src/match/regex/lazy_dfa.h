#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "match/regex/nfa.h"
#include "match/regex/symbol_map.h"

namespace dmgrep {

// A deterministic automaton for an Nfa, whose table is filled in as the text asks for it. A state is the
// offset of its row. An assertion depends on the next symbol, so a match shows one symbol late: the state
// after that symbol is odd.
class LazyDfa {
 public:
  using State = uint32_t;
  enum class Task {
    kSelect,         // forwards; the state is odd after the end of a line that matches
    kFindStarts,     // backwards, for matches that are not empty
    kFindLongest,    // forwards from a start
    kFindPreferred,  // likewise, but only as far as Perl would go
  };

  // What the table holds until it knows better. Every symbol leads from here to here.
  static constexpr State kUnknown = 0;
  static constexpr size_t kMostEntries = size_t{1} << 16;
  static constexpr size_t kMostKeyBytes = 256 * kKiB;
  static constexpr size_t kMostBytes = kMostEntries * sizeof(uint16_t) + kMostKeyBytes;

  // Both must outlive it.
  LazyDfa(const Nfa& nfa, const SymbolMap& symbols, Task task);

  // Never moves.
  const uint16_t* table() const { return table_.data(); }
  // For a search whose first symbol comes after this one.
  State start(uint8_t symbol) const { return starts_[static_cast<size_t>(side_of(symbol))]; }
  // The rest of the line changes nothing for a known state up to this one.
  State last_settled() const { return last_settled_; }

  // Fills in an entry. Gives kUnknown if there is no room for its state.
  State learn(State from, uint8_t symbol);
  // Forgets all states but the starts and this one, whose new number it returns.
  State make_room(State kept);

  // Of the match that an odd state shows.
  uint32_t expression(State state) const { return key_of(state)[kMatchAt] - 1; }
  // Whether a search can reach the end of a match, given the state of kFindStarts after the same symbol.
  bool can_finish(State state, const LazyDfa& backward, State backward_state) const;

 private:
  enum class Side : char16_t { kLineEdge, kWord, kOther };
  // The Side of the last symbol; 1 more than the expression that matched before it, or 0; and the places that
  // took it.
  using Key = std::u16string;
  static constexpr size_t kMatchAt = 1;
  static constexpr size_t kPlacesAt = 2;

  static Key key_for(Side side, char16_t match = 0) { return {static_cast<char16_t>(side), match}; }
  static bool holds(Assertion assertion, Side before, Side after);
  Side side_of(uint8_t symbol) const {
    return symbol == SymbolMap::kLineEnd ? Side::kLineEdge
           : symbols_.is_word(symbol)    ? Side::kWord
                                         : Side::kOther;
  }
  const Key& key_of(State state) const { return *keys_[table_[state + symbols_.size()]]; }
  void reset();
  State add_row(bool is_odd);
  State add_settled();
  State state_for(const Key& key);
  State successor(const Key& from, uint8_t symbol);
  char16_t walk(std::u16string_view from, Side last, uint8_t symbol, Key& taken);
  bool starts_only_lines();

  const Nfa& nfa_;
  const SymbolMap& symbols_;
  Task task_;
  std::vector<uint16_t> table_;  // a row ends with the index of its key
  std::unordered_map<Key, State> states_;
  std::vector<const Key*> keys_;
  size_t key_bytes_ = 0;
  std::array<State, 3> starts_{};
  State selected_ = kUnknown;
  State hopeless_ = kUnknown;
  State last_settled_ = kUnknown;
  std::vector<bool> visited_;
  std::vector<Nfa::Place> pending_;
};

}  // namespace dmgrep
