#include "overlap/diff/edit_script.h"

#include "overlap/diff/shortened_text.h"
#include "overlap/diff/stages.h"

namespace dmgrep {
namespace {

EditScript compare_texts(std::string_view file_text, std::string_view other_text, const DiffRules& rules,
                         Precision precision, Budget& budget) {
  const Tokens file(file_text, rules, budget);
  const Tokens other(other_text, rules, budget);
  EditScript script;
  Array<SharedRun> shared = find_shared_runs(file, other, rules.min_length, script.index, budget);
  Array<AlignedRun> runs = align_tokens(file, other, std::move(shared), rules.min_length, budget);
  Array<AlignedRun> legible = make_legible(file, other, std::move(runs), rules, precision, budget);
  script.edits = write_steps(file, other, std::move(legible), rules, precision, budget);
  return script;
}

}  // namespace

EditScript find_edit_script(std::string_view file, std::string_view other, const DiffRules& rules,
                            const IgnoredLines& ignored, Precision precision, Budget& budget) {
  if (ignored.empty()) return compare_texts(file, other, rules, precision, budget);
  const ShortenedText short_file(file, ignored, budget);
  const ShortenedText short_other(other, ignored, budget);
  const EditScript script = compare_texts(short_file.text(), short_other.text(), rules, precision, budget);
  return {restore_lines(script.edits, short_file, short_other, budget), script.index};
}

}  // namespace dmgrep
