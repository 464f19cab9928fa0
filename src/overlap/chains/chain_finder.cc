#include "overlap/chains/chain_finder.h"

#include <atomic>

#include "overlap/chains/chain_rows.h"
#include "overlap/chains/piece_finder.h"
#include "overlap/index/chunk_scanner.h"
#include "overlap/sorter.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// A chain that has a piece at one end.
struct HalfChain {
  uint64_t length;  // with all of that piece
  uint64_t other;   // its far end in both texts
  uint64_t file;
  uint64_t trim;  // what the piece must give up for it, and so cannot give to a neighbour on its other side
};

struct ChainedPiece {
  Piece piece;
  HalfChain ending;
  bool is_chunk;  // without --max-gap
};

struct SharedRange {
  Range range;
  uint64_t other;  // the number of the OTHER that it is shared with
};

bool piece_begins_first(const Piece& one, const Piece& two) {
  return std::tie(one.other, two.length, one.file) < std::tie(two.other, one.length, two.file);
}
bool piece_ends_last(const ChainedPiece& one, const ChainedPiece& two) {
  return std::tuple(one.piece.other_end(), one.piece.file_end()) >
         std::tuple(two.piece.other_end(), two.piece.file_end());
}
bool range_begins_first(const SharedRange& one, const SharedRange& two) {
  return one.range.begin < two.range.begin;
}

// Gives one piece after another its best chains on one side. There is nearly always one, but a better one
// that trims the piece further is kept beside it.
template <bool kForwards>
class ChainSweep {
 public:
  ChainSweep(uint64_t max_gap, Budget& budget)
      : max_gap_(max_gap), nearby_(max_gap, budget), best_(budget, kChainMemory) {}

  // Pieces come in the order of their beginnings, or going back, of their ends.
  std::span<const HalfChain> add(const Piece& piece) {
    best_.clear();
    best_.push_back(kForwards ? HalfChain{piece.length, piece.other, piece.file, 0}
                              : HalfChain{piece.length, piece.other_end(), piece.file_end(), 0});
    const Range passed = kForwards ? Range{piece.other, piece.other_end()}
                                   : Range{kFar - piece.other_end(), kFar - piece.other};
    nearby_.visit_near(piece, passed.begin, [&](const Piece& neighbour, const HalfChain& chain) {
      const auto overlap = kForwards ? overlap_in_chain(neighbour, piece, max_gap_)
                                     : overlap_in_chain(piece, neighbour, max_gap_);
      if (!overlap) return;
      const uint64_t trim = *overlap - std::min(*overlap, neighbour.slack() - chain.trim);
      if (trim <= piece.slack())
        consider({chain.length + piece.length - *overlap, chain.other, chain.file, trim});
    });
    for (const HalfChain& chain : best_) nearby_.add(piece, passed.end, chain);
    return best_;
  }

  // Ties go to the chain that reaches furthest, so that the order of the pieces makes no difference.
  static auto rank(const HalfChain& chain) {
    return std::tuple(chain.length, kForwards ? ~chain.other : chain.other, ~chain.file);
  }

 private:
  static constexpr uint64_t kFar = UINT64_MAX / 2;

  void consider(const HalfChain& chain) {
    const auto beats = [](const HalfChain& one, const HalfChain& two) {
      return one.trim <= two.trim && rank(one) >= rank(two);
    };
    if (std::ranges::any_of(best_, [&](const HalfChain& kept) { return beats(kept, chain); })) return;
    best_.resize(std::remove_if(best_.begin(), best_.end(),
                                [&](const HalfChain& kept) { return beats(chain, kept); }) -
                 best_.begin());
    best_.push_back(chain);
  }

  uint64_t max_gap_;
  NearbyPieces<HalfChain> nearby_;
  Array<HalfChain> best_;
};

class ChainFinder {
 public:
  ChainFinder(const StoredPair& pair, const ComparisonRules& rules, const Run& run)
      : pair_(pair), rules_(rules), run_(run) {}

  FoundChunks find() {
    visit_strands(rules_.strands, [this](bool is_reverse) {
      const SegmentedStrand other(pair_.others, is_reverse);
      ChainedSorter chained(run_.budget, kSorters);
      sweep_forwards(other, chained);
      sweep_back(other, chained);
    });
    ChainRows rows[] = {{pair_.all_occurrences, run_.budget}, {pair_.all_occurrences, run_.budget}};
    candidates_.visit_in_order([&](const ChainCandidate& candidate) {
      if (rows[candidate.chain.reverse ? 1 : 0].admits(candidate)) found_.rows.append_value(candidate.chain);
    });
    found_.count_rows(pair_, [](auto&&...) {});
    measure(in_others_, &FoundChunks::OfOther::in_other);
    found_.in_file_by_any = measure(in_file_, &FoundChunks::OfOther::in_file);
    return std::move(found_);
  }

 private:
  using ChainedSorter = Sorter<ChainedPiece, piece_ends_last>;
  using RangeSorter = Sorter<SharedRange, range_begins_first>;
  static constexpr uint64_t kSorters = 16;  // each takes this part of the budget

  void sweep_forwards(const SegmentedStrand& other, ChainedSorter& chained) {
    Sorter<Piece, piece_begins_first> pieces(run_.budget, kSorters);
    found_.index = find_pieces(pair_, other, rules_, run_, [&](Piece piece) {
      if (pair_.is_self)
        piece.length = as_later_copy(as_in_text({piece.other, piece.file, piece.length}, other)).length;
      if (piece.length != 0) pieces.add(piece);
      if (++piece_count_ == too_many_pieces_ && !rules_.form.words && !rules_.form.sequences) {
        note("runs of blanks or dashes make --max-gap slow; with --words they are left out", "many pieces");
      }
    });
    run_.progress.begin("chaining");
    ChainSweep<true> sweep(max_gap_, run_.budget);
    Outermost chunks(pair_.all_occurrences);
    pieces.visit_in_order([&](const Piece& piece) {
      const bool is_chunk =
          piece.length >= rules_.min_length && chunks.admits({piece.other, piece.file, piece.length});
      for (const HalfChain& ending : sweep.add(piece)) chained.add({piece, ending, is_chunk});
    });
  }

  // The endings of a piece come together.
  void sweep_back(const SegmentedStrand& other, ChainedSorter& chained) {
    ChainSweep<false> sweep(max_gap_, run_.budget);
    Array<ChainedPiece> endings(run_.budget, kChainMemory);
    const auto finish_piece = [&] {
      if (!endings.empty()) join(endings, sweep.add(endings[0].piece), other);
      endings.clear();
    };
    chained.visit_in_order([&](const ChainedPiece& next) {
      if (!endings.empty() && piece_ends_last(endings[0], next)) finish_piece();
      endings.push_back(next);
    });
    finish_piece();
  }

  void join(std::span<const ChainedPiece> endings, std::span<const HalfChain> going_on, const Strand& other) {
    const Piece& piece = endings[0].piece;
    HalfChain start{};
    HalfChain end{};
    const auto rank = [](const HalfChain& before, const HalfChain& after) {
      return std::tuple(before.length + after.length, ChainSweep<true>::rank(before),
                        ChainSweep<false>::rank(after));
    };
    for (const ChainedPiece& before : endings) {
      for (const HalfChain& after : going_on) {
        if (before.ending.trim + after.trim <= piece.slack() && rank(before.ending, after) > rank(start, end))
          std::tie(start, end) = std::tie(before.ending, after);
      }
    }
    const uint64_t length = start.length + end.length - piece.length;
    if (length < rules_.min_length) return;
    const Chunk chain{start.other,
                      start.file,
                      length,
                      false,
                      end.other - start.other - length,
                      end.file - start.file - length};
    const ChainCandidate candidate{as_in_text(chain, other), endings[0].is_chunk};
    if (std::exchange(latest_, candidate) != candidate) candidates_.add(candidate);
    const Range in_other = other.flip({piece.other, piece.other_end()});
    const uint64_t owner = owner_of(in_other.begin);
    in_others_.add({in_other, owner});
    if (!pair_.is_self) in_file_.add({{piece.file, piece.file_end()}, owner});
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
  std::atomic<uint64_t> piece_count_ = 0;
  uint64_t too_many_pieces_ =
      kMiB / 2 + pair_.file.segments.total() + pair_.others.segments.total();  // for prose
  ChainCandidate latest_;
  Sorter<ChainCandidate, is_considered_before> candidates_{run_.budget, kSorters};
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
