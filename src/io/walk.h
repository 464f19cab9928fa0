#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/file_filter.h"

namespace dmgrep {

enum class Directories : uint8_t { kRead, kSkip, kRecurse };
// By default, devices, pipes and sockets are read when named and skipped when found by -r.
enum class Devices : uint8_t { kDefault, kRead, kSkip };

struct WalkOptions {
  Directories directories = Directories::kRead;
  bool follow_links = false;  // -R: also the symbolic links that recursion finds
  // Lists each operand, a directory, and goes no deeper. Whatever the globs admit is then a kFile, be it a
  // directory, a link or a device.
  bool one_level = false;
  Devices devices = Devices::kDefault;
  std::vector<FileGlob> globs;  // in the order given
};

struct WalkEntry {
  enum class Kind : uint8_t {
    kFile,
    kError,    // makes the exit status 2
    kWarning,  // does not, such as a directory loop
  };

  Kind kind = Kind::kFile;
  std::string path;           // to open and to show; "-" is standard input
  std::string message;        // "PATH: cause", unless kFile
  bool in_directory = false;  // found by recursion; grep then shows file names even for one operand
};

// Yields the files that the operands stand for, one at a time, by grep's rules. A directory's entries come
// in grep's order, which is the file system's. A named file that cannot be read, or is a
// directory under Directories::kRead, is yielded as a file: opening it gives the error.
class Walk {
 public:
  // No operands stand for the working directory when recursing, and else for standard input.
  Walk(std::vector<std::string> operands, const WalkOptions& options);
  ~Walk();

  std::optional<WalkEntry> next();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dmgrep
