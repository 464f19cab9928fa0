#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "base/budget.h"
#include "io/spill_file.h"
#include "match/list/list_part.h"
#include "match/list/part_reader.h"

namespace dmgrep {

// Finds a line by its id. Every line that is not blank starts within kSpacing bytes of an entry. The
// entries are searched where they are stored, so the index needs no memory.
class LineIndex {
 public:
  static constexpr size_t kSpacing = kKiB;

  LineIndex(std::span<const ListPart> parts, Budget& budget);
  // Entries that were saved; `storage` must outlive the index.
  LineIndex(const Storage& storage, uint64_t begin, uint64_t size)
      : storage_(&storage), begin_(begin), entries_(size / sizeof(LinePlace)) {}

  // The last entry at or before `id`, where all ids are below `id_limit`.
  std::optional<LinePlace> find(uint64_t id, uint64_t id_limit) const;

  const Storage& storage() const { return *storage_; }
  uint64_t begin() const { return begin_; }
  uint64_t size() const { return entries_ * sizeof(LinePlace); }

 private:
  Reservation reservation_;
  std::optional<SpillFile> built_;
  const Storage* storage_;
  uint64_t begin_ = 0;
  uint64_t entries_ = 0;
};

}  // namespace dmgrep
