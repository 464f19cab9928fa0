#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/case_folder.h"
#include "match/filter/bloom.h"
#include "match/keys.h"
#include "match/match_rules.h"
#include "match/tokens/token_hash.h"

namespace dmgrep {

// Tells which keys cannot occur in a text, by Bloom filters of its spans or, where a hit need not fill one,
// of its substrings. It lets a few pass by chance.
class TextIndex {
 public:
  // `spans` are the text's lines or fields. Throws BudgetExceeded.
  TextIndex(const KeySource& spans, const MatchRules& rules, Budget& budget);

  // Calls `keep` with the pieces of each key that may occur. A key's pieces may be in several batches.
  void sift(std::span<const KeyPiece> pieces, FunctionRef<void(const KeyPiece&)> keep);

 private:
  // A key is judged by this much of its start, folded if case is ignored.
  static constexpr size_t kJudgedBytes = 256;
  static constexpr size_t kReadBytes = kJudgedBytes * kMaxUtf8Length;

  // Of the substrings of one length. It is made once enough keys have asked for it.
  struct Grams {
    Bloom filter;
    uint64_t requests = 0;
  };

  struct Probe {
    const uint64_t* word = nullptr;  // null for a key that is kept untested
    uint64_t bits = 0;
  };

  std::string_view start_of(std::string_view key);
  void index_spans(const KeySource& spans);
  void sift_by_substrings(std::span<const KeyPiece> pieces, FunctionRef<void(const KeyPiece&)> keep);
  bool has_earlier_substrings(std::string_view start) const;
  bool index_substrings(size_t length);

  Budget& budget_;
  bool fills_span_;
  bool folds_;
  CaseFolder folder_;
  std::array<char, CaseFolder::kMostGrowth * kReadBytes> folded_{};
  TokenHash hash_ = TokenHash::choose(std::nullopt);
  Bloom spans_;
  std::vector<uint64_t> hashes_;  // of a batch of keys
  Array<char> text_;
  std::vector<Probe> probes_;                       // likewise
  std::array<Grams, TokenHash::kShort + 1> grams_;  // by length
};

}  // namespace dmgrep
