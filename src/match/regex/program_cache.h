#pragma once

#include <re2/re2.h>

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <unordered_map>
#include <vector>

#include "base/budget.h"
#include "match/regex/expression_set.h"

namespace dmgrep {

inline constexpr const char* kTooLargeForRe2 = "the expression is too large for RE2";

// One thread's compiled programs; RE2 would share them only at the cost of a lock on every search.
// The cache always has room for the largest, and grows while half of the budget that was free stays free.
class ProgramCache {
 public:
  ProgramCache(const ExpressionSet& expressions, Budget& budget)
      : expressions_(expressions),
        budget_(budget),
        floor_(budget, expressions.program_floor(), kMemory),
        spare_(budget.available()) {}

  ~ProgramCache() { release(used_); }

  // What compiling and running a unit takes at the least, on ASCII text.
  static uint64_t least_bytes_for(const Traits& traits, uint64_t source_bytes) {
    const uint64_t program = traits.backtracks
                                 ? kUsualBacktrackingBytes
                                 : least_bytes(traits.size * (traits.needs_marks ? kMarkedSizeFactor : 1));
    return std::max(program, source_bytes * kTreeBytesPerSourceByte);
  }

  // A program lasts until the next call of either.
  const RE2& get(uint32_t unit, TextForm form) { return *entry(unit, form, false).program; }
  const BacktrackingProgram& get_backtracking(uint32_t unit, TextForm form) {
    return *entry(unit, form, true).backtracking;
  }

 private:
  static constexpr const char* kMemory = "a compiled expression";

  struct Cost {
    uint64_t fixed;
    uint64_t per_instruction;

    uint64_t of(uint64_t instructions) const { return fixed + per_instruction * instructions; }
  };

  // These costs are round estimates, for which no measurement is recorded.
  // RE2's max_mem covers its programs and automata, but not its syntax tree or its working space.
  static constexpr Cost kUncounted{8 * kKiB, 128};
  static constexpr Cost kLeastMaxMem{16 * kKiB, 64};   // enough to compile, and to search slowly
  static constexpr Cost kQuickMaxMem{96 * kKiB, 640};  // enough for an automaton
  static constexpr Cost kAmpleMaxMem{16 * kMiB, 4096};
  static constexpr uint64_t kUsualBacktrackingBytes = 128 * kKiB;
  // A character's one instruction gains a mark on each side, which takes three.
  static constexpr uint64_t kMarkedSizeFactor = 7;
  // No instruction takes more to spell, brackets and counts included.
  static constexpr uint64_t kPatternBytesPerInstruction = 16;

  static uint64_t least_bytes(uint64_t instructions) {
    return kUncounted.of(instructions) + kLeastMaxMem.of(instructions);
  }

  struct Entry {
    std::unique_ptr<RE2> program;
    uint64_t bytes;
    std::optional<BacktrackingProgram> backtracking{};
  };

  const Entry& entry(uint32_t unit, TextForm form, bool backtracks) {
    const uint64_t key = uint64_t{unit} << 5 | static_cast<uint64_t>(form.repertoire) << 3 |
                         (form.marked ? 4 : 0) | (form.has_stray_bytes ? 2 : 0) | (backtracks ? 1 : 0);
    return latest_ != nullptr && key == latest_key_ ? *latest_ : find(key, unit, form, backtracks);
  }

  const Entry& find(uint64_t key, uint32_t unit, TextForm form, bool backtracks) {
    latest_ = nullptr;
    auto found = entries_.find(key);
    if (found == entries_.end()) {
      found =
          entries_.emplace(key, backtracks ? compile_backtracking(unit, form) : compile(unit, form)).first;
      keys_.push_back(key);
    }
    latest_key_ = key;
    latest_ = &found->second;
    return *latest_;
  }

  Entry compile_backtracking(uint32_t unit, TextForm form) {
    const uint64_t tree_bytes = expressions_.source_bytes(unit) * kTreeBytesPerSourceByte;
    acquire(tree_bytes, tree_bytes);
    BacktrackingProgram program = expressions_.compile_for_pcre2(unit, expressions_.parse(unit).tree, form);
    release(tree_bytes);
    const uint64_t most = program.bytes_to_finish(expressions_.traits(unit));
    acquire(most, most);
    program.finish();
    release(most);
    return {nullptr, acquire(program.bytes(), program.bytes()), std::move(program)};
  }

  Entry compile(uint32_t unit, TextForm form) {
    // A pattern cut short by this limit has more instructions than the whole budget could hold.
    const uint64_t most_bytes = std::min(budget_.limit() / kUncounted.per_instruction, kMaxInstructions) *
                                kPatternBytesPerInstruction;
    const uint64_t tree_bytes = expressions_.source_bytes(unit) * kTreeBytesPerSourceByte;
    acquire(tree_bytes, tree_bytes);
    const Translation translation =
        translate(expressions_.parse(unit).tree, form, expressions_.options(), most_bytes);
    release(tree_bytes);
    const uint64_t instructions = translation.instructions;
    if (instructions > kMaxInstructions) throw Error(expressions_.describe(unit), kTooLargeForRe2);

    const uint64_t fair_share = spare_ / 4 / expressions_.unit_count();
    const uint64_t max_mem =
        std::clamp(fair_share, kQuickMaxMem.of(instructions), kAmpleMaxMem.of(instructions));
    const uint64_t bytes = acquire(least_bytes(instructions), kUncounted.of(instructions) + max_mem);

    RE2::Options options;
    options.set_encoding(RE2::Options::EncodingLatin1);
    options.set_longest_match(expressions_.options().syntax != Syntax::kPerl);
    options.set_log_errors(false);
    options.set_max_mem(static_cast<int64_t>(bytes - kUncounted.of(instructions)));
    auto program = std::make_unique<RE2>(translation.pattern, options);
    if (!translation.is_whole || !program->ok()) {
      release(bytes);
      throw Error(expressions_.describe(unit), kTooLargeForRe2);
    }
    return {std::move(program), bytes};
  }

  // Evicts programs to make room for `wanted`, and settles for less only when there is nothing left to evict.
  uint64_t acquire(uint64_t least, uint64_t wanted) {
    const auto room = [this] {
      const uint64_t available = budget_.available();
      return floor_.bytes() - std::min(floor_.bytes(), used_) + available - std::min(available, spare_ / 2);
    };
    const auto added_charge = [this](uint64_t bytes) {
      return std::max(used_ + bytes, floor_.bytes()) - std::max(used_, floor_.bytes());
    };
    while (!keys_.empty() && room() < wanted) evict_one();
    uint64_t bytes = std::clamp(room(), least, wanted);
    if (!budget_.try_charge(added_charge(bytes))) {
      while (!keys_.empty()) evict_one();
      bytes = least;
      budget_.charge(added_charge(bytes), kMemory);
    }
    used_ += bytes;
    return bytes;
  }

  void release(uint64_t bytes) {
    assert(bytes <= used_);
    budget_.release(std::max(used_, floor_.bytes()) - std::max(used_ - bytes, floor_.bytes()));
    used_ -= bytes;
  }

  // A random choice, unlike the oldest, still keeps some programs when more than fit are used in turn.
  void evict_one() {
    std::swap(keys_[random_() % keys_.size()], keys_.back());
    release(entries_.extract(keys_.back()).mapped().bytes);
    keys_.pop_back();
  }

  const ExpressionSet& expressions_;
  Budget& budget_;
  Reservation floor_;
  uint64_t spare_;     // what the budget had free at the start
  uint64_t used_ = 0;  // whatever exceeds the floor is charged to the budget
  std::unordered_map<uint64_t, Entry> entries_;
  std::vector<uint64_t> keys_;
  std::minstd_rand random_;
  uint64_t latest_key_ = 0;
  const Entry* latest_ = nullptr;
};

}  // namespace dmgrep
