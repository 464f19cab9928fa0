#include "overlap/whole_text.h"

namespace dmgrep {

void read_for_index(WholeText& text, const ComparisonRules& rules, Budget& budget, Document& document) {
  const uint64_t used_before = budget.used();
  try {
    const uint64_t least_form = rules.form.least_form(text.size_if_known());
    budget.require(least_form + SuffixVector::least_bytes(least_form), text.name);
    read_document(text, text.name, rules.form, document);
  } catch (const BudgetExceeded& failure) {
    const uint64_t for_index = index_bytes_to_ask(text.whole_size(), rules, budget.limit() - used_before);
    throw BudgetExceeded(text.name + ": indexing it", std::max(used_before + for_index, failure.needed()));
  }
}

}  // namespace dmgrep
