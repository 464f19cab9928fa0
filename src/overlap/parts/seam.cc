#include "overlap/parts/seam.h"

#include <cstring>

#include "overlap/index/chunk_scanner.h"

namespace dmgrep {
namespace {

// Unlike std::string_view::find, this takes linear time.
size_t find_seam(std::string_view text, std::string_view seam) {
  const void* found = memmem(text.data(), text.size(), seam.data(), seam.size());
  return found == nullptr ? std::string_view::npos : static_cast<const char*>(found) - text.data();
}

// Widens `range`, which has that period, for as long as the period holds within `bounds`.
Range periodic_extent(const Strand& text, Range range, uint64_t period, Range bounds) {
  if (period == 0) return range;
  return {range.begin -
              agreement_before(text, range.begin, text, range.begin + period, range.begin - bounds.begin),
          range.end + agreement_after(text, range.end, text, range.end - period, bounds.end - range.end)};
}

}  // namespace

void SeamSearch::add(const Chunk& chunk, ChunkSink sink) {
  if (chunk.length < place_.seam.size()) return;
  Range& region = regions_[chunk.reverse ? 1 : 0];
  if (chunk.other_begin >= region.end) {
    search(chunk.reverse, sink);
    region.begin = chunk.other_begin;
  }
  region.end = chunk.in_other().end;
}

void SeamSearch::finish(ChunkSink sink) {
  search(false, sink);
  search(true, sink);
  if (latest_) sink(*latest_);
}

// A period of at most half the seam shows where its first half occurs again.
void SeamSearch::load_seam() {
  seam_.resize(place_.seam.size());
  file_.copy(place_.seam, seam_.data());
  const std::string_view seam(seam_.data(), seam_.size());
  const size_t shift = find_seam(seam.substr(1), seam.substr(0, (seam.size() + 1) / 2)) + 1;
  if (shift != 0 && seam.starts_with(seam.substr(shift))) period_ = shift;
  periodic_ = periodic_extent(file_, place_.seam, period_, reach_);
}

void SeamSearch::search(bool is_reverse, ChunkSink sink) {
  if (regions_[is_reverse ? 1 : 0].empty()) return;
  if (seam_.empty()) load_seam();
  const SegmentedStrand other(pair_.others, is_reverse);
  const Range region = other.flip(regions_[is_reverse ? 1 : 0]);
  const uint64_t size = seam_.size();
  StrandReader reader(other, budget_);
  for (uint64_t from = region.begin; from + size <= region.end;) {
    const TextSlice block =
        reader.read({from, std::min(region.end, from + std::max(3 * size, StrandReader::kBlockSize))});
    const size_t at = find_seam(block.bytes, {seam_.data(), size});
    from = 1 + (at == std::string_view::npos ? block.end() - size : report_run(other, from + at, sink));
  }
}

// Returns the last occurrence of the run.
uint64_t SeamSearch::report_run(const SegmentedStrand& other, uint64_t first, ChunkSink sink) {
  const Range seam = place_.seam;
  const Range segment = other.segment(other.segment_from(first));
  const Range run = periodic_extent(other, {first, first + seam.size()}, period_, segment);
  for (uint64_t at = first;; at += period_) {
    uint64_t before = std::min(at - run.begin, seam.begin - periodic_.begin);
    if (at - run.begin == seam.begin - periodic_.begin) {
      before += agreement_before(file_, periodic_.begin, other, run.begin,
                                 std::min(periodic_.begin - reach_.begin, run.begin - segment.begin));
    }
    if (seam.begin - before > reach_.begin || reach_.begin == place_.segment.begin) {
      uint64_t after = std::min(run.end - at, periodic_.end - seam.begin);
      if (run.end - at == periodic_.end - seam.begin) {
        after += agreement_after(file_, periodic_.end, other, run.end,
                                 std::min(reach_.end - periodic_.end, segment.end - run.end));
      }
      report(as_in_text({at - before, seam.begin - before, before + after}, other), sink);
    }
    if (period_ == 0 || at + period_ + seam.size() > run.end) return at;
  }
}

// Along a run, most matches lie within the one before or the one after.
void SeamSearch::report(Chunk match, ChunkSink sink) {
  if (pair_.is_self) match = as_later_copy(match);
  if (match.length < min_length_) return;
  const auto lies_within = [](const Chunk& inner, const Chunk& outer) {
    return inner.reverse == outer.reverse && inner.length < outer.length &&
           outer.in_other().contains(inner.in_other());
  };
  if (latest_ && lies_within(match, *latest_)) return;
  if (latest_ && !lies_within(*latest_, match)) sink(*latest_);
  latest_ = match;
}

}  // namespace dmgrep
