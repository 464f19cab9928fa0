#include "match/tokens/word_finder.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/bytes.h"
#include "base/simd_targets.h"
#include "match/filter/shuffle_masks.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/tokens/word_finder.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kWordMaskMargin = 8;  // the words of the widest vector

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

// Clearing the first bits of every run makes the short words vanish before any is listed. Each step clears up
// to twice as many as the one before. `bits[-1]` is 0, and the last vector may reach before it.
HWY_INLINE void shorten_runs(uint64_t* bits, size_t count, size_t cleared) {
  const hn::CappedTag<uint64_t, kWordMaskMargin> d;
  for (size_t most = 1; cleared != 0; most *= 2) {
    const auto shift = static_cast<int>(std::min(cleared, most));
    cleared -= shift;
    for (auto end = static_cast<ptrdiff_t>(count); end > 0; end -= Lanes(d)) {
      uint64_t* const at = bits + end - Lanes(d);
      const auto own = LoadU(d, at);
      StoreU(And(own, Or(ShiftLeftSame(own, shift), ShiftRightSame(LoadU(d, at - 1), 64 - shift))), d, at);
    }
  }
}

WordFinder::Found words_in_vectors(WordFinder& finder, std::string_view text, uint16_t* edges) {
  constexpr size_t kStride = WordFinder::kStride;
  std::array<uint64_t, kWordMaskMargin + WordFinder::kMostBytes / kStride + 1> masks;
  std::fill_n(masks.begin(), kWordMaskMargin, 0);
  uint64_t* const bits = &masks[kWordMaskMargin];
  // The text is taken to end in a word, which has no end to list.
  const size_t strides = text.size() / kStride + 1;
  const uint64_t past_end = UINT64_MAX << text.size() % kStride;
  const uint64_t takes_leads = finder.utf8() ? UINT64_MAX : 0;
  for (uint64_t stride = 0, beyond = 0; stride < strides; ++stride) {
    const WordBits found = word_bits_at(text.data() + stride * kStride);
    bits[stride] = found.ascii | std::exchange(beyond, 0);
    if ((found.leads & takes_leads) == 0) continue;
    const uint64_t leads = found.leads & (stride + 1 == strides ? ~past_end : UINT64_MAX);
    const WordFinder::Letters letters = finder.letters_at(text, stride * kStride, leads);
    bits[stride] |= letters.within;
    beyond = letters.beyond;
  }
  bits[strides - 1] |= past_end;
  size_t open = strides - 1;
  while (open != 0 && bits[open] == UINT64_MAX) --open;
  const size_t open_from = open * kStride + std::bit_width(~bits[open]);
  shorten_runs(bits, strides, finder.skipped());

  // The places of eight bits come from a table, whatever their count, which spares a branch that could not be
  // predicted.
  const hn::FixedTag<uint16_t, 8> d;
  uint16_t* out = edges;
  for (size_t stride = 0; stride < strides; ++stride) {
    const uint64_t changes = bits[stride] ^ (bits[stride] << 1 | masks[kWordMaskMargin + stride - 1] >> 63);
    if (changes == 0) continue;
    auto first = Set(d, stride * kStride);
#pragma GCC unroll 8
    for (size_t shift = 0; shift < kStride; shift += 8, first += Set(d, 8)) {
      const size_t eight = changes >> shift & 0xFF;
      StoreU(first + LoadU(d, kBitPlaces[eight].data()), d, out);
      out += hwy::PopCount(eight);
    }
  }
  return {static_cast<size_t>(out - edges) / 2, open_from};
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

size_t WordFinder::learn_letter_length(std::string_view text, size_t index) {
  const Character next = first_character(text);
  const size_t length = is_word_character(next.code) ? next.length : 0;
  if (known_.empty()) known_ = Array<uint8_t>(kNotKept + 1);
  if (index != kNotKept) known_[index] = length + 1;
  return length;
}

// Outside ASCII. Nothing is checked but the form of the bytes, as invalid codes have entries of their own.
HWY_INLINE size_t WordFinder::letter_length(std::string_view text) {
  size_t index = kNotKept;
  if (text.size() >= sizeof(uint32_t)) {
    const auto bytes = load_word<uint32_t>(text.data());
    const uint32_t code = (bytes & 0x1F) << 6 | (bytes >> 8 & 0x3F);
    if ((bytes & 0xC0E0) == 0x80C0) {
      index = code;
    } else if ((bytes & 0xC0C0F0) == 0x8080E0) {
      index = kTwoByteCodes + (code << 6 | (bytes >> 16 & 0x3F));
    }
  }
  return !known_.empty() && known_[index] != 0 ? known_[index] - 1 : learn_letter_length(text, index);
}

size_t WordFinder::length_outside_ascii(std::string_view text) { return utf8_ ? letter_length(text) : 0; }

bool WordFinder::is_word(std::string_view text) {
  bool is_ascii_word = true;
  for (const char byte : text) is_ascii_word &= is_word_byte(byte);
  for (size_t length = 0; !is_ascii_word && !text.empty(); text.remove_prefix(length)) {
    if ((length = word_character_length(text)) == 0) return false;
  }
  return true;
}

WordFinder::Letters WordFinder::letters_at(std::string_view text, size_t at, uint64_t leads) {
  uint64_t bits = 0;
  uint64_t ones = 0;
  int place = 0;
  for (; leads != 0; leads &= leads - 1) {
    place = std::countr_zero(leads);
    ones = (uint64_t{1} << letter_length({text.data() + at + place, text.size() - at - place})) - 1;
    bits |= ones << place;
  }
  return {bits, ones >> 1 >> (63 - place)};
}

}  // namespace dmgrep
#endif
