#pragma once

// Finds every occurrence of a chunk in the indexed text, for --all.
//
// Links point backwards, so they make trees of the text's positions. A string that ends at some position, but
// not for the first time, also ends where that position's link leads, and the link is at least as deep as the
// string is long. So its ends are those that can be reached from its first by going down such links. In the
// example in suffix_vector.h, "ab" first ends at 1, and the links of 4 and 7 lead there at depth 2.
//
// Each position's children are sorted by depth, so a search stops at the first that is too shallow.

#include <algorithm>
#include <cstdint>

#include "base/array.h"
#include "overlap/index/chunk.h"
#include "overlap/index/keyed_lists.h"
#include "overlap/index/suffix_vector.h"

namespace dmgrep {

class Occurrences {
 public:
  Occurrences(const SuffixVector& index, uint64_t min_length, Budget& budget) : index_(index) {
    const auto visit_children = [&](auto add) {
      index.visit_links(min_length, [&](LinkRun run) {
        for (uint32_t child = run.begin; child < run.end; ++child) add(child - run.distance, child);
      });
    };
    children_ = {index.text().size(), budget, "the index for --all", visit_children};
    const auto deeper = [&](uint32_t one, uint32_t other) {
      return index.link(one).depth > index.link(other).depth;
    };
    for (size_t parent = 0; parent < children_.size(); ++parent) std::ranges::sort(children_[parent], deeper);
  }
  static uint64_t most_bytes(uint64_t text_size) { return 2 * sizeof(uint32_t) * (text_size + 1); }

  // Replaces `begins` with the beginning of each occurrence, in order. Takes time in step with their number.
  void find(const Chunk& chunk, Array<uint32_t>& begins) const {
    const uint32_t to_end = chunk.length - 1;
    begins.clear();
    begins.push_back(chunk.file_begin);
    for (size_t next = 0; next < begins.size(); ++next) {
      for (const uint32_t child : children_[begins[next] + to_end]) {
        if (index_.link(child).depth < chunk.length) break;
        begins.push_back(child - to_end);
      }
    }
    std::sort(begins.begin(), begins.end());
  }

 private:
  const SuffixVector& index_;
  KeyedLists<uint32_t> children_;  // the positions that link to each position, deepest link first
};

}  // namespace dmgrep
