#include "overlap/collection/samples.h"

#include <algorithm>
#include <bit>
#include <cassert>

#include "overlap/index/gram_hash.h"
#include "overlap/index/winnower.h"

namespace dmgrep {
namespace {

// The open blocks of all the buckets take from 64 KiB to 4 MiB. Round choices, not measured.
constexpr size_t kLeastBlockEntries = 32;
constexpr size_t kMostBlockEntries = 2048;

// `start_of` turns a gram's place in `text` into its place in the document.
template <class StartOf>
void add_samples(std::string_view text, const Winnower& winnower, StartOf start_of, Array<Sample>& samples) {
  const GramHash hash_of(winnower.gram_length());
  uint64_t last_hash = 0;
  uint64_t last_cell = UINT64_MAX;
  winnower.pick(text, [&](size_t offset, std::span<const Winnower::Pick> picks) {
    for (const auto [start, first_window] : picks) {
      const uint64_t hash = hash_of(&text[offset + start]);
      const uint64_t cell = start_of(offset + start) / kCellSize;
      if (hash == last_hash && cell == last_cell) continue;
      samples.push_back(Sample::of(hash, cell));
      last_hash = hash;
      last_cell = cell;
    }
  });
}

}  // namespace

void take_samples(StoredText form, std::span<const Range> segments, const ComparisonRules& rules,
                  Array<Sample>& samples, Budget& budget) {
  const Winnower winnower(rules.min_length);
  samples.clear();
  for (const Range& segment : segments) {
    for (const bool is_reverse : {false, true}) {
      if (is_reverse && rules.strands == Strands::kForward) continue;
      StrandReader reader({form, segment, is_reverse}, budget);
      for (uint64_t at = segment.begin; at + winnower.window_length() <= segment.end;
           at += StrandReader::kBlockSize) {
        const TextSlice block = reader.read(
            {at, std::min(at + StrandReader::kBlockSize + winnower.window_length() - 1, segment.end)});
        const auto start_of = [&](size_t gram) {
          return reader.strand().flip({at + gram, at + gram + winnower.gram_length()}).begin;
        };
        add_samples(block.bytes, winnower, start_of, samples);
      }
    }
  }
}

Range reach_of_cell(uint64_t cell, uint64_t min_length) {
  const uint64_t first = cell * kCellSize;
  const uint64_t before = min_length - Winnower(min_length).gram_length();
  return {first - std::min(first, before), first + kCellSize - 1 + min_length};
}

SampleStore::SampleStore(uint64_t memory, Budget& budget)
    : budget_(budget),
      block_entries_(std::clamp<size_t>(memory / 2 / kBuckets / sizeof(uint64_t), kLeastBlockEntries,
                                        kMostBlockEntries)),
      open_blocks_(budget, kSamplesMemory, kBuckets * block_entries_),
      spill_memory_(budget, memory / 2, kSamplesMemory),
      full_blocks_(memory / 2) {
  for (size_t bucket = 0; bucket < kBuckets; ++bucket) open_blocks_[bucket * block_entries_] = kNoBlock;
}

void SampleStore::add(std::span<const Sample> samples, uint32_t first_cell) {
  for (const Sample& sample : samples) {
    Bucket& bucket = buckets_[sample.bucket];
    uint64_t* block = &open_blocks_[sample.bucket * block_entries_];
    block[bucket.filled++] = uint64_t{sample.hash} << 32 | (first_cell + sample.cell);
    if (bucket.filled < block_entries_) continue;
    const uint64_t place = full_blocks_.size() / sizeof *block;
    full_blocks_.append_values<uint64_t>({block, block_entries_});
    block[0] = place;
    bucket = {1, bucket.full_blocks + 1};
  }
}

// Each block is read over the first entry of the one after it, which is no longer needed by then. With
// blocks of four, where ^ is the place of the block before:
//
//   the open block   .  .  .  .  .  .  ^  g
//   the second       .  .  .  ^  d  e  f  g
//   the first        -  a  b  c  d  e  f  g   and at last g replaces the kNoBlock
void SampleStore::load(size_t bucket, Array<uint64_t>& entries) const {
  const auto [filled, full_blocks] = buckets_[bucket];
  size_t at = full_blocks * (block_entries_ - 1);
  entries.resize(at + filled);
  std::copy_n(&open_blocks_[bucket * block_entries_], filled, &entries[at]);
  while (entries[at] != kNoBlock) {
    const uint64_t place = entries[at];
    at -= block_entries_ - 1;
    full_blocks_.read_values<uint64_t>(place, {&entries[at], block_entries_});
  }
  assert(at == 0);
  entries[0] = entries.back();
  entries.pop_back();
}

// Most samples occur once. Two bits for each range of hashes, seen and seen again, spare sorting them. The
// top of a hash chooses a word, and its lowest five bits a pair in that word:
//
//   samples so far   0   1   2 or more
//   the pair         00  01  11
void SampleStore::keep_likely_recurring(Array<uint64_t>& entries, Array<uint64_t>& seen) {
  seen.clear();
  seen.resize(entries.size() + 1);
  const auto word_of = [&](uint64_t entry) -> uint64_t& { return seen[(entry >> 32) * seen.size() >> 32]; };
  const auto bit_of = [](uint64_t entry) { return uint64_t{1} << 2 * (entry >> 32 & 31); };
  for (const uint64_t entry : entries)
    word_of(entry) |= bit_of(entry) | (word_of(entry) & bit_of(entry)) << 1;
  const auto is_alone = [&](uint64_t entry) { return (word_of(entry) & bit_of(entry) << 1) == 0; };
  entries.resize(std::remove_if(entries.begin(), entries.end(), is_alone) - entries.begin());
}

void SampleStore::visit_recurring(FunctionRef<void(std::span<uint32_t>)> visit) const {
  Array<uint64_t> entries(budget_, kSamplesMemory);
  Array<uint64_t> seen(budget_, kSamplesMemory);
  Array<uint32_t> cells(budget_, kSamplesMemory);
  for (size_t bucket = 0; bucket < kBuckets; ++bucket) {
    load(bucket, entries);
    keep_likely_recurring(entries, seen);
    std::sort(entries.begin(), entries.end());
    for (size_t at = 0; at < entries.size();) {
      const uint64_t hash = entries[at] >> 32;
      cells.clear();
      for (; at < entries.size() && entries[at] >> 32 == hash; ++at)
        cells.push_back(static_cast<uint32_t>(entries[at]));
      if (cells.size() > 1) visit(cells);
    }
  }
}

}  // namespace dmgrep
