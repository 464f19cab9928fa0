#include "io/spill_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "platform/platform.h"

namespace dmgrep {
namespace {

std::string temporary_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

[[noreturn]] void fail() {
  const int number = errno;
  throw WriteError("temporary file in " + temporary_folder() + " (set TMPDIR to move it)", number);
}

}  // namespace

Descriptor open_temporary_file() {
  const std::string folder = temporary_folder();
  Descriptor file(platform::open_unnamed_file(folder, 0600, /*will_be_named=*/false));
  if (file.is_open()) return file;
  std::string path = folder + "/dmgrep.XXXXXX";
  file = Descriptor(mkostemp(path.data(), O_CLOEXEC));
  if (!file.is_open()) fail();
  unlink(path.c_str());
  return file;
}

bool SpillFile::make_room(std::string_view bytes) {
  if (tail_.size() + bytes.size() > buffer_size_) {
    write_out({tail_.data(), tail_.size()});
    tail_.clear();
  }
  if (bytes.size() > buffer_size_) {
    write_out(bytes);
    return false;
  }
  const size_t needed = tail_.size() + bytes.size();
  if (needed > tail_.capacity()) tail_.reserve(std::min(buffer_size_, 4 * needed));
  return true;
}

void SpillFile::write_out(std::string_view bytes) {
  if (!file_.is_open()) file_ = open_temporary_file();
  if (!write_fully(file_.get(), bytes)) fail();
  written_ += bytes.size();
}

void SpillFile::append_all(Source& source) {
  Array<char> buffer(128 * kKiB);
  while (const size_t count = source.read(buffer)) append({buffer.data(), count});
}

void SpillFile::overwrite(uint64_t offset, std::string_view bytes) {
  const size_t in_file = std::min<uint64_t>(bytes.size(), written_ - std::min(offset, written_));
  errno = EIO;
  if (in_file != 0 &&
      pwrite(file_.get(), bytes.data(), in_file, static_cast<off_t>(offset)) != static_cast<ssize_t>(in_file))
    fail();
  if (in_file < bytes.size()) std::ranges::copy(bytes.substr(in_file), &tail_[offset + in_file - written_]);
}

void SpillFile::clear() {
  file_ = Descriptor();
  written_ = 0;
  tail_.clear();
}

void SpillFile::move_to_disk() {
  if (!tail_.empty()) write_out({tail_.data(), tail_.size()});
  tail_.release();
}

size_t SpillFile::read_at(uint64_t offset, std::span<char> buffer) const {
  if (offset >= size()) return 0;
  buffer = buffer.first(std::min<uint64_t>(buffer.size(), size() - offset));
  const size_t from_file = offset < written_ ? std::min<uint64_t>(buffer.size(), written_ - offset) : 0;
  if (from_file != 0) {
    errno = EIO;
    if (read_fully_at(file_.get(), offset, buffer.first(from_file)) != static_cast<int64_t>(from_file))
      fail();
  }
  if (from_file < buffer.size()) {
    std::copy_n(tail_.data() + (offset + from_file - written_), buffer.size() - from_file,
                &buffer[from_file]);
  }
  return buffer.size();
}

}  // namespace dmgrep
