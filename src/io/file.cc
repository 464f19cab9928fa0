#include "io/file.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

namespace dmgrep {
namespace {

bool poll_for(int descriptor, short event, int milliseconds) {
  pollfd request{.fd = descriptor, .events = event, .revents = 0};
  return poll(&request, 1, milliseconds) > 0;
}

bool should_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  poll_for(descriptor, event, -1);
  return true;
}

}  // namespace

Descriptor::~Descriptor() {
  if (is_open()) close(number_);
}

bool Descriptor::close_checked() { return close(std::exchange(number_, -1)) == 0 || errno == EINTR; }

int64_t read_some(int descriptor, std::span<char> buffer) {
  for (;;) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count >= 0 || !should_retry(descriptor, POLLIN)) return count;
  }
}

int64_t read_fully_at(int descriptor, uint64_t offset, std::span<char> buffer) {
  size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t count = pread(descriptor, buffer.data() + filled, buffer.size() - filled,
                                static_cast<off_t>(offset + filled));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0 && filled == 0) return -1;
    if (count <= 0) break;
    filled += count;
  }
  return static_cast<int64_t>(filled);
}

bool write_fully(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (!should_retry(descriptor, POLLOUT)) {
      return false;
    }
  }
  return true;
}

bool wait_until_readable(int descriptor, int milliseconds) {
  return poll_for(descriptor, POLLIN, milliseconds);
}

void prepare_process() {
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGCHLD, SIG_DFL);  // if it came ignored, a child's exit status would be thrown away
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it fails as it would have.
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace dmgrep
