#include "sequence/strandwise_scanner.h"

#include <algorithm>

#include "match/line_error.h"
#include "record/sequence_records.h"

namespace dmgrep {

void StrandHitMerger::clear() {
  stack_.clear();
  hits_.clear();
  unstacked_.reset();
}

bool StrandHitMerger::release(uint64_t limit, HitSink sink) {
  constexpr size_t kHitsPerReport = 512;
  ValueReader<Hit>& reverse =
      unstacked_ ? *unstacked_ : unstacked_.emplace(ValueReader<Hit>::backwards(stack_));
  for (size_t taken = 1; reverse.peek() != nullptr && reverse.peek()->start < limit; ++taken) {
    hits_.push_back(*reverse.peek());
    reverse.skip();
    if (taken % kHitsPerReport == 0 && !report(hits_.back().start, sink)) return false;
  }
  return report(limit, sink);
}

bool StrandHitMerger::report(uint64_t limit, HitSink sink) {
  Hit* const later =
      std::partition(hits_.begin(), hits_.end(), [=](const Hit& hit) { return hit.end <= limit; });
  if (later == hits_.begin()) return true;
  std::sort(hits_.begin(), later, HitOrder());
  if (!sink({hits_.begin(), later})) return false;
  hits_.resize(std::copy(later, hits_.end(), hits_.begin()) - hits_.begin());
  return true;
}

bool StrandwiseScanner::scan(const Block& block, HitSink sink) {
  std::string_view rest = block.view();
  while (!rest.empty()) {
    const uint64_t offset = block.end() - rest.size();
    const size_t whole =
        open_record_.size() == 0 ? rest.substr(0, kStretchSize).rfind(kRecordSeparator) + 1 : 0;
    if (whole != 0) {
      rest.copy(stretch(), whole);
      if (!search_stretch(offset, whole - 1, sink)) return false;
      rest.remove_prefix(whole);
      continue;
    }
    const size_t size = std::min(rest.find(kRecordSeparator), rest.size());
    open_record_.append(rest.substr(0, size));
    if (size == rest.size()) break;
    if (!search_open_record(offset + size - open_record_.size(), sink)) return false;
    rest.remove_prefix(size + 1);
  }
  return true;
}

void StrandwiseScanner::read_long_record(bool reverse, uint64_t from, std::span<char> letters) const {
  open_record_.read_at(reverse ? open_record_.size() - from - letters.size() : from, letters);
  if (reverse) reverse_complement(letters.data(), letters.size());
}

bool StrandwiseScanner::search_open_record(uint64_t offset, HitSink sink) {
  const uint64_t size = open_record_.size();
  bool wanted = true;
  if (size > kStretchSize) {
    wanted = search_strands(offset, size, sink, [&](bool reverse, uint64_t begin, HitSink take) {
      return search_long_record(reverse, begin, size, take);
    });
  } else {
    open_record_.read_at(0, {stretch(), size});
    wanted = search_stretch(offset, size, sink);
  }
  open_record_.clear();
  return wanted;
}

bool StrandwiseScanner::search_stretch(uint64_t offset, size_t size, HitSink sink) {
  stretch()[-1] = stretch()[size] = kRecordSeparator;
  return search_strands(offset, size, sink, [&](bool reverse, uint64_t begin, HitSink take) {
    if (reverse) reverse_complement(stretch(), size);
    const bool goes_on = search_records(reverse, {stretch(), size, begin, 0, true}, take);
    if (reverse) reverse_complement(stretch(), size);
    return goes_on;
  });
}

bool StrandwiseScanner::search_strands(uint64_t offset, uint64_t size, HitSink sink, StrandSearch search) {
  const uint64_t end = offset + size;
  const auto take_reverse = [&](std::span<const Hit> hits) {
    for (const Hit& hit : hits) hits_.add_reverse({end - hit.end, end - hit.start, hit.pattern});
    return true;
  };
  const auto take_forward = [&](std::span<const Hit> hits) {
    hits_.add_forward(hits);
    return hits_.release(hits.back().end - 1, sink);
  };
  hits_.clear();
  try {
    if (strands_ != Strands::kForward) search(true, 0, take_reverse);
  } catch (LineError& error) {
    error.offset = end - error.offset;
    throw;
  }
  return (strands_ == Strands::kReverse || search(false, offset, take_forward)) && hits_.release(end, sink);
}

}  // namespace dmgrep
