#pragma once

#include <string>

#include "io/file.h"

namespace dmgrep {

// A file that takes its name, and the place and permissions of any earlier file, only once it is complete.
// "-", pipes and devices cannot be replaced, and are written directly. Errors are thrown as WriteError.
class AtomicFile {
 public:
  explicit AtomicFile(const std::string& path);
  ~AtomicFile();

  int descriptor() const { return file_.get(); }
  bool has_same_target(const AtomicFile& other) const;
  // The part of commit() that may need space on the disk. The file does not appear yet.
  void finish();
  void commit();

 private:
  void copy_permissions() const;
  void check(bool succeeded) const;
  std::string draft_name() const;

  std::string name_;
  std::string target_;  // with symbolic links followed; empty if the file is written directly
  std::string draft_;   // the name that the file has meanwhile, if it has one
  Descriptor file_;
};

}  // namespace dmgrep
