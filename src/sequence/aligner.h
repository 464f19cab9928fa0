#pragma once

// Edit distances of up to k. The simple idea is a table of the distances between all prefixes of the motif
// and of the text. But only the 2k + 1 middle diagonals can hold so small a distance, and along a diagonal it
// never falls. So it is enough to know how far each diagonal gets with 0, 1, ... k edits (Ukkonen; Landau and
// Vishkin): one step on from where it or a neighbour got with an edit less, and then for as long as letters
// match, which is tested eight at a time.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/bytes.h"
#include "record/sequence_records.h"
#include "sequence/codes.h"

namespace dmgrep {

enum class Direction { kLeft, kRight };

class Aligner {
 public:
  static constexpr size_t kPadding = 8;  // is read on both sides of a motif and of a text

  // `codes` must outlive this.
  Aligner(const Codes& codes, uint32_t most_edits) : codes_(codes), reach_(2 * size_t{most_edits} + 3) {}

  // Compares the `size` letters that lie in one direction from `motif` with each stretch that lies in that
  // direction from `text`, up to a separator. Calls `visit(length, edits)` for the stretches within `limit`,
  // by edits and then by length, until it returns false. The top bits of the motif's letters are ignored.
  template <Direction kTo, class Visit>
  void extend(const char* motif, int64_t size, const char* text, int64_t limit, Visit visit) {
    int64_t* reach = &reach_[reach_.size() / 2];  // in the motif, by how much further on the text is
    const auto has_letter = [text](int64_t at) { return letter<kTo>(text, at) != kRecordSeparator; };
    reach[0] = slide<kTo>(motif, size, text, 0, 0);
    if (reach[0] == size && !visit(size, 0)) return;
    for (int64_t edits = 1; edits <= limit; ++edits) {
      reach[-edits] = reach[edits] = reach[edits + 1] = kNowhere;
      int64_t below = kNowhere;
      for (int64_t diagonal = -edits; diagonal <= edits; ++diagonal) {
        const int64_t before = reach[diagonal];
        int64_t at = std::max(before, std::min(reach[diagonal + 1] + 1, size));
        if (before >= 0 && before < size && has_letter(before + diagonal)) at = std::max(at, before + 1);
        if (below >= 0 && has_letter(below + diagonal - 1)) at = std::max(at, below);
        below = before;
        if (before == size || at < 0 || at + diagonal < 0) continue;
        reach[diagonal] = slide<kTo>(motif, size, text, at, diagonal);
        if (reach[diagonal] == size && !visit(size + diagonal, edits)) return;
      }
    }
  }

 private:
  static constexpr int64_t kNowhere = -2;

  template <Direction kTo>
  static char letter(const char* from, int64_t at) {
    return kTo == Direction::kRight ? from[at] : from[-1 - at];
  }

  // The first place from `at` on where the letters do not match, or `size`.
  template <Direction kTo>
  int64_t slide(const char* motif, int64_t size, const char* text, int64_t at, int64_t diagonal) const {
    const auto word = [](const char* from, int64_t place) {
      return load_word<uint64_t>(kTo == Direction::kRight ? from + place : from - place - 8);
    };
    while (true) {
      const uint64_t differences = word(motif, at) ^ word(text, at + diagonal);
      at += (kTo == Direction::kRight ? std::countr_zero(differences) : std::countl_zero(differences)) / 8;
      if (at >= size) return size;
      if (differences == 0) continue;
      const auto code = static_cast<char>(letter<kTo>(motif, at) & 0x7F);
      if (!codes_.is_ambiguous(code) || !codes_.accepts(code, letter<kTo>(text, at + diagonal))) return at;
      ++at;
    }
  }

  const Codes& codes_;
  std::vector<int64_t> reach_;
};

// The edit distance of two folded strings, or `limit` if that is less.
uint32_t edit_distance(std::string_view motif, std::string_view stretch, const Codes& codes, uint32_t limit);

}  // namespace dmgrep
