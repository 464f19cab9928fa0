#include "match/tokens/text_index.h"

#include "match/rules/case_folding.h"
#include "match/tokens/bloom_batch.h"

namespace dmgrep {
namespace {

constexpr const char* kTextIndexMemory = "the index of the text";
constexpr uint64_t kEntriesPerWord = 4;  // about one key in 200 then passes by chance
constexpr uint64_t kAlwaysPasses = 0;    // as a hash

// Not a key in pieces, nor one that spells out a CR or some of a BOM, which the spans have lost.
inline bool is_judged(const KeyPiece& key) {
  if (!key.first || !key.last || key.bytes.empty() || key.bytes.back() == '\r') return false;
  const char first = key.bytes.front();
  return static_cast<uint8_t>(first) < 0x80 || kUtf8Bom.find(first) == std::string_view::npos;
}

}  // namespace

TextIndex::TextIndex(const KeySource& spans, const MatchRules& rules, Budget& budget)
    : budget_(budget),
      fills_span_(rules.boundary == Boundary::kLine),
      folds_(rules.ignore_case),
      folder_(rules.utf8),
      text_(budget, kTextIndexMemory) {
  if (fills_span_) {
    index_spans(spans);
    return;
  }
  const FoldedKeys folded(spans, rules.utf8);
  (folds_ ? folded : spans).for_each_piece([this](const KeyPiece& piece) {
    text_.append(piece.bytes);
    if (piece.last) text_.push_back('\n');
  });
  text_.resize(text_.size() + TokenHash::kShort);
  text_.shrink_to_fit();
}

inline std::string_view TextIndex::start_of(std::string_view key) {
  if (folds_) key = {folded_.data(), folder_.fold(key.substr(0, kReadBytes), folded_.data())};
  return {key.data(), std::min(key.size(), kJudgedBytes)};
}

void TextIndex::index_spans(const KeySource& spans) {
  Array<uint64_t> hashes(budget_, kTextIndexMemory);
  hashes.push_back(kAlwaysPasses);
  spans.for_each_piece([&](const KeyPiece& piece) {
    if (piece.first && !piece.bytes.empty()) hashes.push_back(hash_(start_of(piece.bytes)));
  });
  spans_.words = Array<uint64_t>(budget_, kTextIndexMemory, hashes.size() / kEntriesPerWord + 1);
  for (const uint64_t hash : hashes) spans_.word_of(hash) |= Bloom::bits_of(hash);
}

void TextIndex::sift(std::span<const KeyPiece> pieces, FunctionRef<void(const KeyPiece&)> keep) {
  if (!fills_span_) return sift_by_substrings(pieces, keep);
  hashes_.resize(pieces.size());
  uint64_t* out = hashes_.data();
  const TokenHash hasher = hash_;
  for (const KeyPiece& key : pieces) *out++ = is_judged(key) ? hasher(start_of(key.bytes)) : kAlwaysPasses;
  for_each_passing(spans_.view(), hashes_, [&](size_t index) { keep(pieces[index]); });
}

// These filters are too large for the cache, so the word for each key's last substring is fetched ahead.
void TextIndex::sift_by_substrings(std::span<const KeyPiece> pieces,
                                   FunctionRef<void(const KeyPiece&)> keep) {
  probes_.resize(pieces.size());
  for (size_t index = 0; index < pieces.size(); ++index) {
    probes_[index] = {};
    if (!is_judged(pieces[index])) continue;
    const std::string_view start = start_of(pieces[index].bytes);
    const size_t length = std::min(start.size(), TokenHash::kShort);
    if (grams_[length].filter.words.empty() && !index_substrings(length)) continue;
    const uint64_t hash = hash_({start.end() - length, length});
    probes_[index] = {&grams_[length].filter.word_of(hash), Bloom::bits_of(hash)};
    __builtin_prefetch(probes_[index].word);
  }
  for (size_t index = 0; index < pieces.size(); ++index) {
    const auto [word, bits] = probes_[index];
    if (word == nullptr || ((*word & bits) == bits && has_earlier_substrings(start_of(pieces[index].bytes))))
      keep(pieces[index]);
  }
}

bool TextIndex::has_earlier_substrings(std::string_view start) const {
  constexpr size_t kLength = TokenHash::kShort;
  for (; start.size() > kLength; start.remove_prefix(kLength)) {
    if (!grams_[kLength].filter.view().may_contain(hash_(start.substr(0, kLength)))) return false;
  }
  return true;
}

bool TextIndex::index_substrings(size_t length) {
  // Keeping a key costs about as much as indexing this many places.
  constexpr uint64_t kPlacesPerKey = 64;
  const size_t places = text_.size() - TokenHash::kShort;
  if (grams_[length].requests++ != places / kPlacesPerKey) return false;
  // Lengths that come later get a smaller filter, if memory is short.
  const uint64_t words = std::min(places / kEntriesPerWord + 1, budget_.available() / 3 / sizeof(uint64_t));
  if (words <= places / (4 * kEntriesPerWord)) return false;
  Bloom& filter = grams_[length].filter;
  filter.words = Array<uint64_t>(budget_, kTextIndexMemory, words);
  std::array<uint64_t, 64> hashes;  // whose words are on their way to the cache
  for (size_t first = 0; first < places; first += hashes.size()) {
    const size_t count = std::min(hashes.size(), places - first);
    for (size_t at = 0; at < count; ++at) {
      hashes[at] = hash_.of_padded({&text_[first + at], length});
      __builtin_prefetch(&filter.word_of(hashes[at]));
    }
    for (const uint64_t hash : std::span(hashes).first(count)) filter.word_of(hash) |= Bloom::bits_of(hash);
  }
  return true;
}

}  // namespace dmgrep
