#pragma once

#include <cstdint>
#include <string_view>

#include "base/array.h"
#include "io/file.h"
#include "io/source.h"

namespace dmgrep {

// A file in $TMPDIR that has no name. Throws WriteError.
Descriptor open_temporary_file();

// Temporary storage that stays in memory while small and then moves to a file in $TMPDIR. The file has no
// name, so it cannot outlive the process. Reads may run side by side, but not beside a change.
// A full disk is thrown as WriteError.
class SpillFile : public Storage {
 public:
  static constexpr size_t kDefaultBufferSize = 64 * kKiB;

  // Never holds more than `buffer_size` bytes in memory. That is not charged to any budget.
  explicit SpillFile(size_t buffer_size = kDefaultBufferSize) : buffer_size_(buffer_size) {}

  void append(std::string_view bytes) {
    if (bytes.size() > tail_.capacity() - tail_.size() && !make_room(bytes)) return;
    tail_.append(bytes);
  }
  template <class T>
  void append_value(const T& value) {
    append(bytes_of(value));
  }
  template <class T>
  void append_values(std::span<const T> values) {
    append({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  // Appends all that `source` has left. If it throws, the bytes before that are kept.
  void append_all(Source& source);
  // Changes a few bytes that are already there.
  void overwrite(uint64_t offset, std::string_view bytes);
  void clear();
  // Gives back the memory, for a file that must now wait a while to be read.
  void move_to_disk();
  // For another program to read. There must be some bytes, and no more may be appended.
  int descriptor() {
    move_to_disk();
    return file_.get();
  }

  uint64_t size() const override { return written_ + tail_.size(); }
  size_t read_at(uint64_t offset, std::span<char> buffer) const override;

 private:
  // Returns false if `bytes` were too many for the buffer and went straight to the file.
  bool make_room(std::string_view bytes);
  void write_out(std::string_view bytes);

  size_t buffer_size_;
  Descriptor file_;
  uint64_t written_ = 0;
  Array<char> tail_;  // what follows the bytes in the file
};

}  // namespace dmgrep
