#pragma once

#include <sys/types.h>
#include <unistd.h>

#include <string>
#include <string_view>
#include <vector>

#include "base/array.h"
#include "io/file.h"
#include "io/source.h"

namespace dmgrep {

struct PreprocessorOptions {
  std::string_view role = "--pre";  // comes before the command's name in an error
  int messages = STDERR_FILENO;     // for the command's own
};

// Streams what a command prints when it is given a file, for --pre. No shell is involved. A command that
// fails is thrown as InputError, after its output.
//
// The command opens the file a second time, by its path. That would wait for ever on a FIFO whose writer has
// left, fail on a socket, and start standard input from its beginning. Such a file is therefore read here,
// and relayed through a pipe that the command knows as /dev/stdin.
class Preprocessor : public Source {
 public:
  // Unless the whole of `command` names a program, it is split at spaces; the path replaces a word "{}", or
  // else comes last. `file` is the file at `path`, and must stay open. `name` is for messages.
  Preprocessor(const std::string& command, const std::string& path, int file, const std::string& name,
               PreprocessorOptions options = {});
  ~Preprocessor() override;

  size_t read(std::span<char> buffer) override;
  // Whether read() would return at once, after waiting up to `milliseconds` for that; -1 is for ever.
  bool wait_for_output(int milliseconds);

 private:
  void spawn(std::vector<std::string> words, int input, int output, int messages);
  void relay();
  void conclude();
  bool reap(int& status);

  std::string subject_;  // of messages
  int file_;
  pid_t child_ = 0;
  Descriptor output_;

  Descriptor relay_;         // open until all of the file has been passed on
  Descriptor relay_reader_;  // held so that writing never raises SIGPIPE
  Array<char> buffer_;
  std::string_view unsent_;
  int read_error_ = 0;
};

}  // namespace dmgrep
