// Turns aligned tokens into edits of bytes.
//
// The runs grow into the gaps at their ends, as far as the texts agree there. Then they are written out in
// OTHER's order, and what no run holds was added or removed.

#include <algorithm>
#include <cassert>

#include "overlap/diff/stages.h"

namespace dmgrep {
namespace {

using Op = Edit::Op;

Op op_of(const AlignedRun& run) {
  if (run.block == 0) return Op::kKeep;
  return run.is_copy ? Op::kCopy : Op::kMove;
}

// An aligned run whose gaps agree too, with as much of the gaps at its ends as the texts share.
struct ByteRun : AlignedRun {
  Range in_file;
  Range in_other;
};

// The ends of a move lie on the inner sides of their gaps.
Range extent_of(const AlignedRun& run, const Tokens& tokens, uint32_t first) {
  if (run.kind == AlignedRun::Kind::kTokens) return tokens.extent(first, run.tokens.count);
  const Range gap = tokens.gap_before(first);
  return run.kind == AlignedRun::Kind::kStartOfMove ? Range{gap.end, gap.end} : Range{gap.begin, gap.begin};
}

enum class End { kHead, kTail };

struct Lengths {
  size_t file = 0;
  size_t other = 0;
};

// A gap is read from the end that touches the run: a tail's forwards, and a head's backwards.
std::string_view next_unit(std::string_view gap, size_t taken, End end, bool tidy) {
  const std::string_view rest = end == End::kTail ? gap.substr(taken) : gap.substr(0, gap.size() - taken);
  const size_t length =
      tidy && (end == End::kTail ? rest.starts_with("\r\n") : rest.ends_with("\r\n")) ? 2 : 1;
  return end == End::kTail ? rest.substr(0, length) : rest.substr(rest.size() - length);
}

// With `whole_lines`, stops after the last line end that the gaps share, if there is one.
Lengths shared_lengths(std::string_view file, std::string_view other, End end, bool tidy, bool whole_lines) {
  Lengths shared;
  Lengths lines;
  while (shared.file < file.size() && shared.other < other.size()) {
    const std::string_view in_file = next_unit(file, shared.file, end, tidy);
    const std::string_view in_other = next_unit(other, shared.other, end, tidy);
    // A gap that does not count may hold other characters, which must not be cut.
    if (in_file.back() != in_other.back() || static_cast<uint8_t>(in_file.back()) >= 0x80) break;
    shared = {shared.file + in_file.size(), shared.other + in_other.size()};
    if (in_file.back() == '\n') lines = shared;
  }
  return whole_lines && lines.file != 0 ? lines : shared;
}

class ScriptWriter {
 public:
  ScriptWriter(const Tokens& file, const Tokens& other, const DiffRules& rules, Precision precision,
               Budget& budget)
      : file_(file),
        other_(other),
        rules_(rules),
        is_for_reading_(precision == Precision::kAsCompared),
        runs_(budget, kDiffMemory),
        in_file_order_(budget, kDiffMemory),
        file_rank_(budget, kDiffMemory),
        edits_(budget, kDiffMemory) {}

  Array<Edit> write(Array<AlignedRun> legible) && {
    runs_.reserve(legible.size());
    for (const AlignedRun& run : legible) runs_.push_back({run, {}, {}});
    legible.release();
    sort_by_file();
    // A gap reads best with the text before it, but a passage moved to or from the end of a file is a single
    // exact step only if gaps go with the text after them.
    const uint64_t by_heads = is_for_reading_ ? 0 : share_gaps(End::kHead);
    if (share_gaps(End::kTail) < by_heads) share_gaps(End::kHead);
    file_rank_.release();
    write_runs();
    return std::move(edits_);
  }

 private:
  void sort_by_file() {
    for (uint32_t at = 0; at < runs_.size(); ++at) {
      if (!runs_[at].is_copy) in_file_order_.push_back(at);
    }
    std::ranges::sort(in_file_order_, {},
                      [this](uint32_t at) { return std::pair(runs_[at].tokens.file, runs_[at].kind); });
    file_rank_.resize(runs_.size());
    for (uint32_t rank = 0; rank < in_file_order_.size(); ++rank) file_rank_[in_file_order_[rank]] = rank;
  }

  // Returns how many bytes of OTHER the runs then hold.
  uint64_t share_gaps(End first) {
    for (ByteRun& run : runs_) {
      run.in_file = extent_of(run, file_, run.tokens.file);
      run.in_other = extent_of(run, other_, run.tokens.other);
    }
    const size_t count = runs_.size();
    for (size_t at = 0; first == End::kTail && at + 1 < count; ++at) grow_tail(at, true);
    for (size_t at = 1; at < count; ++at) grow_head(at);
    for (size_t at = 0; at + 1 < count; ++at) grow_tail(at, false);
    uint64_t bytes = 0;
    for (const ByteRun& run : runs_) bytes += run.in_other.size();
    return bytes;
  }

  const ByteRun& file_neighbour(size_t at, int step) const {
    return runs_[in_file_order_[file_rank_[at] + step]];
  }

  void grow_tail(size_t at, bool whole_lines) {
    ByteRun& run = runs_[at];
    Range in_file{run.in_file.end, file_.gap_before(run.tokens.file_end()).end};
    Range in_other{run.in_other.end, other_.gap_before(run.tokens.other_end()).end};
    if (!run.is_copy) in_file.end = std::min(in_file.end, file_neighbour(at, 1).in_file.begin);
    in_other.end = std::min(in_other.end, runs_[at + 1].in_other.begin);
    const Lengths shared =
        shared_lengths(file_.view(in_file), other_.view(in_other), End::kTail, rules_.form.tidy, whole_lines);
    run.in_file.end += shared.file;
    run.in_other.end += shared.other;
  }

  void grow_head(size_t at) {
    ByteRun& run = runs_[at];
    Range in_file{file_.gap_before(run.tokens.file).begin, run.in_file.begin};
    Range in_other{other_.gap_before(run.tokens.other).begin, run.in_other.begin};
    if (!run.is_copy) in_file.begin = std::max(in_file.begin, file_neighbour(at, -1).in_file.end);
    in_other.begin = std::max(in_other.begin, runs_[at - 1].in_other.end);
    if (is_for_reading_ && run.block != 0 && run.block != runs_[at - 1].block) {
      in_other.begin += other_.view(in_other).rfind('\n') + 1;  // a passage starts on its own first line
    }
    const Lengths shared =
        shared_lengths(file_.view(in_file), other_.view(in_other), End::kHead, rules_.form.tidy, false);
    run.in_file.begin -= shared.file;
    run.in_other.begin -= shared.other;
  }

  void write_runs() {
    for (size_t at = 0; at < runs_.size(); ++at) {
      const ByteRun& run = runs_[at];
      const bool continues_block = at != 0 && runs_[at - 1].block == run.block;
      if (continues_block && run.block != 0) write_removal(runs_[at - 1], run);
      if (at != 0) write_addition(runs_[at - 1], run);
      if (!continues_block && run.block != 0) write_arrival(at);
      write_run(run);
      if (run.block == 0) {
        write_departures();
      } else if (runs_[at + 1].block != run.block) {
        add(Op::kPassageEnd, {}, {});
      }
    }
  }

  void add(Op op, Range in_file, Range in_other, bool ignored = false) {
    edits_.push_back({.op = op, .ignored = ignored, .in_file = {in_file}, .in_other = {in_other}});
  }

  // To a reader, the spacing around a passage that has moved is part of the move.
  bool ignores_gap(const ByteRun& before, const ByteRun& after) const {
    return !rules_.gaps_count() || (is_for_reading_ && before.block != after.block);
  }

  void write_removal(const ByteRun& before, const ByteRun& after) {
    const Range between{before.in_file.end, after.in_file.begin};
    const bool has_token = before.tokens.file_end() != after.tokens.file;
    if (!between.empty() && !after.is_copy)
      add(Op::kRemove, between, {}, !has_token && ignores_gap(before, after));
  }

  void write_addition(const ByteRun& before, const ByteRun& after) {
    assert(before.in_other.end <= after.in_other.begin);
    const Range between{before.in_other.end, after.in_other.begin};
    const bool has_token = before.tokens.other_end() != after.tokens.other;
    if (!between.empty()) add(Op::kAdd, {}, between, !has_token && ignores_gap(before, after));
  }

  void write_signpost(Op op, const ByteRun& first, const ByteRun& last) {
    add(op, {first.in_file.begin, last.in_file.end}, {first.in_other.begin, last.in_other.end});
  }

  void write_arrival(size_t first) {
    size_t last = first;
    while (runs_[last + 1].block == runs_[first].block) ++last;
    write_signpost(runs_[first].is_copy ? Op::kCopiedHere : Op::kMovedHere, runs_[first], runs_[last]);
  }

  // All that has left FILE between the run just kept and the next.
  void write_departures() {
    const auto ranked = [this](size_t rank) -> const ByteRun& { return runs_[in_file_order_[rank]]; };
    while (++kept_rank_ < in_file_order_.size()) {
      const ByteRun& first = ranked(kept_rank_);
      write_removal(ranked(kept_rank_ - 1), first);
      if (first.block == 0) return;
      while (ranked(kept_rank_ + 1).block == first.block) ++kept_rank_;
      write_signpost(Op::kMovedAway, first, ranked(kept_rank_));
    }
  }

  void write_run(const ByteRun& run) {
    const Op op = op_of(run);
    if (is_for_reading_ || file_.view(run.in_file) == other_.view(run.in_other)) {
      return write_same(op, run.in_file, run.in_other);
    }
    uint64_t file_done = run.in_file.begin;
    uint64_t other_done = run.in_other.begin;
    const auto write_until = [&](uint64_t file_end, uint64_t other_end) {
      write_exactly(op, {std::exchange(file_done, file_end), file_end},
                    {std::exchange(other_done, other_end), other_end});
    };
    for (TokenRun rest = run.tokens; rest.count != 0; rest = rest.without_first(1)) {
      write_until(file_.extent(rest.file).begin, other_.extent(rest.other).begin);
      write_until(file_.extent(rest.file).end, other_.extent(rest.other).end);
    }
    write_until(run.in_file.end, run.in_other.end);
  }

  void write_exactly(Op op, Range in_file, Range in_other) {
    if (file_.view(in_file) == other_.view(in_other)) return write_same(op, in_file, in_other);
    if (!in_file.empty() && op != Op::kCopy) add(Op::kRemove, in_file, {}, true);
    if (!in_other.empty()) add(Op::kAdd, {}, in_other, true);
  }

  void write_same(Op op, Range in_file, Range in_other) {
    if (in_file.empty() && in_other.empty()) return;
    if (edits_.empty() || edits_.back().op != op || edits_.back().in_file.end != in_file.begin) {
      return add(op, in_file, in_other);
    }
    edits_.back().in_file.end = in_file.end;
    edits_.back().in_other.end = in_other.end;
  }

  const Tokens& file_;
  const Tokens& other_;
  const DiffRules& rules_;
  bool is_for_reading_;
  Array<ByteRun> runs_;            // in OTHER's order
  Array<uint32_t> in_file_order_;  // their numbers, without the copies
  Array<uint32_t> file_rank_;      // for each run, its place in that order
  Array<Edit> edits_;
  size_t kept_rank_ = 0;  // of the last kept run that was written
};

}  // namespace

Array<Edit> write_steps(const Tokens& file, const Tokens& other, Array<AlignedRun> legible,
                        const DiffRules& rules, Precision precision, Budget& budget) {
  return ScriptWriter(file, other, rules, precision, budget).write(std::move(legible));
}

}  // namespace dmgrep
