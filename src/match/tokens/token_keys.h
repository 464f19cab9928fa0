#pragma once

#include <memory>
#include <vector>

#include "match/match_rules.h"
#include "match/tokens/token_table.h"
#include "match/tokens/word_finder.h"

namespace dmgrep {

// Divides keys between a table and the rest, of which it is itself the source. The table takes those that are
// short and, under -w, a single word.
class TokenKeys : public KeySource {
 public:
  // Reads the keys once, and leaves the table to be indexed.
  TokenKeys(const KeySource& keys, const MatchRules& rules, Budget& budget)
      : table(std::make_shared<TokenTable>(budget)), keys_(keys) {
    WordFinder words(rules.utf8, 1);
    const bool takes_any = rules.boundary == Boundary::kLine;
    keys.for_each_piece([&](const KeyPiece& piece) {
      const std::string_view key = piece.bytes;
      if (piece.first && piece.last && key.empty()) return;
      if (piece.first && piece.last && key.size() <= TokenTable::kLongestKey &&
          (takes_any || words.is_word(key))) {
        table->add(key, piece.pattern);
      } else if (!takes_any) {
        may_cross_lines |= key.find(rules.records.line_end) != std::string_view::npos;
      }
      key_count += piece.last ? 1 : 0;
      total_bytes += key.size();
      id_limit = uint64_t{index_of(piece.pattern)} + 1;
    });
  }

  void read(KeyVisitor visit) const override {
    std::vector<KeyPiece> rest;
    size_t cursor = 0;
    keys_.read([&](std::span<const KeyPiece> pieces) {
      rest.clear();
      for (const KeyPiece& piece : pieces) {
        if (!table->has(piece.pattern, cursor)) rest.push_back(piece);
      }
      if (!rest.empty()) visit(rest);
    });
  }
  bool has_identities() const override { return keys_.has_identities(); }

  std::shared_ptr<TokenTable> table;
  // Of all the keys.
  uint64_t key_count = 0;
  uint64_t total_bytes = 0;
  uint64_t id_limit = 0;
  bool may_cross_lines = false;

 private:
  const KeySource& keys_;
};

}  // namespace dmgrep
