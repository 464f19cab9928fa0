#pragma once

// The index of one text. As another text streams past, it gives the longest string that ends at the current
// byte and also occurs in the indexed text.
//
// A suffix tree does that, but is many times the size of its text. A suffix vector (Monostori, 2002) is the
// same tree laid along the text, so that most of it needs no storage:
//
// - A substring is named by a *locus*: where its first occurrence ends, and its length, or *depth*.
// - To extend a match, try the text's next byte. This *natural edge* is not stored.
// - Failing that, look in the *box* at that position. It holds the other bytes that follow the strings which
//   first end there. Each edge says where the longer string first ends, and the greatest depth that has it.
// - Failing that, shorten the match by the position's *link*, and try again. The link is the locus of the
//   longest string that ends at that position and also earlier.
//
// For "abcabdabcx", with a locus written as end/depth:
//
//   position  0    1    2    3    4    5    6    7    8    9
//   text      a    b    c    a    b    d    a    b    c    x
//   link      -    -    -    0/1  1/2  -    0/1  1/2  2/3  -
//   box at 1: d leads to 5, from depths up to 2 ("b", "ab")
//   box at 2: x leads to 9, from depths up to 3 ("c", "bc", "abc")
//
// Streaming "bdabd" past it finds the chunks "bdab" and "abd":
//
//   byte  step                                              locus  match
//   b     the root                                          1/1    b
//   d     the box at 1                                      5/2    bd
//   a     natural edge                                      6/3    bda
//   b     natural edge                                      7/4    bdab
//   d     no edge at 7, so link to 1/2; then the box at 1   5/3    abd
//
// Departures from the published structure:
// - Strings shorter than the *root depth* (1 above) have no locus. The root (root.h) finds the strings
//   of that length by hashing. At a depth of 32, that leaves ordinary text with few boxes.
// - Along a repeat, both parts of the link grow by one at each position, so a link is stored once per run:
//   above, at 3 and at 6.
// - Only given segments of the text are indexed, and no match runs from one into the next. That keeps records
//   apart and leaves passages out without setting a byte value aside.

#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "base/range.h"
#include "overlap/index/packed.h"
#include "overlap/index/root.h"

namespace dmgrep {

struct Locus {
  uint32_t end = 0;    // the last byte of the string's first occurrence
  uint32_t depth = 0;  // its length; 0 stands for anything shorter than the root depth
};

// Consecutive positions whose links are all the same distance back.
struct LinkRun {
  uint32_t begin;
  uint32_t end;
  uint32_t distance;
};

// Immutable once built, so any number of threads may share it.
class SuffixVector {
 public:
  static constexpr uint64_t kMaxTextSize = UINT32_MAX - 1;

  // `text` must outlive the index. `segments` are in order and do not overlap. Takes linear time,
  // and now and then calls `reached` with how far it has come.
  SuffixVector(
      std::string_view text, std::span<const Range> segments, RootShape shape, Budget& budget,
      FunctionRef<void(uint64_t)> reached = [](uint64_t /*position*/) {});
  // What an index of `size` bytes takes while it is built: at the least, and if no gram recurs.
  static uint64_t least_bytes(uint64_t size) { return 2 * RankedSet::bytes_for(size); }
  static uint64_t base_bytes(uint64_t size, RootShape shape) {
    return least_bytes(size) + Root::bytes_for(size, shape);
  }
  // What boxes add to that: for ordinary text, and at worst.
  static uint64_t ordinary_box_bytes(uint64_t size, RootShape shape);
  static uint64_t most_box_bytes(uint64_t size);

  std::string_view text() const { return text_; }
  uint32_t root_depth() const { return root_depth_; }
  const Root& root() const { return root_; }

  // How many of `bytes` follow `end` in the text, along natural edges.
  size_t natural_run(uint32_t end, std::string_view bytes) const {
    if (!is_followed_by(end, bytes.front())) return 0;
    return 1 + common_prefix_length(&text_[end + 1] + 1, bytes.data() + 1,
                                    std::min<size_t>(bytes.size(), segment_end(end) - end - 1) - 1);
  }
  // The longest suffix of `from` and `byte` that the text holds. Gives depth 0 unless that suffix is longer
  // than the root depth.
  Locus step(Locus from, char byte) const;

  // The longest string that ends at `position` and also earlier.
  Locus link(uint32_t position) const {
    const RankedSet::Member run = link_starts_.last_up_to(position);
    const uint32_t depth = links_.depth(run.rank);
    if (depth == 0) return {};
    return {position - static_cast<uint32_t>(links_.value(run.rank)), depth + position - run.position};
  }
  // Visits all the positions whose links are at least `min_depth` deep, from the last run to the first.
  void visit_links(uint64_t min_depth, FunctionRef<void(LinkRun)> visit) const;

  uint64_t box_count() const { return box_positions_.size(); }
  // Without the text.
  uint64_t bytes() const;

 private:
  class Builder;

  struct Edge {
    uint32_t target = 0;
    uint32_t deepest = 0;  // 0 for no edge
  };

  uint32_t segment_end(uint32_t position) const { return root_.segment_at(position).end; }
  bool is_followed_by(uint32_t end, char byte) const {
    return end + 1 < text_.size() && text_[end + 1] == byte && segment_end(end) != end + 1;
  }
  // The shallowest edge for `byte` that reaches the depth of `from`, or failing that the deepest.
  Edge find_edge(Locus from, char byte) const;
  template <class FindEdge>
  Locus turn_with(Locus from, char byte, FindEdge find) const;

  std::string_view text_;
  uint32_t root_depth_;
  Root root_;
  RankedSet link_starts_;
  DepthArray links_;  // for each run, the distance back and the depth at its start
  RankedSet box_positions_;
  PackedArray box_starts_;  // for each box and one more, the index of its first edge
  DepthArray edges_;        // target and byte, sorted within a box by byte and depth
};

}  // namespace dmgrep
