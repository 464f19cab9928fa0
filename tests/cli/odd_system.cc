// Preloaded into dmgrep, this makes the C library behave as it does elsewhere. $ODDITY says how:
//
//   close   closing a file that was written fails, as on NFS when a quota is exceeded
//   stacks  threads get 128 KiB of stack by default, as with musl
//   fsync   each sync is logged on stderr

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

bool has_oddity(const char* name) {
  const char* oddity = std::getenv("ODDITY");
  return oddity != nullptr && std::strcmp(oddity, name) == 0;
}

bool has_type(int descriptor, mode_t type) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && (status.st_mode & S_IFMT) == type;
}

[[gnu::constructor]] void shrink_stacks() {
  if (!has_oddity("stacks")) return;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 128 * 1024);
  pthread_setattr_default_np(&attributes);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" int close(int descriptor) {
  const bool fails = has_oddity("close") && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY &&
                     has_type(descriptor, S_IFREG) && lseek(descriptor, 0, SEEK_CUR) > 0;
  const auto result = static_cast<int>(syscall(SYS_close, descriptor));
  if (!fails) return result;
  errno = EDQUOT;
  return -1;
}

extern "C" int fsync(int descriptor) {
  if (has_oddity("fsync"))
    std::fputs(has_type(descriptor, S_IFDIR) ? "sync folder\n" : "sync file\n", stderr);
  return static_cast<int>(syscall(SYS_fsync, descriptor));
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
