#include "record/plain_fastq.h"

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "record/plain_fastq.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Moves `at` to the next byte whose value is `limit` or less. False if that is in no whole vector.
HWY_INLINE bool skip_bytes_above(uint8_t limit, const char* text, size_t size, size_t& at) {
  const hn::ScalableTag<uint8_t> d;
  for (; at + Lanes(d) <= size; at += Lanes(d)) {
    const auto found = LoadU(d, reinterpret_cast<const uint8_t*>(text + at)) < Set(d, limit + 1);
    if (AllFalse(d, found)) continue;
    at += FindKnownFirstTrue(d, found);
    return true;
  }
  return false;
}

HWY_INLINE bool skip_plain_line(const char* text, size_t size, size_t& at) {
  while (text[at] != '\n') {
    if (text[at++] == '\r' || !skip_bytes_above('\r', text, size, at)) return false;
  }
  ++at;
  return true;
}

PlainFastq read_plain_fastq(const char* text, size_t size, char* out) {
  size_t at = 1;
  if (!skip_bytes_above(' ', text, size, at) || at == 1) return {};
  const size_t name_size = at - 1;
  if (!skip_plain_line(text, size, at)) return {};

  const hn::ScalableTag<int8_t> d;
  size_t letters = 0;
  for (;; letters += Lanes(d)) {
    if (at + letters + Lanes(d) + 2 > size) return {};
    const auto bytes = LoadU(d, reinterpret_cast<const int8_t*>(text + at + letters));
    StoreU(bytes, d, reinterpret_cast<int8_t*>(out + letters));
    const auto others = bytes + Set(d, INT8_MAX - 'z') < Set(d, 'A' + INT8_MAX - 'z');  // the rest wrap round
    if (AllFalse(d, others)) continue;
    letters += FindKnownFirstTrue(d, others);
    break;
  }
  at += letters + 2;
  if (letters == 0 || text[at - 2] != '\n' || text[at - 1] != '+' || !skip_plain_line(text, size, at))
    return {};

  const size_t end = at + letters;
  if (!skip_bytes_above(' ', text, size, at) || at != end || text[end] != '\n') return {};
  return {end + 1, static_cast<uint32_t>(name_size), static_cast<uint32_t>(letters)};
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

// The scalar twin is the reader's state machine, which gets every record that is declined.
PlainFastq decline_fastq(const char* /*text*/, size_t /*size*/, char* /*out*/) { return {}; }

}  // namespace

PlainFastqKernel plain_fastq_kernel() { return DMGREP_SIMD_DISPATCH(read_plain_fastq, decline_fastq); }

}  // namespace dmgrep
#endif
