#pragma once

// --ignore-common: finds the stretches of the minimum length that more than N documents have.
//
// Each of them holds a sample that more than N documents have, so only the surroundings of those samples are
// looked at, twice. First a sketch counts the hash of every stretch there. It can count too many but never
// too few, and spares holding the rare stretches, such as those that run from a licence into a name. Then
// the others are counted exactly, by their text. Each is held once, however many copies of it there are.

#include <cstdint>
#include <optional>

#include "base/array.h"
#include "base/function_ref.h"
#include "overlap/segments.h"

namespace dmgrep {

class CommonText {
 public:
  static constexpr const char* kMemory = "--ignore-common";

  // Visits texts in the order of their documents, the same ones each time.
  using Texts = FunctionRef<void(FunctionRef<void(uint32_t document, std::string_view text)>)>;

  // Text that more than `limit` documents have is common.
  CommonText(uint32_t limit, Budget& budget) : limit_(limit), budget_(budget) {}
  CommonText(const CommonText&) = delete;
  // For a collection of that size, even if all of it is common.
  static uint64_t bytes_to_ask(uint64_t collection_bytes, uint32_t limit, const ComparisonRules& rules);

  uint32_t limit() const { return limit_; }
  // `texts`, of `total_bytes`, must hold every occurrence of every common stretch.
  void find(Texts texts, uint64_t total_bytes, const ComparisonRules& rules);
  // The common text together with the templates of the rules. Null if nothing is common.
  const SuffixVector* templates() const { return index_ ? &*index_ : nullptr; }

 private:
  void add_segment(std::string_view text);
  void add_templates(const SuffixVector& templates);

  uint32_t limit_;
  Budget& budget_;
  Array<char> text_{budget_, kMemory};
  Array<Range> segments_{budget_, kMemory};
  std::optional<SuffixVector> index_;
};

}  // namespace dmgrep
