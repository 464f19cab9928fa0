#pragma once

#include <memory>

#include "io/compression/codec.h"

namespace dmgrep {

// Decodes what follows a gzip member's header: the deflate data, and the checksum and length that end it.
// Uses ISA-L, or zlib in a build that defines DMGREP_USE_ZLIB.
class Inflater {
 public:
  Inflater();
  ~Inflater();

  void reset();
  Codec::Step step(std::string_view input, std::span<char> output);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dmgrep
