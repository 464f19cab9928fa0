#include "io/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <climits>
#include <cstdio>
#include <cstdlib>

#include "io/write_error.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

}  // namespace

AtomicFile::AtomicFile(const std::string& path) : name_(path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (path == "-" || (exists && !S_ISREG(status.st_mode))) {
    file_ = Descriptor(path == "-" ? dup(STDOUT_FILENO) : open(path.c_str(), O_WRONLY | O_CLOEXEC));
    check(file_.is_open());
    return;
  }
  std::array<char, PATH_MAX> resolved{};
  target_ = realpath(path.c_str(), resolved.data()) != nullptr ? resolved.data() : path;
  const mode_t mode = exists ? status.st_mode & 0777 : 0666;
  // A file without a name leaves nothing behind if the process is killed.
  file_ = Descriptor(platform::open_unnamed_file(folder_of(target_), mode, /*will_be_named=*/true));
  if (file_.is_open()) return;
  draft_ = draft_name();
  file_ = Descriptor(open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode));
  check(file_.is_open());
}

AtomicFile::~AtomicFile() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  check(fsync(file_.get()) == 0 || errno == EINVAL);
  if (draft_.empty()) {
    const std::string draft = draft_name();
    check(platform::name_file(file_.get(), draft));
    draft_ = draft;
  }
  check(std::rename(draft_.c_str(), target_.c_str()) == 0);
  draft_.clear();
}

void AtomicFile::check(bool succeeded) const {
  if (!succeeded) throw WriteError(name_, errno);
}

std::string AtomicFile::draft_name() const {
  const auto now = std::chrono::system_clock::now().time_since_epoch().count();
  return folder_of(target_) + ".dmgrep." + std::to_string(getpid()) + '.' + std::to_string(now);
}

}  // namespace dmgrep
