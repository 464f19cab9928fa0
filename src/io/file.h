#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

namespace dmgrep {

// Tells whether two names are one file.
struct FileId {
  uint64_t device = 0;
  uint64_t inode = 0;

  static FileId of(const struct stat& status) {
    return {static_cast<uint64_t>(status.st_dev), static_cast<uint64_t>(status.st_ino)};
  }
  bool operator==(const FileId&) const = default;
};

// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  bool is_open() const { return number_ >= 0; }
  // NFS may report a failed write only now. Returns false with errno set.
  bool close_checked();

 private:
  int number_ = -1;
};

// These return -1, or false, with errno set. They wait even on a descriptor that is set not to.
int64_t read_some(int descriptor, std::span<char> buffer);
// Stops short only at the end of the file, or before an error that the next call will meet.
int64_t read_fully_at(int descriptor, uint64_t offset, std::span<char> buffer);
bool write_fully(int descriptor, std::string_view bytes);

// Whether a read would return at once, after waiting up to `milliseconds` for that.
bool wait_until_readable(int descriptor, int milliseconds);

// For the start of the program. Keeps a file from taking the number of a standard stream that is closed,
// makes a write past `ulimit -f` fail in place of killing the process, and lets children be waited for.
void prepare_process();

}  // namespace dmgrep
