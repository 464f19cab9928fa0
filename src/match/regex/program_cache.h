#pragma once

#include <cstdint>
#include <memory>
#include <random>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "match/regex/expression_set.h"
#include "match/regex/translate.h"

namespace re2 {
class RE2;
}

namespace dmgrep {

inline constexpr const char* kTooLargeForRe2 = "the expression is too large for RE2";

// What compiling and running a unit takes at the least, on ASCII text.
uint64_t least_program_bytes(const Traits& traits, uint64_t source_bytes);

// One thread's compiled programs; RE2 would share them only at the cost of a lock on every search.
// The cache always has room for the largest, and grows while half of the budget that was free stays free.
class ProgramCache {
 public:
  ProgramCache(const ExpressionSet& expressions, Budget& budget);
  ~ProgramCache();

  // The program lasts until the next call.
  const re2::RE2& get(uint32_t unit, TextForm form) {
    const uint64_t key =
        uint64_t{unit} << 3 | static_cast<uint64_t>(form.repertoire) << 1 | (form.marked ? 1 : 0);
    return latest_ != nullptr && key == latest_key_ ? *latest_ : find(key, unit, form);
  }

 private:
  struct Entry {
    std::unique_ptr<re2::RE2> program;
    uint64_t bytes;
  };

  const re2::RE2& find(uint64_t key, uint32_t unit, TextForm form);
  Entry compile(uint32_t unit, TextForm form);
  uint64_t acquire(uint64_t least, uint64_t wanted);
  void release(uint64_t bytes);
  void evict_one();

  const ExpressionSet& expressions_;
  Budget& budget_;
  Reservation floor_;
  uint64_t spare_;     // what the budget had free at the start
  uint64_t used_ = 0;  // whatever exceeds the floor is charged to the budget
  std::unordered_map<uint64_t, Entry> entries_;
  std::vector<uint64_t> keys_;
  std::minstd_rand random_;
  uint64_t latest_key_ = 0;
  const re2::RE2* latest_ = nullptr;
};

}  // namespace dmgrep
