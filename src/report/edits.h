#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace dmgrep {

struct EditPlace {
  uint64_t begin = 0;
  uint64_t end = 0;
  uint64_t line = 0;  // of `begin`

  bool empty() const { return begin == end; }
};

// A step from FILE to OTHER. Between them, the steps cover all of OTHER once and in order, and all of FILE
// once, copies aside.
struct Edit {
  enum class Op : uint8_t {
    kKeep,
    kMove,
    kCopy,
    kAdd,
    kRemove,
    // Signposts, which span a whole passage and are no part of the cover.
    kMovedAway,   // where it used to be
    kMovedHere,   // before its steps
    kCopiedHere,  // likewise
    kPassageEnd,  // after them
  };

  Op op = Op::kKeep;
  bool ignored = false;  // an addition or removal that the comparison takes for no change
  EditPlace in_file;
  EditPlace in_other;

  bool is_signpost() const { return op >= Op::kMovedAway; }
  bool is_change() const { return op != Op::kKeep && !ignored; }
};

struct Version {
  std::string_view name;
  std::string_view text;

  std::string_view view(const EditPlace& place) const {
    return text.substr(place.begin, place.end - place.begin);
  }
};

struct Diff {
  Version file;
  Version other;
  std::span<const Edit> edits;
};

}  // namespace dmgrep
