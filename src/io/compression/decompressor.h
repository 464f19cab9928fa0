#pragma once

#include <memory>
#include <optional>
#include <string>

#include "io/compression/codec.h"

namespace dmgrep {

// Null for bytes that are not compressed. Waits only while those so far could begin a frame.
const Compression* detect_compression(Lookahead& input);

// The memory that decoding the start of this file takes, if its format can have a large window; else 0.
uint64_t first_window_bytes(const Storage& file);

// Streams every frame of a compressed file. Zero bytes after a frame are padding; anything else is damage.
class Decompressor : public Source {
 public:
  Decompressor(const Compression& format, std::unique_ptr<Source> compressed, std::string name,
               WindowMemory memory, bool ends_file = true);

  size_t read(std::span<char> buffer) override;
  bool holds_bytes() override;
  uint64_t memory_bytes() const { return memory_.bytes(); }

 private:
  size_t try_to_decode(std::span<char> buffer, bool may_wait);
  size_t decode(std::span<char> buffer, bool may_wait);
  bool find_frame();
  std::string describe(std::string_view predicate) const;
  void fail(std::string_view predicate) { failure_.emplace(describe(predicate)); }

  const Compression& format_;
  Lookahead input_;
  std::string name_;
  WindowMemory memory_;
  std::unique_ptr<Codec> codec_;  // null once the file has ended or failed
  bool ends_file_;                // the frames are the last of their file
  bool in_frame_ = false;
  std::optional<char> next_byte_;  // decoded by holds_bytes()
  bool has_noted_ = false;
  std::optional<InputError> failure_;
};

}  // namespace dmgrep
