#pragma once

#include <memory>
#include <string>

#include "io/atomic_file.h"
#include "io/compression/compressor.h"
#include "io/output.h"

namespace dmgrep {

// Output to an AtomicFile, compressed if the name ends in .gz or .zst.
class OutputFile : public Output {
 public:
  explicit OutputFile(const std::string& path);

  bool has_same_target(const OutputFile& other) const { return file_.has_same_target(other.file_); }
  // Does all that may fail for lack of space, so that several files can be finished before any appears.
  void finish();
  void commit() { file_.commit(); }

 private:
  void deliver(std::string_view bytes) override;

  std::unique_ptr<Compressor> compressor_;
  AtomicFile file_;
  FileOutput written_;
};

}  // namespace dmgrep
