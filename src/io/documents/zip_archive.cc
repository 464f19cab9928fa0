#include "io/documents/zip_archive.h"

#include <unzip.h>

#include <algorithm>

namespace dmgrep {
namespace {

// Round choices. XML that says the same thing over and over shrinks about 300 times, and a bomb about 1000.
constexpr uint64_t kMostExpansion = 500;
constexpr uint64_t kHarmlessSize = 16 * kMiB;
constexpr uint64_t kLargestExpanded = 512 * kMiB;

constexpr int kInAnyCase = 2;
constexpr unsigned kEncryptedFlag = 1;

ZipArchive& archive_of(void* stream) { return *static_cast<ZipArchive*>(stream); }

}  // namespace

ZipArchive::ZipArchive(const Storage& file, std::string name) : file_(file), name_(std::move(name)) {
  zlib_filefunc64_def calls{};
  calls.opaque = this;
  calls.zopen64_file = [](void* self, const void*, int) { return self; };
  calls.zread_file = [](void* self, void*, void* out, uLong size) -> uLong {
    return archive_of(self).read_file({static_cast<char*>(out), size});
  };
  calls.ztell64_file = [](void* self, void*) -> ZPOS64_T { return archive_of(self).position_; };
  calls.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) -> long {
    ZipArchive& archive = archive_of(self);
    if (origin == ZLIB_FILEFUNC_SEEK_CUR) offset += archive.position_;
    if (origin == ZLIB_FILEFUNC_SEEK_END) offset += archive.file_.size();
    archive.position_ = offset;
    return 0;
  };
  calls.zclose_file = calls.zerror_file = [](void*, void*) { return 0; };
  zip_ = unzOpen2_64("", &calls);
  if (zip_ == nullptr) throw_bad_directory();
}

ZipArchive::~ZipArchive() { unzClose(zip_); }

bool ZipArchive::open(const std::string& part) {
  part_ = part;
  unzCloseCurrentFile(zip_);
  // The search would take a failure at the first entry for a missing part.
  if (unzGoToFirstFile(zip_) != UNZ_OK) throw_bad_directory();
  const int found = unzLocateFile(zip_, part.c_str(), kInAnyCase);
  if (found == UNZ_END_OF_LIST_OF_FILE) return false;
  unz_file_info64 info{};
  if (found != UNZ_OK || unzGetCurrentFileInfo64(zip_, &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK)
    throw_bad_directory();
  if ((info.flag & kEncryptedFlag) != 0) refuse_encrypted();
  if (info.compression_method != 0 && info.compression_method != Z_DEFLATED)
    refuse_part("is compressed by a method other than deflate");
  check_expansion(unread_ = info.uncompressed_size);  // minizip gives no more than that
  if (unzOpenCurrentFile(zip_) != UNZ_OK) throw_damaged("has a corrupt header");
  return true;
}

size_t ZipArchive::read(std::span<char> buffer) {
  if (unread_ == 0) {
    if (unzCloseCurrentFile(zip_) == UNZ_CRCERROR) throw_damaged("has a wrong checksum");
    return 0;
  }
  const int count = unzReadCurrentFile(zip_, buffer.data(), std::min<uint64_t>(buffer.size(), unread_));
  if (count <= 0) throw_damaged("is corrupt");
  unread_ -= count;
  return count;
}

void ZipArchive::check_expansion(uint64_t size) const {
  if (size > kLargestExpanded)
    throw InputError::refusal(name_, "expands to more than " + format_size(kLargestExpanded) + ", the limit");
  if (size <= std::max(kHarmlessSize, kMostExpansion * file_.size())) return;
  throw InputError::refusal(
      name_, "expands to more than " + std::to_string(kMostExpansion) + " times its size, the limit");
}

void ZipArchive::throw_damaged(std::string_view predicate) const {
  check_file();
  throw InputError(name_, ("damaged document: " + part_ + " ").append(predicate));
}

void ZipArchive::throw_bad_directory() const {
  check_file();
  throw InputError(name_, "damaged document: it is cut short, or its zip directory is corrupt");
}

void ZipArchive::refuse_part(std::string_view predicate) const {
  throw InputError::refusal(name_, (part_ + " ").append(predicate));
}

void ZipArchive::refuse_encrypted(const std::string& name) {
  throw InputError::refusal(name, "the document is encrypted; save a copy without a password");
}

size_t ZipArchive::read_file(std::span<char> buffer) noexcept {
  size_t filled = 0;
  try {
    while (filled < buffer.size() && position_ < file_.size()) {
      if (position_ - block_begin_ >= block_size_) {
        block_size_ = file_.read_at(position_, block_);
        block_begin_ = position_;
      }
      const size_t count = std::string_view(block_.data(), block_size_)
                               .copy(&buffer[filled], buffer.size() - filled, position_ - block_begin_);
      filled += count;
      position_ += count;
    }
  } catch (...) {
    file_failure_ = std::current_exception();
  }
  return filled;
}

void ZipArchive::check_file() const {
  if (file_failure_) std::rethrow_exception(file_failure_);
}

}  // namespace dmgrep
