#define ZSTD_STATIC_LINKING_ONLY  // for ZSTD_getFrameHeader
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <new>

#include "base/bytes.h"
#include "io/compression/codec.h"

namespace dmgrep {
namespace {

// The decoder's tables and its buffers for single blocks.
constexpr uint64_t kOverhead = 640 * kKiB;
// A frame longer than this is most likely the file's only one, and not worth walking to its end.
constexpr uint64_t kLongestWalk = 32 * kMiB;

uint64_t memory_for(const ZSTD_frameHeader& header) {
  if (header.frameType == ZSTD_skippableFrame) return kOverhead;
  return kOverhead + std::min<uint64_t>(header.windowSize, header.frameContentSize);
}

// Releases before 0.8 had formats of their own. The library may be built without them, and does not say how
// much memory they need.
bool starts_legacy_frame(Lookahead& input) {
  if (input.starts_with("\xFD\x2F\xB5\x1E")) return true;  // 0.1
  if (input.bytes().empty() || input.bytes()[0] < 0x22 || input.bytes()[0] > 0x27) return false;
  return input.starts_with(std::string{input.bytes()[0]} + "\xB5\x2F\xFD");  // 0.2 to 0.7
}

class ZstdCodec : public Codec {
 public:
  explicit ZstdCodec(WindowMemory& memory) : memory_(memory) {
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_WINDOWLOG_MAX);
  }

  bool begin_frame(Lookahead& input) override {
    if (starts_legacy_frame(input))
      return refuse("is in a legacy format, from before zstd 0.8; try --pre 'zstd -dc'");
    ZSTD_frameHeader header{};
    for (;;) {
      const size_t wanted = ZSTD_getFrameHeader(&header, input.bytes().data(), input.bytes().size());
      if (ZSTD_getErrorCode(wanted) == ZSTD_error_frameParameter_windowTooLarge) {
        return refuse("needs a window of over 2 GiB, which the zstd library does not support");
      }
      if (ZSTD_isError(wanted)) return true;  // step() reports it
      if (wanted == 0) break;
      if (!input.require(wanted)) return false;
    }
    if (header.frameType == ZSTD_frame && header.dictID != 0) {
      return refuse("needs the dictionary that it was compressed with, whose ID is " +
                    std::to_string(header.dictID) + "; try --pre 'zstd -dc -D DICTIONARY'");
    }
    is_at_first_block_ = true;
    if (memory_for(header) > memory_.bytes()) memory_.hold(memory_for(header));
    return true;
  }

  // A call that fails does not say what it wrote, so no call both decodes and writes.
  Step step(std::string_view input, std::span<char> output) override {
    if (!refusal_.empty()) return {.refusal = refusal_};
    if (may_hold_output_) {
      const Step written = call({}, output);
      may_hold_output_ = written.produced == output.size() && !written.frame_ended;
      if (written.produced != 0 || written.frame_ended || !written.damage.empty()) return written;
    }
    if (input.empty()) return {};
    Step decoded = call(input, output.first(0));
    // The library keeps back a frame's last byte of input until all its output is taken.
    if (decoded.consumed == 0 && !decoded.frame_ended && decoded.damage.empty()) decoded = call({}, output);
    may_hold_output_ = !decoded.frame_ended;
    return decoded;
  }

 private:
  bool refuse(std::string reason) {
    refusal_ = std::move(reason);
    return true;  // step() reports it
  }

  // A frame need not say that it has a dictionary, and then fails at the first reference to it.
  std::string_view describe_damage(size_t result) const {
    const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
    const bool may_lack_dictionary = is_at_first_block_ && (code == ZSTD_error_corruption_detected ||
                                                            code == ZSTD_error_dictionary_corrupted);
    return may_lack_dictionary ? "unless it needs a dictionary; then try --pre 'zstd -dc -D DICTIONARY'"
                               : ZSTD_getErrorName(result);
  }

  Step call(std::string_view input, std::span<char> output) {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output.data(), output.size(), 0};
    const size_t result = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(result)) return {.damage = describe_damage(result)};
    is_at_first_block_ &= out.pos == 0;
    return {.consumed = in.pos, .produced = out.pos, .frame_ended = result == 0};
  }

  WindowMemory& memory_;
  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  bool may_hold_output_ = false;
  bool is_at_first_block_ = false;
  std::string refusal_;
};

bool starts_zstd_frame(Lookahead& input) {
  if (input.starts_with("\x28\xB5\x2F\xFD") || starts_legacy_frame(input)) return true;
  // A skippable frame, which pzstd puts first, starts with any byte from 0x50 to 0x5F.
  if (input.bytes().empty() || (input.bytes()[0] & 0xF0) != 0x50) return false;
  const std::array<char, 4> magic{input.bytes()[0], 0x2A, 0x4D, 0x18};
  return input.starts_with({magic.data(), magic.size()});
}

// Steps from block to block (RFC 8878, 3.1.1.2).
std::optional<uint64_t> find_zstd_frame_end(const Storage& file, uint64_t offset) {
  constexpr size_t kBlockHeaderSize = 3;
  constexpr uint32_t kRunBlock = 1;
  std::array<char, ZSTD_FRAMEHEADERSIZE_MAX> bytes{};
  ZSTD_frameHeader header{};
  if (ZSTD_getFrameHeader(&header, bytes.data(), file.read_at(offset, bytes)) != 0) return std::nullopt;
  if (header.frameType == ZSTD_skippableFrame)
    return offset + ZSTD_SKIPPABLEHEADERSIZE + header.frameContentSize;
  if (memory_for(header) > WindowMemory::kAllowance) return std::nullopt;
  for (uint64_t position = offset + header.headerSize; position - offset < kLongestWalk;) {
    if (file.read_at(position, {bytes.data(), kBlockHeaderSize}) < kBlockHeaderSize) break;
    const uint32_t block = load_word<uint32_t>(bytes.data()) & 0xFFFFFF;
    position += kBlockHeaderSize + ((block >> 1 & 3) == kRunBlock ? 1 : block >> 3);
    if ((block & 1) != 0) return position + (header.checksumFlag != 0 ? 4 : 0);
  }
  return std::nullopt;
}

std::unique_ptr<Codec> make_zstd_codec(WindowMemory& memory) { return std::make_unique<ZstdCodec>(memory); }

}  // namespace

const Compression kZstd{"zstd", starts_zstd_frame, make_zstd_codec, find_zstd_frame_end};

}  // namespace dmgrep
