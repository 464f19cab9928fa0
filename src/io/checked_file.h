#pragma once

// A file whose pages can each be verified without reading the others: the body, then a checksum for
// each of its pages, then the body's size and a checksum of that. It is written front to back.

#include <cstdint>
#include <string>

#include "io/output.h"
#include "io/source.h"

namespace dmgrep {

// Takes the body.
class CheckedOutput : public Output {
 public:
  explicit CheckedOutput(Output& file) : file_(file) {}

  uint64_t size() const { return delivered_ + buffered().size(); }
  // Writes all that follows the body, and flushes the file.
  void finish();

 private:
  void deliver(std::string_view bytes) override;
  void close_page(std::string_view page);

  Output& file_;
  uint64_t delivered_ = 0;
  std::string open_page_;
  SpillFile checksums_;
};

// Gives the body. Damage is thrown as Error, when the page that has it is read.
class CheckedStorage : public Storage {
 public:
  // `file` must outlive this. `complaint` is the message for any damage.
  CheckedStorage(const Storage& file, std::string complaint);

  uint64_t size() const override { return size_; }
  size_t read_at(uint64_t offset, std::span<char> buffer) const override;
  void verify_all() const;

 private:
  void read_pages(uint64_t offset, std::span<char> pages) const;

  const Storage& file_;
  std::string complaint_;
  uint64_t size_ = 0;
};

}  // namespace dmgrep
