#pragma once

#include <memory>
#include <string>

#include "io/source.h"

namespace dmgrep {

struct Preprocessed {
  std::unique_ptr<Source> text;
  int descriptor;  // that `text` reads, and keeps open
};

// Streams what `command` prints when given `path`, with the open `file` as its standard input. Unless the
// whole of `command` names a program, it is split at spaces; `path` replaces a word "{}", or else comes
// last. No shell is involved. A command that fails is thrown as InputError, after its output.
Preprocessed preprocess(const std::string& command, const std::string& path, int file,
                        const std::string& name);

}  // namespace dmgrep
