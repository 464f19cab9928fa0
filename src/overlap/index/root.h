#pragma once

// The root of a suffix vector: where each string of the root depth, or *window*, first starts in the text.
//
// The simple way is a hash table of all the windows. That is the *dense* root. It takes 6.4 bytes and a cache
// miss for each byte of text, but a scan can skip: every window of a chunk is in the table, so it is enough
// to look up one in every min_length - depth + 1.
//
// A *sampled* root holds only the gram that winnowing picks from each window (winnower.h), about one for 18
// windows. Equal windows pick equal grams, so a window's first occurrence is nearly always around its gram's
// first, and is found by comparing the text there. Only a window that differs from the text around its gram's
// first occurrence, a *variant*, needs the table of whole windows:
//
//   text       .. low tide at six .. high tide at six .. high tide at six ..
//   window        "w tide a"            "h tide a"          "h tide a"
//   its gram      "tide", new           known, but after w  known, but after w
//   result        new                   a new variant       a known variant

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "base/range.h"
#include "overlap/index/root_table.h"
#include "overlap/index/winnower.h"

namespace dmgrep {

struct RootShape {
  // A sampled root's depth is the length of a Winnower's window.
  RootShape(uint64_t root_depth, bool sampled = false) : depth(root_depth), is_sampled(sampled) {}
  // These serve chunks of `min_length`. A root for short chunks is dense even if it is to be smallest.
  static RootShape dense(uint64_t min_length);
  static RootShape smallest(uint64_t min_length);
  // For a text of `size` bytes that `scanned` bytes will pass.
  static RootShape fastest(uint64_t min_length, uint64_t size, uint64_t scanned, const Budget& budget);

  uint32_t depth;
  bool is_sampled;
};

// When a text is compared with itself, only earlier occurrences count. A match whose last byte is at `last`
// must then end before at(last) in the indexed text.
struct Horizon {
  int64_t offset = INT64_MAX;
  int64_t slope = 0;  // -1 on the reverse strand

  int64_t at(uint64_t last) const { return offset + slope * static_cast<int64_t>(last); }
  bool admits(uint32_t last_in_index, uint64_t last) const { return last_in_index < at(last); }
};

class Root {
 public:
  struct Found {
    uint64_t position;                    // of a window; without one, the first that is still undecided
    uint32_t start = RootTable::kAbsent;  // of its first occurrence

    bool exists() const { return start != RootTable::kAbsent; }
  };

  // What has been worked out ahead, on one way through a text.
  class Cursor {
    friend class Root;
    Range windows_;  // sampled: those that the picks are from; dense: those hashed, or looked up one by one
    size_t count_ = 0;
    size_t next_ = 0;
    Winnower::Picks picks_;
    std::array<uint64_t, Winnower::kBatch> hashes_;

   public:
    void reset() { windows_ = {}; }
  };

  // It starts empty. `segments` are in order, and no window runs from one into the next.
  Root(std::string_view text, std::span<const Range> segments, RootShape shape, Budget& budget);
  // For a text without repeats.
  static uint64_t bytes_for(uint64_t size, RootShape shape);

  // Adds the windows within `range` of the text, up to the first that it already has. Ranges only move on.
  Found add_until_known(Cursor& cursor, Range range);
  // The first window of `other` from `from` on that the text has and that may lie in a chunk of `min_length`.
  Found find(Cursor& cursor, TextSlice other, uint64_t from, uint64_t min_length, Horizon horizon) const;

  Range segment_at(uint32_t position) const {
    const Bounds* segment = std::ranges::upper_bound(segments_, position, {}, &Bounds::end);
    return {segment->begin, segment->end};
  }
  uint64_t bytes() const;

 private:
  struct Bounds {
    uint32_t begin;
    uint32_t end;
  };
  struct PickedGram {
    uint64_t position;
    uint64_t hash;
    Range windows;  // that pick it
  };

  Found add_each(Cursor& cursor, Range range);
  Found add_sampled(Cursor& cursor, Range range);
  Found find_by_skipping(Cursor& cursor, TextSlice other, uint64_t from, uint64_t min_length,
                         Horizon horizon) const;
  Found find_sampled(Cursor& cursor, TextSlice other, uint64_t from, Horizon horizon) const;

  void pick_grams(Cursor& cursor, TextSlice text, uint64_t from) const;
  template <class Visit>
  Found visit_grams(Cursor& cursor, TextSlice text, uint64_t from, Visit visit) const;
  Range windows_that_agree(TextSlice text, const PickedGram& gram, uint32_t first) const;

  std::string_view text_;
  uint32_t depth_;
  Winnower winnower_;
  Array<Bounds> segments_;
  RootTable windows_;               // all of them, or the variants
  std::optional<RootTable> grams_;  // if it is sampled
  Array<uint64_t> has_variants_;    // a bit for the first occurrences of a few neighbouring grams
};

}  // namespace dmgrep
