#pragma once

// PCRE2, for the expressions that RE2 cannot run.

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <memory>
#include <optional>
#include <string_view>

#include "base/budget.h"
#include "match/regex/tree.h"

namespace dmgrep {

struct Pcre2Deleter {
  void operator()(pcre2_code* code) const { pcre2_code_free(code); }
  void operator()(pcre2_match_data* data) const { pcre2_match_data_free(data); }
  void operator()(pcre2_match_context* context) const { pcre2_match_context_free(context); }
  void operator()(pcre2_jit_stack* stack) const { pcre2_jit_stack_free(stack); }
};

template <class T>
using Pcre2Pointer = std::unique_ptr<T, Pcre2Deleter>;

class BacktrackingProgram {
 public:
  // Throws Error with the cause alone. The budget is charged only meanwhile.
  BacktrackingProgram(const Node& tree, TextForm form, Syntax syntax, Budget& budget);

  // Where PCRE2 can, this turns the program into machine code, which takes bytes_to_finish() at the most.
  void finish();
  uint64_t bytes_to_finish(const Traits& traits) const;
  uint64_t bytes() const;

  const pcre2_code* code() const { return code_.get(); }

 private:
  uint64_t size(uint32_t what) const;

  Pcre2Pointer<pcre2_code> code_;
};

// One thread's means of running such programs. Its stack grows on demand, within the budget.
class Backtracker {
 public:
  struct Match {
    size_t start;
    size_t end;
  };

  explicit Backtracker(Budget& budget);

  // The first match, empty or not, at or after `from`, where a character must start. `wants_longest` is for
  // -E and -G. Throws Error with the cause alone at the limit of backtracking.
  std::optional<Match> search(const BacktrackingProgram& program, std::string_view text, size_t from,
                              bool wants_longest);
  // Gives a large stack back to the budget.
  void relax();

 private:
  void set_stack(uint64_t bytes);

  Budget& budget_;
  Reservation stack_memory_;
  uint64_t stack_bytes_ = 0;
  Pcre2Pointer<pcre2_jit_stack> stack_;
  Pcre2Pointer<pcre2_match_data> data_;
  Pcre2Pointer<pcre2_match_context> context_;
};

}  // namespace dmgrep
