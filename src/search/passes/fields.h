// With -x or --field a key must equal a whole span, here called a field. Fields are therefore kept as keys
// themselves, and divided by the same hash, so that each part of the list meets only its own. Such a key's
// pattern is its input's number, and its identity is its offset in that input.
#pragma once

#include "search/matcher_recipe.h"

namespace dmgrep {

// Settings for going through this shard's inputs in silence.
DriverSettings round_settings(const Run& run, std::string step);

// The tidied fields of the inputs. A visitor takes them in order, on its own thread.
class InputFields : public KeySource {
 public:
  // `step` is what the progress line says meanwhile.
  InputFields(const Run& run, Inputs& inputs, const MatcherRecipe& recipe, const char* step)
      : run_(run), inputs_(inputs), recipe_(recipe), step_(step) {}

  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return true; }

 private:
  const Run& run_;
  Inputs& inputs_;
  const MatcherRecipe& recipe_;
  const char* step_;
};

// Logs the hits under the inputs and offsets that the fields came from. The fields have been tidied, so
// `rules` and the matcher must not do that again.
void match_fields(const KeySource& fields, const Matcher& matcher, const RecordRules& rules, Wanted wanted,
                  Budget& budget, FunctionRef<void(uint32_t input, std::span<const Hit>)> log);

}  // namespace dmgrep
