#include "overlap/chains/chain_finder.h"

#include "overlap/chains/piece_finder.h"
#include "overlap/chunk_scanner.h"
#include "overlap/sorter.h"

namespace dmgrep {
namespace {

// The best chain on one side of a piece: its length, and its far end in both texts.
struct HalfChain {
  uint64_t length;
  uint64_t other;
  uint64_t file;
};

struct ChainedPiece {
  Piece piece;
  HalfChain ending;  // with the piece
};

struct SharedRange {
  Range range;
  uint64_t other;  // the number of the OTHER that it is shared with
};

bool piece_begins_first(const Piece& one, const Piece& two) { return one.other < two.other; }
bool piece_ends_last(const ChainedPiece& one, const ChainedPiece& two) {
  return one.piece.other_end() > two.piece.other_end();
}
bool range_begins_first(const SharedRange& one, const SharedRange& two) {
  return one.range.begin < two.range.begin;
}

class ChainFinder {
 public:
  ChainFinder(const StoredPair& pair, const ComparisonRules& rules, const Run& run)
      : pair_(pair), rules_(rules), run_(run) {}

  FoundChunks find() {
    visit_strands(rules_.strands, [this](bool is_reverse) {
      const SegmentedStrand other(pair_.others, is_reverse);
      Sorter<ChainedPiece, piece_ends_last> chained(run_.budget, kSorters);
      sweep_forwards(other, chained);
      sweep_back(other, chained);
    });
    Outermost outermost(pair_.all_occurrences);
    chains_.visit_in_order([&](const Chunk& chain) {
      if (outermost.admits(chain)) found_.rows.append_value(chain);
    });
    found_.count_rows(pair_, [](auto&&...) {});
    measure(in_others_, &FoundChunks::OfOther::in_other);
    found_.in_file_by_any = measure(in_file_, &FoundChunks::OfOther::in_file);
    return std::move(found_);
  }

 private:
  using RangeSorter = Sorter<SharedRange, range_begins_first>;
  static constexpr uint64_t kSorters = 16;  // each takes this part of the budget

  // Ties go to the chain that reaches furthest, so that the order of the pieces makes no difference.
  void sweep_forwards(const SegmentedStrand& other, Sorter<ChainedPiece, piece_ends_last>& chained) {
    Sorter<Piece, piece_begins_first> pieces(run_.budget, kSorters);
    found_.index = find_pieces(pair_, other, rules_, run_, [&](Piece piece) {
      if (pair_.is_self)
        piece.length = as_later_copy(as_in_text({piece.other, piece.file, piece.length}, other)).length;
      if (piece.length != 0) pieces.add(piece);
    });
    run_.progress.begin("chaining");
    NearbyPieces<HalfChain> nearby(max_gap_, run_.budget);
    pieces.visit_in_order([&](const Piece& piece) {
      HalfChain best{piece.length, piece.other, piece.file};
      nearby.visit_near(piece, piece.other, [&](const Piece& earlier, const HalfChain& chain) {
        const uint64_t gain = gain_of(earlier, piece, max_gap_);
        if (gain != 0 && std::tuple(chain.length + gain, best.other, best.file) >
                             std::tuple(best.length, chain.other, chain.file))
          best = {chain.length + gain, chain.other, chain.file};
      });
      nearby.add(piece, piece.other_end(), best);
      chained.add({piece, best});
    });
  }

  void sweep_back(const SegmentedStrand& other, Sorter<ChainedPiece, piece_ends_last>& chained) {
    NearbyPieces<HalfChain> nearby(max_gap_, run_.budget);
    Chunk last;
    chained.visit_in_order([&](const ChainedPiece& next) {
      const Piece& piece = next.piece;
      HalfChain best{0, piece.other_end(), piece.file_end()};
      nearby.visit_near(piece, other.extent.end - piece.other_end(),
                        [&](const Piece& later, const HalfChain& chain) {
                          const uint64_t gain = gain_of(piece, later, max_gap_);
                          if (gain != 0 && std::tuple(chain.length + gain, chain.other, best.file) >
                                               std::tuple(best.length, best.other, chain.file))
                            best = {chain.length + gain, chain.other, chain.file};
                        });
      nearby.add(piece, other.extent.end - piece.other, best);

      const HalfChain& start = next.ending;
      const uint64_t length = start.length + best.length;
      if (length < rules_.min_length) return;
      const Chunk chain{start.other,
                        start.file,
                        length,
                        false,
                        best.other - start.other - length,
                        best.file - start.file - length};
      if (std::exchange(last, chain) != chain) chains_.add(as_in_text(chain, other));
      const Range in_other = other.flip({piece.other, piece.other_end()});
      const uint64_t owner = owner_of(in_other.begin);
      in_others_.add({in_other, owner});
      if (!pair_.is_self) in_file_.add({{piece.file, piece.file_end()}, owner});
    });
  }

  uint64_t owner_of(uint64_t position) const {
    return std::ranges::upper_bound(pair_.extents, position, {}, &Range::end) - pair_.extents.begin();
  }

  // Returns what they cover for all the OTHERs together.
  uint64_t measure(RangeSorter& ranges, uint64_t FoundChunks::OfOther::*total) {
    Array<Cover> covers(run_.budget, kChainMemory, pair_.extents.size());
    Cover together;
    ranges.visit_in_order([&](const SharedRange& shared) {
      covers[shared.other].add(shared.range);
      if (pair_.is_whole(shared.other)) together.add(shared.range);
    });
    for (size_t other = 0; other < covers.size(); ++other)
      found_.of_other[other].*total = covers[other].total;
    return together.total;
  }

  const StoredPair& pair_;
  const ComparisonRules& rules_;
  const Run& run_;
  uint64_t max_gap_ = rules_.max_gap.value_or(0);
  FoundChunks found_{pair_, run_.budget};
  Sorter<Chunk, is_reported_before> chains_{run_.budget, kSorters};
  RangeSorter in_file_{run_.budget, kSorters};
  RangeSorter in_others_{run_.budget, kSorters};
};

}  // namespace

uint64_t chain_bytes_for(uint64_t size) { return kLeastChainBytes + 3 * kTableBytesPerByte * size; }

FoundChunks find_chains(const StoredPair& pair, const ComparisonRules& rules, const Run& run) {
  run.budget.require(kLeastChainBytes, kChainMemory);
  try {
    return ChainFinder(pair, rules, run).find();
  } catch (const BudgetExceeded&) {
    // The pieces that pass one place must all be held, and their number cannot be foreseen.
    throw BudgetExceeded("--max-gap on such repetitive text", 4 * run.budget.limit());
  }
}

}  // namespace dmgrep
