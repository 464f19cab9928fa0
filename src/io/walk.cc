#include "io/walk.h"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include "io/file.h"
#include "io/spill_file.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

// grep lists a directory in batches, and sorts a large batch by inode where that saves seeks.
// Doing the same gives its order.
constexpr size_t kBatchSize = 100'000;
constexpr size_t kSortedFrom = 10'001;

struct DirectoryEntry {
  std::string name;
  uint8_t type = DT_UNKNOWN;
};

class Directory {
 public:
  // `prefix` is what goes before an entry's name to make its path.
  Directory(DIR* stream, std::string path_prefix, FileId file_id)
      : prefix(std::move(path_prefix)), id(file_id), stream_(stream, closedir) {}

  std::optional<DirectoryEntry> next() {
    if (next_ == batch_.size() && stream_) read_batch();
    if (next_ == batch_.size()) return std::nullopt;
    const Listed& listed = batch_[next_++];
    DirectoryEntry entry{std::string(listed.name_size, '\0'), listed.type};
    names_.read_at(listed.name_offset, entry.name);
    return entry;
  }

  std::string prefix;
  FileId id;
  int error = 0;  // why the listing stopped short

 private:
  struct Listed {
    uint64_t inode;
    uint32_t name_offset;
    uint16_t name_size;
    uint8_t type;
  };

  void read_batch() {
    batch_.clear();
    names_.clear();
    next_ = 0;
    while (batch_.size() < kBatchSize) {
      errno = 0;
      const dirent* found = readdir(stream_.get());
      error = errno;
      if (found == nullptr) break;
      const std::string_view name = found->d_name;
      if (name == "." || name == "..") continue;
      batch_.push_back({found->d_ino, static_cast<uint32_t>(names_.size()),
                        static_cast<uint16_t>(name.size()), found->d_type});
      names_.append(name);
    }
    if (batch_.size() >= kSortedFrom && platform::favours_inode_order(dirfd(stream_.get()))) {
      std::ranges::sort(batch_, {}, &Listed::inode);
    }
    if (batch_.size() < kBatchSize) stream_.reset();
  }

  std::unique_ptr<DIR, int (*)(DIR*)> stream_;
  std::vector<Listed> batch_;
  SpillFile names_;
  size_t next_ = 0;
};

WalkEntry file_entry(std::string path, bool in_directory) {
  return {WalkEntry::Kind::kFile, std::move(path), "", in_directory};
}

WalkEntry error_entry(const std::string& path, int number) {
  return {WalkEntry::Kind::kError, path, Error(path, number).what(), true};
}

bool is_device(uint8_t type) {
  return type == DT_CHR || type == DT_BLK || type == DT_FIFO || type == DT_SOCK;
}

std::string as_prefix(std::string path) {
  while (path.ends_with('/')) path.pop_back();
  return path + '/';
}

}  // namespace

class Walk::State {
 public:
  State(std::vector<std::string> operands, const WalkOptions& options)
      : operands_(std::move(operands)), options_(options), filter_(options.globs) {
    if (options_.follow_links && options_.devices == Devices::kDefault) options_.devices = Devices::kRead;
    implicit_ = operands_.empty() && options.directories == Directories::kRecurse;
    if (operands_.empty()) operands_.emplace_back(implicit_ ? "." : "-");
  }

  std::optional<WalkEntry> next() {
    std::optional<WalkEntry> entry;
    while (!entry && (!open_.empty() || next_operand_ < operands_.size())) {
      entry = open_.empty() ? visit_operand(operands_[next_operand_++]) : visit_next_in_directory();
    }
    return entry;
  }

 private:
  std::optional<WalkEntry> visit_operand(const std::string& path) {
    if (options_.one_level) return enter(path, as_prefix(path));
    struct stat status {};
    if (path == "-" || stat(path.c_str(), &status) != 0) return file_entry(path, false);
    if (!S_ISDIR(status.st_mode)) {
      if (filter_.skips_file(path)) return std::nullopt;
      if (options_.devices == Devices::kSkip && is_device(IFTODT(status.st_mode))) return std::nullopt;
      return file_entry(path, false);
    }
    if (options_.directories == Directories::kSkip) return std::nullopt;
    if (!implicit_ && filter_.skips_directory(path)) return std::nullopt;
    if (options_.directories == Directories::kRead) return file_entry(path, false);
    return enter(path, implicit_ ? "" : as_prefix(path));
  }

  std::optional<WalkEntry> visit_next_in_directory() {
    std::optional<DirectoryEntry> entry = open_.back()->next();
    if (!entry) return leave();
    const std::string path = open_.back()->prefix + entry->name;
    const uint8_t type = resolve_type(path, entry->type);
    if (options_.one_level) {
      if (type == DT_DIR ? filter_.skips_directory(entry->name) : filter_.skips_file(entry->name)) return {};
      return file_entry(path, true);
    }
    if (type == DT_DIR) return filter_.skips_directory(entry->name) ? std::nullopt : enter(path, path + '/');
    if (type == DT_LNK || filter_.skips_file(entry->name)) return std::nullopt;
    if (is_device(type) && options_.devices != Devices::kRead) return std::nullopt;
    return file_entry(path == "-" ? "./-" : path, true);
  }

  // What cannot be looked at passes for a file, so that opening it gives the error.
  uint8_t resolve_type(const std::string& path, uint8_t listed) const {
    if (listed != DT_UNKNOWN && (listed != DT_LNK || !options_.follow_links)) return listed;
    struct stat status {};
    const int result = options_.follow_links ? stat(path.c_str(), &status) : lstat(path.c_str(), &status);
    return result == 0 ? IFTODT(status.st_mode) : uint8_t{DT_REG};
  }

  std::optional<WalkEntry> enter(const std::string& path, std::string prefix) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return error_entry(path, errno);
    const FileId id = FileId::of(status);
    if (std::ranges::any_of(open_, [&](const auto& ancestor) { return ancestor->id == id; })) {
      return WalkEntry{WalkEntry::Kind::kWarning, path, path + ": warning: recursive directory loop", true};
    }
    DIR* stream = opendir(path.c_str());
    if (stream == nullptr) return error_entry(path, errno);
    open_.push_back(std::make_unique<Directory>(stream, std::move(prefix), id));
    return std::nullopt;
  }

  std::optional<WalkEntry> leave() {
    const std::unique_ptr<Directory> directory = std::move(open_.back());
    open_.pop_back();
    if (directory->error == 0) return std::nullopt;
    return error_entry(directory->prefix.empty() ? "." : directory->prefix, directory->error);
  }

  std::vector<std::string> operands_;
  WalkOptions options_;
  FileFilter filter_;
  bool implicit_ = false;  // the working directory is searched, and no "./" is shown
  size_t next_operand_ = 0;
  std::vector<std::unique_ptr<Directory>> open_;
};

Walk::Walk(std::vector<std::string> operands, const WalkOptions& options)
    : state_(std::make_unique<State>(std::move(operands), options)) {}

Walk::~Walk() = default;

std::optional<WalkEntry> Walk::next() { return state_->next(); }

}  // namespace dmgrep
