#include "match/regex/lazy_dfa.h"

#include <algorithm>

namespace dmgrep {

LazyDfa::LazyDfa(const Nfa& nfa, const SymbolMap& symbols, Task task)
    : nfa_(nfa), symbols_(symbols), task_(task), visited_(nfa.steps().size()) {
  table_.reserve(kMostEntries);
  reset();
}

void LazyDfa::reset() {
  table_.clear();
  states_.clear();
  keys_.clear();
  key_bytes_ = 0;
  add_row(false);
  const bool is_anchored = task_ >= Task::kFindLongest;
  if (task_ == Task::kSelect) last_settled_ = selected_ = add_settled();
  if (is_anchored || (task_ == Task::kSelect && starts_only_lines()))
    last_settled_ = hopeless_ = add_settled();
  for (const Side side : {Side::kLineEdge, Side::kWord, Side::kOther})
    starts_[static_cast<size_t>(side)] = state_for(is_anchored ? key_for(side) + Nfa::kFirst : key_for(side));
  if (task_ != Task::kSelect) return;
  table_[selected_ + SymbolMap::kLineEnd] = state_for(key_for(Side::kLineEdge, 1));
  if (hopeless_ != kUnknown) table_[hopeless_ + SymbolMap::kLineEnd] = start(SymbolMap::kLineEnd);
}

LazyDfa::State LazyDfa::make_room(State kept) {
  const Key key = key_of(kept);
  reset();
  return state_for(key);
}

LazyDfa::State LazyDfa::add_row(bool is_odd) {
  const State state = table_.size() + (table_.size() + (is_odd ? 1 : 0)) % 2;
  table_.resize(state + symbols_.size() + 1);
  return state;
}

LazyDfa::State LazyDfa::add_settled() {
  const State state = add_row(false);
  std::fill_n(&table_[state], symbols_.size(), state);
  return state;
}

LazyDfa::State LazyDfa::state_for(const Key& key) {
  constexpr size_t kBytesBesideKey = 96;  // in the map and in keys_
  if (const auto known = states_.find(key); known != states_.end()) return known->second;
  key_bytes_ += kBytesBesideKey + key.size() * sizeof(char16_t);
  if (key_bytes_ > kMostKeyBytes || table_.size() + symbols_.size() + 2 > kMostEntries) return kUnknown;
  const State state = add_row(key[kMatchAt] != 0);
  table_.back() = keys_.size();
  keys_.push_back(&states_.emplace(key, state).first->first);
  return state;
}

LazyDfa::State LazyDfa::learn(State from, uint8_t symbol) {
  const State to = successor(key_of(from), symbol);
  table_[from + symbol] = to;
  return to;
}

LazyDfa::State LazyDfa::successor(const Key& from, uint8_t symbol) {
  Key to = from;
  to[kMatchAt] = 0;
  if (symbol != SymbolMap::kFiller) {
    const auto last = static_cast<Side>(from[0]);
    to = key_for(side_of(symbol));
    visited_.assign(visited_.size(), false);
    char16_t match = walk(std::u16string_view(from).substr(kPlacesAt), last, symbol, to);
    if (task_ == Task::kSelect) {
      match = match != 0 || walk({&Nfa::kFirst, 1}, last, symbol, to) != 0 ? 1 : 0;
      if (match != 0 && symbol != SymbolMap::kLineEnd) return selected_;
    }
    if (task_ == Task::kFindStarts) walk({&Nfa::kLast, 1}, last, symbol, to);
    to[kMatchAt] = match;
    if (task_ != Task::kFindPreferred) std::sort(to.begin() + kPlacesAt, to.end());
  }
  const bool starts_line = task_ == Task::kSelect && static_cast<Side>(to[0]) == Side::kLineEdge;
  const bool is_over = to.size() == kPlacesAt && to[kMatchAt] == 0 && !starts_line;
  return is_over && hopeless_ != kUnknown ? hopeless_ : state_for(to);
}

// Goes on from the places as far as it can without a symbol, and appends those that then take this one.
// Returns the match that it came by, as a Key has it.
char16_t LazyDfa::walk(std::u16string_view from, Side last, uint8_t symbol, Key& taken) {
  using enum Nfa::Step::Kind;
  const bool backwards = task_ == Task::kFindStarts;
  const Side before = backwards ? side_of(symbol) : last;
  const Side after = backwards ? last : side_of(symbol);
  const auto leave = [&](const Nfa::Step& step) {
    const std::vector<Nfa::Place>& onward = backwards ? step.earlier : step.next;
    pending_.insert(pending_.end(), onward.rbegin(), onward.rend());
  };
  pending_.clear();
  for (size_t left = from.size(); left != 0; --left) leave(nfa_.steps()[from[left - 1]]);
  char16_t match = 0;
  while (!pending_.empty()) {
    const Nfa::Place place = pending_.back();
    pending_.pop_back();
    if (visited_[place]) continue;
    visited_[place] = true;
    const Nfa::Step& step = nfa_.steps()[place];
    if (backwards ? place == Nfa::kFirst : step.kind == kAccept) {
      if (match == 0 || step.value < match) match = step.value + 1;
      if (task_ == Task::kFindPreferred) break;
    } else if (step.kind == kTake) {
      if (symbols_.is_in_set(symbol, step.value)) taken += place;
    } else if (step.kind != kCheck || holds(static_cast<Assertion>(step.value), before, after)) {
      leave(step);
    }
  }
  return match;
}

bool LazyDfa::starts_only_lines() {
  visited_.assign(visited_.size(), false);
  for (pending_ = {Nfa::kFirst}; !pending_.empty();) {
    const Nfa::Place place = pending_.back();
    pending_.pop_back();
    const Nfa::Step& step = nfa_.steps()[place];
    if (step.kind == Nfa::Step::Kind::kTake || step.kind == Nfa::Step::Kind::kAccept) return false;
    const bool is_anchor =
        step.kind == Nfa::Step::Kind::kCheck && static_cast<Assertion>(step.value) == Assertion::kLineStart;
    if (!is_anchor && !visited_[place]) pending_.insert(pending_.end(), step.next.begin(), step.next.end());
    visited_[place] = true;
  }
  return true;
}

bool LazyDfa::can_finish(State state, const LazyDfa& backward, State backward_state) const {
  const Key& ahead = key_of(state);
  const Key& behind = backward.key_of(backward_state);
  return std::any_of(ahead.begin() + kPlacesAt, ahead.end(), [&behind](Nfa::Place place) {
    return std::binary_search(behind.begin() + kPlacesAt, behind.end(), place);
  });
}

bool LazyDfa::holds(Assertion assertion, Side before, Side after) {
  const bool follows_word = before == Side::kWord;
  const bool precedes_word = after == Side::kWord;
  switch (assertion) {
    case Assertion::kLineStart:
      return before == Side::kLineEdge;
    case Assertion::kWordEdge:
      return follows_word != precedes_word;
    case Assertion::kNoWordEdge:
      return follows_word == precedes_word;
    case Assertion::kWordStart:
      return !follows_word && precedes_word;
    case Assertion::kWordEnd:
      return follows_word && !precedes_word;
    case Assertion::kNoWordBefore:
      return !follows_word;
    case Assertion::kNoWordAfter:
      return !precedes_word;
    default:
      return after == Side::kLineEdge;
  }
}

}  // namespace dmgrep
