#include "overlap/index/coverage.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace dmgrep {
namespace {

constexpr uint32_t kBlockSize = RepeatLinks::kBlockSize;
constexpr size_t kBlockWords = kBlockSize / 64;

uint64_t low_bits(uint64_t count) { return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1; }

// A run that overlaps its source must be carried in steps no longer than the distance between them.
uint32_t step_of(LinkRun run) { return std::min<uint32_t>(run.distance, 64); }

}  // namespace

RepeatLinks::RepeatLinks(const SuffixVector& index, uint64_t min_depth, Budget& budget)
    : min_length(min_depth) {
  const auto visit_runs = [&](auto add) {
    index.visit_links(min_length, [&](LinkRun run) {
      while (run.end > run.begin) {
        const uint32_t block = (run.end - 1) / kBlockSize;
        add(block, LinkRun{std::max(run.begin, block * kBlockSize), run.end, run.distance});
        run.end = block * kBlockSize;
      }
    });
  };
  const auto visit_copiers = [this](auto add) {
    for (uint32_t copier = 0; copier < runs.size(); ++copier) {
      for (const LinkRun& run : runs[copier]) {
        const uint32_t last = (run.end - 1 - run.distance) / kBlockSize;
        for (uint32_t source = (run.begin - run.distance) / kBlockSize; source <= last; ++source) {
          if (source != copier) add(source, copier);
        }
      }
    }
  };
  runs = {index.text().size() / kBlockSize + 1, budget, kIndexMemory, visit_runs};
  copiers = {runs.size(), budget, kIndexMemory, visit_copiers};
}

Coverage::Coverage(const RepeatLinks& repeats, Budget& budget)
    : repeats_(repeats),
      marks_(budget, kIndexMemory, repeats.runs.size() * kBlockWords + 1),
      touched_(budget, kIndexMemory, repeats.runs.size() / 64 + 1) {}

// In order, and also the later blocks that `visit` touches: `ahead` masks the bits not yet visited.
template <class Visit>
void Coverage::visit_touched(Visit visit) const {
  for (size_t word = 0; word < touched_.size(); ++word) {
    for (uint64_t ahead = ~uint64_t{0}; (touched_[word] & ahead) != 0;) {
      const int bit = std::countr_zero(touched_[word] & ahead);
      ahead = ~low_bits(bit + 1);
      visit(word * 64 + bit);
    }
  }
}

std::span<uint64_t> Coverage::words_of(size_t block) { return {&marks_[block * kBlockWords], kBlockWords}; }

// Marks may straddle two words. With words of 8 bits for 64, the four marks from position 6:
//
//   words[0]  ba......   >> 6   000000ba
//   words[1]  ......dc   << 2   ....dc00   together, and cut to four bits: 0000dcba
//
// The second shift is made in two steps, as a shift by 64 is undefined. add_bits_at() does the reverse.
uint64_t Coverage::bits_at(uint64_t position, uint64_t count) const {
  const uint64_t* words = &marks_[position / 64];
  return (words[0] >> position % 64 | words[1] << 1 << (63 - position % 64)) & low_bits(count);
}

void Coverage::add_bits_at(uint64_t position, uint64_t bits) {
  if (bits == 0) return;
  marks_[position / 64] |= bits << position % 64;
  marks_[position / 64 + 1] |= bits >> 1 >> (63 - position % 64);
  touch((position + std::countr_zero(bits)) / kBlockSize);
  touch((position + std::bit_width(bits) - 1) / kBlockSize);
}

void Coverage::mark(Range ends) {
  for (uint64_t at = ends.begin; at < ends.end; at += 64) add_bits_at(at, low_bits(ends.end - at));
}

void Coverage::add(const Coverage& other) {
  other.visit_touched([&](size_t block) {
    touch(block);
    for (size_t word = block * kBlockWords; word < (block + 1) * kBlockWords; ++word) {
      marks_[word] |= other.marks_[word];
    }
  });
}

void Coverage::carry_back(LinkRun run) {
  for (uint32_t at = run.end; at > run.begin;) {
    const uint32_t count = std::min(step_of(run), at - run.begin);
    at -= count;
    add_bits_at(at - run.distance, bits_at(at, count));
  }
}

void Coverage::carry_forward(LinkRun run) {
  for (uint64_t at = run.begin; at < run.end; at += step_of(run)) {
    add_bits_at(at, bits_at(at - run.distance, std::min<uint64_t>(step_of(run), run.end - at)));
  }
}

uint64_t Coverage::measure(Range within) {
  for (size_t word = touched_.size(); word-- > 0;) {
    for (uint64_t ahead = ~uint64_t{0}; (touched_[word] & ahead) != 0;) {
      const uint64_t bit = std::bit_width(touched_[word] & ahead) - 1;
      ahead = low_bits(bit);
      const std::span<const LinkRun> runs = repeats_.runs[word * 64 + bit];
      std::for_each(runs.rbegin(), runs.rend(), [this](LinkRun run) { carry_back(run); });
    }
  }
  // A block is final once the sweep from the start has reached it, so it is counted at once.
  Cover cover;
  visit_touched([&](size_t block) {
    for (const LinkRun& run : repeats_.runs[block]) carry_forward(run);
    bool has_marks = false;
    uint64_t position = block * kBlockSize;
    for (uint64_t bits : words_of(block)) {
      // A series of ones at a time: 01110010 gives 1 to 2, and then 4 to 7.
      while (bits != 0) {
        const int first = std::countr_zero(bits);
        const int end = first + std::countr_one(bits >> first);
        cover.add(intersection({position + first + 1 - repeats_.min_length, position + end}, within));
        has_marks = true;
        bits &= ~low_bits(end);
      }
      position += 64;
    }
    if (!has_marks) return;
    for (const uint32_t copier : repeats_.copiers[block]) touch(copier);
  });
  return cover.total;
}

void Coverage::clear() {
  visit_touched([this](size_t block) { std::ranges::fill(words_of(block), 0); });
  std::ranges::fill(touched_, 0);
}

void ShareCounter::reset() {
  in_file_.clear();
  in_other_ = {};
  forward_reached_ = reverse_reached_ = chunks_ = 0;
}

// Chunks can overlap almost wholly, so each marks only the stretches that the one before it lacked.
void ShareCounter::add(const Chunk& chunk) {
  ++chunks_;
  in_other_.add(chunk.in_other());
  const uint64_t end = chunk.in_other().end;
  const uint64_t reached = std::exchange(chunk.reverse ? reverse_reached_ : forward_reached_, end);
  assert(chunk.length >= min_length_ && end > reached);
  const Range ends{chunk.file_begin + min_length_ - 1, chunk.in_file().end};
  const uint64_t fresh = std::min(end - reached, ends.size());
  in_file_.mark(chunk.reverse ? Range{ends.begin, ends.begin + fresh} : Range{ends.end - fresh, ends.end});
}

Shares ShareCounter::shares(uint64_t file_length, uint64_t other_length) {
  if (chunks_ == 0) return {};
  return {percentage(in_file_.measure(), file_length), percentage(in_other_.total, other_length), chunks_};
}

}  // namespace dmgrep
