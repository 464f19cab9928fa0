#pragma once

#include <optional>

#include "base/hash.h"
#include "match/filter/bloom.h"
#include "match/keys.h"

namespace dmgrep {

// Where a key must be the whole of a span, one probe rules out most spans that are none.
class WholeKeyFilter {
 public:
  // Gives nothing if the filter would be too large for the cache, or take much of the budget.
  static std::optional<WholeKeyFilter> build(const KeySource& keys, uint64_t key_count, Budget& budget) {
    constexpr uint64_t kKeysPerWord = 4;
    constexpr uint64_t kMostBytes = 4 * kMiB;  // a round choice
    const uint64_t words = key_count / kKeysPerWord + 1;
    if (words * sizeof(uint64_t) > std::min(kMostBytes, budget.available() / 16)) return std::nullopt;
    WholeKeyFilter filter;
    filter.bloom_.words = Array<uint64_t>(budget, "the filter", words);
    keys.for_each_piece([&](const KeyPiece& key) {
      if (!key.first || !key.last) return;
      const uint64_t hash = hash_of(key.bytes);
      filter.bloom_.word_of(hash) |= Bloom::bits_of(hash);
    });
    return filter;
  }

  bool may_be_key(std::string_view span) const {
    return span.size() > kWholeKeyBytes || bloom_.view().may_contain(hash_of(span));
  }

 private:
  // A short text is read as two halves that may overlap, which spares a call.
  static uint64_t hash_of(std::string_view text) {
    const auto by_halves = [&]<class Half>(Half /*type*/) {
      return mix_words(load_word<Half>(text.data()),
                       load_word<Half>(text.end() - sizeof(Half)) + text.size());
    };
    if (text.size() < 4 || text.size() > 16) return hash_bytes(text, 0);
    return text.size() <= 8 ? by_halves(uint32_t{}) : by_halves(uint64_t{});
  }

  Bloom bloom_;
};

}  // namespace dmgrep
