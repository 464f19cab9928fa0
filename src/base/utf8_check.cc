#include "base/utf8_check.h"

#include "base/simd_targets.h"
#include "base/unicode.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/utf8_check.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Judges each byte by the three before it, which must exist, and stops at the vector with the first fault.
size_t skip_valid_vectors(const uint8_t* text, size_t at, size_t size) {
  const hn::ScalableTag<uint8_t> d;
  const hn::ScalableTag<int8_t> signed_d;
  for (; at + Lanes(d) <= size; at += Lanes(d)) {
    const auto bytes = LoadU(d, text + at);
    const auto third_last = LoadU(d, text + at - 3);
    if (AllFalse(signed_d, BitCast(signed_d, bytes | third_last) < Zero(signed_d))) continue;
    const auto last = LoadU(d, text + at - 1);
    const auto announced = SaturatedSub(last, Set(d, 0xBF)) |
                           SaturatedSub(LoadU(d, text + at - 2), Set(d, 0xDF)) |
                           SaturatedSub(third_last, Set(d, 0xEF));
    const auto is_in_place = Xor(announced == Zero(d), (bytes & Set(d, 0xC0)) == Set(d, 0x80));
    // Overlong forms, surrogates and codes past the last.
    const auto is_no_lead = Or((bytes & Set(d, 0xFE)) == Set(d, 0xC0), bytes > Set(d, 0xF4));
    const auto bad_lead_of_three = IfThenElse(TestBit(bytes, Set(d, 0x20)), Set(d, 0xED), Set(d, 0xE0));
    const auto bad_lead_of_four = IfThenElse((bytes & Set(d, 0x30)) == Zero(d), Set(d, 0xF0), Set(d, 0xF4));
    const auto is_no_code = Or(is_no_lead, Or(last == bad_lead_of_three, last == bad_lead_of_four));
    if (!AllTrue(d, AndNot(is_no_code, is_in_place))) break;
  }
  return at;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

size_t skip_no_vectors(const uint8_t* /*text*/, size_t at, size_t /*size*/) { return at; }

// Stops at the first character that is invalid, or that starts at or after `to`.
size_t skip_valid_characters(std::string_view text, size_t at, size_t to) {
  while (at < to) {
    const Character next = first_character(text.substr(at), true);
    if (!next.valid()) break;
    at += next.length;
  }
  return at;
}

}  // namespace

size_t valid_utf8_length(std::string_view text) {
  constexpr size_t kContext = kMaxUtf8Length - 1;
  size_t at = skip_valid_characters(text, 0, std::min(kContext, text.size()));
  if (at < kContext) return at;
  const auto kernel = DMGREP_SIMD_DISPATCH(skip_valid_vectors, skip_no_vectors);
  at = kernel(reinterpret_cast<const uint8_t*>(text.data()), at, text.size());
  return skip_valid_characters(text, at - unfinished_character_length(text.substr(0, at)), text.size());
}

}  // namespace dmgrep
#endif
