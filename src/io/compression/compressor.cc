#include "io/compression/compressor.h"

#ifdef DMGREP_USE_ZLIB
#include <zlib.h>
#else
#include <isa-l/igzip_lib.h>
#endif
#include <zstd.h>

#include <new>

namespace dmgrep {
namespace {

// zlib and ISA-L name their streams' fields alike. `step` returns whether the stream has ended.
template <class Stream, class Step>
void deflate_all(Stream& stream, std::string_view bytes, bool is_last, Output& output, Step step) {
  stream.next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uint32_t>(bytes.size());
  for (bool has_ended = false; is_last ? !has_ended : stream.avail_in != 0;) {
    stream.next_out = reinterpret_cast<uint8_t*>(output.reserve(Output::kMaxReserve));
    stream.avail_out = Output::kMaxReserve;
    has_ended = step();
    output.commit(reinterpret_cast<char*>(stream.next_out));
  }
}

#ifdef DMGREP_USE_ZLIB

class GzipCompressor : public Compressor {
 public:
  GzipCompressor() {
    constexpr int kWriteGzip = 16;
    if (deflateInit2(&stream_, 2, Z_DEFLATED, MAX_WBITS + kWriteGzip, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
      throw std::bad_alloc();
  }
  GzipCompressor(const GzipCompressor&) = delete;
  ~GzipCompressor() override { deflateEnd(&stream_); }

  void compress(std::string_view bytes, bool is_last, Output& output) override {
    deflate_all(stream_, bytes, is_last, output,
                [&] { return deflate(&stream_, is_last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_END; });
  }

 private:
  z_stream stream_{};
};

#else

class GzipCompressor : public Compressor {
 public:
  GzipCompressor() {
    isal_deflate_init(&stream_);
    stream_.gzip_flag = IGZIP_GZIP;
    stream_.level = 2;
    stream_.level_buf = tables_.data();
    stream_.level_buf_size = tables_.size();
  }

  void compress(std::string_view bytes, bool is_last, Output& output) override {
    stream_.end_of_stream = is_last ? 1 : 0;
    deflate_all(stream_, bytes, is_last, output, [&] {
      if (isal_deflate(&stream_) != COMP_OK) throw Error("cannot compress with gzip");
      return stream_.internal_state.state == ZSTATE_END;
    });
  }

 private:
  isal_zstream stream_{};
  Array<uint8_t> tables_{ISAL_DEF_LVL2_DEFAULT};
};

#endif

class ZstdCompressor : public Compressor {
 public:
  ZstdCompressor() {
    constexpr int kWindowLog = 18;
    if (!context_) throw std::bad_alloc();
    checked(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_windowLog, kWindowLog));
    checked(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1));
  }

  void compress(std::string_view bytes, bool is_last, Output& output) override {
    ZSTD_inBuffer in{bytes.data(), bytes.size(), 0};
    for (size_t left = 1; is_last ? left != 0 : in.pos < in.size;) {
      char* room = output.reserve(Output::kMaxReserve);
      ZSTD_outBuffer out{room, Output::kMaxReserve, 0};
      left = checked(ZSTD_compressStream2(context_.get(), &out, &in, is_last ? ZSTD_e_end : ZSTD_e_continue));
      output.commit(room + out.pos);
    }
  }

 private:
  static size_t checked(size_t result) {
    if (ZSTD_isError(result) != 0) throw Error("cannot compress with zstd", ZSTD_getErrorName(result));
    return result;
  }

  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
};

}  // namespace

std::unique_ptr<Compressor> make_gzip_compressor() { return std::make_unique<GzipCompressor>(); }
std::unique_ptr<Compressor> make_zstd_compressor() { return std::make_unique<ZstdCompressor>(); }

}  // namespace dmgrep
