#include "io/file_filter.h"

#include <fnmatch.h>

#include <algorithm>

#include "io/input.h"

namespace dmgrep {
namespace {

// Keeps a file that was named by mistake from filling the memory.
constexpr size_t kLargestGlobFile = kMiB;

bool matches(const std::string& glob, const std::string& name) {
  for (size_t start = 0; start <= name.size(); ++start) {
    const bool begins_tail = start == 0 || (name[start - 1] == '/' && name[start] != '/');
    if (begins_tail && fnmatch(glob.c_str(), &name[start], 0) == 0) return true;
  }
  return false;
}

std::string without_trailing_slashes(std::string glob) {
  while (glob.size() > 1 && glob.back() == '/') glob.pop_back();
  return glob;
}

}  // namespace

std::vector<std::string> read_globs(const std::string& path) {
  Budget budget;
  Input input(path, {}, budget);
  std::string text(kLargestGlobFile + 1, '\0');
  text.resize(read_fully(input, text));
  if (text.size() > kLargestGlobFile) throw Error(input.name(), "a file of globs may hold at most 1 MiB");
  std::vector<std::string> globs;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    end = std::min(text.find('\n', begin), text.size());
    std::string glob = text.substr(begin, end - begin);
    glob.erase(glob.find_last_not_of(" \t\r\f\v") + 1);
    if (!glob.empty()) globs.push_back(std::move(glob));
  }
  return globs;
}

FileFilter::FileFilter(const std::vector<FileGlob>& globs) {
  for (const FileGlob& glob : globs) {
    if (glob.kind == FileGlob::Kind::kExcludeDir) {
      directory_globs_.push_back(without_trailing_slashes(glob.text));
    } else {
      file_globs_.push_back(glob);
    }
  }
}

bool FileFilter::skips_file(const std::string& name) const {
  for (auto glob = file_globs_.rbegin(); glob != file_globs_.rend(); ++glob) {
    if (matches(glob->text, name)) return glob->kind == FileGlob::Kind::kExclude;
  }
  return !file_globs_.empty() && file_globs_.front().kind == FileGlob::Kind::kInclude;
}

bool FileFilter::skips_directory(const std::string& name) const {
  return std::ranges::any_of(directory_globs_, [&](const std::string& glob) { return matches(glob, name); });
}

}  // namespace dmgrep
