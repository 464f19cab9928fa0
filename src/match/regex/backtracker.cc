#include "match/regex/backtracker.h"

#include <algorithm>
#include <array>
#include <new>
#include <string>

namespace dmgrep {
namespace {

// The limit on backtracking from one place in a line. The first is PCRE2's own, and so grep's.
constexpr uint64_t kStepsPerStart = 10'000'000;
constexpr uint64_t kStepsPerByte = 10;

constexpr uint64_t kFreeStackBytes = 32 * kKiB;  // an I/O buffer, outside the budget
constexpr uint64_t kKeptStackBytes = 256 * kKiB;
constexpr uint64_t kMostStackBytes = kGiB;

// PCRE2 as usually built holds 64 KiB of program, which no pattern longer than this fits in.
constexpr uint64_t kMostPatternBytes = 256 * kKiB;
constexpr uint64_t kCompilingFactor = 6;  // PCRE2 first makes a 32-bit item of each byte
constexpr uint64_t kBytesPerProgram = kKiB;
// Making machine code with 10.42 on x86-64 took up to 21 bytes for each byte of a large set, 480 for each of
// other items, and 950 for one item.
constexpr uint64_t kFinishingBytes = 32 * kKiB;
constexpr uint64_t kFinishingFactorOfSets = 24;
constexpr uint64_t kFinishingFactor = 512;
constexpr uint64_t kFinishingBytesPerItem = kKiB;

std::string pcre2_message(int error) {
  std::array<PCRE2_UCHAR, 256> text{};
  pcre2_get_error_message(error, text.data(), text.size());
  return reinterpret_cast<const char*>(text.data());
}

template <class T>
Pcre2Pointer<T> allocated(T* pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return Pcre2Pointer<T>(pointer);
}

uint32_t compile_options(TextForm form, std::string_view pattern) {
  uint32_t options = PCRE2_DOTALL | PCRE2_DOLLAR_ENDONLY | PCRE2_DUPNAMES;
  if (form.repertoire == Repertoire::kUnicode) options |= PCRE2_UTF;
  // A dot does not match a stray byte, so a leading .* has to be tried again after one.
  if (form.has_stray_bytes) options |= PCRE2_MATCH_INVALID_UTF | PCRE2_NO_DOTSTAR_ANCHOR;
  const auto has = [pattern](const char* text) { return pattern.find(text) != std::string_view::npos; };
  // 10.42 may pass over a branch that it expects to fail, and so over its verb. It also misjudges which
  // repeats near an atomic group need no backtracking.
  if (has("(*SKIP") || has("(*PRUNE") || has("(*THEN")) options |= PCRE2_NO_START_OPTIMIZE;
  if (has("(?>") || has("(*a")) options |= PCRE2_NO_AUTO_POSSESS;
  return options;
}

bool has_duplicate_names(const pcre2_code* code) {
  constexpr size_t kNumberBytes = 2;  // before each name of the sorted table
  uint32_t count = 0;
  uint32_t stride = 0;
  const char* entry = nullptr;
  pcre2_pattern_info(code, PCRE2_INFO_NAMECOUNT, &count);
  pcre2_pattern_info(code, PCRE2_INFO_NAMEENTRYSIZE, &stride);
  pcre2_pattern_info(code, PCRE2_INFO_NAMETABLE, static_cast<void*>(&entry));
  for (; count > 1; --count, entry += stride) {
    if (std::string_view(entry + kNumberBytes) == entry + stride + kNumberBytes) return true;
  }
  return false;
}

// Called at the end of each match, this has PCRE2 go on through all the others that start there.
int keep_longest(pcre2_callout_block* found, void* result) {
  constexpr int kBacktrack = 1;
  constexpr int kStop = PCRE2_ERROR_NOMATCH;
  auto& longest = *static_cast<std::optional<Backtracker::Match>*>(result);
  if (longest && longest->start != found->start_match) return kStop;
  if (!longest || found->current_position > longest->end)
    longest = {found->start_match, found->current_position};
  return longest->end == found->subject_length ? kStop : kBacktrack;
}

}  // namespace

// Unicode's classes are so large that a dozen fill a program. They then become subroutines, which are slower.
BacktrackingProgram::BacktrackingProgram(const Node& tree, TextForm form, Syntax syntax, Budget& budget) {
  int error = PCRE2_ERROR_PATTERN_TOO_LARGE;
  for (const bool shares_sets : {false, true}) {
    const auto pattern = translate_for_pcre2(tree, form.repertoire, syntax, shares_sets, kMostPatternBytes);
    if (!pattern) continue;
    const Reservation working(budget, kCompilingFactor * pattern->size(), "compiling an expression");
    PCRE2_SIZE place = 0;
    code_.reset(pcre2_compile(reinterpret_cast<PCRE2_SPTR>(pattern->data()), pattern->size(),
                              compile_options(form, *pattern), &error, &place, nullptr));
    if (code_) return;
  }
  throw Error(error == PCRE2_ERROR_PATTERN_TOO_LARGE ? "the expression is too large for PCRE2"
                                                     : pcre2_message(error));
}

// The machine code of 10.42 ignores case in a back-reference to a name that several groups have.
void BacktrackingProgram::finish() {
  if (!has_duplicate_names(code_.get())) pcre2_jit_compile(code_.get(), PCRE2_JIT_COMPLETE);
}

uint64_t BacktrackingProgram::bytes_to_finish(const Traits& traits) const {
  const uint64_t code = size(PCRE2_INFO_SIZE);
  return kFinishingBytes + std::min(kFinishingFactor * code,
                                    kFinishingFactorOfSets * code + kFinishingBytesPerItem * traits.size);
}

uint64_t BacktrackingProgram::bytes() const {
  return kBytesPerProgram + size(PCRE2_INFO_SIZE) + size(PCRE2_INFO_JITSIZE);
}

uint64_t BacktrackingProgram::size(uint32_t what) const {
  size_t bytes = 0;
  pcre2_pattern_info(code_.get(), what, &bytes);
  return bytes;
}

Backtracker::Backtracker(Budget& budget)
    : budget_(budget), context_(allocated(pcre2_match_context_create(nullptr))) {
  pcre2_set_depth_limit(context_.get(), UINT32_MAX);
}

std::optional<Backtracker::Match> Backtracker::search(const BacktrackingProgram& program,
                                                      std::string_view text, size_t from,
                                                      bool wants_longest) {
  const uint64_t steps = std::min<uint64_t>(kStepsPerStart + kStepsPerByte * text.size(), INT32_MAX);
  std::optional<Match> longest;
  pcre2_set_match_limit(context_.get(), steps);
  pcre2_set_callout(context_.get(), wants_longest ? keep_longest : nullptr, &longest);
  if (stack_bytes_ == 0) set_stack(kFreeStackBytes);
  for (;; set_stack(2 * stack_bytes_)) {
    const int result = pcre2_match(program.code(), reinterpret_cast<PCRE2_SPTR>(text.data()), text.size(),
                                   from, PCRE2_NO_UTF_CHECK, data_.get(), context_.get());
    if (result == PCRE2_ERROR_NOMATCH) return longest;
    if (result >= 0) {
      // Before 10.38, \K in a look-around can put the start anywhere.
      const PCRE2_SIZE* offsets = pcre2_get_ovector_pointer(data_.get());
      const size_t end = std::max(offsets[1], from);
      return Match{std::clamp(offsets[0], from, end), end};
    }
    if (result == PCRE2_ERROR_NOMEMORY) throw std::bad_alloc();
    if (result == PCRE2_ERROR_MATCHLIMIT)
      throw Error("backtracking went past its limit of " + std::to_string(steps / 1'000'000) +
                  " million steps");
    if (result != PCRE2_ERROR_JIT_STACKLIMIT && result != PCRE2_ERROR_HEAPLIMIT)
      throw Error(pcre2_message(result));
    if (stack_bytes_ == kMostStackBytes)
      throw Error("backtracking went past its limit of " + format_size(kMostStackBytes) + " of stack");
  }
}

void Backtracker::relax() {
  if (stack_bytes_ > kKeptStackBytes) set_stack(kFreeStackBytes);
}

// Machine code runs on the stack, of which only what it uses is resident. Without that, PCRE2 keeps frames
// with the match's data, and copies them as they grow.
void Backtracker::set_stack(uint64_t bytes) {
  stack_.reset();
  data_.reset();
  stack_memory_ = {};
  stack_bytes_ = 0;
  stack_memory_ = Reservation(budget_, bytes - kFreeStackBytes, "backtracking in a line");
  data_ = allocated(pcre2_match_data_create(1, nullptr));
  stack_.reset(pcre2_jit_stack_create(kFreeStackBytes, bytes, nullptr));
  pcre2_jit_stack_assign(context_.get(), nullptr, stack_.get());
  pcre2_set_heap_limit(context_.get(), bytes / 2 / kKiB);
  stack_bytes_ = bytes;
}

}  // namespace dmgrep
