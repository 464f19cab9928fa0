#include "overlap/diff/edit_script.h"

#include <algorithm>

namespace dmgrep {
namespace {

using Op = Edit::Op;

Op op_of(const AlignedRun& run) {
  if (run.block == 0) return Op::kKeep;
  return run.is_copy ? Op::kCopy : Op::kMove;
}

class ScriptWriter {
 public:
  ScriptWriter(const Tokens& file, const Tokens& other, const Spans& spans, const FormRules& rules,
               Precision precision, Budget& budget)
      : file_(file),
        other_(other),
        spans_(spans),
        rules_(rules),
        precision_(precision),
        edits_(budget, kDiffMemory) {}

  Array<Edit> write() && {
    const Array<Span>& all = spans_.all;
    for (size_t at = 0; at < all.size(); ++at) {
      const Span& span = all[at];
      const bool continues_block = at != 0 && all[at - 1].run.block == span.run.block;
      if (continues_block && span.run.block != 0) write_removal(all[at - 1], span);
      if (at != 0) write_addition(all[at - 1], span);
      if (!continues_block && span.run.block != 0) write_arrival(at);
      write_span(span);
      if (span.run.block == 0) {
        write_departures();
      } else if (all[at + 1].run.block != span.run.block) {
        add(Op::kPassageEnd, {}, {});
      }
    }
    return std::move(edits_);
  }

 private:
  void add(Op op, Range in_file, Range in_other, bool ignored = false) {
    edits_.push_back({op, ignored, {in_file.begin, in_file.end}, {in_other.begin, in_other.end}});
  }

  // To a reader, the spacing around a passage that has moved is part of the move.
  bool ignores_gap(const Span& before, const Span& after) const {
    return rules_.words || (precision_ == Precision::kAsCompared && before.run.block != after.run.block);
  }

  void write_removal(const Span& before, const Span& after) {
    const Range between{before.in_file.end, after.in_file.begin};
    const bool has_token = before.run.tokens.file_end() != after.run.tokens.file;
    if (between.size() != 0 && !after.run.is_copy)
      add(Op::kRemove, between, {}, !has_token && ignores_gap(before, after));
  }

  void write_addition(const Span& before, const Span& after) {
    const Range between{before.in_other.end, after.in_other.begin};
    const bool has_token = before.run.tokens.other_end() != after.run.tokens.other;
    if (between.size() != 0) add(Op::kAdd, {}, between, !has_token && ignores_gap(before, after));
  }

  void write_signpost(Op op, const Span& first, const Span& last) {
    add(op, {first.in_file.begin, last.in_file.end}, {first.in_other.begin, last.in_other.end});
  }

  void write_arrival(size_t first) {
    size_t last = first;
    while (spans_.all[last + 1].run.block == spans_.all[first].run.block) ++last;
    write_signpost(spans_.all[first].run.is_copy ? Op::kCopiedHere : Op::kMovedHere, spans_.all[first],
                   spans_.all[last]);
  }

  // All that has left FILE between the span just kept and the next.
  void write_departures() {
    const auto ranked = [this](size_t rank) -> const Span& { return spans_.all[spans_.in_file_order[rank]]; };
    while (++file_rank_ < spans_.in_file_order.size()) {
      const Span& first = ranked(file_rank_);
      write_removal(ranked(file_rank_ - 1), first);
      if (first.run.block == 0) return;
      while (ranked(file_rank_ + 1).run.block == first.run.block) ++file_rank_;
      write_signpost(Op::kMovedAway, first, ranked(file_rank_));
    }
  }

  void write_span(const Span& span) {
    const Op op = op_of(span.run);
    if (precision_ == Precision::kAsCompared || file_.view(span.in_file) == other_.view(span.in_other)) {
      return write_same(op, span.in_file, span.in_other);
    }
    uint64_t file_done = span.in_file.begin;
    uint64_t other_done = span.in_other.begin;
    const auto write_until = [&](uint64_t file_end, uint64_t other_end) {
      write_exactly(op, {std::exchange(file_done, file_end), file_end},
                    {std::exchange(other_done, other_end), other_end});
    };
    for (TokenRun rest = span.run.tokens; rest.count != 0; rest = rest.without_first(1)) {
      write_until(file_.extent(rest.file).begin, other_.extent(rest.other).begin);
      write_until(file_.extent(rest.file).end, other_.extent(rest.other).end);
    }
    write_until(span.in_file.end, span.in_other.end);
  }

  void write_exactly(Op op, Range in_file, Range in_other) {
    if (file_.view(in_file) == other_.view(in_other)) return write_same(op, in_file, in_other);
    if (in_file.size() != 0 && op != Op::kCopy) add(Op::kRemove, in_file, {}, true);
    if (in_other.size() != 0) add(Op::kAdd, {}, in_other, true);
  }

  void write_same(Op op, Range in_file, Range in_other) {
    if (in_file.size() == 0 && in_other.size() == 0) return;
    if (edits_.empty() || edits_.back().op != op || edits_.back().in_file.end != in_file.begin) {
      return add(op, in_file, in_other);
    }
    edits_.back().in_file.end = in_file.end;
    edits_.back().in_other.end = in_other.end;
  }

  const Tokens& file_;
  const Tokens& other_;
  const Spans& spans_;
  const FormRules& rules_;
  Precision precision_;
  Array<Edit> edits_;
  size_t file_rank_ = 0;  // of the last span kept
};

}  // namespace

Array<Edit> write_edit_script(const Tokens& file, const Tokens& other, const Spans& spans,
                              const FormRules& rules, Precision precision, Budget& budget) {
  return ScriptWriter(file, other, spans, rules, precision, budget).write();
}

}  // namespace dmgrep
