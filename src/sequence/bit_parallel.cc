#include "sequence/bit_parallel.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstring>
#include <numeric>
#include <tuple>

#include "base/bits.h"
#include "record/sequence_records.h"

namespace dmgrep {
namespace {

constexpr size_t kSpareHits = 512;
constexpr size_t kCacheLineWords = 8;

// Rows are read far more often than anything else, so none may straddle two cache lines.
uint64_t* aligned(Array<uint64_t>& words) {
  return words.data() + -(reinterpret_cast<uintptr_t>(words.data()) / sizeof(uint64_t)) % kCacheLineWords;
}

}  // namespace

double BitParallelMotifs::cost(uint64_t letters, uint32_t mismatches) {
  // Assumes two 512-bit operations a cycle. A letter takes a load and an OR, and two more for each bit of
  // the counter.
  constexpr double kBitOperationsPerCycle = 1024;
  const auto operations_per_letter = 2 + 2 * std::bit_width(mismatches);
  return static_cast<double>(letters * operations_per_letter) / kBitOperationsPerCycle;
}

void BitParallelMotifs::add(std::string_view motif, PatternId pattern, uint64_t identity) {
  added_.push_back({letters_.size(), identity, static_cast<uint32_t>(motif.size()), pattern});
  letters_.append(motif);
}

void BitParallelMotifs::finish() {
  duplicates_.remove_from(added_,
                          [this](const Added& one) { return std::pair(one.identity, letters_of(one)); });
  std::ranges::sort(added_, [](const Added& one, const Added& other) {
    return std::tie(other.length, one.pattern) < std::tie(one.length, other.pattern);
  });
  if (!added_.empty()) lay_out_rows();
  added_.release();
  letters_.release();
}

void BitParallelMotifs::lay_out_rows() {
  history_ = 64 * words_for(added_[0].length);
  const auto for_each_offset = [this](auto visit) {
    for (const Added& motif : added_) {
      size_t place = history_ - motif.length;
      for (const char code : letters_of(motif)) {
        if (plane_codes_.find(code) == std::string::npos) plane_codes_ += code;
        const uint64_t offset = plane_codes_.find(code) * plane_words() * 64 + ++place;
        for (uint32_t count = steps_for(code); count != 0; --count) visit(offset);
      }
    }
  };
  row_offsets_.reserve(letters_.size());
  for_each_offset([this](uint64_t offset) { row_offsets_.push_back(offset); });
  std::ranges::sort(row_offsets_);
  row_offsets_.resize(std::unique(row_offsets_.begin(), row_offsets_.end()) - row_offsets_.begin());
  row_offsets_.shrink_to_fit();
  if (row_offsets_.size() > UINT32_MAX / kTileWords) throw Error("the motifs are too long and too ambiguous");

  steps_.reserve(letters_.size());
  for_each_offset([this](uint64_t offset) {
    steps_.push_back((std::ranges::lower_bound(row_offsets_, offset) - row_offsets_.begin()) * kTileWords);
  });
  for (const Added& motif : added_) {
    uint32_t step_count = 0;
    for (const char code : letters_of(motif)) step_count += steps_for(code);
    motifs_.push_back({motif.length, step_count, motif.pattern});
  }
}

uint64_t BitParallelMotifs::bytes() const {
  return row_offsets_.bytes() + motifs_.bytes() + steps_.bytes() + duplicates_.bytes();
}

uint64_t BitParallelMotifs::scanner_bytes() const {
  if (empty()) return 0;
  // Beside its tile: a Hit, a Column, a Found and an index, rounded up.
  constexpr uint64_t kWordsPerMotif = kTileWords + 7;
  const uint64_t words = plane_codes_.size() * plane_words() + row_offsets_.size() * kTileWords +
                         kCacheLineWords + (size() + kSpareHits) * kWordsPerMotif;
  return history_ + kStretchLetters + words * sizeof(uint64_t);
}

// Keeps nothing from one block to the next.
class BitParallelScanner : public Scanner {
 public:
  BitParallelScanner(const BitParallelMotifs& motifs, Budget& budget) : motifs_(motifs), budget_(budget) {}

  void reset(uint64_t /*offset*/) override {}

  bool scan(const Block& block, HitSink sink) override {
    uint64_t* rows = aligned(rows_);
    for (uint64_t from = block.offset; from < block.end(); from += BitParallelMotifs::kStretchLetters) {
      const Block stretch =
          block.slice(from, std::min(block.end(), from + BitParallelMotifs::kStretchLetters));
      make_planes(stretch);
      for (size_t tile = 0; tile < stretch.size; tile += kTileSize) {
        kernels_.cut_rows(&planes_[tile / 64], motifs_.row_offsets_, rows);
        const size_t found =
            kernels_.match_tile(rows, motifs_.motifs_, motifs_.steps_.data(), motifs_.mismatches_,
                                found_motifs_.data(), found_places_.data());
        for (size_t at = tile; found != 0 && at < std::min(stretch.size, tile + kTileSize); at += 64) {
          const uint64_t places = ~uint64_t{0} >> (64 - std::min<size_t>(64, stretch.size - at));
          gather_columns((at - tile) / 64, found);
          if (column_count_ != 0 && !report_places(stretch, stretch.offset + at, places, sink)) return false;
        }
      }
    }
    return true;
  }

 private:
  static constexpr const char* kMemory = BitParallelMotifs::kMemory;

  struct Column {
    uint64_t places;
    uint32_t motif;
  };
  struct Found {
    uint32_t place;
    uint32_t motif;
  };

  void make_planes(const Block& stretch) {
    const size_t history = std::min(stretch.history, motifs_.history_);
    const size_t missing = motifs_.history_ - history;
    std::memset(text_.data(), kRecordSeparator, missing);
    std::memcpy(&text_[missing], stretch.data - history, history + stretch.size);
    const std::string_view text(text_.data(), motifs_.history_ + 64 * words_for(stretch.size));
    for (size_t plane = 0; plane < motifs_.plane_codes_.size(); ++plane) {
      kernels_.mark_refused(text, motifs_.codes_.accepted(motifs_.plane_codes_[plane]),
                            &planes_[plane * motifs_.plane_words()]);
    }
  }

  void gather_columns(size_t word, size_t found) {
    const uint64_t* places = &found_places_[word];
    const uint32_t* motifs = found_motifs_.data();
    Column* column = columns_.data();
    for (size_t index = 0; index < found; ++index, places += kTileWords) {
      *column = {*places, motifs[index]};
      column += *places != 0 ? 1 : 0;
    }
    column_count_ = column - columns_.data();
  }

  // The kernel gives places by motif, and a counting sort gives motifs by place. There is always room for the
  // hits of one place, so however dense they are, halving the places is enough to stay within it.
  bool report_places(const Block& stretch, uint64_t offset, uint64_t places, HitSink sink) {
    std::array<uint32_t, 64> starts{};
    Found* next = unsorted_.begin();
    const Found* const full = unsorted_.end() - 64;
    for (const Column column : std::span(columns_.data(), column_count_)) {
      if (next > full) {
        const int middle = (std::countr_zero(places) + 64 - std::countl_zero(places)) / 2;
        const uint64_t earlier = places & ((uint64_t{1} << middle) - 1);
        assert(earlier != 0 && earlier != places);
        return report_places(stretch, offset, earlier, sink) &&
               report_places(stretch, offset, places ^ earlier, sink);
      }
      for (uint64_t word = column.places & places; word != 0; word &= word - 1) {
        const auto place = static_cast<uint32_t>(std::countr_zero(word));
        *next++ = {place, column.motif};
        ++starts[place];
      }
    }
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    const TileMotif* motifs = motifs_.motifs_.data();
    Hit* hits = hits_.data();
    for (const Found found : std::span(unsorted_.begin(), next)) {
      const uint64_t end = offset + found.place + 1;
      hits[starts[found.place]++] = {end - motifs[found.motif].length, end, motifs[found.motif].pattern};
    }
    Hit* last = hits + starts.back();
    if (motifs_.mismatches_ != 0) {
      last = std::remove_if(hits, last, [&](const Hit& hit) { return crosses_records(stretch, hit); });
    }
    return last == hits || sink({hits, last});
  }

  // To the planes, a separator is just one more mismatch.
  bool crosses_records(const Block& stretch, const Hit& hit) {
    const char* start = &text_[motifs_.history_ + hit.start - stretch.offset];
    return std::memchr(start, kRecordSeparator, hit.end - hit.start) != nullptr;
  }

  const BitParallelMotifs& motifs_;
  Budget& budget_;
  BitKernels kernels_ = bit_kernels();
  Array<char> text_{budget_, kMemory, motifs_.history_ + BitParallelMotifs::kStretchLetters};
  Array<uint64_t> planes_{budget_, kMemory, motifs_.plane_codes_.size() * motifs_.plane_words()};
  Array<uint64_t> rows_{budget_, kMemory, motifs_.row_offsets_.size() * kTileWords + kCacheLineWords};
  Array<uint32_t> found_motifs_{budget_, kMemory, motifs_.size()};
  Array<uint64_t> found_places_{budget_, kMemory, motifs_.size() * kTileWords};
  Array<Column> columns_{budget_, kMemory, motifs_.size()};  // the motifs with hits in one word of a tile
  size_t column_count_ = 0;
  Array<Found> unsorted_{budget_, kMemory, motifs_.size() + kSpareHits};
  Array<Hit> hits_{budget_, kMemory, motifs_.size() + kSpareHits};
};

std::unique_ptr<Scanner> BitParallelMotifs::make_scanner(Budget& budget) const {
  return std::make_unique<BitParallelScanner>(*this, budget);
}

}  // namespace dmgrep
