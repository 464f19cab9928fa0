#include "base/array.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <new>

#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define DMGREP_SANITIZED
#endif
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define DMGREP_SANITIZED
#endif

#include "platform/platform.h"

namespace dmgrep {
namespace {

#ifdef DMGREP_SANITIZED
constexpr size_t kMappedFrom = SIZE_MAX;  // the sanitizers only watch what malloc returns
#else
constexpr size_t kMappedFrom = 64 * kKiB;
#endif
constexpr size_t kHugePage = 2 * kMiB;

bool is_mapped(size_t bytes) { return bytes >= kMappedFrom; }

void* advise_huge_pages(void* mapping, size_t bytes) {
  if (bytes >= kHugePage) platform::prefer_huge_pages(mapping, bytes);
  return mapping;
}

// The kernel only gives huge pages to aligned stretches, so map extra and cut to an aligned start.
void* map(size_t bytes) {
  const size_t slack = bytes >= kHugePage ? kHugePage : 0;
  void* mapping = mmap(nullptr, bytes + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  if (slack == 0) return mapping;
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  const size_t lead = -reinterpret_cast<uintptr_t>(mapping) % kHugePage;
  char* aligned = static_cast<char*>(mapping) + lead;
  if (lead != 0) munmap(mapping, lead);
  munmap(aligned + (bytes + page - 1) / page * page, slack - lead);
  return advise_huge_pages(aligned, bytes);
}

void deallocate(void* data, size_t bytes) {
  if (is_mapped(bytes)) {
    munmap(data, bytes);
  } else {
    std::free(data);
  }
}

// Returns null on failure, and for a new size of zero.
void* reallocate(void* data, size_t old_size, size_t new_size) {
  if (is_mapped(old_size) && is_mapped(new_size)) {
    if (new_size < old_size) {  // the rest of the last page stays mapped, and must read as zero later
      const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
      std::memset(static_cast<char*>(data) + new_size, 0, -new_size % page);
    }
    if (void* moved = platform::resize_mapping(data, old_size, new_size))
      return advise_huge_pages(moved, new_size);
  }
  void* fresh = nullptr;
  if (new_size != 0) {
    fresh = is_mapped(new_size) ? map(new_size) : std::calloc(new_size, 1);
    if (fresh == nullptr) return nullptr;
    if (old_size != 0) std::memcpy(fresh, data, std::min(old_size, new_size));
  }
  deallocate(data, old_size);
  return fresh;
}

}  // namespace

Region& Region::operator=(Region&& other) noexcept {
  std::swap(budget_, other.budget_);
  std::swap(what_, other.what_);
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

Region::~Region() {
  deallocate(data_, size_);
  if (budget_ != nullptr) budget_->release(size_);
}

void Region::resize(size_t bytes) {
  if (bytes == size_) return;
  const size_t added = bytes > size_ ? bytes - size_ : 0;
  if (budget_ != nullptr) budget_->charge(added, what_);
  void* moved = reallocate(data_, size_, bytes);
  if (moved == nullptr && bytes != 0) {
    if (budget_ != nullptr) budget_->release(added);
    throw std::bad_alloc();
  }
  if (budget_ != nullptr && added == 0) budget_->release(size_ - bytes);
  data_ = moved;
  size_ = bytes;
}

}  // namespace dmgrep
