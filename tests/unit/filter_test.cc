#include "base/bits.h"
#include "match/filter/band_tests.h"
#include "match/filter/filter_builder.h"
#include "match/filter/open_lines.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

std::string random_text(Dice& dice, std::string_view alphabet, size_t size) {
  std::string text(size, '\0');
  for (char& byte : text) byte = alphabet[dice.between(0, alphabet.size() - 1)];
  return text;
}

std::string padded(const std::string& text) {
  return std::string(kBlockPadding, '?') + text + std::string(kBlockPadding, '?');
}

Filter filter_for(const Patterns& patterns, uint64_t most_bytes, Budget& budget) {
  const ListProfile profile{oracle::ListedKeys(patterns)};
  FilterBuilder builder(Filter({}), profile, profile.longest(), most_bytes, FilterBuilder::Levels::kNone);
  builder.allocate(budget);
  for (const std::string& pattern : patterns) {
    const std::string held = padded(pattern);
    builder.add({&held[kBlockPadding], pattern.size()});
  }
  return builder.finish();
}

// A search leaves the choice among them to the clock, so each is called here by name.
TEST_CASE("every first test, and the stubs, pass each place where a key ends, and few others") {
  Dice dice(1);
  std::set<std::pair<bool, uint32_t>> tables_of_grams;
  at_every_simd_level([&] {
    for (size_t length = 1; length <= 70; length += length < 14 ? 1 : 7) {
      for (const uint64_t most_bytes : {kKiB, kMiB}) {
        const auto alphabet = dice.pick<std::string>({"ACGT", "etaoinshrdlu \n\x80\xD0\xFF"});
        const std::string text = padded(random_text(dice, alphabet, kMaxPlaces));
        const size_t count = dice.pick<size_t>({kMaxPlaces, dice.between(kMaxPlaces / 2, kMaxPlaces)});
        std::vector<uint16_t> ends = {static_cast<uint16_t>(length - 1), static_cast<uint16_t>(count - 1)};
        while (ends.size() < 60) ends.push_back(dice.between(length, count - 1));
        Patterns patterns;
        for (const size_t end : ends)
          patterns.push_back(text.substr(kBlockPadding + end + 1 - length, length));
        Budget budget;
        const Filter filter = filter_for(patterns, most_bytes, budget);
        const Band& band = filter.bands()[0];
        const char* start = &text[kBlockPadding];
        CAPTURE(length);
        CAPTURE(most_bytes);

        std::array<PlaceBits, 3> passed{};
        test_masks(band, nullptr, start, count, passed[0]);
        test_runs(band, start, count, passed[1]);
        passed[2] = passed[0];
        if (band.shape.stride != 0) {
          test_grams(band, start, count, passed[2]);
          tables_of_grams.emplace(band.shape.has_quick_grams != 0, band.shape.stride);
        }
        for (const PlaceBits& bits : passed)
          REQUIRE(std::ranges::all_of(ends, [&](size_t end) { return has_bit(bits, end); }));
        REQUIRE(keep_stub_ends(band, start, ends.data(), ends.size()) == ends.size());

        PlaceList places;
        const size_t listed = list_bits(passed[2].data(), count, places.data());
        if (length >= 8) CHECK(keep_stub_ends(band, start, places.data(), listed) < count / 20);
      }
    }
  });
  CHECK(tables_of_grams.contains({true, BandShape::kMaxQuickStride}));
  CHECK(tables_of_grams.contains({false, BandShape::kMaxStride}));
}

TEST_CASE("open lines agree with a loop over the bytes") {
  Dice dice(2);
  for (int round = 0; round < 300; ++round) {
    const std::string letters = std::string(dice.pick<size_t>({1, 9, 200}), '.') + "x\n";
    const std::string text = random_text(dice, letters, dice.pick<size_t>({64, 128, dice.between(1, 700)}));
    const std::string held = padded(text);
    PlaceBits places{};
    PlaceBits expected_firsts{};
    PlaceBits expected_open{};
    for (size_t start = 0; start < text.size();) {
      const size_t end = std::min(text.find('\n', start), text.size() - 1) + 1;
      bool is_open = true;
      for (size_t at = start; at < end; ++at) {
        if (text[at] != 'x' && (text[at] != '\n' || dice.between(0, 5) != 0)) continue;
        set_bit(places, at);
        if (std::exchange(is_open, false)) set_bit(expected_firsts, at);
      }
      for (; start < end; ++start) {
        if (is_open) set_bit(expected_open, start);
      }
    }
    OpenLines lines('\n');
    lines.start(&held[kBlockPadding], text.size());
    PlaceBits firsts{};
    lines.take_firsts(places, firsts);
    REQUIRE(firsts == expected_firsts);
    lines.close_from(firsts);
    lines.close_whole();
    REQUIRE(lines.open_places() == expected_open);
  }
}

TEST_CASE("dense lists of every length select the lines that a naive search does") {
  Dice dice(3);
  for (int round = 0; round < 40; ++round) {
    std::string text;
    while (text.size() < 40'000) {
      const size_t longest = dice.pick<size_t>({30, 30, 3000});
      const auto alphabet = dice.pick<std::string>({"abcdefgh", "efghijklmnopqrstuvwxyz"});
      for (const size_t end = text.size() + 9000; text.size() < end;)
        text += random_text(dice, alphabet, dice.between(0, longest)) + '\n';
    }
    Patterns patterns;
    for (size_t count = dice.pick<size_t>({3, 40, 150}), least = dice.between(1, 3);
         patterns.size() < count;) {
      patterns.push_back(text.substr(dice.between(0, text.size() - 20), dice.between(least, 12)));
      std::erase(patterns.back(), '\n');
    }
    const auto lines_of = [&](const std::vector<Hit>& hits) {
      std::set<size_t> line_ends;
      for (const Hit& hit : hits) line_ends.insert(text.find('\n', hit.end - 1));
      return line_ends;
    };
    const auto expected = oracle::naive_hits(patterns, text);
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), {}, budget);
    const auto found = oracle::scan_in_blocks(*matcher, text, dice.between(500, 50'000), Wanted::kOnePerLine);
    REQUIRE_MESSAGE(lines_of(found) == lines_of(expected), describe({}, patterns, text));
    REQUIRE(std::ranges::includes(expected, found, HitOrder()));
  }
}

TEST_CASE("more hits than a stretch has room for") {
  for (const size_t longest : {3, 100}) {
    Patterns patterns;
    while (patterns.size() < longest) patterns.emplace_back(patterns.size() + 1, 'a');
    const std::string text =
        std::string(9000, 'b') + std::string(9000 / longest, 'a') + "b" + std::string(3000, 'a');
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), {}, budget);
    CHECK(oracle::scan_in_blocks(*matcher, text, text.size()) == oracle::naive_hits(patterns, text));
  }
}

}  // namespace
}  // namespace dmgrep::testing
