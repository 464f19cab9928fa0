#pragma once

#include <array>
#include <exception>
#include <string>

#include "base/budget.h"
#include "io/source.h"

namespace dmgrep {

// The zip file that holds a document's parts. It streams one part at a time. Errors are thrown as InputError.
class ZipArchive : public Source {
 public:
  // `file` must outlive it. `name` is for messages.
  ZipArchive(const Storage& file, std::string name);
  ZipArchive(const ZipArchive&) = delete;
  ~ZipArchive() override;

  // Goes to the start of a part, whose name may be in any case. Returns false if there is none.
  bool open(const std::string& part);
  // A wrong checksum is thrown in place of the end.
  size_t read(std::span<char> buffer) override;

  // Refuses a part, or a text made from the parts, that is too large for a file of this size.
  void check_expansion(uint64_t size) const;
  // Each `predicate` completes "PART ...".
  [[noreturn]] void throw_damaged(std::string_view predicate) const;
  [[noreturn]] void refuse_part(std::string_view predicate) const;
  [[noreturn]] void refuse_encrypted() const { refuse_encrypted(name_); }
  [[noreturn]] static void refuse_encrypted(const std::string& name);

  const std::string& name() const { return name_; }

 private:
  size_t read_file(std::span<char> buffer) noexcept;
  void check_file() const;
  [[noreturn]] void throw_bad_directory() const;

  const Storage& file_;
  std::string name_;
  void* zip_ = nullptr;
  std::string part_;
  uint64_t unread_ = 0;  // of the part

  uint64_t position_ = 0;
  std::array<char, 4 * kKiB> block_{};  // minizip reads headers a byte at a time
  uint64_t block_begin_ = 0;
  size_t block_size_ = 0;
  std::exception_ptr file_failure_;  // which must not be thrown through minizip
};

}  // namespace dmgrep
