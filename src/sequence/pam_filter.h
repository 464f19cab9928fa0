#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/bits.h"
#include "base/window.h"
#include "match/filter/shuffle_masks.h"
#include "sequence/bit_kernels.h"
#include "sequence/codes.h"
#include "sequence/seeds.h"

namespace dmgrep {

// Rules out the places where no motif's seed can end, as the PAM beside it is missing. Guides of one length
// have their PAM in one place for each strand, and NGG leaves an eighth of the text.
class PamFilter {
 public:
  static constexpr size_t kMostPlaces = 8192;

  void add(std::string_view motif, SeedPlace seed, const Codes& codes) {
    if (layouts_.size() > kMostLayouts) return;
    const auto last = static_cast<int64_t>(motif.size()) - seed.tail - 1;
    Layout layout;
    for (int64_t at = std::max<int64_t>(0, last - kReach); at < std::min(std::ssize(motif), last + kReach);
         ++at) {
      if (Codes::is_strict(motif[at]) && codes.chance(motif[at]) < 1)
        layout.push_back({at - last, codes.accepted(motif[at])});
    }
    if (std::ranges::find(layouts_, layout) == layouts_.end()) layouts_.push_back(layout);
  }

  bool is_useful() const {
    return layouts_.size() <= kMostLayouts && std::ranges::none_of(layouts_, &Layout::empty);
  }

  // Writes the places of `text` that are left, and returns how many they are. The history must hold a motif.
  size_t find_places(const Block& text, const BitKernels& kernels, uint16_t* places) const {
    const size_t words = words_for(text.size);
    Plane left{};
    for (const Layout& layout : layouts_) {
      Plane refused_by_any{};
      for (const auto& [distance, accepted] : layout) {
        Plane refused;
        kernels.mark_refused({text.data + distance, 64 * words}, accepted, refused.data());
        for (size_t word = 0; word < words; ++word) refused_by_any[word] |= refused[word];
      }
      for (size_t word = 0; word < words; ++word) left[word] |= ~refused_by_any[word];
    }
    // The PAMs of the last places may be still to come.
    const size_t judged = text.size - std::min<size_t>(text.size, kReach);
    size_t count = list_bits(left.data(), judged, places);
    for (size_t place = judged; place < text.size; ++place) places[count++] = static_cast<uint16_t>(place);
    return count;
  }

 private:
  static constexpr size_t kMostLayouts = 6;
  static constexpr int64_t kReach = 48;
  static_assert(kReach + 64 <= kBlockPadding && kListBitsSlack <= kReach);

  // For each code, its distance from the seed's last letter, and the letters that it accepts.
  using Layout = std::vector<std::pair<int64_t, std::string>>;
  using Plane = std::array<uint64_t, kMostPlaces / 64>;

  std::vector<Layout> layouts_;
};

}  // namespace dmgrep
