#include "io/lookahead.h"

#include <cstring>

namespace dmgrep {

bool Lookahead::fill() {
  if (ended_) return false;
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  size_t count = 0;
  try {
    count = source_->read({buffer_.data() + end_, buffer_.size() - end_});
  } catch (const InputError&) {
    failure_ = std::current_exception();
  }
  end_ += count;
  ended_ = count == 0;
  return !ended_;
}

bool Lookahead::require(size_t count) {
  while (bytes().size() < count) {
    if (!fill()) return false;
  }
  return true;
}

bool Lookahead::starts_with(std::string_view prefix) {
  while (bytes().size() < prefix.size()) {
    if (!prefix.starts_with(bytes()) || !fill()) return false;
  }
  return bytes().starts_with(prefix);
}

size_t Lookahead::read(std::span<char> buffer) {
  if (const size_t count = bytes().copy(buffer.data(), buffer.size())) {
    skip(count);
    return count;
  }
  check();
  const size_t count = ended_ ? 0 : source_->read(buffer);
  ended_ = count == 0;
  return count;
}

}  // namespace dmgrep
