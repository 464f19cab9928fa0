#include "sequence/motif_matcher.h"

#include <doctest/doctest.h>

#include <random>
#include <set>

#include "base/simd.h"
#include "sequence/gapped_shape.h"
#include "sequence/marked_keys.h"
#include "sequence/seeds.h"
#include "unit/matcher_oracle.h"
#include "unit/motif_oracle.h"

namespace dmgrep {
namespace {

using Random = std::mt19937_64;

constexpr SeedPolicy kPolicies[] = {SeedPolicy::kByCost, SeedPolicy::kExactWherePossible,
                                    SeedPolicy::kGappedWherePossible, SeedPolicy::kNever};

std::vector<Hit> scan(const Matcher& matcher, std::string_view letters, size_t block_size, Budget& budget,
                      Wanted wanted = Wanted::kEveryHit) {
  Window window(matcher.lookbehind(), budget, block_size);
  const std::unique_ptr<Scanner> scanner = matcher.make_scanner(budget, wanted);
  std::vector<Hit> hits;
  for (size_t at = 0; at < letters.size(); at += block_size) {
    const Block block = window.commit(letters.copy(window.space().data(), block_size, at));
    scanner->scan(block, [&](std::span<const Hit> batch) {
      CHECK((batch.front().end > block.offset || matcher.lookbehind() == 0));
      hits.insert(hits.end(), batch.begin(), batch.end());
      return true;
    });
  }
  return hits;
}

std::string make_letters(Random& random, size_t size) {
  constexpr std::string_view kAlphabets[] = {"AC", "ACGT", "ACGTACGTACGTACGTNRYB-\n"};
  const std::string_view alphabet = kAlphabets[random() % 3];
  std::string letters;
  while (letters.size() < size) {
    std::string unit;
    for (size_t count = 1 + random() % 9; count != 0; --count) unit += alphabet[random() % alphabet.size()];
    for (size_t copies = random() % 8 == 0 ? 20 : 1; copies != 0; --copies) letters += unit;
  }
  return letters + '\n';
}

std::string make_motif(Random& random, std::string_view letters, size_t length) {
  std::string motif(letters.substr(random() % (letters.size() - length), length));
  const size_t rarity = 3 + random() % 30;
  for (char& letter : motif) {
    if (letter == '\n' || random() % rarity == 0) letter = "ACGTRYSWKMBDHVNNN"[random() % 17];
  }
  return motif;
}

std::string make_bases(Random& random, size_t size) {
  std::string bases;
  while (bases.size() < size) bases += "ACGT"[random() % 4];
  return bases;
}

std::string make_pam(Random& random) {
  constexpr const char* kPams[] = {"NGG", "A", "MM", "NNRC"};
  return random() % 4 == 0 ? kPams[random() % 4] : "";
}

std::string with_edits(Random& random, std::string letters, size_t count) {
  for (; count != 0; --count)
    letters.replace(random() % letters.size(), random() % 2, make_bases(random, random() % 2));
  return letters;
}

std::set<size_t> records_of(std::string_view letters, const std::vector<Hit>& hits) {
  std::set<size_t> ends;
  for (const Hit& hit : hits) ends.insert(letters.find('\n', hit.start));
  return ends;
}

TEST_CASE("seeds and bit planes find what comparing everywhere does") {
  Random random(1);
  const SimdLevel widest = simd_level();
  const std::vector<SimdLevel> levels = supported_simd_levels();
  for (size_t round = 0; round < 240; ++round) {
    CAPTURE(round);
    set_simd_level(levels[round % levels.size()]);
    constexpr uint32_t kMismatches[] = {0, 0, 1, 2, 3, 5, 9, 260};
    const MotifRules rules{.iupac = random() % 3 != 0,
                           .mismatches = kMismatches[random() % 8],
                           .pam = make_pam(random),
                           .pam5 = make_pam(random)};
    const bool is_large = random() % 10 == 0 && rules.mismatches < 9;
    const std::string letters = make_letters(random, is_large ? 20000 : 900);
    std::vector<std::string> motifs(1 + random() % (rules.mismatches < 9 && random() % 4 == 0 ? 150 : 5));
    if (is_large) motifs.resize(std::min<size_t>(motifs.size(), 12));
    for (std::string& motif : motifs) {
      motif = make_motif(random, letters, rules.mismatches + 1 + random() % (random() % 4 == 0 ? 300 : 20));
    }
    const std::vector<Hit> wanted = oracle::locate(letters, motifs, rules);
    for (const SeedPolicy policy : kPolicies) {
      Budget budget;
      MatcherOptions options;
      if (policy == SeedPolicy::kExactWherePossible) {
        options.engine = random() % 2 == 0 ? Engine::kAhoCorasick : Engine::kFingerprint;
      }
      const auto keys = oracle::ListedKeys::named(motifs);
      const auto matcher = build_motif_matcher(MarkedKeys(keys, rules, StrandedIds(motifs.size())), rules,
                                               options, budget, policy);
      constexpr size_t kBlockSizes[] = {7, 64, 513, 30000};
      CHECK(scan(*matcher, letters, kBlockSizes[random() % 4], budget) == wanted);
      CHECK(matcher->pattern_count() == motifs.size());
      if (round % 4 != 0) continue;
      CHECK(records_of(letters, scan(*matcher, letters, 64, budget, Wanted::kOnePerLine)) ==
            records_of(letters, wanted));
    }
  }
  set_simd_level(widest);
}

TEST_CASE("edits find the local minima of the whole table of distances") {
  Random random(2);
  size_t found = 0;
  for (size_t round = 0; round < 150; ++round) {
    CAPTURE(round);
    const MotifRules rules{.iupac = random() % 2 == 0,
                           .edits = static_cast<uint32_t>(1 + random() % (round % 3 == 0 ? 5 : 2)),
                           .pam = make_pam(random),
                           .pam5 = make_pam(random),
                           .anchored = round % 5 == 4};
    const bool is_large = round % 30 == 0;
    std::string letters = make_letters(random, is_large ? 20000 : 400);
    if (is_large) std::replace(letters.begin(), letters.end() - 1, '\n', 'A');
    std::vector<std::string> motifs(1 + random() % (is_large ? 1 : 4));
    for (std::string& motif : motifs) {
      motif = make_motif(random, letters, rules.edits + 1 + random() % (round % 7 == 6 ? 80 : 14));
      letters += with_edits(random, motif, random() % (rules.edits + 1)) + make_bases(random, 4) + '\n';
    }
    const std::vector<Hit> wanted = oracle::locate_with_edits(letters, motifs, rules);
    found += wanted.size();
    Budget budget;
    MatcherOptions options;
    options.engine = round % 4 == 1 ? Engine::kFingerprint : Engine::kAuto;
    const oracle::BothStrands keys(motifs);
    const auto matcher =
        build_edit_matcher(MarkedKeys(keys, rules, keys.ids()), rules, false, options, budget);
    CHECK(scan(*matcher, letters, random() % 2 == 0 ? 7 : 30000, budget) == wanted);
    CHECK(records_of(letters, scan(*matcher, letters, 513, budget, Wanted::kOnePerLine)) ==
          records_of(letters, wanted));
    CHECK(matcher->pattern_count() == 2 * motifs.size());
  }
  CHECK(found > 1000);
}

TEST_CASE("edits remember how a level run began, however long it is") {
  const MotifRules rules{.strands = Strands::kForward, .edits = 1};
  const oracle::BothStrands keys({"AAAC"});
  Budget budget(2 * kMiB);
  const auto matcher = build_edit_matcher(MarkedKeys(keys, rules, keys.ids()), rules, false, {}, budget);
  const std::string run(40000, 'A');
  CHECK(scan(*matcher, "GG" + run + '\n', 999, budget) == std::vector<Hit>{{39999, 40002, PatternId{0}}});

  const oracle::BothStrands repeat({"AAAA"});
  const auto of_repeat = build_edit_matcher(MarkedKeys(repeat, rules, keys.ids()), rules, false, {}, budget);
  std::string stays_up = "AAAA";  // and then one edit away everywhere
  while (stays_up.size() < 40000) stays_up += "CAAA";
  CHECK(scan(*of_repeat, stays_up + '\n', 999, budget) == std::vector<Hit>{{0, 4, PatternId{0}}});
}

TEST_CASE("some mask misses any mismatches") {
  Random random(3);
  for (uint32_t mismatches = 1; mismatches <= 7; ++mismatches) {
    for (const uint64_t motifs : {10, 3000, 1000000}) {
      const size_t window = 8 + random() % 25;
      const GappedShape shape = choose_gapped_shape(window, mismatches, motifs, kGiB);
      for (size_t round = 0; round < 300; ++round) {
        uint64_t differences = 0;
        for (uint32_t count = 0; count < mismatches; ++count)
          differences |= uint64_t{3} << 2 * (random() % window);
        REQUIRE(std::ranges::any_of(shape.masks, [=](uint64_t mask) { return (mask & differences) == 0; }));
      }
    }
  }
}

TEST_CASE("seeds keep to the rare letters, wherever the shared ones lie") {
  Random random(4);
  const std::string flank = make_bases(random, 40);
  const Codes codes(Alphabet::kDna, false);
  for (const std::string_view layout : {"Frr", "rrF", "FrrF", "rFr"}) {
    CAPTURE(layout);
    std::vector<std::string> motifs(200);
    std::string letters;
    for (std::string& motif : motifs) {
      for (const char part : layout) motif += part == 'F' ? flank : make_bases(random, 12);
      if (letters.size() < 400) letters += with_edits(random, motif, random() % 2) + '\n';
    }
    Budget budget;
    const auto keys = oracle::ListedKeys::named(motifs);
    const SharedParts shared(keys, budget);
    SeedChooser chooser(codes, shared, 1);
    std::multiset<std::string_view> seeds;
    for (const std::string& motif : motifs) {
      chooser.choose(motif);
      for (const SeedPlace place : chooser.places()) seeds.insert(place.in(motif));
      seeds.insert(chooser.choose_window(motif, 20).in(motif));
    }
    CHECK(std::ranges::all_of(seeds, [&](std::string_view seed) { return seeds.count(seed) <= 2; }));
    for (const SeedPolicy policy : kPolicies) {
      const auto matcher = build_motif_matcher(keys, {.mismatches = 2}, {}, budget, policy);
      CHECK(scan(*matcher, letters, 100, budget) == oracle::locate(letters, motifs, {.mismatches = 2}));
    }
  }
}

TEST_CASE("a motif listed twice is reported once") {
  struct Twice : KeySource {
    void read(KeyVisitor visit) const override {
      const KeyPiece keys[] = {{.bytes = "ACGTRCCA", .pattern = PatternId{0}},
                               {.bytes = "ACGTRCCA", .pattern = PatternId{2}},
                               {.bytes = "ACGTRCCA", .pattern = PatternId{3}, .identity = 1},
                               {.bytes = "ACGTACCA", .pattern = PatternId{4}}};
      visit(keys);
    }
    bool has_identities() const override { return true; }
  };
  for (const SeedPolicy policy : kPolicies) {
    Budget budget;
    const auto matcher = build_motif_matcher(Twice(), {.iupac = true, .mismatches = 1}, {}, budget, policy);
    const std::vector<Hit> wanted{{0, 8, PatternId{0}}, {0, 8, PatternId{3}}, {0, 8, PatternId{4}}};
    CHECK(scan(*matcher, "ACGTACCA\n", 100, budget) == wanted);
    CHECK(matcher->is_duplicate(PatternId{2}));
    CHECK(matcher->pattern_count() == 3);
  }
}

TEST_CASE("a run of N is not expanded") {
  Budget budget(2 * kMiB);
  const std::string motif = "GCC" + std::string(200, 'N') + "GGC";
  const auto matcher = build_motif_matcher(oracle::ListedKeys::named({motif}), {.iupac = true}, {}, budget,
                                           SeedPolicy::kExactWherePossible);
  const std::vector<Hit> wanted{{1, 207, PatternId{0}}};
  CHECK(scan(*matcher, "TGCC" + std::string(200, 'R') + "GGCT\n", 100, budget) == wanted);
}

TEST_CASE("dense hits take no more memory than sparse ones") {
  const std::vector<std::string> motifs(100, "AAAAAAAAAAAA");
  for (const SeedPolicy policy : kPolicies) {
    Budget budget(kMiB);
    const auto matcher =
        build_motif_matcher(oracle::ListedKeys::named(motifs), {.mismatches = 1}, {}, budget, policy);
    CHECK(scan(*matcher, std::string(5011, 'A'), 30000, budget).size() == 100 * 5000);
  }
}

}  // namespace
}  // namespace dmgrep
