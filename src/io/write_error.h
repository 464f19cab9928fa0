#pragma once

#include <cerrno>
#include <string_view>

#include "base/error.h"

namespace dmgrep {

// A failed write, to the output or to a temporary file. It ends the run.
class WriteError : public Error {
 public:
  WriteError(std::string_view subject, int error_number)
      : Error(from_errno(subject, error_number)), closed_pipe_(error_number == EPIPE) {}

  // The reader has left, which calls for no message. Seen only where SIGPIPE is ignored.
  bool closed_pipe() const { return closed_pipe_; }

 private:
  bool closed_pipe_;
};

}  // namespace dmgrep
