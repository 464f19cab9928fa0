#pragma once

#include <cstdint>
#include <span>

namespace dmgrep {

// Where a matcher's tables are saved.
class TableWriter {
 public:
  virtual ~TableWriter() = default;
  virtual void write(std::span<const char> bytes) = 0;
};

class TableReader {
 public:
  virtual ~TableReader() = default;
  virtual uint64_t remaining() const = 0;
  // Fills `bytes`, which is no longer than remaining().
  virtual void read(std::span<char> bytes) = 0;
};

}  // namespace dmgrep
