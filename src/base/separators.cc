#include "base/separators.h"

#include <algorithm>
#include <bit>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/separators.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A bit for each byte of the stride at `at` that equals `byte`, the first lowest.
HWY_INLINE uint64_t bits_of(std::string_view text, size_t at, char byte) {
  const hn::CappedTag<uint8_t, kSeparatorStride> d;
  uint64_t bits = 0;
  for (size_t lane = 0; lane < kSeparatorStride; lane += Lanes(d)) {
    uint64_t some = 0;
    const auto bytes = LoadU(d, reinterpret_cast<const uint8_t*>(text.data()) + at + lane);
    StoreMaskBits(d, bytes == Set(d, byte), reinterpret_cast<uint8_t*>(&some));
    bits |= some << lane;
  }
  return text.size() - at < kSeparatorStride ? bits & ((uint64_t{1} << (text.size() - at)) - 1) : bits;
}

// Writes the places of the lowest kCount bits, and clears them. Places past the last bit mean nothing.
template <size_t kCount>
HWY_INLINE void take_places(uint64_t& bits, size_t at, uint32_t*& out) {
  constexpr uint64_t kTopBit = uint64_t{1} << 63;  // keeps GCC from branching on 0
#pragma GCC unroll 12
  for (size_t slot = 0; slot < kCount; ++slot, bits &= bits - 1)
    *out++ = at + std::countr_zero(bits | kTopBit);
}

size_t separators_in_vectors(std::string_view text, char separator, size_t& next,
                             std::span<uint32_t> places) {
  size_t count = 0;
  size_t at = next;
  for (; at < text.size() && count + kSeparatorStride <= places.size(); at += kSeparatorStride) {
    uint64_t bits = bits_of(text, at, separator);
    uint32_t* out = places.data() + count;
    count += hwy::PopCount(bits);
    // Whole groups are written whatever the count, which spares a branch that could not be predicted. The
    // first suits lines of text, the second those of ids, and 4 + 6 * 10 fills a stride exactly.
    take_places<4>(bits, at, out);
    while (bits != 0) take_places<10>(bits, at, out);
  }
  next = at;
  return count;
}

// All the lines of a stride move on by one field at a time. Adding a field's start to the bits of the other
// bytes carries up to the next separator, which is its end. With the lowest bit on the left, and ; for a line
// end:
//
//   text                       a b , c ; d , e f ;
//   not a separator            1 1 0 1 0 1 0 1 1 0
//   starts of field 1          1 0 0 0 0 1 0 0 0 0
//   their sum, at separators   0 0 1 0 0 0 1 0 0 0   the ends of field 1
//   delimiters, moved by one   0 0 0 1 0 0 0 1 0 0   the starts of field 2
HWY_INLINE uint64_t ends_of_field(uint64_t wanted, uint64_t open, uint64_t line_ends, uint64_t delimiters) {
  constexpr uint64_t kFewFields = 8;  // for which a branch would cost more than the steps that it saves
  const uint64_t separators = line_ends | delimiters;
  if (wanted == 0) return separators;
  uint64_t starts = line_ends << 1;
  for (uint64_t field = 1;; ++field) {
    if (field > kFewFields && starts == 0) field = open >= field ? std::min(open, wanted) : wanted;
    const uint64_t ends = (~separators + (starts | (field == open ? 1 : 0))) & separators;
    if (field == wanted) return ends;
    starts = (ends & delimiters) << 1;
  }
}

size_t fields_in_vectors(std::string_view text, FieldSearch& state, size_t& next,
                         std::span<FieldSearch::Bounds> fields) {
  FieldSearch search = state;
  size_t count = 0;
  size_t at = next;
  for (; at < text.size() && count + kSeparatorStride <= fields.size(); at += kSeparatorStride) {
    const uint64_t line_ends = bits_of(text, at, search.line_end);
    const uint64_t delimiters = bits_of(text, at, search.delimiter) & ~line_ends;
    const auto begin_after = [&](uint64_t earlier) {
      return earlier != 0 ? static_cast<int64_t>(at + std::bit_width(earlier)) : search.begin;
    };
    for (uint64_t ends = ends_of_field(search.wanted, search.field, line_ends, delimiters); ends != 0;
         ends &= ends - 1) {
      fields[count++] = {begin_after((line_ends | delimiters) & (ends - 1) & ~ends),
                         static_cast<int64_t>(at + std::countr_zero(ends))};
    }
    search.begin = begin_after(line_ends | delimiters);
    search.field = (line_ends != 0 ? 1 : search.field) +
                   hwy::PopCount(delimiters >> (std::bit_width(line_ends | 1) - 1));
  }
  state = search;
  next = at;
  return count;
}

// A byte is within quotes if an odd number of them stand up to it. That holds only without the quotes that
// are text, so the first that would open where none may is dropped, until there is no such quote.
void hide_in_vectors(std::string_view text, char delimiter, QuoteState& state, char* shape) {
  QuoteState now = state;
  for (size_t at = 0; at < text.size(); at += kSeparatorStride) {
    const uint64_t separators = bits_of(text, at, delimiter) | bits_of(text, at, '\n');
    uint64_t quotes = bits_of(text, at, '"');
    uint64_t inside = 0;
    for (uint64_t strays = 1; strays != 0; quotes ^= strays & -strays) {
      inside = quotes;
#pragma GCC unroll 6
      for (size_t shift = 1; shift < kSeparatorStride; shift *= 2) inside ^= inside << shift;
      inside ^= now.inside ? UINT64_MAX : 0;
      strays = quotes & inside & ~((separators | quotes) << 1 | (now.may_open ? 1 : 0));
    }
    const hn::CappedTag<uint8_t, kSeparatorStride> d;
    for (size_t lane = 0; lane < kSeparatorStride; lane += Lanes(d)) {
      const uint64_t hidden = (separators & inside) >> lane;
      const auto bytes = LoadU(d, reinterpret_cast<const uint8_t*>(text.data()) + at + lane);
      StoreU(IfThenElse(LoadMaskBits(d, reinterpret_cast<const uint8_t*>(&hidden)), Set(d, '"'), bytes), d,
             reinterpret_cast<uint8_t*>(shape) + at + lane);
    }
    const size_t last = std::min(text.size() - at, kSeparatorStride) - 1;
    const uint64_t closers = quotes & ~inside;
    const uint64_t followers = (closers << 1 | (now.has_closed ? 1 : 0)) & UINT64_MAX >> (63 - last);
    const bool has_stray = (followers & ~(separators | quotes | bits_of(text, at, '\r'))) != 0;
    now = {(inside >> last & 1) != 0, ((separators | quotes) >> last & 1) != 0, (closers >> last & 1) != 0,
           now.has_met_stray || has_stray};
  }
  state = now;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

size_t separators_in_bytes(std::string_view text, char separator, size_t& at, std::span<uint32_t> places) {
  size_t count = 0;
  for (; at < text.size() && count < places.size(); ++at) {
    places[count] = at;
    count += text[at] == separator ? 1 : 0;
  }
  return count;
}

size_t fields_in_bytes(std::string_view text, FieldSearch& search, size_t& at,
                       std::span<FieldSearch::Bounds> fields) {
  size_t count = 0;
  for (; at < text.size() && count < fields.size(); ++at) {
    if (text[at] != search.line_end && text[at] != search.delimiter) continue;
    if (search.field == search.wanted || search.wanted == 0)
      fields[count++] = {search.begin, static_cast<int64_t>(at)};
    search.field = text[at] == search.line_end ? 1 : search.field + 1;
    search.begin = static_cast<int64_t>(at + 1);
  }
  return count;
}

void hide_in_bytes(std::string_view text, char delimiter, QuoteState& state, char* shape) {
  for (size_t at = 0; at < text.size(); ++at) {
    const bool is_hidden = !state.step(text[at], delimiter) && (text[at] == delimiter || text[at] == '\n');
    shape[at] = is_hidden ? '"' : text[at];
  }
}

}  // namespace

void hide_quoted(std::string_view text, char delimiter, QuoteState& state, char* shape) {
  DMGREP_SIMD_DISPATCH(hide_in_vectors, hide_in_bytes)(text, delimiter, state, shape);
}

size_t find_separators(std::string_view text, char separator, size_t& at, std::span<uint32_t> places) {
  return DMGREP_SIMD_DISPATCH(separators_in_vectors, separators_in_bytes)(text, separator, at, places);
}

size_t find_fields(std::string_view text, FieldSearch& search, size_t& at,
                   std::span<FieldSearch::Bounds> fields) {
  return DMGREP_SIMD_DISPATCH(fields_in_vectors, fields_in_bytes)(text, search, at, fields);
}

}  // namespace dmgrep
#endif
