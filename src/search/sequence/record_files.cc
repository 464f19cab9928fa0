#include "search/sequence/record_files.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "io/output_file.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// Deals mates out to two outputs in turn.
class MateDealer : public Output {
 public:
  MateDealer(Output& first, Output& second) : current_(&second), other_(&first) {}

 private:
  void deliver(std::string_view bytes) override {
    while (!bytes.empty()) {
      const std::string_view part = bytes.substr(0, left_ != 0 ? left_ : sizeof(MateSize) - size_.size());
      bytes.remove_prefix(part.size());
      if (left_ != 0) {
        current_->write(part);
        left_ -= part.size();
      } else if (size_.append(part).size() == sizeof(MateSize)) {
        left_ = load_word<MateSize>(size_.data());
        size_.clear();
        std::swap(current_, other_);
      }
    }
  }

  Output* current_;
  Output* other_;
  std::string size_;   // the bytes so far of the next mate's
  MateSize left_ = 0;  // of the current mate
};

void refuse_to_replace_an_input(const std::string& path, const SearchOptions& options,
                                const RunOptions& run) {
  struct stat target {};
  if ((path == "-" ? fstat(STDOUT_FILENO, &target) : stat(path.c_str(), &target)) != 0 ||
      !S_ISREG(target.st_mode))
    return;
  const auto check = [&](const std::string& input) {
    struct stat status {};
    if ((input == "-" ? fstat(STDIN_FILENO, &status) : stat(input.c_str(), &status)) == 0 &&
        FileId::of(status) == FileId::of(target)) {
      throw Error(path, "is also an input; write the records under another name");
    }
  };
  for (const PatternArgument& argument : options.patterns) {
    if (argument.is_file) check(argument.text);
  }
  if (options.dictionary) check(options.dictionary->name());
  for (Walk walk(run.files, run.walk); const std::optional<WalkEntry> entry = walk.next();)
    check(entry->path);
}

}  // namespace

Outcome search_into_files(const SearchOptions& options, const Run& run, FunctionRef<Outcome(Run&)> search) {
  std::vector<std::unique_ptr<OutputFile>> files;
  for (const std::string& path : {options.out1, options.out2}) {
    if (path.empty()) continue;
    refuse_to_replace_an_input(path, options, run.options);
    files.push_back(std::make_unique<OutputFile>(path));
  }
  std::optional<MateDealer> dealer;
  if (files.size() == 2) {
    if (files[0]->has_same_target(*files[1]))
      throw Error(options.out2, "is --out1 too; --out1 alone writes interleaved pairs");
    dealer.emplace(*files[0], *files[1]);
  }
  Run into_files{run.options, run.budget, run.threads, run.progress,
                 dealer ? static_cast<Output&>(*dealer) : *files[0]};
  const Outcome outcome = search(into_files);
  if (outcome.failed) {
    note(options.out1 + (dealer ? " and " + options.out2 : "") + ": not written, as an input has failed");
    return outcome;
  }
  for (const auto& file : files) file->finish();
  for (const auto& file : files) file->commit();
  return outcome;
}

}  // namespace dmgrep
