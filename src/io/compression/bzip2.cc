#include <bzlib.h>

#include <new>
#include <string>

#include "io/compression/codec.h"

namespace dmgrep {
namespace {

// "BZh" and a digit, the block size in units of 100,000 bytes.
constexpr size_t kHeaderSize = 4;

class Bzip2Codec : public Codec {
 public:
  explicit Bzip2Codec(WindowMemory& memory) : memory_(memory) {}
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  bool begin_frame(Lookahead& input) override {
    BZ2_bzDecompressEnd(&stream_);
    const uint64_t needed = 100'000 + 400'000 * (input.bytes()[kHeaderSize - 1] - '0');  // from bzip2(1)
    if (needed > memory_.bytes()) memory_.hold(needed);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
    return true;
  }

  Step step(std::string_view input, std::span<char> output) override {
    stream_.next_in = const_cast<char*>(input.data());
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(output.size());
    const int result = BZ2_bzDecompress(&stream_);
    if (result == BZ_MEM_ERROR) throw std::bad_alloc();
    return {input.size() - stream_.avail_in, output.size() - stream_.avail_out, result == BZ_STREAM_END,
            result < 0 ? "invalid block or wrong checksum" : ""};
  }

 private:
  WindowMemory& memory_;
  bz_stream stream_{};
};

// The header and the first block's magic are all printable. What tells them from text that quotes them is
// the byte after the block's checksum: the top of an index below 900,000, and so at most 6.
bool starts_bzip2_frame(Lookahead& input) {
  constexpr size_t kIndexOffset = 14;
  if (!input.starts_with("BZh") || !input.require(kHeaderSize)) return false;
  const std::string header(input.bytes().substr(0, kHeaderSize));
  if (header.back() < '1' || header.back() > '9') return false;
  if (input.starts_with(header + "\x17\x72\x45\x38\x50\x90")) return true;  // an empty stream
  if (!input.starts_with(header + "1AY&SY")) return false;
  if (!input.require(kIndexOffset + 1)) return !input.bytes().ends_with('\n');
  return (input.bytes()[kIndexOffset] & 0x7F) <= 6;
}

std::unique_ptr<Codec> make_bzip2_codec(WindowMemory& memory) { return std::make_unique<Bzip2Codec>(memory); }

}  // namespace

const Compression kBzip2{"bzip2", starts_bzip2_frame, make_bzip2_codec, nullptr};

}  // namespace dmgrep
