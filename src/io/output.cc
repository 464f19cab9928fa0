#include "io/output.h"

#include <sys/stat.h>
#include <unistd.h>

namespace dmgrep {

Output::Output()
    : buffer_(std::make_unique_for_overwrite<char[]>(kBufferSize)),
      next_(buffer_.get()),
      end_(next_ + kBufferSize) {}

void Output::flush() {
  const std::string_view bytes = buffered();
  discard_buffered();
  if (!bytes.empty()) deliver(bytes);
}

void Output::write_past_buffer(std::string_view text) {
  flush();
  if (text.size() >= kBufferSize / 2) return deliver(text);
  next_ = std::copy(text.begin(), text.end(), next_);
}

void Output::write_range(const Storage& storage, uint64_t begin, uint64_t end) {
  RangeSource source(storage, begin, end);
  while (source.position() < end) {
    char* space = reserve(1);
    const size_t count = source.read({space, room()});
    if (count == 0) break;
    commit(space + count);
  }
}

bool FileOutput::is_terminal() const { return isatty(descriptor_) != 0; }

std::optional<FileId> FileOutput::regular_file_id() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileId::of(status);
}

void FileOutput::deliver(std::string_view bytes) {
  if (!write_fully(descriptor_, bytes)) throw WriteError(name_, errno);
}

void close_standard_output() {
  if (!Descriptor(STDOUT_FILENO).close_checked()) throw WriteError(FileOutput::kStandardName, errno);
}

void HeldOutput::move_to(Output& output) {
  output.write_range(held_, 0, held_.size());
  output.write(buffered());
  clear();
}

void HeldOutput::clear() {
  held_.clear();
  discard_buffered();
}

}  // namespace dmgrep
