#include "search/sequence/id_search.h"

#include "match/regex/expression_lines.h"
#include "run/diagnostic.h"
#include "search/search.h"
#include "search/sequence/letter_feed.h"
#include "search/sequence/sequence_report.h"

namespace dmgrep {
namespace {

// The ids in a list, whose lines may be whole headers.
class IdKeys : public KeySource {
 public:
  explicit IdKeys(const PatternList& list) : list_(list) {}

  void read(KeyVisitor visit) const override {
    static_assert(SequenceReader::kMaxNameLength < kWholeKeyBytes);  // so later pieces hold no part of an id
    std::vector<KeyPiece> ids;
    std::string long_line_id;
    list_.read([&](std::span<const KeyPiece> pieces) {
      ids.clear();
      for (const KeyPiece& piece : pieces) {
        if (piece.first && piece.last) {
          ids.push_back({id_in(piece.bytes), piece.pattern, true, true, piece.identity});
        } else if (piece.first) {
          visit(ids);
          ids.clear();
          long_line_id = id_in(piece.bytes.substr(0, kWholeKeyBytes));
        } else if (piece.last) {
          ids.push_back({long_line_id, piece.pattern, true, true, piece.identity});
        }
      }
      visit(ids);
    });
  }
  bool has_identities() const override { return list_.has_identities(); }

 private:
  static std::string_view id_in(std::string_view line) {
    line = trim_leading_blanks(line);
    if (line.starts_with('@') || line.starts_with('>')) line = trim_leading_blanks(line.substr(1));
    return {line.begin(), std::ranges::find_if(line, [](uint8_t byte) { return byte <= ' '; })};
  }

  const PatternList& list_;
};

void note_header_marks(const PatternList& expressions) {
  expressions.for_each_piece([&](const KeyPiece& piece) {
    const std::string_view start = piece.bytes.substr(piece.bytes.starts_with('^') ? 1 : 0);
    if (!piece.first || !(start.starts_with('@') || start.starts_with('>'))) return;
    note(expressions.origin(piece.pattern) + ": note: an expression meets a header without its leading " +
             start.front(),
         "header marks");
  });
}

}  // namespace

Outcome search_ids(const SearchOptions& options, Run& run) {
  const std::unique_ptr<PatternList> list = read_patterns(options, run);
  if (list->has_empty_pattern()) throw Error("an id cannot be empty");
  SequencePlan plan = make_plan(options, run, *list);
  if (plan.expressions) note_header_marks(*list);
  const IdKeys keys(*list);

  MatcherRecipe recipe;
  recipe.keys = plan.expressions ? nullptr : &keys;
  recipe.options = options.matcher;
  recipe.options.rules.records = {.tidy = false};
  recipe.bytes_for_text = LetterFeed::charge_for(plan);
  recipe.build = [&](const KeySource& part, MatcherOptions matcher, Budget& budget) {
    if (plan.expressions) {
      const auto hits =
          plan.counts_patterns() ? ExpressionHits::kOfEachExpression : ExpressionHits::kOfAllTogether;
      return build_line_expressions(*list, options.syntax, matcher, hits, budget);
    }
    matcher.rules.boundary = Boundary::kLine;  // only here, or passes would take it for the inputs' own lines
    return build_matcher(part, matcher, budget);
  };
  recipe.log_hits = hit_logging(plan);
  return run_search(options, run, *list, recipe, [&](const Matcher& matcher, Inputs& inputs) {
    plan.matcher = &matcher;
    return report_sequence_hits(run, inputs, plan);
  });
}

}  // namespace dmgrep
