#include "io/compression/inflater.h"

#ifdef DMGREP_USE_ZLIB
#include <zlib.h>
#else
#include <isa-l/igzip_lib.h>
#endif

#include <array>
#include <new>

namespace dmgrep {
namespace {

// Both libraries name these fields alike.
template <class Stream>
void set_buffers(Stream& stream, std::string_view input, std::span<char> output) {
  stream.next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(input.data()));
  stream.avail_in = static_cast<uint32_t>(input.size());
  stream.next_out = reinterpret_cast<uint8_t*>(output.data());
  stream.avail_out = static_cast<uint32_t>(output.size());
}

}  // namespace

#ifdef DMGREP_USE_ZLIB

struct Inflater::State : z_stream {};

Inflater::Inflater() : state_(std::make_unique<State>()) {
  constexpr int kExpectGzip = 16;
  if (inflateInit2(state_.get(), MAX_WBITS + kExpectGzip) != Z_OK) throw std::bad_alloc();
}

Inflater::~Inflater() { inflateEnd(state_.get()); }

// zlib checks a trailer only if it has seen a header, so it is given the plainest one.
void Inflater::reset() {
  constexpr std::array<char, 10> kHeader{'\x1F', '\x8B', Z_DEFLATED};
  std::array<char, 1> unused{};
  inflateReset(state_.get());
  step({kHeader.data(), kHeader.size()}, unused);
}

Codec::Step Inflater::step(std::string_view input, std::span<char> output) {
  set_buffers(*state_, input, output);
  const int result = inflate(state_.get(), Z_NO_FLUSH);
  if (result == Z_MEM_ERROR) throw std::bad_alloc();
  return {input.size() - state_->avail_in, output.size() - state_->avail_out, result == Z_STREAM_END,
          result == Z_DATA_ERROR ? state_->msg : ""};
}

#else

struct Inflater::State : inflate_state {};

Inflater::Inflater() : state_(std::make_unique_for_overwrite<State>()) {}

Inflater::~Inflater() = default;

void Inflater::reset() {
  isal_inflate_init(state_.get());
  state_->crc_flag = ISAL_GZIP_NO_HDR_VER;
}

Codec::Step Inflater::step(std::string_view input, std::span<char> output) {
  set_buffers(*state_, input, output);
  const int result = isal_inflate(state_.get());
  Codec::Step done{input.size() - state_->avail_in, output.size() - state_->avail_out,
                   state_->block_state == ISAL_BLOCK_FINISH};
  if (result < 0) done.damage = result == ISAL_INCORRECT_CHECKSUM ? "wrong checksum" : "invalid block";
  return done;
}

#endif

}  // namespace dmgrep
