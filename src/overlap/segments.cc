#include "overlap/segments.h"

#include <algorithm>

namespace dmgrep {
namespace {

bool is_base(char letter) { return letter == 'A' || letter == 'C' || letter == 'G' || letter == 'T'; }

// Compilers turn the inner loop into vector instructions. A and C differ only in the bit of value 2.
size_t leading_bases(std::string_view letters) {
  constexpr size_t kStep = 32;
  size_t count = 0;
  for (; count + kStep <= letters.size(); count += kStep) {
    uint8_t bases = 0;
    for (size_t at = 0; at < kStep; ++at) {
      const char letter = letters[count + at];
      bases += static_cast<uint8_t>((letter & ~2) == 'A') + static_cast<uint8_t>(letter == 'G') +
               static_cast<uint8_t>(letter == 'T');
    }
    if (bases != kStep) break;
  }
  while (count < letters.size() && is_base(letters[count])) ++count;
  return count;
}

}  // namespace

SegmentCutter::SegmentCutter(const ComparisonRules& rules, Budget& budget, uint64_t begin)
    : rules_(rules), budget_(budget), ignored_{begin}, done_(begin), bases_until_(begin) {
  if (rules.templates != nullptr) template_scanner_.emplace(*rules.templates, rules.min_length, begin);
}

void SegmentCutter::cut(StoredText form, uint64_t end, bool last, Sink sink) {
  StrandReader reader({form, {0, end}}, budget_);
  rules_.form.sequences ? cut_sequences(reader, end, last, sink) : cut_text(reader, end, last, sink);
}

void SegmentCutter::leave_out(const Chunk& chunk, Sink sink) {
  if (chunk.other_begin > ignored_.reached) sink({ignored_.reached, chunk.other_begin}, true);
  ignored_.add(chunk.in_other());
}

void SegmentCutter::cut_text(StrandReader& form, uint64_t end, bool last, Sink sink) {
  done_ = end;
  if (template_scanner_) {
    template_scanner_->scan(form, end, last, [&](const Chunk& chunk) { leave_out(chunk, sink); });
    done_ = template_scanner_->pending_from();
  }
  if (done_ > ignored_.reached) sink({ignored_.reached, done_}, last);
}

void SegmentCutter::cut_sequences(StrandReader& form, uint64_t end, bool last, Sink sink) {
  while (bases_until_ < end) {
    const TextSlice block = form.read({bases_until_, std::min(end, bases_until_ + StrandReader::kBlockSize)});
    while ((bases_until_ += leading_bases(block.view({bases_until_, block.end()}))) < block.end()) {
      if (done_ < bases_until_) cut_bases(form.strand().text, {done_, bases_until_}, sink);
      while (bases_until_ < block.end() && !is_base(*block.at(bases_until_))) ++bases_until_;
      done_ = bases_until_;
    }
  }
  if (last) cut_bases(form.strand().text, {std::exchange(done_, end), end}, sink);
}

void SegmentCutter::cut_bases(StoredText form, Range bases, Sink sink) {
  ignored_.reached = bases.begin;
  if (rules_.templates != nullptr) {
    find_chunks(*rules_.templates, rules_.min_length, form, bases, Strands::kBoth, budget_,
                [&](const Chunk& chunk) { leave_out(chunk, sink); });
  }
  if (bases.end > ignored_.reached) sink({ignored_.reached, bases.end}, true);
}

Segments cut_segments(StoredText text, Range extent, const ComparisonRules& rules, Budget& budget) {
  Array<Range> ranges(budget, kIndexMemory);
  SegmentCutter cutter(rules, budget, extent.begin);
  cutter.cut(text, extent.end, true, [&](Range segment, bool /*complete*/) {
    if (segment.size() >= rules.min_length)
      ranges.push_back({segment.begin - extent.begin, segment.end - extent.begin});
  });
  return {std::move(ranges), cutter.bytes_left_out()};
}

}  // namespace dmgrep
