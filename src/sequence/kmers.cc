#include "sequence/kmers.h"

#include <algorithm>
#include <array>
#include <string>

#include "sequence/motif_keys.h"

namespace dmgrep {
namespace {

constexpr const char* kKmersMemory = "the sequences of --kmers";

// A row that shows its k-mer reads it back, so the letters stay in memory if they take little of the budget.
uint64_t memory_for_letters(const Budget& budget) { return std::min(budget.available() / 64, 4 * kMiB); }

}  // namespace

class Kmers::Collector {
 public:
  explicit Collector(Kmers& kmers) : kmers_(kmers) {}

  void add(const KeyPiece& piece) {
    if (piece.first) {
      first_run_ = kmers_.runs_.size();
      spelling_ = 0;
    }
    // A sequence without a name is its own label.
    if (piece.identity == 0) spelling_ = add_to_hash(spelling_, piece.bytes);
    folded_.resize(piece.bytes.size());
    folded_.resize(fold_motif(piece.bytes, Alphabet::kDna, folded_.data()));
    for (auto from = folded_.cbegin(); from != folded_.cend();) {
      const auto to = std::find_if_not(from, folded_.cend(), is_one_base);
      extend_run({from, to}, piece.pattern);
      from = std::find_if(to, folded_.cend(), is_one_base);
      if (from != to) end_run();
    }
    if (!piece.last) return;
    end_run();
    for (BaseRun& run : std::span(kmers_.runs_).subspan(first_run_))
      run.identity = piece.identity ^ spelling_;
  }

 private:
  void extend_run(std::string_view bases, PatternId sequence) {
    if (!is_kept_) {
      if (short_run_.size() + bases.size() < kmers_.length_) return void(short_run_ += bases);
      is_kept_ = true;
      kmers_.runs_.push_back({kmers_.id_limit(), sequence, 0});
      kmers_.letters_.append(short_run_);
    }
    kmers_.letters_.append(bases);
    if (kmers_.letters_.size() > StrandedIds::kMaxListSize)
      throw Error("--kmers takes at most " + std::to_string(StrandedIds::kMaxListSize) + " bases");
  }

  void end_run() {
    is_kept_ = false;
    short_run_.clear();
  }

  Kmers& kmers_;
  std::string folded_;
  std::string short_run_;  // until it has a k-mer
  bool is_kept_ = false;
  size_t first_run_ = 0;  // of this sequence
  uint64_t spelling_ = 0;
};

Kmers::Kmers(const PatternList& list, uint32_t length, Budget& budget)
    : length_(length),
      memory_(budget, memory_for_letters(budget), kKmersMemory),
      letters_(std::max<size_t>(memory_.bytes(), SpillFile::kDefaultBufferSize)),
      runs_(budget, kKmersMemory) {
  if (length > kMaxLength) throw Error("--kmers takes a length of at most " + std::to_string(kMaxLength));
  Collector collector(*this);
  list.for_each_piece([&collector](const KeyPiece& piece) { collector.add(piece); });
  runs_.shrink_to_fit();
}

void Kmers::read_stretches(KeyVisitor visit) const {
  Array<char> buffer(kMaxStretch);
  uint64_t begin = 0;  // of the buffer in letters_
  uint64_t end = 0;
  for (const BaseRun& run : runs_) {
    for (uint32_t first = run.start; first + length_ <= end_of(run);) {
      if (first + length_ > end) end = first + letters_.read_at(begin = first, buffer);
      const size_t size = std::min<uint64_t>(end, end_of(run)) - first;
      const KeyPiece piece{
          .bytes = {&buffer[first - begin], size}, .pattern = PatternId{first}, .identity = run.identity};
      visit({&piece, 1});
      first += size - length_ + 1;
    }
  }
}

void Kmers::read(KeyVisitor visit) const {
  std::array<KeyPiece, 256> batch;
  read_stretches([&](std::span<const KeyPiece> stretches) {
    for (const KeyPiece& stretch : stretches) {
      size_t count = 0;
      for (uint32_t at = 0; at + length_ <= stretch.bytes.size(); ++at) {
        if (count == batch.size()) visit({batch.data(), std::exchange(count, 0)});
        batch[count++] = {.bytes = stretch.bytes.substr(at, length_),
                          .pattern = PatternId{index_of(stretch.pattern) + at},
                          .identity = stretch.identity};
      }
      visit({batch.data(), count});
    }
  });
}

const Kmers::BaseRun& Kmers::run_of(PatternId kmer) const {
  return std::ranges::upper_bound(runs_, index_of(kmer), {}, &BaseRun::start)[-1];
}

void Kmers::visit_kmer(PatternId kmer, TextVisitor visit) const {
  std::array<char, 256> piece;
  for (size_t done = 0; done < length_; done += piece.size()) {
    const std::span<char> room(piece.data(), std::min(piece.size(), length_ - done));
    visit({piece.data(), letters_.read_at(index_of(kmer) + done, room)});
  }
}

bool Kmers::has_only(PatternId sequence, FunctionRef<bool(PatternId)> test) const {
  const std::span runs(std::ranges::lower_bound(runs_, sequence, {}, &BaseRun::sequence),
                       std::ranges::upper_bound(runs_, sequence, {}, &BaseRun::sequence));
  for (const BaseRun& run : runs) {
    for (uint32_t kmer = run.start; kmer + length_ <= end_of(run); ++kmer) {
      if (!test(PatternId{kmer})) return false;
    }
  }
  return !runs.empty();
}

}  // namespace dmgrep
