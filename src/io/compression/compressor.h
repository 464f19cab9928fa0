#pragma once

#include <memory>
#include <string_view>

#include "io/output.h"

namespace dmgrep {

// Writes one compressed stream.
class Compressor {
 public:
  virtual ~Compressor() = default;

  // Until a call with `is_last`, what has been written is a stream that is cut short.
  virtual void compress(std::string_view bytes, bool is_last, Output& output) = 0;
};

// Both favour speed, so as to keep up with a search, and take under 2 MiB.
std::unique_ptr<Compressor> make_gzip_compressor();
std::unique_ptr<Compressor> make_zstd_compressor();

}  // namespace dmgrep
