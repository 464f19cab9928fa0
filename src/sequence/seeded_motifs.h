#pragma once

#include <cassert>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "base/array.h"
#include "base/bytes.h"
#include "match/matcher.h"
#include "record/sequence_records.h"
#include "sequence/codes.h"
#include "sequence/seeds.h"

namespace dmgrep {

// One string for the seeds' matcher, whose id is the seed's place among all seeds.
struct Seed {
  PatternId pattern;
  uint32_t motif_length;  // 0 if the seed is a whole motif, which is not held and needs no check
  uint32_t motif_word;    // where the motif is held
  SeedPlace place;

  bool is_whole_motif() const { return motif_length == 0; }
};

// The motifs that are found by their seeds. They must be added in the order of their ids.
class SeededMotifs {
 public:
  // `codes` must outlive this.
  SeededMotifs(const Codes& codes, uint32_t mismatches, Budget& budget)
      : codes_(codes), mismatches_(mismatches), seeds_(budget, kMemory), words_(budget, kMemory) {}

  // Seeds are then given as they stand in the motif, and not as every string that they accept.
  void keep_codes_in_seeds() { expands_ = false; }
  void add_whole(PatternId pattern) { push({pattern, 0, 0, {}}); }

  void add(std::string_view motif, PatternId pattern, std::span<const SeedPlace> places) {
    if (words_.empty()) words_.push_back(kTopBits);
    const auto first_word = static_cast<uint32_t>(words_.size());
    for (size_t at = 0; at < motif.size(); at += 8) words_.push_back(kTopBits);
    auto* held = reinterpret_cast<uint8_t*>(&words_[first_word]);
    for (const char code : motif) *held++ = code | (codes_.is_ambiguous(code) ? kTopBit : 0);
    for (const SeedPlace place : places) {
      for (size_t count = count_expansions(place.in(motif)); count != 0; --count) {
        push({pattern, static_cast<uint32_t>(motif.size()), first_word, place});
      }
    }
  }

  void finish() {
    if (!words_.empty()) words_.push_back(kTopBits);
    seeds_.shrink_to_fit();
    words_.shrink_to_fit();
  }

  std::span<const Seed> seeds() const { return seeds_; }
  // With a word of padding on both sides. The top bit of a letter marks an ambiguous code.
  std::string_view letters_of(const Seed& seed) const {
    return {reinterpret_cast<const char*>(&words_[seed.motif_word]), seed.motif_length};
  }
  uint64_t bytes() const { return seeds_.bytes() + words_.bytes(); }

  // Visits the seeds' strings. `motifs` must be the keys that the motifs came from.
  //
  // A seed's identity stands for its motif and its place there, so the exact matcher drops just the seeds of
  // a motif that is listed twice.
  void read_seeds(const KeySource& motifs, KeyVisitor visit) const {
    uint32_t next = 0;
    std::string stretch;
    const auto visit_seeds_of = [&](const KeyPiece& motif) {
      const std::string_view held = letters_of(seeds_[next]);
      const uint64_t identity = motif.identity ^ std::hash<std::string_view>()(held);
      while (next < seeds_.size() && seeds_[next].pattern == motif.pattern) {
        const SeedPlace place = seeds_[next].place;
        stretch = place.in(held);
        for (char& code : stretch) code = unmarked(code);
        for_each_expansion(stretch, [&](std::string_view letters) {
          const KeyPiece key{
              .bytes = letters, .pattern = PatternId{next++}, .identity = identity + place.tail * kEveryByte};
          visit({&key, 1});
        });
      }
    };
    motifs.for_each_piece([&](KeyPiece piece) {
      if (next == seeds_.size() || seeds_[next].pattern != piece.pattern) return;
      if (seeds_[next].is_whole_motif()) {
        piece.pattern = PatternId{piece.last ? next++ : next};
        visit({&piece, 1});
      } else if (piece.last) {
        visit_seeds_of(piece);
      }
    });
  }

  // These take the matcher of the seeds' strings.
  bool is_duplicate(PatternId pattern, const Matcher& matcher) const {
    const Seed* first = std::ranges::lower_bound(seeds_, pattern, {}, &Seed::pattern);
    return first != seeds_.end() && first->pattern == pattern &&
           matcher.is_duplicate(PatternId{static_cast<uint32_t>(first - seeds_.begin())});
  }
  uint64_t count_motifs(const Matcher& matcher) const {
    uint64_t count = 0;
    for (uint32_t index = 0; index < seeds_.size(); ++index) {
      const bool is_first = index == 0 || seeds_[index - 1].pattern != seeds_[index].pattern;
      count += is_first && !matcher.is_duplicate(PatternId{index}) ? 1 : 0;
    }
    return count;
  }

  // Whether the seed's motif matches at `text`, which is padded.
  bool matches(const Seed& seed, const char* text) const {
    return plain_letters_match(seed, text) && all_letters_match(seed, text);
  }

 private:
  static constexpr const char* kMemory = "holding these motifs";
  static constexpr uint8_t kTopBit = 0x80;
  static constexpr uint64_t kEveryByte = 0x0101010101010101;
  static constexpr uint64_t kTopBits = kEveryByte * kTopBit;

  static char unmarked(char held) { return static_cast<char>(held & ~kTopBit); }

  // Rules out nearly all candidates, eight letters at a time, by taking ambiguous codes to match anything.
  // Adding 7F to a byte's low seven bits carries into its top bit unless they are all zero:
  //
  //   motif                      A    C    N    padding
  //   held as                    41   43   CE   80
  //   text                       41   47   54   41
  //   differences                00   04   1A   41
  //   plus 7F                    7F   83   99   C0
  //   top bits, but the marked   00   80   00   00
  //
  // Multiplying by kEveryByte then sums the bytes into the top one.
  bool plain_letters_match(const Seed& seed, const char* text) const {
    constexpr size_t kLettersBetweenTests = 32;  // an earlier exit costs more in mispredictions than it saves
    const uint64_t* motif = &words_[seed.motif_word];
    uint64_t mismatches = 0;
    for (size_t at = 0; at < seed.motif_length; at += 8, ++motif) {
      if (at % kLettersBetweenTests == 0 && mismatches > mismatches_) return false;
      const uint64_t differences = (load_word<uint64_t>(text + at) ^ *motif) & ~kTopBits;
      const uint64_t differing = (differences + ~kTopBits) & ~*motif & kTopBits;
      mismatches += (differing >> 7) * kEveryByte >> 56;
    }
    return mismatches <= mismatches_;
  }

  bool all_letters_match(const Seed& seed, const char* text) const {
    const std::string_view motif = letters_of(seed);
    uint64_t mismatches = 0;
    for (size_t at = 0; at < seed.motif_length; ++at) {
      if (codes_.accepts(unmarked(motif[at]), text[at])) continue;
      if (text[at] == kRecordSeparator || Codes::is_strict(unmarked(motif[at]))) return false;
      if (++mismatches > mismatches_) return false;
    }
    return true;
  }

  void push(const Seed& seed) {
    assert(seeds_.empty() || seeds_.back().pattern <= seed.pattern);
    if (seeds_.size() >= UINT32_MAX || words_.size() >= UINT32_MAX) throw Error("there are too many motifs");
    seeds_.push_back(seed);
  }

  size_t count_expansions(std::string_view seed) const {
    if (!expands_) return 1;
    size_t count = 1;
    for (const char code : seed) count *= codes_.accepted(code).size();
    return count;
  }

  void for_each_expansion(std::string_view seed, FunctionRef<void(std::string_view)> visit) const {
    const size_t count = count_expansions(seed);
    if (!expands_) return visit(seed);
    assert(seed.size() <= SeedPlace::kMaxSize);
    char letters[SeedPlace::kMaxSize];
    for (size_t number = 0; number < count; ++number) {
      size_t digits = number;
      for (size_t at = 0; at < seed.size(); ++at) {
        const std::string& accepted = codes_.accepted(seed[at]);
        letters[at] = accepted[digits % accepted.size()];
        digits /= accepted.size();
      }
      visit({letters, seed.size()});
    }
  }

  const Codes& codes_;
  uint32_t mismatches_;
  bool expands_ = true;
  Array<Seed> seeds_;
  // Eight letters to a word. The top bit of a byte marks an ambiguous code, or the padding after a motif.
  Array<uint64_t> words_;
};

class SeedKeys : public KeySource {
 public:
  SeedKeys(const SeededMotifs& seeded, const KeySource& motifs) : seeded_(seeded), motifs_(motifs) {}

  void read(KeyVisitor visit) const override { seeded_.read_seeds(motifs_, visit); }
  bool has_identities() const override { return true; }

 private:
  const SeededMotifs& seeded_;
  const KeySource& motifs_;
};

}  // namespace dmgrep
