#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "io/input.h"
#include "overlap/memory_needs.h"
#include "overlap/segments.h"
#include "overlap/text/document.h"

namespace dmgrep {

// A text that is to be held whole, so that it can be indexed. It counts what is read, to know its size after
// a failure, and throws InputError as soon as it is known to exceed kMaxBytes.
class WholeText : public Source {
 public:
  static constexpr uint64_t kMaxBytes = 3 * kGiB;

  // `reader` reads `input`.
  WholeText(const Input& input, Source& reader) : name(input.name()), reader_(reader) {
    if (input.is_plain_file()) size_ = input.size();
    check_size(size_if_known());
  }
  explicit WholeText(Input& input) : WholeText(input, input) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = reader_.read(buffer);
    check_size(reader_.count());
    return count;
  }
  // Otherwise 0.
  uint64_t size_if_known() const { return size_.value_or(0); }
  // Reads to the end, if that is the only way to tell.
  uint64_t whole_size() {
    if (!size_) {
      count_remaining(*this, kMaxBytes);
      size_ = reader_.count();
    }
    return *size_;
  }

  const std::string name;

 private:
  void check_size(uint64_t size) const {
    if (size <= kMaxBytes) return;
    throw InputError::refusal(
        name, "too large to index; the limit is " + std::to_string(kMaxBytes / kGiB) + " GiB");
  }

  CountedSource reader_;
  std::optional<uint64_t> size_;
};

// Like read_document, but if the text does not fit the budget, BudgetExceeded names enough to index it too.
void read_for_index(WholeText& text, const ComparisonRules& rules, Budget& budget, Document& document);

}  // namespace dmgrep
