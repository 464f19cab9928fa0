#include "base/case_folder.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/case_folder.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Looks one byte past `size`. Returns how far it came.
size_t lower_and_mark_vectors(const uint8_t* text, size_t size, const uint8_t* may_change, uint8_t* out,
                              uint64_t* marks) {
  const hn::ScalableTag<uint8_t> d;
  constexpr uint8_t kGroupBits[16] = {1, 2, 4, 8, 16, 32, 64, 128};
  const auto from_c0 = LoadDup128(d, may_change);
  const auto from_d0 = LoadDup128(d, may_change + 16);
  const auto from_e0 = LoadDup128(d, may_change + 32);
  const auto group_bits = LoadDup128(d, kGroupBits);
  size_t at = 0;
  for (; at + Lanes(d) <= size; at += Lanes(d)) {
    const auto bytes = LoadU(d, text + at);
    StoreU(bytes | IfThenElseZero(bytes - Set(d, 'A') < Set(d, 26), Set(d, 0x20)), d, out + at);
    if (AllFalse(d, TestBit(bytes, Set(d, 0x80)))) continue;
    const auto low = bytes & Set(d, 15);
    const auto row = bytes & Set(d, 0xF0);
    const auto groups = IfThenElseZero(row == Set(d, 0xC0), TableLookupBytes(from_c0, low)) |
                        IfThenElseZero(row == Set(d, 0xD0), TableLookupBytes(from_d0, low)) |
                        IfThenElseZero(row == Set(d, 0xE0), TableLookupBytes(from_e0, low)) |
                        VecFromMask(d, row == Set(d, 0xF0));
    const auto group = TableLookupBytes(group_bits, hn::ShiftRight<3>(LoadU(d, text + at + 1)) & Set(d, 7));
    StoreMaskBits(d, TestBit(groups, group), reinterpret_cast<uint8_t*>(marks) + at / 8);
  }
  return at;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

constexpr uint8_t kFirstLead = 0xC0;
// The rest of a stretch is done again after a character that changes its length.
constexpr size_t kLongestStretch = 2048;
constexpr size_t kShortestStretch = 32;

uint8_t group_bit(char second_byte) { return 1U << (static_cast<uint8_t>(second_byte) >> 3 & 7); }

size_t lower_and_mark_none(const uint8_t* /*text*/, size_t /*size*/, const uint8_t* /*may_change*/,
                           uint8_t* /*out*/, uint64_t* /*marks*/) {
  return 0;
}

// Copies the first `size` bytes with ASCII folded, and sets the bits of those that may start another change.
void lower_and_mark(std::string_view text, size_t size, const uint8_t* may_change, char* out,
                    uint64_t* marks) {
  const auto kernel = DMGREP_SIMD_DISPATCH(lower_and_mark_vectors, lower_and_mark_none);
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  std::fill_n(marks, words_for(size), 0);
  size_t at =
      kernel(bytes, std::min(size, text.size() - 1), may_change, reinterpret_cast<uint8_t*>(out), marks);
  for (; at < size; ++at) {
    out[at] = static_cast<char>(bytes[at] >= 'A' && bytes[at] <= 'Z' ? bytes[at] | 0x20 : bytes[at]);
    if (bytes[at] >= kFirstLead && at + 1 < text.size() &&
        (may_change[bytes[at] - kFirstLead] & group_bit(text[at + 1])) != 0)
      set_bit(marks, at);
  }
}

}  // namespace

CaseFolder::Folding CaseFolder::learn(Character character, std::string_view text) {
  if (!character.valid()) return {};
  if (character.length < kMaxUtf8Length) examine_group(character, text);
  const char32_t code = fold_case(character.code);
  Folding folding{code != character.code, static_cast<uint8_t>(character.length)};
  folding.length = encode_utf8(code, folding.bytes.data());
  return folding;
}

void CaseFolder::examine_group(Character member, std::string_view text) {
  const size_t lead = static_cast<uint8_t>(text[0]) - kFirstLead;
  const uint8_t group = group_bit(text[1]);
  if ((std::exchange(examined_[lead], examined_[lead] | group) & group) != 0) return;
  const char32_t count = member.length == 2 ? 8 : 8 * 64;
  for (char32_t code = member.code / count * count, end = code + count; code < end; ++code) {
    if (fold_case(code) != code) return;
  }
  may_change_[lead] &= ~group;
}

size_t CaseFolder::fold(std::string_view text, char* out, Resized resized) {
  if (!utf8_) {
    lower_ascii(text, out);
    return text.size();
  }
  size_t read = 0;
  size_t written = 0;
  std::array<uint64_t, kLongestStretch / 64> marks;
  // Returns false at a character that changes its length.
  const auto fold_stretch = [&](size_t size) {
    const std::string_view rest = text.substr(read);
    char* copy = out + written;
    lower_and_mark(rest, size, may_change_.data(), copy, marks.data());
    for (size_t index = 0, words = words_for(size); index < words; ++index) {
      for (uint64_t word = marks[index]; word != 0; word &= word - 1) {
        const size_t at = index * 64 + std::countr_zero(word);
        const std::string_view here(rest.data() + at, rest.size() - at);
        const Folding& folded = recent_.get(here, [&](Character next) { return learn(next, here); });
        if (!folded.changes) continue;
        for (size_t byte = 0; byte < folded.length; ++byte) copy[at + byte] = folded.bytes[byte];
        size = std::max(size, at + folded.old_length);
        if (folded.length == folded.old_length) continue;
        resized(read += at + folded.old_length, written += at + folded.length);
        return false;
      }
    }
    read += size;
    written += size;
    return true;
  };
  for (size_t stretch = kLongestStretch; read < text.size();) {
    const bool is_whole = fold_stretch(std::min(stretch, text.size() - read));
    stretch = is_whole ? std::min(2 * stretch, kLongestStretch) : kShortestStretch;
  }
  return written;
}

}  // namespace dmgrep
#endif
