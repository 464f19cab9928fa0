// Which place of a local minimum is its last depends on the direction, and whether it is a minimum at all can
// depend on letters any distance back. So with edits each strand of a record is read from its start.

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "match/hit_buffer.h"
#include "sequence/edit_search.h"
#include "sequence/marked_keys.h"
#include "sequence/motif_matcher.h"
#include "sequence/strandwise_scanner.h"

namespace dmgrep {
namespace {

constexpr const char* kEditsMemory = "holding these motifs";
// Unless an extraordinary number of hits overlap one place.
constexpr uint64_t kEditScannerBytes = 160 * kKiB;

// What the scanners of an EditMatcher share.
struct EditTables {
  MotifRules rules;
  bool circular;
  Codes codes;
  std::array<EditMotifs, 2> strands;  // the forward one, and the reverse
  uint64_t longest_hit = 0;

  size_t window_size() const { return 16 * kKiB + 2 * longest_hit; }
};

class EditScanner : public StrandwiseScanner {
 public:
  EditScanner(const EditTables& tables, Wanted wanted, Budget& budget)
      : StrandwiseScanner(tables.rules.strands, budget),
        tables_(tables),
        window_(budget, kEditsMemory, tables.window_size() + 2 * kBlockPadding) {
    if (tables.circular) wanted = Wanted::kEveryHit;  // as some are dropped
    for (const size_t strand : {0, 1}) {
      if (!tables.strands[strand].seed_matcher) continue;
      searches_[strand].emplace(tables.strands[strand], tables.codes, tables.rules, wanted, budget);
    }
  }

 private:
  using Reader = FunctionRef<void(uint64_t from, std::span<char> letters)>;

  bool search_records(bool reverse, const Block& letters, HitSink sink) override {
    std::optional<EditSearch>& search = searches_[reverse ? 1 : 0];
    if (!search) return true;
    if (!tables_.circular && !tables_.rules.anchored) return search->search(letters, letters.offset, sink);
    for (uint64_t start = letters.offset, end = 0; start < letters.end(); start = end + 1) {
      end = letters.find(kRecordSeparator, start);
      const auto read = [&](uint64_t from, std::span<char> out) {
        std::copy_n(letters.at(start + from), out.size(), out.data());
      };
      if (!search_record(*search, reverse, start, end - start, read, sink)) return false;
    }
    return true;
  }

  bool search_long_record(bool reverse, uint64_t offset, uint64_t size, HitSink sink) override {
    std::optional<EditSearch>& search = searches_[reverse ? 1 : 0];
    const auto read = [&](uint64_t from, std::span<char> out) { read_long_record(reverse, from, out); };
    return !search || search_record(*search, reverse, offset, size, read, sink);
  }

  bool search_record(EditSearch& search, bool reverse, uint64_t offset, uint64_t size, Reader read,
                     HitSink sink) {
    if (size == 0) return true;
    if (tables_.circular) return search_circle(search, reverse, offset, size / 2, read, sink);
    if (tables_.rules.anchored) size = std::min(size, tables_.longest_hit);
    return search_in_windows(search, offset, size, read, sink);
  }

  // A circle has no first place, so the search goes round it once before the turn whose hits count. Those
  // start in the record's first copy, which on the reverse strand is to end in the second.
  bool search_circle(EditSearch& search, bool reverse, uint64_t offset, uint64_t size, Reader read,
                     HitSink sink) {
    const uint64_t margin = tables_.longest_hit + 1;
    const uint64_t origin = margin + (reverse ? 0 : size);  // where the first copy lies in what is searched
    const auto read_round = [&](uint64_t from, std::span<char> out) {
      for (uint64_t at = (from + size - margin % size) % size; !out.empty(); at = 0) {
        const size_t count = std::min<uint64_t>(out.size(), size - at);
        read(at, out.first(count));
        out = out.subspan(count);
      }
    };
    HitBuffer counted(sink);
    const auto take = [&](std::span<const Hit> hits) {
      for (const Hit& hit : hits) {
        if (hit.start < origin || hit.end > origin + 2 * size) continue;
        if (reverse ? hit.end <= origin + size : hit.start >= origin + size) continue;
        counted.add({offset + hit.start - origin, offset + hit.end - origin, hit.pattern});
      }
      return counted.flush();
    };
    return search_in_windows(search, 0, 2 * (size + margin), read_round, take);
  }

  bool search_in_windows(EditSearch& search, uint64_t offset, uint64_t size, Reader read, HitSink sink) {
    char* letters = &window_[kBlockPadding];
    for (uint64_t from = 0, to = 0; from < size; from = to) {
      const uint64_t begin = from - std::min(from, tables_.longest_hit);
      to = std::min(size, begin + tables_.window_size());
      read(begin, {letters, to - begin});
      letters[-1] = letters[to - begin] = kRecordSeparator;
      if (!search.search({letters, to - begin, offset + begin, 0, to == size}, offset + from, sink))
        return false;
    }
    return true;
  }

  const EditTables& tables_;
  Array<char> window_;
  std::array<std::optional<EditSearch>, 2> searches_;
};

class EditMatcher : public Matcher {
 public:
  EditMatcher(const KeySource& motifs, const MotifRules& rules, bool circular, const MatcherOptions& options,
              Budget& budget)
      : tables_{rules,
                circular,
                Codes(rules.alphabet, rules.iupac),
                {{{SeededMotifs(tables_.codes, rules.edits, budget), nullptr},
                  {SeededMotifs(tables_.codes, rules.edits, budget), nullptr}}}} {
    measure(motifs, budget);
    hold(motifs, budget);
    const Reservation room(budget, scanner_bytes(), kEditsMemory);
    auto& [forward, reverse] = tables_.strands;
    {
      const Reservation half(budget, reverse.seeded.seeds().empty() ? 0 : budget.available() / 2,
                             kEditsMemory);
      add_seed_matcher(forward, motifs, options, budget);
    }
    const Reservation scanner_of_forward(budget, scanner_bytes() - room.bytes(), kEditsMemory);
    add_seed_matcher(reverse, motifs, options, budget);
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<EditScanner>(tables_, wanted, budget);
  }

  bool is_duplicate(PatternId pattern) const override {
    return std::ranges::any_of(tables_.strands, [pattern](const EditMotifs& strand) {
      return strand.seed_matcher && strand.seeded.is_duplicate(pattern, *strand.seed_matcher);
    });
  }

 private:
  // Refuses at once what cannot fit.
  void measure(const KeySource& motifs, const Budget& budget) {
    constexpr uint64_t kRoomForSeedMatchers = 512 * kKiB;
    const MotifRules& rules = tables_.rules;
    uint64_t held_bytes = 0;
    uint64_t length = 0;
    uint64_t longest = 0;
    motifs.for_each_piece([&](const KeyPiece& piece) {
      length = (piece.first ? 0 : length) + piece.bytes.size();
      longest = std::max(longest, length);
      if (piece.last) held_bytes += length + sizeof(Seed) * (uint64_t{rules.edits} + 1);
    });
    if (longest > UINT32_MAX) throw Error("a motif of over 4G letters can only be matched exactly");
    facts_.longest_hit = tables_.longest_hit = rules.longest_hit(longest);
    facts_.scanner_bytes = kEditScannerBytes + tables_.window_size();
    const uint64_t needed = held_bytes + scanner_bytes();
    if (needed > budget.available())
      throw BudgetExceeded(kEditsMemory, budget.used() + needed + kRoomForSeedMatchers);
  }

  void hold(const KeySource& motifs, Budget& budget) {
    Array<char> whole(budget, kEditsMemory);
    const SharedParts shared(motifs, budget);
    SeedChooser chooser(tables_.codes, shared, tables_.rules.edits);
    std::vector<SeedPlace> places;
    motifs.for_each_piece([&](const KeyPiece& piece) {
      if (piece.first) whole.clear();
      whole.append(piece.bytes);
      if (!piece.last || whole.empty()) return;
      const size_t strand = whole[0] == MarkedKeys::kReverseMark ? 1 : 0;
      const std::string_view motif(whole.begin() + strand, whole.end());
      if (strand == 1) reverse_complement(&whole[1], motif.size());
      const bool has_seeds = std::isfinite(chooser.choose(motif));
      places = chooser.places();
      if (!has_seeds) {  // it is nearly all N, so any letters are as good as others
        places.clear();
        for (uint32_t tail = 0; tail <= tables_.rules.edits; ++tail)
          places.push_back({1, static_cast<uint16_t>(tail)});
      }
      tables_.strands[strand].seeded.add(motif, piece.pattern, places);
    });
    for (EditMotifs& strand : tables_.strands) strand.seeded.finish();
  }

  void add_seed_matcher(EditMotifs& strand, const KeySource& motifs, const MatcherOptions& options,
                        Budget& budget) {
    if (strand.seeded.seeds().empty()) return;
    strand.seed_matcher = build_matcher(SeedKeys(strand.seeded, motifs), options, budget);
    facts_.scanner_bytes += strand.seed_matcher->scanner_bytes();
    facts_.engine = std::max(engine(), strand.seed_matcher->engine());
    facts_.bytes += strand.seeded.bytes() + strand.seed_matcher->bytes();
    facts_.pattern_count += strand.seeded.count_motifs(*strand.seed_matcher);
  }

  EditTables tables_;
};

}  // namespace

std::unique_ptr<Matcher> build_edit_matcher(const KeySource& motifs, const MotifRules& rules, bool circular,
                                            const MatcherOptions& options, Budget& budget) {
  // A seed's distance from its motif's end is kept in 16 bits.
  if (rules.edits > UINT16_MAX) throw Error("--edits can be at most " + std::to_string(UINT16_MAX));
  return std::make_unique<EditMatcher>(motifs, rules, circular, options, budget);
}

}  // namespace dmgrep
