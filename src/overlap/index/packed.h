#pragma once

// The compact arrays that a suffix vector is stored in. All are filled in order and then only read.

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>

#include "base/array.h"
#include "base/bytes.h"

namespace dmgrep {

inline constexpr const char* kIndexMemory = "the index";

// Numbers of a fixed width, up to 56 bits, with no gaps between them. One is read by loading the eight bytes
// from its first, and shifting out up to seven bits: hence the limit. At a width of 5:
//
//   index       0    1    2      3
//   bits        0-4  5-9  10-14  15-19
//   first byte  0    0    1      1
//   shift       0    5    2      7
class PackedArray {
  static_assert(std::endian::native == std::endian::little);

 public:
  PackedArray(unsigned width, Budget& budget) : width_(width), words_(budget, kIndexMemory) {}

  size_t size() const { return size_; }
  uint64_t operator[](size_t index) const {
    const size_t bit = index * width_;
    const auto word = load_word<uint64_t>(reinterpret_cast<const char*>(words_.data()) + bit / 8);
    return word >> bit % 8 & ((uint64_t{1} << width_) - 1);
  }
  void push_back(uint64_t value) {
    assert(width_ <= 56 && value >> width_ == 0);
    const size_t bit = size_++ * width_;
    while (words_.size() < bit / 64 + 2) words_.push_back(0);
    words_[bit / 64] |= value << bit % 64;
    words_[bit / 64 + 1] = value >> 1 >> (63 - bit % 64);  // in two steps, as a shift by 64 is undefined
  }
  void shrink_to_fit() { words_.shrink_to_fit(); }
  uint64_t bytes() const { return words_.bytes(); }

 private:
  unsigned width_;
  size_t size_ = 0;
  Array<uint64_t> words_;
};

// Pairs of a value and a depth. Nearly all depths fit a byte; the others escape to a sorted list.
class DepthArray {
 public:
  DepthArray(unsigned value_width, Budget& budget)
      : entries_(value_width + 8, budget), escapes_(budget, kIndexMemory) {}

  size_t size() const { return entries_.size(); }
  uint64_t value(size_t index) const { return entries_[index] >> 8; }
  uint32_t depth(size_t index) const {
    const uint32_t small = entries_[index] & kEscape;
    return small != kEscape ? small : std::ranges::lower_bound(escapes_, index, {}, &Escape::index)->depth;
  }
  void push_back(uint64_t value, uint32_t depth) {
    if (depth >= kEscape) escapes_.push_back({static_cast<uint32_t>(size()), depth});
    entries_.push_back(value << 8 | std::min(depth, kEscape));
  }
  void shrink_to_fit() {
    entries_.shrink_to_fit();
    escapes_.shrink_to_fit();
  }
  uint64_t bytes() const { return entries_.bytes() + escapes_.bytes(); }

 private:
  static constexpr uint32_t kEscape = 0xFF;
  struct Escape {
    uint32_t index;
    uint32_t depth;
  };

  PackedArray entries_;
  Array<Escape> escapes_;
};

// A set of positions that finds the last member at or before any position in constant time. With words of
// 8 bits for 64, the members 1, 4 and 6, and the position 5:
//
//   bits                  01010010
//   shifted left by 7-5   01001000   the members after 5 are gone
//   leading zeros         1          so the member is 5 - 1 = 4
//   ones                  2          so one member precedes it
class RankedSet {
 public:
  struct Member {
    uint32_t position;
    uint32_t rank;  // how many members precede it
  };

  RankedSet(size_t universe, Budget& budget) : blocks_(budget, kIndexMemory, universe / 64 + 1) {}
  static uint64_t bytes_for(size_t universe) { return (universe / 64 + 1) * sizeof(Block); }

  // Only positions up to the last one given to extend_to() or add() may be asked about.
  void extend_to(uint32_t position) {
    for (; ready_ <= position / 64; ++ready_) blocks_[ready_] = {0, size_, last_};
  }
  void add(uint32_t position) {
    assert(size_ == 0 || position > last_);
    extend_to(position);
    blocks_[position / 64].bits |= uint64_t{1} << position % 64;
    last_ = position;
    ++size_;
  }

  void clear() { ready_ = size_ = last_ = 0; }

  uint32_t size() const { return size_; }
  bool contains(uint32_t position) const { return (blocks_[position / 64].bits >> position % 64 & 1) != 0; }
  // There must be one.
  Member last_up_to(uint32_t position) const {
    assert(position / 64 < ready_);
    const Block& block = blocks_[position / 64];
    const uint64_t bits = block.bits << (63 - position % 64);
    return {bits != 0 ? position - std::countl_zero(bits) : block.last_before,
            block.count_before + std::popcount(bits) - 1};
  }
  uint64_t bytes() const { return blocks_.bytes(); }

 private:
  struct Block {
    uint64_t bits;
    uint32_t count_before;
    uint32_t last_before;
  };

  Array<Block> blocks_;
  size_t ready_ = 0;
  uint32_t size_ = 0;
  uint32_t last_ = 0;
};

}  // namespace dmgrep
