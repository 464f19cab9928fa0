// --diff -r: two trees, walked in step and in the order of their names.

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "base/array.h"
#include "overlap/commands/diff_report.h"

namespace dmgrep {
namespace {

// What one directory holds, as far as the globs admit it.
class SortedNames {
 public:
  SortedNames(const std::string& directory, WalkOptions options, Budget& budget)
      : text_(budget, kWhat), names_(budget, kWhat) {
    options.one_level = true;
    Walk walk({directory}, options);
    while (const std::optional<WalkEntry> entry = walk.next()) {
      if (entry->kind != WalkEntry::Kind::kFile) throw InputError(entry->message);
      const std::string_view name = std::string_view(entry->path).substr(entry->path.rfind('/') + 1);
      names_.push_back({text_.size(), text_.size() + name.size()});
      text_.append(name);
    }
    std::ranges::sort(names_, {}, [this](Range name) { return view(name); });
  }

  bool empty() const { return next_ == names_.size(); }
  std::string_view front() const { return view(names_[next_]); }
  std::string_view take() { return view(names_[next_++]); }

 private:
  static constexpr const char* kWhat = "the list of files";

  std::string_view view(Range name) const { return {text_.data() + name.begin, name.size()}; }

  Array<char> text_;
  Array<Range> names_;
  size_t next_ = 0;
};

std::string path_within(std::string directory, std::string_view name) {
  while (directory.ends_with('/')) directory.pop_back();
  return directory.append("/").append(name);
}

struct TreeEntry {
  TreeEntry(std::string entry_path, bool follow_link) : path(std::move(entry_path)) {
    if ((follow_link ? stat(path.c_str(), &status) : lstat(path.c_str(), &status)) != 0)
      throw InputError(path, errno);
  }

  bool is(mode_t type) const { return (status.st_mode & S_IFMT) == type; }
  bool is_device() const { return !is(S_IFREG) && !is(S_IFDIR) && !is(S_IFLNK); }

  std::string_view type_name() const {
    if (is(S_IFREG)) return "regular file";
    if (is(S_IFDIR)) return "directory";
    if (is(S_IFLNK)) return "symbolic link";
    if (is(S_IFIFO)) return "fifo";
    return is(S_IFSOCK) ? "socket" : "device";
  }

  std::string link_target() const {
    std::error_code error;
    std::string target = std::filesystem::read_symlink(path, error);
    if (error) throw InputError(path, error.value());
    return target;
  }

  std::string path;
  struct stat status {};
};

class TreeComparison {
 public:
  TreeComparison(const Run& run, DiffReport& report)
      : options_(run.options.walk), budget_(run.budget), report_(report) {}

  // The directories that lead here, innermost first.
  struct Ancestors {
    FileId file;
    FileId other;
    const Ancestors* outer;
  };

  void compare_directories(const TreeEntry& file, const TreeEntry& other, const Ancestors* outer) {
    const Ancestors here{FileId::of(file.status), FileId::of(other.status), outer};
    if (here.file == here.other) return;
    if (loops(here)) throw InputError(file.path, "recursive directory loop");
    SortedNames in_file(file.path, options_, budget_);
    SortedNames in_other(other.path, options_, budget_);
    while (!(in_file.empty() && in_other.empty()) && !report_.is_settled()) {
      const int order = in_file.empty()    ? 1
                        : in_other.empty() ? -1
                                           : in_file.front().compare(in_other.front());
      const std::string before = order <= 0 ? path_within(file.path, in_file.take()) : "";
      const std::string after = order >= 0 ? path_within(other.path, in_other.take()) : "";
      try {
        if (order == 0) {
          compare_entries({before, options_.follow_links}, {after, options_.follow_links}, here);
        } else {
          report_.tell({FileNotice::Kind::kOnly, before, after});
        }
      } catch (const InputError& error) {
        report_.fail(error, before, after);
      }
    }
  }

 private:
  // While only one side goes round, the other brings the walk to an end.
  static bool loops(const Ancestors& here) {
    bool file_loops = false;
    bool other_loops = false;
    for (const Ancestors* outer = here.outer; outer != nullptr; outer = outer->outer) {
      file_loops |= outer->file == here.file;
      other_loops |= outer->other == here.other;
    }
    return file_loops && other_loops;
  }

  bool can_read(const TreeEntry& entry) const {
    return entry.is(S_IFREG) || (entry.is_device() && options_.devices == Devices::kRead);
  }

  void compare_entries(const TreeEntry& file, const TreeEntry& other, const Ancestors& outer) {
    if (file.is(S_IFDIR) && other.is(S_IFDIR)) return compare_directories(file, other, &outer);
    if (file.is_device() && other.is_device() && options_.devices == Devices::kSkip) return;
    if (file.is(S_IFREG) && other.is(S_IFREG) && report_.have_same_bytes(file.path, other.path)) return;
    if (can_read(file) && can_read(other)) {
      report_.compare({file.path}, {other.path});
    } else if (file.is(S_IFLNK) && other.is(S_IFLNK)) {
      const std::string before = file.link_target();
      const std::string after = other.link_target();
      if (before != after) report_.tell({FileNotice::Kind::kLinks, file.path, other.path, before, after});
    } else {
      report_.tell({FileNotice::Kind::kUnlike, file.path, other.path, file.type_name(), other.type_name()});
    }
  }

  const WalkOptions& options_;
  Budget& budget_;
  DiffReport& report_;
};

}  // namespace

void diff_directories(const Run& run, DiffReport& report) {
  const std::vector<std::string>& operands = run.options.files;
  if (std::ranges::count(operands, "-") != 0)
    throw Error("standard input cannot be compared with a directory");
  const TreeEntry file(operands[0], true);
  const TreeEntry other(operands[1], true);
  if (file.is(S_IFDIR) && other.is(S_IFDIR))
    return TreeComparison(run, report).compare_directories(file, other, nullptr);

  // As in diff, a file is compared with its namesake in the directory.
  const auto namesake = [](const TreeEntry& entry, const TreeEntry& twin) {
    return entry.is(S_IFDIR) ? path_within(entry.path, twin.path.substr(twin.path.rfind('/') + 1))
                             : entry.path;
  };
  report.compare({namesake(file, other)}, {namesake(other, file)});
}

}  // namespace dmgrep
