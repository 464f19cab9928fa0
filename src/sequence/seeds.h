#pragma once

// Exact seeds. A hit with k differences matches at least one of any k + 1 separate stretches of its motif
// exactly. So the simple idea is to cut the motif into k + 1 equal parts, search for those as fixed strings,
// and compare the motif only where one occurs. The departures:
//  - Parts are equal in selectivity and not in length: a code such as R counts half as much as a plain
//    letter, a letter that many motifs share very little, and N nothing.
//  - A seed with ambiguous codes is searched for as every string that it accepts, so only the best stretch of
//    each part is taken, weighing chance occurrences against the number of strings.
//  - Seeds come from a long motif's end, so that candidates do not wait long for the rest of their text.

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "sequence/codes.h"
#include "sequence/shared_parts.h"

namespace dmgrep {

// A stretch of a motif that is searched for exactly, as every string that it accepts.
struct SeedPlace {
  static constexpr size_t kMaxSize = 32;  // no text matches a longer one less often to speak of

  uint16_t size = 0;
  uint16_t tail = 0;  // the letters of the motif after it

  std::string_view in(std::string_view motif) const { return motif.substr(motif.size() - tail - size, size); }
};

// Picks the stretches that a text will match least often.
class SeedChooser {
 public:
  // `codes` and `shared` must outlive this.
  SeedChooser(const Codes& codes, const SharedParts& shared, uint32_t differences)
      : codes_(codes), shared_parts_(shared), parts_(size_t{differences} + 1) {}

  // Cuts the motif into parts of equal selectivity, and takes the best stretch of each. Returns the cost of
  // searching for the seeds, in rough processor cycles per letter of text: infinite if there are none.
  double choose(std::string_view motif);
  const std::vector<SeedPlace>& places() const { return places_; }

  // The most selective stretch of this size, which the motif must have.
  SeedPlace choose_window(std::string_view motif, size_t size);

 private:
  // Returns the last `size` letters, or all, and makes them the ones that is_shared() speaks of.
  std::string_view look_at_end(std::string_view motif, size_t size);
  bool is_shared(size_t at) const { return has_shared_ && shared_[at] != 0; }
  size_t weight(char code, bool shared) const;
  double cut(std::string_view motif, size_t begin, bool avoids_shared, std::vector<SeedPlace>& places) const;
  double choose_within(std::string_view motif, size_t begin, size_t end, SeedPlace& best) const;

  const Codes& codes_;
  const SharedParts& shared_parts_;
  size_t parts_;
  bool has_shared_ = false;
  std::vector<uint8_t> shared_;
  std::vector<SeedPlace> places_;
  std::vector<SeedPlace> other_places_;
};

}  // namespace dmgrep
