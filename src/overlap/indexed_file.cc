#include "overlap/indexed_file.h"

namespace dmgrep {
namespace {

// What comparisons add: the places of the file, and of the other one as much as a chunk or record can span.
uint64_t extra_bytes_to_ask(uint64_t size, const FormRules& rules, IndexedFile::Wanted wanted) {
  uint64_t other = rules.sequences ? size : 0;
  if (wanted.detail != Document::Detail::kForm) {
    other = size + detail_bytes_to_ask(size, Document::Detail::kOriginal, rules);
  }
  return with_growth_room(other) + detail_bytes_to_ask(size, wanted.detail, rules) +
         (wanted.all_occurrences ? Occurrences::most_bytes(size) : 0);
}

// Runs `work`, which reads the text.
void within_budget(WholeText& text, const ComparisonRules& rules, IndexedFile::Wanted wanted, Budget& budget,
                   FunctionRef<void()> work) {
  const uint64_t used_before = budget.used();
  try {
    const uint64_t least_form = rules.form.least_form(text.size_if_known());
    budget.require(least_form + SuffixVector::least_bytes(least_form), text.name);
    work();
  } catch (const BudgetExceeded& failure) {
    const uint64_t size = text.whole_size();
    const uint64_t rest = used_before + extra_bytes_to_ask(size, rules.form, wanted);
    const uint64_t for_index =
        index_bytes_to_ask(size, rules, budget.limit() - std::min(rest, budget.limit()));
    throw BudgetExceeded(text.name + ": indexing it", std::max(rest + for_index, failure.needed()));
  }
}

}  // namespace

void read_for_index(WholeText& text, const ComparisonRules& rules, Budget& budget, Document& document) {
  within_budget(text, rules, {.detail = document.detail()}, budget,
                [&] { read_document(text, text.name, rules.form, document); });
}

IndexedFile::IndexedFile(Input& input, const ComparisonRules& rules, Wanted wanted, Progress& progress,
                         Budget& budget)
    : name_(input.name()), rules_(rules), document_(wanted.detail, budget) {
  WholeText text(input);
  within_budget(text, rules, wanted, budget, [&] {
    progress.begin("reading", text.size_if_known());
    uint64_t shown = 0;
    read_document(text, name_, rules.form, document_, [&](bool /*last*/) {
      progress.advance(text.count() - std::exchange(shown, text.count()));
      return true;
    });
    document_.shrink_to_fit();

    const Segments segments = cut_segments(document_, rules_, budget);
    length_ = segments.length;
    progress.begin("indexing", document_.form().end());
    shown = 0;
    index_.emplace(document_.form().bytes, segments.ranges, rules_.root_depth(), budget,
                   [&](uint64_t position) {
                     if (position > shown) progress.advance(position - std::exchange(shown, position));
                   });
    repeats_.emplace(*index_, rules_.min_length, budget);
    if (wanted.all_occurrences) occurrences_.emplace(*index_, rules_.min_length, budget);
    budget.require(Coverage::bytes_to_compare(document_.form().end()), name_);
  });
}

uint64_t IndexedFile::bytes_to_ask(uint64_t size, const ComparisonRules& rules, Wanted wanted) {
  return index_bytes_to_ask(size, rules) + extra_bytes_to_ask(size, rules.form, wanted);
}

}  // namespace dmgrep
