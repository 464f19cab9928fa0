#include "overlap/text/strand.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/bytes.h"

namespace dmgrep {
namespace {

// Blocks start small, as most agreements are short.
template <bool kForwards>
uint64_t agreement(const Strand& one, uint64_t in_one, const Strand& other, uint64_t in_other,
                   uint64_t limit) {
  std::array<char, 16 * kKiB> ones;
  std::array<char, ones.size()> others;
  uint64_t done = 0;
  while (done < limit) {
    const uint64_t size = std::min<uint64_t>({limit - done, done + 256, ones.size()});
    const auto block_at = [&](uint64_t place) {
      return kForwards ? Range{place + done, place + done + size} : Range{place - done - size, place - done};
    };
    one.copy(block_at(in_one), ones.data());
    other.copy(block_at(in_other), others.data());
    const size_t same = kForwards ? common_prefix_length(ones.data(), others.data(), size)
                                  : common_suffix_length(ones.data() + size, others.data() + size, size);
    done += same;
    if (same < size) break;
  }
  return done;
}

// Only C and G have the bit of value 2, and XOR with both letters of a pair turns each into the other:
//
//   A 01000001   T 01010100   A ^ T 00010101
//   C 01000011   G 01000111   C ^ G 00000100
uint64_t complement_each_byte(uint64_t bases) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  return bases ^ kOnes * ('A' ^ 'T') ^ (bases >> 1 & kOnes) * ('A' ^ 'T' ^ 'C' ^ 'G');
}

}  // namespace

void StoredText::copy(Range range, char* out) const {
  holds(range) ? held.view(range).copy(out, range.size())
               : storage->read_at(range.begin, {out, range.size()});
}

std::string StoredText::string(Range range) const {
  std::string bytes(range.size(), '\0');
  copy(range, bytes.data());
  return bytes;
}

void Strand::copy(Range range, char* out) const {
  const Range in_text = flip(range);
  if (is_reverse && text.holds(in_text)) return reverse_complement_bases(text.held.view(in_text), out);
  text.copy(in_text, out);
  if (is_reverse) reverse_complement_bases({out, range.size()}, out);
}

TextSlice StrandReader::read(Range range) {
  if (!strand_.is_reverse && strand_.text.holds(range)) return {strand_.text.held.view(range), range.begin};
  if (range.begin < buffered_.begin || range.end > buffered_.end) {
    buffered_ = {range.begin, std::clamp(range.begin + kBlockSize, range.end, strand_.extent.end)};
    if (buffered_.size() > buffer_.size()) {
      buffer_.release();
      buffer_ = buffered_.size() <= 2 * kBlockSize
                    ? Array<char>(buffered_.size())
                    : Array<char>(budget_, "this --min-length", buffered_.size());
    }
    strand_.copy(buffered_, buffer_.data());
  }
  return {{buffer_.data() + (range.begin - buffered_.begin), range.size()}, range.begin};
}

uint64_t agreement_after(const Strand& one, uint64_t in_one, const Strand& other, uint64_t in_other,
                         uint64_t limit) {
  return agreement<true>(one, in_one, other, in_other, limit);
}

uint64_t agreement_before(const Strand& one, uint64_t in_one, const Strand& other, uint64_t in_other,
                          uint64_t limit) {
  return agreement<false>(one, in_one, other, in_other, limit);
}

size_t common_suffix_length(const char* one_end, const char* other_end, size_t limit) {
  size_t length = 0;
  for (; length + 8 <= limit; length += 8) {
    const uint64_t different =
        load_word<uint64_t>(one_end - length - 8) ^ load_word<uint64_t>(other_end - length - 8);
    if (different != 0) return length + std::countl_zero(different) / 8;
  }
  while (length < limit && *(one_end - length - 1) == *(other_end - length - 1)) ++length;
  return length;
}

// From both ends to the middle, so that it works in place.
void reverse_complement_bases(std::string_view bases, char* out) {
  size_t front = 0;
  size_t back = bases.size();
  for (; back - front >= 16; front += 8, back -= 8) {
    const uint64_t first = __builtin_bswap64(complement_each_byte(load_word<uint64_t>(&bases[front])));
    const uint64_t last = __builtin_bswap64(complement_each_byte(load_word<uint64_t>(&bases[back - 8])));
    std::memcpy(out + front, &last, 8);
    std::memcpy(out + back - 8, &first, 8);
  }
  for (; front < back; ++front, --back) {
    const auto first = static_cast<char>(complement_each_byte(static_cast<uint8_t>(bases[front])));
    out[front] = static_cast<char>(complement_each_byte(static_cast<uint8_t>(bases[back - 1])));
    out[back - 1] = first;
  }
}

}  // namespace dmgrep
