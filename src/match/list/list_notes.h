// Notes on a list that is likely to miss what its author meant it to find.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "match/list/part_reader.h"
#include "run/diagnostic.h"

namespace dmgrep {

// Watches the first reading of a part.
class ListNotes {
 public:
  ListNotes(const ListPart& part, uint64_t first_id) : part_(part), first_id_(first_id) {}

  void look_at(std::span<const KeyPiece> patterns);
  // Once `reader` has come to the end.
  void conclude(const PartReader& reader, std::vector<Diagnostic>& notes) const;

 private:
  const ListPart& part_;
  uint64_t first_id_;
  std::optional<uint64_t> first_padded_;
  std::optional<uint64_t> first_comment_;
  bool has_looked_ = false;
  bool has_other_lines_ = false;
};

// For a search that has found nothing.
void note_if_table(const ListPart& part);

// For a list that is about to be decoded from the text's encoding.
void note_if_utf8(const std::string& path, const std::string& encoding);

}  // namespace dmgrep
