#include "match/tokens/word_finder.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/simd_targets.h"
#include "record/word_edges.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/tokens/word_finder.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct WordBits {
  uint64_t ascii = 0;  // letters, digits and the underscore
  uint64_t leads = 0;  // first bytes of longer characters
};

HWY_INLINE WordBits word_bits_at(const char* text) {
  const hn::CappedTag<int8_t, WordFinder::kStride> d;
  WordBits bits;
#pragma GCC unroll 4
  for (size_t lane = 0; lane < WordFinder::kStride; lane += Lanes(d)) {
    const auto bytes = LoadU(d, reinterpret_cast<const int8_t*>(text) + lane);
    // Each range is moved to the bottom of the signed bytes, where one comparison tests it.
    const auto letters = Or(bytes, Set(d, 0x20)) + Set(d, 128 - 'a') < Set(d, -128 + 26);
    const auto digits = bytes + Set(d, 128 - '0') < Set(d, -128 + 10);
    uint64_t ascii = 0;
    uint64_t leads = 0;
    StoreMaskBits(d, Or(Or(letters, digits), bytes == Set(d, '_')), reinterpret_cast<uint8_t*>(&ascii));
    StoreMaskBits(d, And(bytes, bytes + bytes) < Zero(d), reinterpret_cast<uint8_t*>(&leads));
    bits.ascii |= ascii << lane;
    bits.leads |= leads << lane;
  }
  return bits;
}

// Clearing the first bits of every run makes the short words vanish before any is listed. Each step clears
// up to twice as many as the one before.
template <size_t kSteps>
HWY_INLINE WordFinder::Found find_words_in_steps(WordFinder& finder, std::string_view text, uint16_t* edges) {
  constexpr size_t kGroup = 8;
  std::array<unsigned, kSteps> shifts{};
  for (size_t step = 0, left = finder.skipped(); step != kSteps; left -= shifts[step++])
    shifts[step] = std::min(left, size_t{1} << step);
  std::array<uint64_t, kSteps + 1> before{};  // the last stride's bits, ahead of each step
  const uint64_t takes_leads = finder.utf8() ? UINT64_MAX : 0;
  uint64_t beyond = 0;
  size_t count = 0;
  size_t open_from = 0;
  for (size_t at = 0; at < text.size(); at += WordFinder::kStride) {
    const uint64_t within =
        UINT64_MAX >> (WordFinder::kStride - std::min(text.size() - at, WordFinder::kStride));
    const WordBits found = word_bits_at(text.data() + at);
    uint64_t bits = found.ascii | std::exchange(beyond, 0);
    if (const uint64_t leads = found.leads & within & takes_leads)
      bits |= finder.bits_of_letters(text, at, leads, beyond);
    if ((~bits & within) != 0) open_from = at + std::bit_width(~bits & within);
#pragma GCC unroll 4
    for (size_t step = 0; step != kSteps; ++step)
      bits &= bits << shifts[step] | std::exchange(before[step], bits) >> 1 >> (63 - shifts[step]);
    uint64_t changes = (bits ^ (bits << 1 | std::exchange(before[kSteps], bits) >> 63)) & within;
    uint16_t* out = edges + count;
    count += hwy::PopCount(changes);
    // Whole groups are written whatever the count, which spares a branch that could not be predicted.
    do {
#pragma GCC unroll 8
      for (size_t slot = 0; slot < kGroup; ++slot, changes &= changes - 1)
        out[slot] = at + std::countr_zero(changes);
      out += kGroup;
    } while (changes != 0);
  }
  return {count / 2, open_from};
}

WordFinder::Found words_in_vectors(WordFinder& finder, std::string_view text, uint16_t* edges) {
  if (finder.skipped() == 0) return find_words_in_steps<0>(finder, text, edges);
  return find_words_in_steps<std::bit_width(WordFinder::kMostSkipped)>(finder, text, edges);
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

WordFinder::Found words_in_bytes(WordFinder& finder, std::string_view text, uint16_t* edges) {
  WordFinder::Found found{};
  for (size_t at = 0; at < text.size();) {
    if (const size_t length = finder.word_character_length(text.substr(at))) {
      at += length;
      continue;
    }
    edges[2 * found.count] = found.open_from + finder.skipped();
    edges[2 * found.count + 1] = at;
    found.count += at - found.open_from > finder.skipped() ? 1 : 0;
    found.open_from = ++at;
  }
  return found;
}

}  // namespace

WordFinder::Found WordFinder::find(std::string_view text, uint16_t* edges) {
  return DMGREP_SIMD_DISPATCH(words_in_vectors, words_in_bytes)(*this, text, edges);
}

// Outside ASCII. A code that is spelt with too many bytes is invalid, and has no entry of its own.
inline size_t WordFinder::letter_length(std::string_view text) {
  const auto byte = [text](size_t at) -> char32_t { return static_cast<uint8_t>(text[at]); };
  const auto continues = [text](size_t at) { return at < text.size() && is_utf8_continuation(text[at]); };
  char32_t code = 0;
  size_t length = 0;
  if (byte(0) >= 0xC2 && byte(0) < 0xE0 && continues(1)) {
    code = (byte(0) & 0x1F) << 6 | (byte(1) & 0x3F);
    length = 2;
  } else if ((byte(0) & 0xF0) == 0xE0 && continues(1) && continues(2)) {
    code = (byte(0) & 0x0F) << 12 | (byte(1) & 0x3F) << 6 | (byte(2) & 0x3F);
    length = code < 0x800 ? 0 : 3;
  }
  if (length == 0) {
    const Character rare = first_character(text);
    return is_word_character(rare.code) ? rare.length : 0;
  }
  if (kinds_.empty()) kinds_ = Array<Kind>(0x10000);
  Kind& kind = kinds_[code];
  if (kind == Kind::kUnknown)
    kind = is_word_character(first_character(text).code) ? Kind::kWord : Kind::kOther;
  return kind == Kind::kWord ? length : 0;
}

size_t WordFinder::word_character_length(std::string_view text) {
  const auto byte = static_cast<uint8_t>(text[0]);
  if (byte >= 0x80 && utf8_) return letter_length(text);
  return is_word_byte(byte) ? 1 : 0;
}

bool WordFinder::is_word(std::string_view text) {
  bool is_ascii_word = true;
  for (const char byte : text) is_ascii_word &= is_word_byte(byte);
  for (size_t length = 0; !is_ascii_word && !text.empty(); text.remove_prefix(length)) {
    if ((length = word_character_length(text)) == 0) return false;
  }
  return true;
}

uint64_t WordFinder::bits_of_letters(std::string_view text, size_t at, uint64_t leads, uint64_t& beyond) {
  uint64_t bits = 0;
  uint64_t ones = 0;
  int place = 0;
  for (; leads != 0; leads &= leads - 1) {
    place = std::countr_zero(leads);
    ones = (uint64_t{1} << letter_length({text.data() + at + place, text.size() - at - place})) - 1;
    bits |= ones << place;
  }
  beyond = ones >> 1 >> (63 - place);
  return bits;
}

}  // namespace dmgrep
#endif
