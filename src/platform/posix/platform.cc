// For a system without a folder of its own. The program gives the same answers, but copies arrays to grow
// them, knows nothing of containers, and gives temporary files names.

#include "platform/platform.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string_view>

extern char** environ;  // NOLINT(readability-redundant-declaration): POSIX has it in no header

namespace dmgrep::platform {

unsigned available_cores(const std::string& /*root*/) {
  return static_cast<unsigned>(std::max(sysconf(_SC_NPROCESSORS_ONLN), 1L));
}

uint64_t available_memory(const std::string& /*root*/) {
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

uint64_t peak_resident_bytes() {
  constexpr uint64_t kUnit = 1024;  // on Linux and the BSDs; macOS counts bytes
  rusage usage{};
  return getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_maxrss * kUnit : 0;
}

uint64_t core_cache_bytes() { return uint64_t{512} << 10; }

void require_thread_stacks(size_t /*bytes*/) {}
void release_freed_blocks_from(size_t /*bytes*/) {}
void prefer_huge_pages(void* /*mapping*/, size_t /*bytes*/) {}
void* resize_mapping(void* /*mapping*/, size_t /*old_bytes*/, size_t /*new_bytes*/) { return nullptr; }

int open_unnamed_file(const std::string& /*folder*/, mode_t /*mode*/, bool /*will_be_named*/) { return -1; }

bool name_file(int /*unnamed*/, const std::string& /*path*/) {
  errno = ENOTSUP;
  return false;
}

bool open_pipe(std::array<int, 2>& ends) {
  if (pipe(ends.data()) != 0) return false;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  return true;
}

bool copy_access_list(const std::string& /*path*/, int /*file*/) { return true; }
bool favours_inode_order(int /*directory*/) { return true; }
timespec modification_time(const struct stat& status) { return {status.st_mtime, 0}; }

bool fill_with_random_bytes(void* bytes, size_t size) {
  const int source = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
  if (source < 0) return false;
  const bool filled = read(source, bytes, size) == static_cast<ssize_t>(size);
  close(source);
  return filled;
}

const char* find_last_byte(const char* text, char byte, size_t size) {
  const size_t found = std::string_view(text, size).rfind(byte);
  return found == std::string_view::npos ? nullptr : text + found;
}

char** environment() { return environ; }

}  // namespace dmgrep::platform
