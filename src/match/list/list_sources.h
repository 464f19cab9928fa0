#pragma once

#include <memory>
#include <vector>

#include "io/input.h"
#include "io/spill_file.h"
#include "match/list/list_part.h"
#include "match/pattern_list.h"

namespace dmgrep {

// Makes patterns readable again and again: plain files where they are, and all else from a decoded copy.
class ListSources {
 public:
  // The parts last as long as this object.
  std::vector<ListPart> open(const std::vector<PatternArgument>& arguments, const ListOptions& options,
                             InputOptions input, Budget& budget);

 private:
  static constexpr size_t kSpoolMemory = 256 * kKiB;
  static constexpr size_t kMaxOpenFiles = 16;  // further lists are copied, to spare descriptors

  ListPart open_file(const std::string& path, const InputOptions& input, Budget& budget);

  SpillFile spool_{kSpoolMemory};
  std::vector<std::unique_ptr<Input>> files_;
};

}  // namespace dmgrep
