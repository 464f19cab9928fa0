#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <memory>
#include <mutex>

#include "base/array.h"
#include "base/range.h"
#include "io/spill_queue.h"
#include "overlap/text/strand.h"

namespace dmgrep {

// Values that are only appended, and keep their places, which count from 0. The latest are in memory. Earlier
// ones have been dropped or, when there were too many, moved to a temporary file. Reads may run side by side,
// but not beside a change.
template <class T>
class Series : public Storage {
 public:
  // With no limit on its `memory`, it throws BudgetExceeded rather than use a file.
  Series(Budget& budget, uint64_t memory)
      : budget_(&budget), memory_(memory), held_(budget, "the text being compared") {}

  // The places of the first value that has not been dropped, and after the last.
  uint64_t begin() const { return begin_; }
  uint64_t end() const { return held_from_ + held_.size(); }
  T operator[](uint64_t place) const {
    assert(begin_ <= place && place < end());
    return place >= held_from_ ? held_[place - held_from_] : older_->at(place, begin_);
  }
  T back() const { return (*this)[end() - 1]; }
  // The first place whose value is not `before`; those that are must all come first.
  template <class Before>
  uint64_t partition_point(Before before) const {
    uint64_t low = begin_;
    for (uint64_t high = end(); low < high;) {
      const uint64_t middle = low + (high - low) / 2;
      before((*this)[middle]) ? low = middle + 1 : high = middle;
    }
    return low;
  }
  // For bytes, until the next change.
  StoredText text() const { return {{{held_.data(), held_.size()}, held_from_}, this}; }

  uint64_t size() const override { return end() * sizeof(T); }
  size_t read_at(uint64_t offset, std::span<char> buffer) const override {
    buffer = buffer.first(std::min<uint64_t>(buffer.size(), size() - offset));
    const uint64_t held_offset = held_from_ * sizeof(T);
    const size_t older = offset < held_offset ? older_->file.read_at(offset, buffer) : 0;
    if (older < buffer.size()) {
      const char* held = reinterpret_cast<const char*>(held_.data()) + (offset + older - held_offset);
      std::copy_n(held, buffer.size() - older, &buffer[older]);
    }
    return buffer.size();
  }

  void push_back(const T& value) {
    if (held_.size() == held_.capacity()) make_room(1);
    held_.push_back(value);
  }
  // Only straight after push_back().
  void replace_back(const T& value) { held_.back() = value; }
  void append(std::span<const T> values) {
    make_room(values.size()) ? held_.append(values) : write_out(values);
  }
  // One allocation of the final size gets huge pages, and so is quicker to fill.
  void expect(uint64_t count) {
    if (count <= most_held()) held_.reserve(count);
  }

  void drop_before(uint64_t place) {
    begin_ = place;
    if (place < held_from_) return older_->file.drop_before(place * sizeof(T));
    older_.reset();
    if (place == held_from_) return;
    held_.resize(std::copy(held_.begin() + (place - held_from_), held_.end(), held_.begin()) - held_.begin());
    held_from_ = place;
  }
  void clear() {
    drop_before(end());
    begin_ = held_from_ = 0;
  }
  // Gives back spare room, or all the memory if there is a file or `wholly` asks for one.
  void shrink(bool wholly = false) {
    if (wholly || older_) spill();
    held_.shrink_to_fit();
  }

 private:
  // Searches go the same way again and again, so a few pages of the file are kept. Round choices.
  struct Older {
    static constexpr size_t kPages = 61;  // a prime, as a binary search halves its steps
    static constexpr size_t kPageValues = kKiB / sizeof(T);

    // The values before `first` are gone.
    T at(uint64_t place, uint64_t first) {
      const uint64_t page = place / kPageValues;
      const std::lock_guard lock(mutex);
      if (pages.empty()) pages.resize(kPages * kPageValues);
      const std::span values(&pages[page % kPages * kPageValues], kPageValues);
      if (std::exchange(page_ends[page % kPages], page + 1) != page + 1) {
        first = std::max(first, page * kPageValues);
        file.read_values(first, values.subspan(first % kPageValues));
      }
      return values[place % kPageValues];
    }

    SpillQueue file{0};
    std::mutex mutex;
    Array<T> pages;
    std::array<uint64_t, kPages> page_ends{};  // one more than the number of each page that is kept
  };

  uint64_t most_held() const {
    return std::min(memory_, held_.bytes() + budget_->available() / 2) / sizeof(T);
  }

  // Returns false if that many cannot be held even alone.
  bool make_room(size_t count) {
    if (memory_ == Budget::kUnlimited || held_.size() + count <= held_.capacity()) return true;
    const uint64_t most = std::max<uint64_t>(most_held(), 1);
    if (held_.size() + count > most) spill();
    if (count > most) return false;
    const uint64_t needed = held_.size() + count;
    if (needed > held_.capacity()) held_.reserve(std::min(most, needed + needed / 2 + 8));
    return true;
  }

  void spill() {
    write_out(held_);
    held_.clear();
  }

  void write_out(std::span<const T> values) {
    if (values.empty()) return;
    if (!older_) (older_ = std::make_unique<Older>())->file.restart(held_from_ * sizeof(T));
    older_->file.append({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
    older_->page_ends.fill(0);
    held_from_ += values.size();
  }

  Budget* budget_;
  uint64_t memory_;
  uint64_t begin_ = 0;
  uint64_t held_from_ = 0;
  Array<T> held_;
  std::unique_ptr<Older> older_;
};

}  // namespace dmgrep
