#include "overlap/index/chunk_scanner.h"

#include <algorithm>
#include <cassert>

#include "io/spill_file.h"
#include "io/value_reader.h"

namespace dmgrep {

ChunkScanner::ChunkScanner(const SuffixVector& index, uint64_t min_length, uint64_t begin, Horizon horizon)
    : index_(index), min_length_(min_length), horizon_(horizon), position_(begin) {
  assert(min_length >= index.root_depth());
}

void ChunkScanner::restart(uint64_t position) {
  match_ = {};
  position_ = position;
  cursor_.reset();
}

void ChunkScanner::scan(TextSlice text, bool last, ChunkSink sink) {
  assert(text.offset <= reading_from() && position_ <= text.end());
  while (match_.depth != 0 || find_match(text)) {
    follow_match(text, sink);
    if (match_.depth != 0) break;
  }
  if (!last) return;
  report_match(sink);
  restart(text.end());
}

void ChunkScanner::scan(StrandReader& text, uint64_t end, bool last, ChunkSink sink, uint64_t enough) {
  for (uint64_t done = position_;;) {
    const uint64_t from = reading_from();
    done =
        std::min(end, std::max(done, from + min_length_) + std::max(StrandReader::kBlockSize, min_length_));
    scan(text.read({from, done}), last && done == end, sink);
    if (done == end || pending_from() >= enough) return;
  }
}

bool ChunkScanner::find_match(TextSlice text) {
  const Root::Found found = index_.root().find(cursor_, text, position_, min_length_, horizon_);
  position_ = found.position;
  if (!found.exists()) return false;
  match_ = {found.start + index_.root_depth() - 1, index_.root_depth()};
  position_ += match_.depth;
  return true;
}

void ChunkScanner::follow_match(TextSlice text, ChunkSink sink) {
  while (position_ < text.end()) {
    uint64_t room = text.end() - position_;
    // On the reverse strand, the match and its horizon run towards each other.
    if (horizon_.slope < 0)
      room = std::min<uint64_t>(room, (horizon_.at(position_ - 1) - match_.end - 1) / 2);
    const auto run = static_cast<uint32_t>(
        room == 0 ? 0 : index_.natural_run(match_.end, text.view({position_, position_ + room})));
    match_ = {match_.end + run, match_.depth + run};
    position_ += run;
    if (position_ == text.end()) return;
    Locus next = index_.step(match_, *text.at(position_));
    while (next.depth != 0 && !horizon_.admits(next.end, position_)) next = index_.link(next.end);
    if (next.depth <= match_.depth) report_match(sink);
    match_ = next;
    ++position_;
    if (match_.depth == 0) {
      position_ -= index_.root_depth();
      return;
    }
  }
}

void ChunkScanner::report_match(ChunkSink sink) const {
  if (match_.depth >= min_length_)
    sink({position_ - match_.depth, match_.end + 1 - match_.depth, match_.depth});
}

Chunk as_in_text(Chunk chunk, const Strand& strand) {
  chunk.other_begin = strand.flip(chunk.in_other()).begin;
  chunk.reverse = strand.is_reverse;
  return chunk;
}

void find_chunks(const SuffixVector& index, uint64_t min_length, StoredText text, Range segment,
                 Strands strands, Budget& budget, ChunkSink sink) {
  if (segment.size() < min_length) return;
  const auto scan = [&](bool is_reverse, ChunkSink take) {
    StrandReader reader({text, segment, is_reverse}, budget);
    ChunkScanner(index, min_length, segment.begin).scan(reader, segment.end, true, [&](const Chunk& chunk) {
      take(as_in_text(chunk, reader.strand()));
    });
  };
  SpillFile reverse_chunks;  // a chromosome can have millions; with none, nothing is allocated
  if (strands != Strands::kForward)
    scan(true, [&](const Chunk& chunk) { reverse_chunks.append_value(chunk); });
  auto reverse = ValueReader<Chunk>::backwards(reverse_chunks);
  const auto report_reverse_before = [&](uint64_t position) {
    for (; reverse.peek() != nullptr && reverse.peek()->other_begin < position; reverse.skip()) {
      sink(*reverse.peek());
    }
  };
  if (strands != Strands::kReverse) {
    scan(false, [&](const Chunk& chunk) {
      report_reverse_before(chunk.other_begin);
      sink(chunk);
    });
  }
  report_reverse_before(segment.end);
}

}  // namespace dmgrep
