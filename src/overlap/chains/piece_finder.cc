#include "overlap/chains/piece_finder.h"

#include "base/bits.h"
#include "overlap/index/gram_hash.h"
#include "overlap/index/keyed_lists.h"

namespace dmgrep {
namespace {

// Where each gram starts in a part of one text.
class GramTable {
 public:
  // An entry is the byte before the gram, above its place. A list is sorted, so equal bytes are together.
  static constexpr unsigned kPlaceBits = 23;
  static constexpr uint32_t kNoByte = 256;
  static constexpr uint64_t kMostBytes = uint64_t{1} << kPlaceBits;

  GramTable(const SegmentedStrand& strand, Range starts, size_t gram_length, Budget& budget)
      : strand_(strand),
        starts_(starts),
        hash_(gram_length),
        text_(budget, kChainMemory, std::min(starts.end + gram_length - 1, strand.extent.end) - starts.begin),
        seen_(budget, kChainMemory, std::bit_ceil(starts.size() / 4 + 2)),
        seen_shift_(std::countl_zero(uint64_t{seen_.size() * 64 - 1})),
        list_count_(starts.size() / 2 + 1) {
    strand.copy({starts.begin, text().end()}, text_.data());
    const auto visit_grams = [&](auto add) {
      strand.visit_segments(starts, [&](Range segment, uint64_t /*number*/) {
        const Range within = intersection({segment.begin, segment.end - gram_length + 1}, starts);
        for (uint64_t at = within.begin; at < within.end; ++at) {
          const uint64_t hash = hash_(text().at(at));
          const uint32_t before = at == within.begin ? kNoByte : static_cast<uint8_t>(*text().at(at - 1));
          set_bit(seen_, hash >> seen_shift_);
          add(list_of(hash), static_cast<uint32_t>(before << kPlaceBits | (at - starts.begin)));
        }
      });
    };
    lists_ = {list_count_, budget, kChainMemory, visit_grams};
    for (size_t list = 0; list < list_count_; ++list) std::sort(lists_[list].begin(), lists_[list].end());
  }

  const SegmentedStrand& strand() const { return strand_; }
  Range starts() const { return starts_; }
  size_t gram_length() const { return hash_.length(); }
  TextSlice text() const { return {{text_.data(), text_.size()}, starts_.begin}; }
  uint64_t bytes() const { return seen_.bytes() + lists_.bytes(); }

  // Visits the places that may have this gram, but not after that byte.
  template <class Visit>
  void visit_places(const char* gram, uint32_t before, Visit visit) const {
    const uint64_t hash = hash_(gram);
    if (!has_bit(seen_, hash >> seen_shift_)) return;
    const std::span<const uint32_t> list = lists_[list_of(hash)];
    for (auto entry = list.begin(); entry != list.end();) {
      if (*entry >> kPlaceBits == before && before != kNoByte) {
        entry = std::lower_bound(entry + 1, list.end(), (before + 1) << kPlaceBits);
      } else {
        visit(starts_.begin + *entry++ % kMostBytes);
      }
    }
  }

 private:
  size_t list_of(uint64_t hash) const { return (hash >> 32) * list_count_ >> 32; }

  const SegmentedStrand& strand_;
  Range starts_;
  GramHash hash_;
  Array<char> text_;
  Array<uint64_t> seen_;  // spares most look-ups the lists
  int seen_shift_;
  size_t list_count_;
  KeyedLists<uint32_t> lists_;
};

// Takes a slice of one text past a table of the other. In its pieces, the table's side is `file`.
class PieceSweep {
 public:
  PieceSweep(const GramTable& table, const SegmentedStrand& streamed, Range slice,
             const ComparisonRules& rules, Budget& budget, FunctionRef<void(const Piece&)>& sink)
      : table_(table),
        streamed_(streamed),
        slice_(slice),
        min_length_(rules.min_length),
        max_gap_(rules.max_gap.value_or(0)),
        sink_(sink),
        reader_(streamed, budget),
        nearby_(max_gap_, budget) {}

  void run() {
    streamed_.visit_segments(slice_, [this](Range segment, uint64_t number) {
      const Range starts = intersection({segment.begin, segment.end - table_.gram_length() + 1}, slice_);
      uint32_t before = GramTable::kNoByte;
      for (uint64_t at = starts.begin; at < starts.end;) {
        const uint64_t until = std::min(starts.end, at + StrandReader::kBlockSize);
        const TextSlice block = reader_.read({at, std::min(segment.end, until + kKiB)});
        for (; at < until; before = static_cast<uint8_t>(*block.at(at++))) {
          table_.visit_places(block.at(at), before, [&](uint64_t place) {
            try_piece(block, segment, {at, place, 0, static_cast<uint32_t>(number)});
          });
        }
      }
    });
  }

 private:
  void try_piece(TextSlice block, Range segment, Piece piece) {
    const TextSlice text = table_.text();
    const uint64_t at_hand = std::min(block.end() - piece.other, text.end() - piece.file);
    piece.length = agreement_at_hand(block.at(piece.other), text.at(piece.file), at_hand);
    if (piece.length < table_.gram_length()) return;
    if (piece.file < home_.begin || piece.file >= home_.end) {
      home_number_ = table_.strand().segment_from(piece.file);
      home_ = table_.strand().segment(home_number_);
    }
    piece.file_segment = home_number_;
    const uint64_t most = std::min(segment.end - piece.other, home_.end - piece.file);
    if (piece.length == at_hand && piece.length < most) {
      piece.length += agreement_after(streamed_, piece.other_end(), table_.strand(), piece.file_end(),
                                      most - piece.length);
    }
    piece.length = std::min(piece.length, most);

    // One that began before the edge is reported from there, but may be a neighbour here.
    const bool is_at_edge = piece.other == slice_.begin || piece.file == table_.starts().begin;
    const bool began_earlier = is_at_edge && piece.other > segment.begin && piece.file > home_.begin &&
                               agreement_before(streamed_, piece.other, table_.strand(), piece.file, 1) != 0;
    bool is_wanted = piece.length >= min_length_ ||
                     is_near_edge({piece.other, piece.other_end()}, slice_, segment) ||
                     is_near_edge({piece.file, piece.file_end()}, table_.starts(), home_);
    nearby_.visit_near(piece, piece.other, [&](const Piece& earlier, bool& is_reported) {
      if (!overlap_in_chain(earlier, piece, max_gap_)) return;
      is_wanted = true;
      if (!std::exchange(is_reported, true)) sink_(earlier);
    });
    if (is_wanted && !began_earlier) sink_(piece);
    nearby_.add(piece, piece.other_end(), is_wanted || began_earlier);
  }

  // Most end within a few words, too soon for vectors to pay.
  static size_t agreement_at_hand(const char* one, const char* other, size_t limit) {
    size_t length = 0;
    for (; length + 8 <= std::min<size_t>(limit, 32); length += 8) {
      const uint64_t different = load_word<uint64_t>(one + length) ^ load_word<uint64_t>(other + length);
      if (different != 0) return length + std::countr_zero(different) / 8;
    }
    return length + common_prefix_length(one + length, other + length, limit - length);
  }

  bool is_near_edge(Range piece, Range starts, Range segment) const {
    return (segment.begin < starts.begin && piece.begin <= starts.begin + max_gap_ + kShortestPiece) ||
           (segment.end > starts.end && piece.end + max_gap_ >= starts.end);
  }

  const GramTable& table_;
  const SegmentedStrand& streamed_;
  Range slice_;
  uint64_t min_length_;
  uint64_t max_gap_;
  FunctionRef<void(const Piece&)>& sink_;
  StrandReader reader_;
  NearbyPieces<bool> nearby_;  // whether each has been reported
  Range home_;                 // the table's segment that the latest piece was in
  uint64_t home_number_ = 0;
};

}  // namespace

IndexFacts find_pieces(const StoredPair& pair, const SegmentedStrand& other, const ComparisonRules& rules,
                       const Run& run, FunctionRef<void(const Piece&)> sink) {
  const SegmentedStrand file(pair.file, false);
  const bool is_swapped = other.extent.size() < file.extent.size();
  const SegmentedStrand& tabled = is_swapped ? other : file;
  const SegmentedStrand& streamed = is_swapped ? file : other;
  const auto turn = [&](const Piece& piece) { sink(is_swapped ? piece.with_sides_swapped() : piece); };
  FunctionRef<void(const Piece&)> turning_sink = turn;

  const ScanTeam team(pair, run.threads, run.budget);
  // Half is left for the sweeps.
  const uint64_t part_size = std::min(
      {run.budget.available() / 2 / kTableBytesPerByte + 1, GramTable::kMostBytes, pair.largest_part});
  IndexFacts facts{.root_depth = std::min(kShortestPiece, rules.min_length)};
  run.progress.begin("finding pieces",
                     (tabled.extent.size() + part_size - 1) / part_size * streamed.extent.size());
  for (uint64_t begin = tabled.extent.begin; begin < tabled.extent.end; begin += part_size) {
    const GramTable table(tabled, intersection({begin, begin + part_size}, tabled.extent), facts.root_depth,
                          run.budget);
    facts.bytes = std::max(facts.bytes, table.bytes());
    ++facts.parts;
    team.run(team.slice_count(), [&](unsigned number) {
      const Range slice = team.slice(streamed.extent, number);
      PieceSweep(table, streamed, slice, rules, run.budget, turning_sink).run();
      run.progress.advance(slice.size());
    });
  }
  return facts;
}

}  // namespace dmgrep
