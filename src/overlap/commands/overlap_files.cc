#include "overlap/commands/overlap_files.h"

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <tuple>

namespace dmgrep {
namespace {

// A link under another name counts as a copy.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code unreadable;
  return one.filename() == other.filename() && std::filesystem::equivalent(one, other, unreadable);
}

}  // namespace

OverlapFiles::OverlapFiles(const Run& run, Which which)
    : OperandInputs({}, {}, run.options.input, run.budget),
      options_(run.options),
      budget_(run.budget),
      text_(run.budget, kWhat),
      entries_(run.budget, kWhat) {
  if (options_.files.empty()) add({}, options_.walk, which);
  for (size_t index = which == Which::kAll ? 0 : 1; index < options_.files.size(); ++index)
    add({options_.files[index]}, options_.walk, which);
}

WalkOptions OverlapFiles::archive_walk(const RunOptions& options) {
  WalkOptions walk = options.walk;
  walk.directories = Directories::kRecurse;
  return walk;
}

void OverlapFiles::add_archives(const std::vector<std::string>& paths) {
  const size_t first = size();
  for (const std::string& path : paths) add({path}, archive_walk(options_), Which::kAll);
  if (size() > first) drop_repeats_from(first);
}

// By the rule of is_same_file(), but without trying every pair.
void OverlapFiles::drop_repeats_from(size_t first) {
  struct Identity {
    FileId id;
    size_t number;
  };
  Array<Identity> files(budget_, kWhat);
  for (size_t number = 0; number < size(); ++number) {
    const std::string path(path_of(entries_[number]));
    struct stat status {};
    if (path != "-" && stat(path.c_str(), &status) == 0) files.push_back({FileId::of(status), number});
  }
  const auto key_of = [this](const Identity& file) {
    const std::string_view path = path_of(entries_[file.number]);
    return std::tuple(file.id.device, file.id.inode, path.substr(path.rfind('/') + 1));
  };
  std::ranges::sort(files, {}, [&](const Identity& file) { return std::pair(key_of(file), file.number); });
  Array<bool> is_repeat(budget_, kWhat, size());
  for (size_t at = 1; at < files.size(); ++at)
    is_repeat[files[at].number] = key_of(files[at]) == key_of(files[at - 1]);
  size_t kept = first;
  for (size_t number = first; number < size(); ++number) {
    if (!is_repeat[number]) entries_[kept++] = entries_[number];
  }
  entries_.resize(kept);
}

void OverlapFiles::add(std::vector<std::string> operands, const WalkOptions& options, Which which) {
  const size_t first = size();
  Walk walk(std::move(operands), options);
  while (const std::optional<WalkEntry> found = walk.next()) {
    if (which == Which::kAllButFirst && found->in_directory &&
        is_same_file(found->path, options_.files.front()))
      continue;
    entries_.push_back({text_.size(), static_cast<uint32_t>(found->path.size()),
                        static_cast<uint32_t>(found->message.size()), found->kind, found->in_directory});
    text_.append(found->path);
    text_.append(found->message);
  }
  std::sort(entries_.begin() + first, entries_.end(),
            [this](const Entry& one, const Entry& other) { return path_of(one) < path_of(other); });
}

WalkEntry OverlapFiles::entry(size_t number) const {
  const Entry& listed = entries_[number];
  const std::string_view path = path_of(listed);
  return {listed.kind, std::string(path), std::string(path.data() + path.size(), listed.message_size),
          listed.in_directory};
}

std::string_view OverlapFiles::name(size_t number) const {
  const std::string_view path = path_of(entries_[number]);
  return path == "-" ? std::string_view(options_.input.stdin_label) : path;
}

}  // namespace dmgrep
