#include "overlap/diff/spans.h"

#include <algorithm>

namespace dmgrep {
namespace {

enum class End { kHead, kTail };

struct Lengths {
  size_t file = 0;
  size_t other = 0;
};

// A gap is read from the end that touches the span: a tail's forwards, and a head's backwards.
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
    // Under --words a gap may hold other characters, which must not be cut.
    if (in_file.back() != in_other.back() || static_cast<uint8_t>(in_file.back()) >= 0x80) break;
    shared = {shared.file + in_file.size(), shared.other + in_other.size()};
    if (in_file.back() == '\n') lines = shared;
  }
  return whole_lines && lines.file != 0 ? lines : shared;
}

class SpanFinder {
 public:
  SpanFinder(const Tokens& file, const Tokens& other, const FormRules& rules, Budget& budget)
      : file_(file),
        other_(other),
        rules_(rules),
        spans_{{budget, kDiffMemory}, {budget, kDiffMemory}},
        file_rank_(budget, kDiffMemory) {}

  // A gap reads best with the text before it, but a passage moved to or from the end of a file is a single
  // exact step only if gaps go with the text after them.
  Spans find(std::span<const AlignedRun> runs, Precision precision) && {
    is_for_reading_ = precision == Precision::kAsCompared;
    for (const AlignedRun& run : runs) split(run);
    sort_by_file();
    const uint64_t by_heads = is_for_reading_ ? 0 : share_gaps(End::kHead);
    if (share_gaps(End::kTail) < by_heads) share_gaps(End::kHead);
    return std::move(spans_);
  }

 private:
  bool gaps_agree(uint32_t file_token, uint32_t other_token) const {
    const std::string_view file = file_.view(file_.gap_before(file_token));
    const std::string_view other = other_.view(other_.gap_before(other_token));
    if (file == other) return true;
    // A reader follows the lines of both texts, which a span must therefore keep in step.
    if (rules_.words)
      return !is_for_reading_ || std::ranges::count(file, '\n') == std::ranges::count(other, '\n');
    const Lengths shared = shared_lengths(file, other, End::kTail, rules_.tidy, false);
    return shared.file == file.size() && shared.other == other.size();
  }

  void split(AlignedRun run) {
    while (run.tokens.count != 0) {
      AlignedRun part = run;
      part.tokens.count = 1;
      while (part.tokens.count < run.tokens.count &&
             gaps_agree(part.tokens.file_end(), part.tokens.other_end())) {
        ++part.tokens.count;
      }
      spans_.all.push_back({part, {}, {}});
      run.tokens = run.tokens.without_first(part.tokens.count);
    }
  }

  void sort_by_file() {
    for (uint32_t at = 0; at < spans_.all.size(); ++at) {
      if (!spans_.all[at].run.is_copy) spans_.in_file_order.push_back(at);
    }
    std::ranges::sort(spans_.in_file_order, {},
                      [this](uint32_t at) { return spans_.all[at].run.tokens.file; });
    file_rank_.resize(spans_.all.size());
    for (uint32_t rank = 0; rank < spans_.in_file_order.size(); ++rank)
      file_rank_[spans_.in_file_order[rank]] = rank;
  }

  // Returns how many bytes of OTHER the spans then hold.
  uint64_t share_gaps(End first) {
    for (Span& span : spans_.all) {
      span.in_file = file_.extent(span.run.tokens.file, span.run.tokens.count);
      span.in_other = other_.extent(span.run.tokens.other, span.run.tokens.count);
    }
    const size_t count = spans_.all.size();
    for (size_t at = 0; first == End::kTail && at + 1 < count; ++at) grow_tail(at, true);
    for (size_t at = 1; at < count; ++at) grow_head(at);
    for (size_t at = 0; at + 1 < count; ++at) grow_tail(at, false);
    uint64_t bytes = 0;
    for (const Span& span : spans_.all) bytes += span.in_other.size();
    return bytes;
  }

  const Span& file_neighbour(size_t at, int step) const {
    return spans_.all[spans_.in_file_order[file_rank_[at] + step]];
  }

  void grow_tail(size_t at, bool whole_lines) {
    Span& span = spans_.all[at];
    Range in_file{span.in_file.end, file_.gap_before(span.run.tokens.file_end()).end};
    Range in_other{span.in_other.end, other_.gap_before(span.run.tokens.other_end()).end};
    if (!span.run.is_copy) in_file.end = std::min(in_file.end, file_neighbour(at, 1).in_file.begin);
    in_other.end = std::min(in_other.end, spans_.all[at + 1].in_other.begin);
    const Lengths shared =
        shared_lengths(file_.view(in_file), other_.view(in_other), End::kTail, rules_.tidy, whole_lines);
    span.in_file.end += shared.file;
    span.in_other.end += shared.other;
  }

  void grow_head(size_t at) {
    Span& span = spans_.all[at];
    Range in_file{file_.gap_before(span.run.tokens.file).begin, span.in_file.begin};
    Range in_other{other_.gap_before(span.run.tokens.other).begin, span.in_other.begin};
    if (!span.run.is_copy) in_file.begin = std::max(in_file.begin, file_neighbour(at, -1).in_file.end);
    in_other.begin = std::max(in_other.begin, spans_.all[at - 1].in_other.end);
    if (is_for_reading_ && span.run.block != 0 && span.run.block != spans_.all[at - 1].run.block) {
      in_other.begin += other_.view(in_other).rfind('\n') + 1;  // a passage starts on its own first line
    }
    const Lengths shared =
        shared_lengths(file_.view(in_file), other_.view(in_other), End::kHead, rules_.tidy, false);
    span.in_file.begin -= shared.file;
    span.in_other.begin -= shared.other;
  }

  const Tokens& file_;
  const Tokens& other_;
  const FormRules& rules_;
  bool is_for_reading_ = false;
  Spans spans_;
  Array<uint32_t> file_rank_;
};

}  // namespace

Spans find_spans(const Tokens& file, const Tokens& other, std::span<const AlignedRun> runs,
                 const FormRules& rules, Precision precision, Budget& budget) {
  return SpanFinder(file, other, rules, budget).find(runs, precision);
}

}  // namespace dmgrep
