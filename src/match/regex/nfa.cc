#include "match/regex/nfa.h"

namespace dmgrep {

bool Nfa::add(const Node& tree, uint16_t expression) {
  link(kFirst, lead_through(tree, add_step(Step::Kind::kAccept, expression, {kLast})));
  set_indexes_.clear();
  return !failed_;
}

Nfa::Place Nfa::lead_through(const Node& node, Place next) {
  if (failed_) return next;
  switch (node.kind) {
    case Node::Kind::kSequence:
    case Node::Kind::kGroup:
      for (size_t left = node.children.size(); left != 0; --left)
        next = lead_through(node.children[left - 1], next);
      return next;
    case Node::Kind::kChoice: {
      const Place fork = add_step(Step::Kind::kPass, 0, {});
      for (const Node& child : node.children) link(fork, lead_through(child, next));
      return fork;
    }
    case Node::Kind::kRepeat:
      return lead_through_repeat(node, next);
    case Node::Kind::kCharacter:
    case Node::Kind::kSet:
      return add_step(Step::Kind::kTake, set_index(node), {next});
    case Node::Kind::kAssertion:
      checks_words_ |= concerns_words(node.assertion);
      failed_ |= node.assertion > Assertion::kLineEnd && !concerns_words(node.assertion);
      return add_step(Step::Kind::kCheck, static_cast<size_t>(node.assertion), {next});
    default:
      failed_ = true;
      return next;
  }
}

// As in RE2, x* is (x+)? and x{2,4} is xx(x(x)?)?.
Nfa::Place Nfa::lead_through_repeat(const Node& node, Place next) {
  const Node& child = node.children[0];
  const auto offer = [&](Place fork, Place once_more) {
    link(fork, node.greedy ? once_more : next);
    link(fork, node.greedy ? next : once_more);
    return fork;
  };
  Place first = next;
  uint32_t required = node.min;
  if (node.max == Node::kUnbounded) {
    const Place loop = add_step(Step::Kind::kPass, 0, {});
    first = lead_through(child, loop);
    offer(loop, first);
    if (required-- == 0) return offer(add_step(Step::Kind::kPass, 0, {}), first);
  } else {
    for (uint32_t left = node.max - node.min; left != 0 && !failed_; --left) {
      const Place once_more = lead_through(child, first);
      first = offer(add_step(Step::Kind::kPass, 0, {}), once_more);
    }
  }
  for (; required != 0 && !failed_; --required) first = lead_through(child, first);
  return first;
}

Nfa::Place Nfa::add_step(Step::Kind kind, size_t value, std::initializer_list<Place> next) {
  const auto place = static_cast<Place>(steps_.size());
  steps_.push_back({kind, static_cast<uint16_t>(value)});
  failed_ |= steps_.size() > kMostSteps;
  for (const Place to : next) link(place, to);
  return place;
}

void Nfa::link(Place from, Place to) {
  steps_[from].next.push_back(to);
  steps_[to].earlier.push_back(from);
}

size_t Nfa::set_index(const Node& node) {
  const auto [entry, is_new] = set_indexes_.try_emplace(&node, sets_.size());
  if (is_new)
    sets_.push_back({node.set ? *node.set : CharacterSet{{{node.code, node.code}}, {}}, node.ignore_case});
  return entry->second;
}

}  // namespace dmgrep
