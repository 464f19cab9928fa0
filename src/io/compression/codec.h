#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "io/compression/window_memory.h"
#include "io/lookahead.h"

namespace dmgrep {

// Decodes frames (gzip's members, xz's and bzip2's streams) of one format, one after another.
class Codec {
 public:
  struct Step {
    size_t consumed = 0;
    size_t produced = 0;
    bool frame_ended = false;
    // Either says why decoding cannot go on after the bytes produced. The second completes "zstd data ...".
    std::string_view damage{};
    std::string_view refusal{};  // of a frame that may well be sound
    std::string_view note{};     // completes it likewise, but decoding goes on
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // Called at a frame's first byte; may take its header. Returns false if the input ends too soon.
  virtual bool begin_frame(Lookahead& input) = 0;
  // A step that does nothing asks for more input.
  virtual Step step(std::string_view input, std::span<char> output) = 0;
  // A note for a file that ends after the latest frame, if that is odd. A literal.
  virtual std::string_view doubt_at_end() const { return {}; }
};

struct Compression {
  std::string_view name;
  // Waits for no more bytes than it takes to tell.
  bool (*starts_frame)(Lookahead& input);
  std::unique_ptr<Codec> (*make_codec)(WindowMemory& memory);
  // Where the frame at `offset` ends, if that is quick to find without decoding and its memory is
  // within WindowMemory::kAllowance. Null for a format that never tells.
  std::optional<uint64_t> (*find_frame_end)(const Storage& file, uint64_t offset);
};

extern const Compression kZstd;
extern const Compression kGzip;
extern const Compression kXz;
extern const Compression kBzip2;

}  // namespace dmgrep
