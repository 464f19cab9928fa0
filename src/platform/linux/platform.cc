#include "platform/platform.h"

#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace dmgrep::platform {
namespace {

std::string link_to(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

}  // namespace

uint64_t core_cache_bytes() {
  long bytes = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
  static const long reported = sysconf(_SC_LEVEL2_CACHE_SIZE);
  bytes = reported;
#endif
  return bytes > 0 ? bytes : uint64_t{512} << 10;
}

// glibc gives a thread as much as `ulimit -s`, and musl 128 KiB.
void require_thread_stacks(size_t bytes) {
  pthread_attr_t defaults;
  if (pthread_getattr_default_np(&defaults) != 0) return;
  size_t present = 0;
  pthread_attr_getstacksize(&defaults, &present);
  if (present < bytes && pthread_attr_setstacksize(&defaults, bytes) == 0)
    pthread_setattr_default_np(&defaults);
  pthread_attr_destroy(&defaults);
}

// Left alone, glibc raises this threshold after the first free, and then keeps freed blocks resident.
void release_freed_blocks_from([[maybe_unused]] size_t bytes) {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, static_cast<int>(bytes));
#endif
}

void prefer_huge_pages(void* mapping, size_t bytes) { madvise(mapping, bytes, MADV_HUGEPAGE); }

void* resize_mapping(void* mapping, size_t old_bytes, size_t new_bytes) {
  void* moved = mremap(mapping, old_bytes, new_bytes, MREMAP_MAYMOVE);
  return moved == MAP_FAILED ? nullptr : moved;
}

int open_unnamed_file(const std::string& folder, mode_t mode, bool will_be_named) {
  const int file = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC | (will_be_named ? 0 : O_EXCL), mode);
  if (file < 0 || !will_be_named || access(link_to(file).c_str(), F_OK) == 0) return file;
  close(file);  // /proc is not mounted
  return -1;
}

bool name_file(int unnamed, const std::string& path) {
  return linkat(AT_FDCWD, link_to(unnamed).c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool open_pipe(std::array<int, 2>& ends) { return pipe2(ends.data(), O_CLOEXEC) == 0; }

bool copy_access_list(const std::string& path, int file) {
  constexpr const char* kAttribute = "system.posix_acl_access";
  constexpr size_t kLargestAttribute = 65536;  // see xattr(7)
  std::string list(kLargestAttribute, '\0');
  const ssize_t size = getxattr(path.c_str(), kAttribute, list.data(), list.size());
  if (size >= 0) return fsetxattr(file, kAttribute, list.data(), size, 0) == 0;
  // A new file may have inherited a list from its folder.
  if (errno == ENODATA && fremovexattr(file, kAttribute) == 0) return true;
  return errno == ENODATA || errno == ENOTSUP;
}

// The exceptions are GNU grep's, whose order of files dmgrep keeps. The numbers are from statfs(2).
bool favours_inode_order(int directory) {
  constexpr uint32_t kTmpfs = 0x01021994;
  constexpr uint32_t kNfs = 0x6969;
  constexpr uint32_t kCifs = 0xFF534D42;
  struct statfs system {};
  if (fstatfs(directory, &system) != 0) return true;
  const auto type = static_cast<uint32_t>(system.f_type);
  return type != kTmpfs && type != kNfs && type != kCifs;
}

timespec modification_time(const struct stat& status) { return status.st_mtim; }

bool fill_with_random_bytes(void* bytes, size_t size) { return getentropy(bytes, size) == 0; }

const char* find_last_byte(const char* text, char byte, size_t size) {
  return static_cast<const char*>(memrchr(text, byte, size));
}

char** environment() { return environ; }

}  // namespace dmgrep::platform
