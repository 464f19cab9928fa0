#pragma once

#include <memory>

#include "match/rules/contest_scanner.h"
#include "match/tokens/token_table.h"

namespace dmgrep {

// What build_matcher() gives when it uses a table of tokens.
class TokenMatcher : public Matcher {
 public:
  struct Parts {
    std::unique_ptr<Matcher> tokens;  // the token engine, with the rules around it
    // For a short list, whose patterns may be so rare that a filter skips most tokens. It finds the same
    // hits.
    std::unique_ptr<Matcher> rival;
    const TokenTable* whole_keys = nullptr;
    bool is_worth_saving = false;
  };

  TokenMatcher(Parts parts, char line_end) : parts_(std::move(parts)), line_end_(line_end) {
    facts_ = parts_.tokens->facts();
    if (!parts_.rival) return;
    facts_.lookbehind = std::max(lookbehind(), parts_.rival->lookbehind());
    facts_.scanner_bytes += parts_.rival->scanner_bytes();
    facts_.bytes += parts_.rival->bytes();
  }

  // If not null, the hits in a span are just what look_up_spans() finds with this.
  const TokenTable* whole_keys() const { return parts_.whole_keys; }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    auto scanner = parts_.tokens->make_scanner(budget, wanted);
    if (!parts_.rival) return scanner;
    return std::make_unique<ContestScanner>(parts_.rival->make_scanner(budget, wanted), std::move(scanner),
                                            line_end_);
  }
  std::unique_ptr<Scanner> make_prefilter(Budget& budget) const override {
    return parts_.rival ? parts_.rival->make_prefilter(budget) : nullptr;
  }
  bool is_duplicate(PatternId pattern) const override { return parts_.tokens->is_duplicate(pattern); }
  void save(Output& tables) const override {
    if (parts_.is_worth_saving) parts_.tokens->save(tables);
  }

 private:
  Parts parts_;
  char line_end_;
};

}  // namespace dmgrep
