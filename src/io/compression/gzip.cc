#include <array>

#include "base/bytes.h"
#include "io/compression/codec.h"
#include "io/compression/inflater.h"

namespace dmgrep {
namespace {

// A member's header, as in RFC 1952.
constexpr std::string_view kMagic = "\x1F\x8B\x08";
constexpr size_t kFixedHeaderSize = 10;
constexpr size_t kFlagsOffset = 3;
constexpr uint8_t kHasHeaderChecksum = 2;
constexpr uint8_t kHasExtraField = 4;
constexpr uint8_t kHasName = 8;
constexpr uint8_t kHasComment = 16;
constexpr uint8_t kReservedFlags = 0xE0;  // might announce a further field, so a reader must not go on
// A BGZF member gives its own size, less one, in an extra field named BC.
constexpr std::string_view kSizeField{"\6\0BC\2\0", 6};

bool skip_bytes(Lookahead& input, size_t count) {
  while (count > input.bytes().size()) {
    count -= input.bytes().size();
    input.skip(input.bytes().size());
    if (!input.fill()) return false;
  }
  input.skip(count);
  return true;
}

bool skip_extra_field(Lookahead& input) {
  return input.require(2) && skip_bytes(input, 2 + load_word<uint16_t>(input.bytes().data()));
}

bool skip_string(Lookahead& input) {
  while (input.bytes().find('\0') == std::string_view::npos) {
    input.skip(input.bytes().size());
    if (!input.fill()) return false;
  }
  input.skip(input.bytes().find('\0') + 1);
  return true;
}

class GzipCodec : public Codec {
 public:
  bool begin_frame(Lookahead& input) override {
    if (!input.require(kFixedHeaderSize)) return false;
    const auto lacks = [flags = input.bytes()[kFlagsOffset]](uint8_t flag) { return (flags & flag) == 0; };
    input.skip(kFixedHeaderSize);
    inflater_.reset();
    has_reserved_flag_ = !lacks(kReservedFlags);
    if (has_reserved_flag_) return true;
    is_bgzf_ = !lacks(kHasExtraField) && input.starts_with(kSizeField);
    is_empty_ = true;
    return (lacks(kHasExtraField) || skip_extra_field(input)) && (lacks(kHasName) || skip_string(input)) &&
           (lacks(kHasComment) || skip_string(input)) && (lacks(kHasHeaderChecksum) || skip_bytes(input, 2));
  }

  Step step(std::string_view input, std::span<char> output) override {
    if (has_reserved_flag_) return {.damage = "a reserved flag is set in its header"};
    const Step done = inflater_.step(input, output);
    is_empty_ = is_empty_ && done.produced == 0;
    return done;
  }

  // The end marker is an empty member.
  std::string_view doubt_at_end() const override {
    return is_bgzf_ && !is_empty_ ? "lacks the end marker of BGZF, so the file may be cut short" : "";
  }

 private:
  Inflater inflater_;
  bool has_reserved_flag_ = false;
  bool is_bgzf_ = false;
  bool is_empty_ = true;
};

bool starts_gzip_frame(Lookahead& input) {
  return input.starts_with(kMagic) || input.bytes() == kMagic.substr(0, 2);  // or cut off in the magic
}

std::optional<uint64_t> find_gzip_frame_end(const Storage& file, uint64_t offset) {
  std::array<char, kFixedHeaderSize + kSizeField.size() + 2> bytes{};
  const std::string_view header(bytes.data(), file.read_at(offset, bytes));
  if (header.size() < bytes.size() || !header.starts_with(kMagic) || header[kFlagsOffset] != kHasExtraField ||
      !header.substr(kFixedHeaderSize).starts_with(kSizeField)) {
    return std::nullopt;
  }
  return offset + load_word<uint16_t>(&bytes[bytes.size() - 2]) + 1;
}

std::unique_ptr<Codec> make_gzip_codec(WindowMemory& /*memory*/) { return std::make_unique<GzipCodec>(); }

}  // namespace

const Compression kGzip{"gzip", starts_gzip_frame, make_gzip_codec, find_gzip_frame_end};

}  // namespace dmgrep
