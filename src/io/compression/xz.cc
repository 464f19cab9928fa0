#include <lzma.h>

#include <algorithm>
#include <new>

#include "io/compression/codec.h"

namespace dmgrep {
namespace {

class XzCodec : public Codec {
 public:
  explicit XzCodec(WindowMemory& memory) : memory_(memory) {}
  ~XzCodec() override { lzma_end(&stream_); }

  // The library stops at a block that needs more than its limit, and goes on once that is raised.
  bool begin_frame(Lookahead& /*input*/) override {
    if (lzma_stream_decoder(&stream_, std::max<uint64_t>(memory_.bytes(), 1), LZMA_TELL_UNSUPPORTED_CHECK) !=
        LZMA_OK) {
      throw std::bad_alloc();
    }
    return true;
  }

  Step step(std::string_view input, std::span<char> output) override {
    stream_.next_in = reinterpret_cast<const uint8_t*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<uint8_t*>(output.data());
    stream_.avail_out = output.size();
    lzma_ret result = lzma_code(&stream_, LZMA_RUN);
    while (result == LZMA_MEMLIMIT_ERROR && stream_.avail_out == output.size()) {
      memory_.hold(lzma_memusage(&stream_));
      lzma_memlimit_set(&stream_, memory_.bytes());
      result = lzma_code(&stream_, LZMA_RUN);
    }
    if (result == LZMA_MEM_ERROR) throw std::bad_alloc();
    Step done{input.size() - stream_.avail_in, output.size() - stream_.avail_out, result == LZMA_STREAM_END};
    explain(result, done);
    return done;
  }

 private:
  static void explain(lzma_ret result, Step& step) {
    switch (result) {
      case LZMA_OK:
      case LZMA_STREAM_END:
      case LZMA_BUF_ERROR:
      case LZMA_MEMLIMIT_ERROR:
        break;
      case LZMA_UNSUPPORTED_CHECK:
        step.note = "has an unsupported type of integrity check, so damage to it would go unnoticed";
        break;
      case LZMA_OPTIONS_ERROR:
        step.refusal = "uses a filter or option that this build lacks; try a newer xz, as --pre 'xz -dc'";
        break;
      default:
        step.damage = "invalid block or wrong checksum";
    }
  }

  WindowMemory& memory_;
  lzma_stream stream_ = LZMA_STREAM_INIT;
};

bool starts_xz_frame(Lookahead& input) { return input.starts_with({"\xFD\x37zXZ\0", 6}); }

std::unique_ptr<Codec> make_xz_codec(WindowMemory& memory) { return std::make_unique<XzCodec>(memory); }

}  // namespace

const Compression kXz{"xz", starts_xz_frame, make_xz_codec, nullptr};

}  // namespace dmgrep
