#include "io/checked_file.h"

#include <algorithm>
#include <array>

#include "base/hash.h"

namespace dmgrep {
namespace {

constexpr size_t kPageSize = 4 * kKiB;
constexpr size_t kPagesPerRead = 64;

struct Trailer {
  uint64_t body_size;
  uint64_t checksum;
};

uint64_t pages_in(uint64_t bytes) { return (bytes + kPageSize - 1) / kPageSize; }

}  // namespace

void CheckedOutput::deliver(std::string_view bytes) {
  file_.write(bytes);
  delivered_ += bytes.size();
  while (!bytes.empty()) {
    const std::string_view piece = bytes.substr(0, kPageSize - open_page_.size());
    bytes.remove_prefix(piece.size());
    const std::string_view page = piece.size() == kPageSize ? piece : open_page_.append(piece);
    if (page.size() == kPageSize) close_page(page);
  }
}

// The page's number is the seed, so that pages cannot trade places.
void CheckedOutput::close_page(std::string_view page) {
  checksums_.append_value(hash_bytes(page, checksums_.size() / sizeof(uint64_t)));
  open_page_.clear();
}

void CheckedOutput::finish() {
  flush();
  if (!open_page_.empty()) close_page(open_page_);
  file_.write_range(checksums_, 0, checksums_.size());
  file_.write(bytes_of(Trailer{delivered_, hash_bytes(bytes_of(delivered_), 0)}));
  file_.flush();
}

CheckedStorage::CheckedStorage(const Storage& file, std::string complaint)
    : file_(file), complaint_(std::move(complaint)) {
  if (file.size() < sizeof(Trailer)) throw Error(complaint_);
  const auto trailer = file.value_at<Trailer>(file.size() - sizeof(Trailer));
  size_ = trailer.body_size;
  if (trailer.checksum != hash_bytes(bytes_of(size_), 0) || size_ > file.size() ||
      size_ + pages_in(size_) * sizeof(uint64_t) + sizeof(Trailer) != file.size()) {
    throw Error(complaint_);
  }
}

size_t CheckedStorage::read_at(uint64_t offset, std::span<char> buffer) const {
  if (offset >= size_) return 0;
  buffer = buffer.first(std::min<uint64_t>(buffer.size(), size_ - offset));
  for (std::span<char> rest = buffer; !rest.empty();) {
    const size_t skipped = offset % kPageSize;
    size_t count = std::min(rest.size() / kPageSize, kPagesPerRead) * kPageSize;
    if (skipped == 0 && count != 0) {
      read_pages(offset, rest.first(count));
    } else {
      std::array<char, kPageSize> page;
      const size_t page_size = std::min<uint64_t>(kPageSize, size_ - (offset - skipped));
      read_pages(offset - skipped, {page.data(), page_size});
      count = std::min(rest.size(), page_size - skipped);
      std::copy_n(&page[skipped], count, rest.data());
    }
    offset += count;
    rest = rest.subspan(count);
  }
  return buffer.size();
}

void CheckedStorage::read_pages(uint64_t offset, std::span<char> pages) const {
  const uint64_t first = offset / kPageSize;
  const size_t count = pages_in(pages.size());
  std::array<uint64_t, kPagesPerRead> checksums{};
  file_.read_at(offset, pages);
  file_.read_at(size_ + first * sizeof(uint64_t),
                {reinterpret_cast<char*>(checksums.data()), count * sizeof(uint64_t)});
  const std::string_view bytes(pages.data(), pages.size());
  for (size_t page = 0; page < count; ++page) {
    if (hash_bytes(bytes.substr(page * kPageSize, kPageSize), first + page) != checksums[page])
      throw Error(complaint_);
  }
}

void CheckedStorage::verify_all() const {
  Array<char> buffer(std::min<uint64_t>(size_, kPagesPerRead * kPageSize));
  for (uint64_t offset = 0; offset < size_;) offset += read_at(offset, buffer);
}

}  // namespace dmgrep
