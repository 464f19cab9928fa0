#include "sequence/two_bit/two_bit_motifs.h"

#include <cmath>

#include "sequence/two_bit/two_bit_scanner.h"

namespace dmgrep {
namespace two_bit {
namespace {

constexpr const char* kTablesMemory = "this list";

// A filter is given this much, which stays in the nearest cache, unless it would then have too few bits for
// each gram, or needlessly many. With the least, one gram in 35 passes by chance.
constexpr double kCachedFilterBits = 8.0 * 32 * kKiB;
constexpr double kPrefetchedFilterBits = 8.0 * 256 * kKiB;
constexpr double kLeastBitsPerGram = 10;
constexpr double kMostBitsPerGram = 256;

// Costs, in look-ups of the filter, which take about 2 ns on a Zen 3.
constexpr double kPassCost = 6;  // a branch that was not foreseen, and two more look-ups
constexpr double kTableCost = 3;
constexpr double kUsualTextBases = 40e6;  // over which the filling of the filter is spread
// Genomes repeat themselves, and favour some bases, so a gram is met more often than in random text.
constexpr double kGramSkew = 4;

struct ListShape {
  explicit ListShape(const TwoBitMotifs& motifs) {
    for (unsigned length = 1; length < motifs.counts.size(); ++length) {
      if (motifs.counts[length] == 0) continue;
      if (lengths++ == 0) shortest = length;
      longest = length;
      count += motifs.counts[length];
    }
  }

  bool needs_wide_words() const { return longest > kBasesIn<uint64_t>; }

  unsigned shortest = 0;
  unsigned longest = 0;
  unsigned lengths = 0;
  uint64_t count = 0;
};

Sampling sampling_at(unsigned stride, const TwoBitMotifs& motifs, const ListShape& shape) {
  Sampling sampling{.stride = stride, .gram_length = std::min(shape.shortest - stride + 1, kBasesPerLoad)};
  // Neighbouring k-mers share all their grams but one.
  const uint64_t stretches = motifs.kmers != nullptr ? motifs.kmers->run_count() : shape.count;
  const auto of_one_strand = static_cast<double>(shape.count + stretches * (stride - 1));
  const double of_all = of_one_strand * (motifs.strands == Strands::kBoth ? 2 : 1);
  const bool covers_motifs = sampling.gram_length + stride - 1 == shape.longest;
  sampling.canonical = motifs.strands == Strands::kBoth && covers_motifs &&
                       of_all * kLeastBitsPerGram > 2 * kPrefetchedFilterBits;
  const double grams = sampling.canonical ? of_one_strand : of_all;
  const double bits = std::clamp(kCachedFilterBits, grams * kLeastBitsPerGram, grams * kMostBitsPerGram);
  sampling.prefetches = sampling.canonical || bits > kPrefetchedFilterBits;
  sampling.filter_bytes = static_cast<uint64_t>(bits / 64) * sizeof(uint64_t);

  const double by_chance = std::pow(3 * grams / bits, 3);
  const double truly = kGramSkew * of_all / std::pow(4.0, sampling.gram_length);
  // The second gram has only half a stride of bases that the first has not.
  const double passing = std::min(1.0, by_chance + truly);
  const double passing_again = std::min(1.0, passing + std::pow(0.25, stride / 2));
  sampling.cost = (1 + passing * kPassCost) / stride + passing * passing_again * shape.lengths * kTableCost +
                  grams / kUsualTextBases;
  return sampling;
}

Sampling choose_sampling(const TwoBitMotifs& motifs) {
  const ListShape shape(motifs);
  Sampling best = sampling_at(1, motifs, shape);
  for (unsigned stride = 2; stride <= std::min(shape.shortest, kMaxStride); ++stride) {
    const Sampling other = sampling_at(stride, motifs, shape);
    if (other.cost < best.cost) best = other;
  }
  return best;
}

bool keeps_identities(const TwoBitMotifs& motifs) {
  return motifs.keys != nullptr && motifs.keys->has_identities();
}

template <class Word>
class IndexBuilder {
 public:
  IndexBuilder(const TwoBitMotifs& motifs, MotifIndex<Word>& index, Budget& budget)
      : motifs_(motifs),
        index_(index),
        identities_(budget, kTablesMemory, keeps_identities(motifs) ? motifs.id_limit : 0),
        packed_((motifs.kmers != nullptr ? Kmers::kMaxStretch : TwoBitMotifs::kMaxLength) / 4 + kPadding) {
    index.tables.reserve(motifs.counts.size());
    for (unsigned length = TwoBitMotifs::kMaxLength; length != 0; --length) {
      if (motifs.counts[length] != 0)
        table_of_[length] = &index.tables.emplace_back(length, motifs.counts[length], budget, kTablesMemory);
    }
  }

  void build() {
    const auto add_all = [this](std::span<const KeyPiece> pieces) {
      for (const KeyPiece& piece : pieces) add(piece);
    };
    motifs_.kmers != nullptr ? motifs_.kmers->read_stretches(add_all) : motifs_.keys->read(add_all);
    insert_motifs();
    insert_grams();
    index_.shared.drop_duplicates([this](PatternId id) {
      if (motifs_.kmers != nullptr) return motifs_.kmers->identity_of(id);
      return identities_.empty() ? 0 : identities_[index_of(id)];
    });
  }

 private:
  struct Motif {
    Canonical<Word> bases;
    MotifTable<Word>* table;
    PatternId id;
    uint64_t identity;
  };

  // A piece is one motif, or a stretch of k-mers.
  void add(const KeyPiece& piece) {
    const size_t size = piece.bytes.size();
    const size_t length = motifs_.kmers != nullptr ? motifs_.kmers->length() : size;
    if (length >= table_of_.size() || table_of_[length] == nullptr ||
        index_of(piece.pattern) >= motifs_.id_limit)
      throw_list_changed();
    if (!identities_.empty()) identities_[index_of(piece.pattern)] = piece.identity;
    pack(piece.bytes, packed_.data());
    MotifTable<Word>& table = *table_of_[length];
    for (uint32_t start = 0; start + length <= size; ++start) {
      waiting_motifs_[motif_count_++] = {table.prepare(packed_.data(), start), &table,
                                         PatternId{index_of(piece.pattern) + start}, piece.identity};
      if (motif_count_ == waiting_motifs_.size()) insert_motifs();
    }

    const Sampling& sampling = index_.sampling;
    const size_t count = size - length + sampling.stride;
    const size_t first_forward = size - sampling.gram_length + 1 - count;
    if (sampling.canonical)
      return add_grams(0, count, [](uint64_t gram, uint64_t reverse) { return std::min(gram, reverse); });
    if (motifs_.strands != Strands::kReverse)
      add_grams(first_forward, count, [](uint64_t gram, uint64_t /*reverse*/) { return gram; });
    if (motifs_.strands != Strands::kForward)
      add_grams(0, count, [](uint64_t /*gram*/, uint64_t reverse) { return reverse; });
  }

  template <class Pick>
  void add_grams(size_t first, size_t count, Pick pick) {
    const unsigned length = index_.sampling.gram_length;
    const auto mask = mask_of<uint64_t>(length);
    for (size_t start = first; start < first + count; ++start) {
      const uint64_t gram = load_bases(packed_.data(), start) & mask;
      const GramFilter::Probe probe = index_.filter.view().probe_for(pick(gram, other_strand(gram, length)));
      index_.filter.view().prefetch(waiting_grams_[gram_count_++] = probe);
      if (gram_count_ == waiting_grams_.size()) insert_grams();
    }
  }

  void insert_motifs() {
    for (const Motif& motif : std::span(waiting_motifs_).first(std::exchange(motif_count_, 0))) {
      if (const Member first = motif.table->insert(motif.bases, motif.id))
        index_.shared.add({first, Member(motif.id, motif.bases.is_flipped), motif.identity});
    }
  }

  void insert_grams() {
    for (const GramFilter::Probe probe : std::span(waiting_grams_).first(std::exchange(gram_count_, 0)))
      index_.filter.add(probe);
  }

  const TwoBitMotifs& motifs_;
  MotifIndex<Word>& index_;
  std::array<MotifTable<Word>*, TwoBitMotifs::kMaxLength + 1> table_of_{};
  Array<uint64_t> identities_;
  Array<uint8_t> packed_;
  // These wait for their memory to be fetched.
  std::array<Motif, 64> waiting_motifs_;
  std::array<GramFilter::Probe, 256> waiting_grams_;
  size_t motif_count_ = 0;
  size_t gram_count_ = 0;
};

template <class Word>
class TwoBitMatcher : public Matcher {
 public:
  TwoBitMatcher(const TwoBitMotifs& motifs, const Sampling& sampling, Budget& budget)
      : index_{sampling, motifs.strands, StrandedIds(motifs.id_limit),
               GramFilter(sampling.filter_bytes, budget, kTablesMemory),
               SharedKeys(motifs.id_limit, budget, kTablesMemory)} {
    IndexBuilder<Word>(motifs, index_, budget).build();
    const ListShape shape(motifs);
    facts_.lookbehind = facts_.longest_hit = shape.longest;
    facts_.engine = EngineUsed::kFingerprint;
    facts_.bytes = index_.filter.bytes() + index_.shared.bytes();
    for (const MotifTable<Word>& table : index_.tables) facts_.bytes += table.bytes();
    facts_.pattern_count =
        (shape.count - index_.shared.duplicate_count()) * (motifs.strands == Strands::kBoth ? 2 : 1);
    budget.require(bytes_to_scan(), kTablesMemory);
  }

  std::unique_ptr<Scanner> make_scanner(Budget& /*budget*/, Wanted wanted) const override {
    return std::make_unique<SamplingScanner<Word>>(index_, wanted);
  }

  bool is_duplicate(PatternId pattern) const override {
    return index_.shared.is_duplicate(index_.ids.listed(pattern));
  }

 private:
  MotifIndex<Word> index_;
};

}  // namespace
}  // namespace two_bit

// While their tables are in the cache, the other matchers are as fast as a stride of about 6.
bool TwoBitMotifs::are_worth_packing() const {
  constexpr uint64_t kLongList = 2000;
  const uint64_t count = two_bit::ListShape(*this).count;
  return count != 0 && two_bit::choose_sampling(*this).cost < (count < kLongList ? 0.2 : 6);
}

uint64_t TwoBitMotifs::least_bytes() const {
  using namespace two_bit;
  const ListShape shape(*this);
  uint64_t bytes = choose_sampling(*this).filter_bytes + SharedKeys::least_bytes(id_limit) +
                   Window::charge_for(shape.longest) +
                   (keeps_identities(*this) ? id_limit * sizeof(uint64_t) : 0);
  for (const uint64_t count : counts)
    bytes += shape.needs_wide_words() ? MotifTable<Uint128>::bytes_for(count)
                                      : MotifTable<uint64_t>::bytes_for(count);
  return bytes;
}

std::unique_ptr<Matcher> build_two_bit_matcher(const TwoBitMotifs& motifs, Budget& budget) {
  using namespace two_bit;
  budget.require(motifs.least_bytes(), kTablesMemory);
  const Sampling sampling = choose_sampling(motifs);
  if (ListShape(motifs).needs_wide_words())
    return std::make_unique<TwoBitMatcher<Uint128>>(motifs, sampling, budget);
  return std::make_unique<TwoBitMatcher<uint64_t>>(motifs, sampling, budget);
}

}  // namespace dmgrep
