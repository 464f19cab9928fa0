#pragma once

#include <exception>
#include <memory>
#include <string_view>

#include "base/array.h"
#include "io/source.h"

namespace dmgrep {

// A source whose next bytes can be looked at before they are taken. Once those are gone, read() goes
// straight to the source.
class Lookahead : public Source {
 public:
  Lookahead(std::unique_ptr<Source> source, size_t capacity)
      : source_(std::move(source)), buffer_(capacity) {}

  std::string_view bytes() const { return {buffer_.data() + begin_, end_ - begin_}; }
  void skip(size_t count) { begin_ += count; }
  // Waits for more bytes, for which there must be room. Returns false if the source has ended or failed.
  bool fill();
  // Waits until bytes() holds `count` bytes; false as for fill().
  bool require(size_t count);
  // Waits for no more bytes than it takes to tell.
  bool starts_with(std::string_view prefix);
  // Throws what made fill() return false, if that was a failure.
  void check() const {
    if (failure_) std::rethrow_exception(failure_);
  }

  size_t read(std::span<char> buffer) override;
  bool would_block() const override { return bytes().empty() && !ended_ && source_->would_block(); }
  bool holds_bytes() override { return !bytes().empty() || source_holds_bytes(); }
  bool source_holds_bytes() { return ended_ || source_->holds_bytes(); }

 private:
  std::unique_ptr<Source> source_;
  // A large Array starts on a page. A large malloc starts just after one, where some processors copy slowly.
  Array<char> buffer_;
  size_t begin_ = 0;
  size_t end_ = 0;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace dmgrep
