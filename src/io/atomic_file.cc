#include "io/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <climits>
#include <cstdio>

#include "platform/platform.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// Unlike realpath(), this also leads to a file that does not exist yet. stat() has ruled out a loop.
std::string follow_links(std::string path) {
  constexpr int kMostLinks = 40;
  std::string target(PATH_MAX, '\0');
  for (int count = 0; count < kMostLinks; ++count) {
    const ssize_t size = readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) break;
    path = (target[0] == '/' ? "" : folder_of(path)) + target.substr(0, size);
  }
  return path;
}

}  // namespace

AtomicFile::AtomicFile(const std::string& path) : name_(path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  check(path == "-" || exists || errno == ENOENT);
  if (path == "-" || (exists && !S_ISREG(status.st_mode))) {
    file_ = Descriptor(path == "-" ? dup(STDOUT_FILENO) : open(path.c_str(), O_WRONLY | O_CLOEXEC));
    check(file_.is_open());
    return;
  }
  target_ = follow_links(path);
  const mode_t mode = exists ? 0600 : 0666;  // private until it has the old file's permissions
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

bool AtomicFile::has_same_target(const AtomicFile& other) const {
  if (target_.empty() || other.target_.empty()) return name_ == "-" && other.name_ == "-";
  struct stat folder {};
  struct stat other_folder {};
  const auto last_part = [](const std::string& path) { return path.substr(path.rfind('/') + 1); };
  return last_part(target_) == last_part(other.target_) && stat(folder_of(target_).c_str(), &folder) == 0 &&
         stat(folder_of(other.target_).c_str(), &other_folder) == 0 &&
         FileId::of(folder) == FileId::of(other_folder);
}

void AtomicFile::finish() {
  if (target_.empty()) return check(file_.close_checked());
  copy_permissions();
  check(fsync(file_.get()) == 0 || errno == EINVAL);
  if (draft_.empty()) {
    const std::string draft = draft_name();
    check(platform::name_file(file_.get(), draft));
    draft_ = draft;
  }
  check(file_.close_checked());
}

void AtomicFile::commit() {
  if (file_.is_open()) finish();
  if (target_.empty()) return;
  check(std::rename(draft_.c_str(), target_.c_str()) == 0);
  draft_.clear();
  // The new name outlasts a crash only once its folder is synced. One that may be written but not read cannot
  // be.
  const Descriptor folder(open(folder_of(target_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  check(!folder.is_open() || fsync(folder.get()) == 0 || errno == EINVAL);
}

// Only root can keep another's ownership, and only a member the group. A new group gets what others had.
void AtomicFile::copy_permissions() const {
  struct stat old {};
  if (stat(target_.c_str(), &old) != 0) return;
  const int file = file_.get();
  mode_t mode = old.st_mode & 07777;
  if (fchown(file, old.st_uid, old.st_gid) == 0 || fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0) {
    check(platform::copy_access_list(target_, file));
  } else {
    mode = (mode & ~(S_IRWXG | S_ISGID)) | (mode & S_IRWXO) << 3;
    note(name_ + ": note: cannot keep the group of the file that is replaced");
  }
  check(fchmod(file, mode) == 0 || errno == EPERM || errno == ENOTSUP);  // some file systems have no modes
}

void AtomicFile::check(bool succeeded) const {
  if (!succeeded) throw WriteError(name_, errno);
}

std::string AtomicFile::draft_name() const {
  const auto now = std::chrono::system_clock::now().time_since_epoch().count();
  return folder_of(target_) + ".dmgrep." + std::to_string(getpid()) + '.' + std::to_string(now);
}

}  // namespace dmgrep
