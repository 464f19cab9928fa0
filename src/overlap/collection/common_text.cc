#include "overlap/collection/common_text.h"

#include <algorithm>

#include "overlap/collection/stretch_hash.h"

namespace dmgrep {
namespace {

// A count-min sketch with conservative update: a hash has two counters, in one cache line, and only the
// lower of them grows. They stop at the count that matters.
class StretchSketch {
 public:
  StretchSketch(uint64_t stretches, uint32_t limit, Budget& budget)
      : enough_(std::min<uint32_t>(limit, UINT8_MAX - 1) + 1),
        lines_(std::min({kRoom * stretches / enough_, budget.available() / 4, 4 * kGiB}) / kLine + 1),
        counters_(budget, CommonText::kMemory, lines_ * kLine) {}

  // Counters for each stretch that could reach the count. With four, a rare one seldom does so by chance.
  static constexpr uint64_t kRoom = 4;

  void prefetch(uint64_t hash) const { __builtin_prefetch(&counters_[place(hash, 0)]); }
  void add(uint64_t hash) {
    uint8_t& one = counters_[place(hash, 0)];
    uint8_t& other = counters_[place(hash, 1)];
    const uint8_t count = std::min<uint32_t>(std::min(one, other) + 1, enough_);
    one = std::max(one, count);
    other = std::max(other, count);
  }
  bool may_be_common(uint64_t hash) const {
    return std::min(counters_[place(hash, 0)], counters_[place(hash, 1)]) == enough_;
  }

 private:
  static constexpr uint64_t kLine = 64;

  size_t place(uint64_t hash, int which) const {
    return ((hash >> 32) * lines_ >> 32) * kLine + (hash >> 8 * which) % kLine;
  }

  uint32_t enough_;
  uint64_t lines_;
  Array<uint8_t> counters_;
};

// Counts the documents that have each stretch. Stretches are numbered from 1, and those that were first seen
// side by side share their text.
class StretchCounter {
 public:
  static constexpr uint32_t kNone = 0;
  static constexpr uint64_t kBytesPerStretch = 40;  // with its slots, its text and spare room

  StretchCounter(uint64_t length, Budget& budget)
      : length_(length),
        text_(budget, CommonText::kMemory),
        stretches_(budget, CommonText::kMemory, 1),
        slots_(budget, CommonText::kMemory, kFirstSlotCount) {}

  // The stretch that followed `previous` last time, if it ends in this byte. So a copy of known text needs no
  // look-ups.
  uint32_t follow(uint32_t previous, char last) const {
    const uint32_t next = stretches_[previous].next;
    return next != kNone && text_[stretches_[next].start + length_ - 1] == last ? next : kNone;
  }

  // `previous` is the stretch that starts a byte earlier, or kNone.
  uint32_t find_or_add(uint32_t previous, std::string_view stretch, uint32_t hash) {
    if (2 * stretches_.size() > slots_.size()) double_slots();
    uint32_t& number = find_slot(hash, [&](const Stretch& held) {
      return held.hash == hash && std::string_view(&text_[held.start], length_) == stretch;
    });
    if (number == kNone) {
      const bool extends_text = previous != kNone && previous + 1 == stretches_.size();
      text_.append(extends_text ? stretch.substr(length_ - 1) : stretch);
      if (text_.size() > SuffixVector::kMaxTextSize)
        throw Error("--ignore-common finds too much common text");
      number = stretches_.size();
      stretches_.push_back({.hash = hash, .start = static_cast<uint32_t>(text_.size() - length_)});
    }
    if (previous != kNone) stretches_[previous].next = number;
    return number;
  }

  void count(uint32_t number, uint32_t document) {
    Stretch& stretch = stretches_[number];
    stretch.documents += std::exchange(stretch.last_document, document) != document;
  }

  // Visits texts whose stretches are just those that more than `limit` documents have.
  void visit_common(uint32_t limit, FunctionRef<void(std::string_view)> visit) const {
    for (size_t first = 1, end = 2; first < stretches_.size(); first = end++) {
      if (stretches_[first].documents <= limit) continue;
      while (end < stretches_.size() && stretches_[end].documents > limit &&
             stretches_[end].start == stretches_[end - 1].start + 1)
        ++end;
      visit({&text_[stretches_[first].start], end - first + length_ - 1});
    }
  }

 private:
  static constexpr size_t kFirstSlotCount = 64;

  struct Stretch {
    uint32_t hash;
    uint32_t start;  // in text_
    uint32_t next = kNone;
    uint32_t documents = 0;
    uint32_t last_document = UINT32_MAX;
  };

  template <class IsWanted>
  uint32_t& find_slot(uint32_t hash, IsWanted is_wanted) {
    for (size_t at = hash;; ++at) {
      uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kNone || is_wanted(stretches_[slot])) return slot;
    }
  }

  void double_slots() {
    const size_t count = 2 * slots_.size();
    slots_.release();
    slots_.resize(count);
    for (size_t number = 1; number < stretches_.size(); ++number)
      find_slot(stretches_[number].hash, [](const Stretch& /*held*/) { return false; }) = number;
  }

  uint64_t length_;
  Array<char> text_;
  Array<Stretch> stretches_;
  Array<uint32_t> slots_;
};

}  // namespace

uint64_t CommonText::bytes_to_ask(uint64_t collection_bytes, uint32_t limit, const ComparisonRules& rules) {
  const uint64_t common = (rules.form.sequences ? 2 : 1) * collection_bytes / (uint64_t{limit} + 1);
  return common * (StretchSketch::kRoom + StretchCounter::kBytesPerStretch);
}

void CommonText::find(Texts texts, uint64_t total_bytes, const ComparisonRules& rules) {
  {
    const StretchHash hashes(rules.min_length);
    StretchSketch sketch(total_bytes, limit_, budget_);
    const auto prefetch = [&](uint64_t hash) { sketch.prefetch(hash); };
    texts([&](uint32_t /*document*/, std::string_view text) {
      hashes.visit_all(text, prefetch, [&](size_t /*start*/, uint64_t hash) { sketch.add(hash); });
    });

    StretchCounter counter(rules.min_length, budget_);
    texts([&](uint32_t document, std::string_view text) {
      uint32_t previous = StretchCounter::kNone;
      hashes.visit_all(text, prefetch, [&](size_t start, uint64_t hash) {
        const std::string_view stretch(&text[start], rules.min_length);
        uint32_t number = counter.follow(previous, stretch.back());
        if (number == StretchCounter::kNone && sketch.may_be_common(hash))
          number = counter.find_or_add(previous, stretch, hash);
        if (number != StretchCounter::kNone) counter.count(number, document);
        previous = number;
      });
    });
    counter.visit_common(limit_, [this](std::string_view text) { add_segment(text); });
  }
  if (segments_.empty()) return;
  if (rules.templates != nullptr) add_templates(*rules.templates);
  text_.shrink_to_fit();
  index_.emplace(std::string_view(text_.data(), text_.size()), segments_,
                 RootShape::fastest(rules.min_length, text_.size(), total_bytes, budget_), budget_);
  segments_.release();
}

void CommonText::add_segment(std::string_view text) {
  segments_.push_back({text_.size(), text_.size() + text.size()});
  text_.append(text);
}

// Their segments lie end to end.
void CommonText::add_templates(const SuffixVector& templates) {
  for (Range segment; segment.end < templates.text().size();) {
    segment = templates.root().segment_at(segment.end);
    add_segment(templates.text().substr(segment.begin, segment.size()));
  }
}

}  // namespace dmgrep
