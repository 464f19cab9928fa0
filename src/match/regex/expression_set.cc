#include "match/regex/expression_set.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/unicode.h"
#include "match/regex/expression_scanner.h"
#include "match/regex/program_cache.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// A larger group has more automaton states than RE2 can keep, and then gains nothing.
// These three are round choices, with no recorded measurement.
constexpr uint32_t kMaxGroupSize = 2000;
constexpr uint32_t kMaxExpressionSize = 1'000'000;
constexpr size_t kQuotedBytes = 60;

// Only expressions that agree in this can be joined.
auto view_of_line(const Traits& traits) {
  return std::tuple<bool, bool, bool, bool>(traits.backtracks, traits.names_cr, traits.names_bom,
                                            traits.has_inner_edge);
}

// Enough to build the set for a list that has not fitted, and to search ordinary lines with it. Holds only
// one expression at a time.
uint64_t expression_bytes_to_ask(const PatternList& list, const ExpressionOptions& options, Budget& budget) {
  // Rounded up from an Expression, a Unit and a scanner's Cursor, and from a literal's part of the
  // fingerprints.
  constexpr uint64_t kBytesPerExpression = 128;
  constexpr uint64_t kBytesPerLiteral = 128;
  constexpr uint64_t kBytesPerLiteralByte = 4;
  constexpr uint64_t kBytesForLines = 512 * kKiB;
  const MatchRules& rules = options.matcher.rules;
  uint64_t held = 0;
  uint64_t working = 0;  // for the largest tree or program
  const auto add_parsed = [&](std::string_view source) {
    try {
      const Node tree = parse_expression(source, options).tree;
      working = std::max(working, ProgramCache::least_bytes_for(traits_of(tree, rules), source.size()));
      for (const std::string& literal : required_literals(tree, rules).strings) {
        held += kBytesPerLiteral + kBytesPerLiteralByte * literal.size();
      }
      return true;
    } catch (const Error&) {
      return false;  // left to the build, which knows its place
    }
  };
  uint64_t size = 0;
  list.for_each_piece([&](const KeyPiece& piece) {
    size = (piece.first ? 0 : size) + piece.bytes.size();
    if (!piece.last) return;
    held += kBytesPerExpression + size;
    working = std::max(working, size * kTreeBytesPerSourceByte);
    if (!piece.first || size * kTreeBytesPerSourceByte > budget.available() || !add_parsed(piece.bytes)) {
      held += size * (kBytesPerLiteral / 2 + kBytesPerLiteralByte);  // as if it were all choices
    }
  });
  return budget.used() + held + working + kBytesForLines;
}

}  // namespace

// Numbered by their place. Equal ones are each reported, as they have different owners.
class ExpressionSet::Literals : public KeySource {
 public:
  explicit Literals(Budget& budget) : text_(budget, kMemory), ends_(budget, kMemory) {}

  void add(std::string_view literal) {
    text_.append(literal);
    ends_.push_back(text_.size());
  }

  void read(KeyVisitor visit) const override {
    for (uint32_t index = 0; index < ends_.size(); ++index) {
      const KeyPiece piece{
          .bytes = {text_.data() + (index == 0 ? 0 : ends_[index - 1]), text_.data() + ends_[index]},
          .pattern = PatternId{index},
          .identity = index};
      visit({&piece, 1});
    }
  }
  bool has_identities() const override { return true; }

 private:
  Array<char> text_;
  Array<uint64_t> ends_;
};

ExpressionSet::ExpressionSet(const PatternList& list, const ExpressionOptions& options, Budget& budget) try
    : list_(list), options_(options), budget_(budget) {
  read_sources();
  duplicates_.remove_from(expressions_,
                          [this](const Expression& one) { return std::pair(source(one), one.identity); });
  std::ranges::sort(expressions_, {}, &Expression::pattern);
  Literals literals(budget);
  units_.resize(expressions_.size());
  ErrorList errors;
  for (uint32_t expression = 0; expression < expressions_.size(); ++expression) {
    try {
      analyse(expression, literals);
    } catch (const BudgetExceeded&) {
      errors.throw_if_any();
      throw;
    } catch (const Error& error) {
      errors.add(error);
    }
  }
  errors.throw_if_any();
  if (first_newer_repeat_) {
    note(describe(*first_newer_repeat_) +
         ": note: braces without a first number, or with a space, are plain text; write a "
         "repeat as {0,3}, or the brace as \\{");
  }
  form_groups();
  build_literal_matcher(literals);
} catch (const BudgetExceeded& failure) {
  // The step that failed knows nothing of those after it.
  throw BudgetExceeded(kMemory, std::max(failure.needed(), expression_bytes_to_ask(list, options, budget)));
}

std::string_view ExpressionSet::source(const Expression& expression) const {
  return {sources_.data() + expression.source_begin, sources_.data() + expression.source_end};
}

void ExpressionSet::read_sources() {
  uint64_t count = 1;
  uint64_t bytes = 0;
  list_.for_each_piece([&](const KeyPiece& piece) {
    count += piece.first ? 1 : 0;
    bytes += piece.bytes.size();
  });
  budget_.require(bytes + count * (sizeof(Expression) + sizeof(Unit)), kMemory);
  sources_.reserve(bytes);
  expressions_.reserve(count);
  list_.for_each_piece([this](const KeyPiece& piece) {
    if (piece.first) expressions_.push_back({sources_.size(), 0, 0, piece.pattern});
    sources_.append(piece.bytes);
    expressions_.back().source_end = sources_.size();
    expressions_.back().identity = piece.identity;
  });
  // Its matches are all empty, so its id is never reported.
  if (list_.has_empty_pattern()) expressions_.push_back({0, 0, 0, PatternId{list_.size()}});
}

void ExpressionSet::analyse(uint32_t expression, Literals& literals) {
  const MatchRules& rules = options_.matcher.rules;
  const Reservation tree_memory(budget_, source_bytes(expression) * kTreeBytesPerSourceByte,
                                "a long expression");
  const ParsedExpression parsed = parse(expression);
  if (parsed.has_newer_repeat && !first_newer_repeat_) first_newer_repeat_ = expression;
  const Node& tree = parsed.tree;
  Unit& unit = units_[expression];
  unit.traits = traits_of(tree, rules);
  unit.traits.has_empty_loop &= options_.syntax == Syntax::kPerl;
  overall_.include(unit.traits);
  has_backtracking_ |= unit.traits.backtracks;
  may_match_nothing_ |= unit.traits.backtracks || dmgrep::may_match_nothing(tree);

  const RequiredLiterals required = required_literals(tree, rules);
  const bool has_own_assertion = rules.boundary == Boundary::kNone
                                     ? unit.traits.has_assertion
                                     : traits_of(tree.children[1], rules).has_assertion;
  unit.is_exact = required.exact && !has_own_assertion && !unit.traits.names_cr && !unit.traits.names_bom;
  if (unit.traits.backtracks) {
    compile_for_pcre2(
        expression, tree,
        {options_.matcher.rules.utf8 ? Repertoire::kAscii
                                     : Repertoire::kBytes});  // only PCRE2 knows all that can be wrong
  } else if (unit.traits.size > kMaxExpressionSize && !unit.is_exact) {
    throw Error(describe(expression), kTooLargeForRe2);
  }
  if (required.strings.empty()) members_.push_back(expression);
  for (const std::string& literal : required.strings) {
    literals.add(literal);
    owners_.push_back(expression);
  }
  program_floor_ =
      std::max(program_floor_, ProgramCache::least_bytes_for(unit.traits, source_bytes(expression)));
}

void ExpressionSet::form_groups() {
  std::ranges::sort(members_, {},
                    [this](uint32_t member) { return std::pair(view_of_line(traits(member)), member); });
  for (uint32_t first = 0; first < members_.size();) {
    Unit group{.traits = traits(members_[first]), .first_member = first, .member_count = 1};
    for (; first + group.member_count < members_.size(); ++group.member_count) {
      const Traits& next = traits(members_[first + group.member_count]);
      if (group.traits.size + uint64_t{next.size} > kMaxGroupSize || next.backtracks ||
          view_of_line(next) != view_of_line(group.traits))
        break;
      group.traits.include(next);
    }
    if (group.member_count == 1) {
      unfiltered_.push_back(members_[first]);
    } else {
      unfiltered_.push_back(units_.size());
      units_.push_back(group);
      program_floor_ = std::max(
          program_floor_, ProgramCache::least_bytes_for(group.traits, source_bytes(unfiltered_.back())));
    }
    first += group.member_count;
  }
}

void ExpressionSet::build_literal_matcher(const Literals& literals) {
  const Reservation for_scanner(budget_, ExpressionScanner::own_bytes(*this), kMemory);
  if (owners_.empty()) return;
  MatcherOptions options = options_.matcher;
  options.rules.ignore_case |= overall_.overrides_case;
  matcher_checks_boundary_ =
      std::ranges::all_of(owners_, [this](uint32_t owner) { return units_[owner].is_exact; });
  if (!matcher_checks_boundary_) options.rules.boundary = Boundary::kNone;
  literal_matcher_ = build_matcher(literals, options, budget_);
}

bool ExpressionSet::is_proved_by_literal(uint32_t expression) const {
  return units_[expression].is_exact && !overall_.overrides_case &&
         (matcher_checks_boundary_ || options_.matcher.rules.boundary == Boundary::kNone);
}

std::span<const uint32_t> ExpressionSet::members(uint32_t group) const {
  return {members_.data() + units_[group].first_member, units_[group].member_count};
}

ParsedExpression ExpressionSet::parse(uint32_t unit) const {
  if (is_group(unit)) {
    Node choice{.kind = Node::Kind::kChoice};
    for (const uint32_t member : members(unit)) choice.children.push_back(parse(member).tree);
    return {std::move(choice)};
  }
  try {
    return parse_expression(source(expressions_[unit]), options_);
  } catch (const Error& error) {
    throw Error(describe(unit), error.what());
  }
}

BacktrackingProgram ExpressionSet::compile_for_pcre2(uint32_t expression, const Node& tree,
                                                     TextForm form) const {
  try {
    return {tree, form, options_.syntax, budget_};
  } catch (const BudgetExceeded&) {
    throw;
  } catch (const Error& error) {
    throw Error(describe(expression), error.what());
  }
}

uint64_t ExpressionSet::source_bytes(uint32_t unit) const {
  if (!is_group(unit)) return source(expressions_[unit]).size();
  uint64_t bytes = 0;
  for (const uint32_t member : members(unit)) bytes += source_bytes(member);
  return bytes;
}

std::string ExpressionSet::describe(uint32_t unit) const {
  const Expression& expression = expressions_[is_group(unit) ? members(unit)[0] : unit];
  std::string_view quoted = source(expression).substr(0, kQuotedBytes);
  const bool is_cut = quoted.size() < source(expression).size();
  if (is_cut) quoted.remove_suffix(unfinished_character_length(quoted));
  return list_.origin(expression.pattern) + ": '" + std::string(quoted) + (is_cut ? "...'" : "'");
}

std::optional<uint64_t> ExpressionSet::longest_match() const {
  if (has_backtracking_ || overall_.longest_match == Traits::kUnbounded) return std::nullopt;
  return overall_.longest_match;
}

MatcherFacts ExpressionSet::facts() const {
  const EngineUsed own = has_backtracking_ ? EngineUsed::kPcre2 : EngineUsed::kRe2;
  const MatcherFacts literals = literal_matcher_ ? literal_matcher_->facts() : MatcherFacts{.engine = own};
  return {.longest_hit = longest_match().value_or(Budget::kUnlimited),
          .scanner_bytes = ExpressionScanner::own_bytes(*this) + literals.scanner_bytes,
          .engine = literals.engine,
          .bytes = sources_.bytes() + expressions_.bytes() + duplicates_.bytes() + units_.bytes() +
                   members_.bytes() + unfiltered_.bytes() + owners_.bytes() + literals.bytes,
          .pattern_count = size(),
          .may_give_up = has_backtracking_ || overall_.has_empty_loop};
}

}  // namespace dmgrep
