#pragma once

#include <memory>
#include <optional>
#include <string>

#include "io/compression/codec.h"

namespace dmgrep {

// Null for bytes that are not compressed. Waits only while those so far could begin an archive.
const Compression* detect_compression(Lookahead& input);

// The memory that decoding the start of this file takes, if its format can have a large window; else 0.
uint64_t first_window_bytes(const Storage& file);

// Streams every frame of an archive. Zero bytes after a frame are padding; anything else is damage.
class Decompressor : public Source {
 public:
  Decompressor(const Compression& format, std::unique_ptr<Source> archive, std::string name,
               std::unique_ptr<WindowMemory> memory);

  size_t read(std::span<char> buffer) override;
  bool holds_bytes() override;
  // For a look at a file that will be read again.
  void suppress_notes() { has_noted_ = true; }

 private:
  size_t try_to_decode(std::span<char> buffer, bool may_wait);
  size_t decode(std::span<char> buffer, bool may_wait);
  bool find_frame();
  std::string describe(std::string_view predicate) const;
  void fail(std::string_view predicate) { failure_ = {describe(predicate)}; }

  const Compression& format_;
  Lookahead input_;
  std::string name_;
  std::unique_ptr<WindowMemory> memory_;
  std::unique_ptr<Codec> codec_;  // null once the archive has ended or failed
  bool in_frame_ = false;
  std::optional<char> next_byte_;  // decoded by holds_bytes()
  bool has_noted_ = false;
  InputFailure failure_;
};

}  // namespace dmgrep
