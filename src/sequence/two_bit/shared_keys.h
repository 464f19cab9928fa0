#pragma once

#include <algorithm>
#include <span>
#include <tuple>

#include "base/array.h"
#include "base/bits.h"
#include "sequence/two_bit/motif_table.h"

namespace dmgrep::two_bit {

// The motifs whose key an earlier one has. Each is reported too, unless it is a duplicate: the same way round
// as an earlier one, and of the same identity.
class SharedKeys {
 public:
  struct Sharer {
    Member first;
    Member later;
    uint64_t identity;
  };

  static uint64_t least_bytes(uint32_t id_limit) {
    return 2 * words_for(id_limit + size_t{1}) * sizeof(uint64_t);
  }

  SharedKeys(uint32_t id_limit, Budget& budget, const char* what)
      : sharers_(budget, what),
        is_shared_(budget, what, words_for(id_limit + size_t{1})),
        is_duplicate_(budget, what, words_for(id_limit + size_t{1})) {}

  void add(const Sharer& sharer) { sharers_.push_back(sharer); }

  // Once all have been added.
  void drop_duplicates(FunctionRef<uint64_t(PatternId)> identity_of) {
    std::ranges::sort(sharers_, {}, [](const Sharer& sharer) { return sharer.first; });
    Sharer* kept = sharers_.begin();
    for (Sharer* from = kept; from != sharers_.end();) {
      const Member first = from->first;
      Sharer* const to =
          std::find_if(from, sharers_.end(), [&](auto& other) { return other.first != first; });
      std::ranges::sort(from, to, {}, [](const Sharer& one) { return std::pair(form_of(one), one.later); });
      const Form first_form(first.is_flipped(), identity_of(first.id()));
      Sharer* const group = kept;
      for (; from != to; ++from) {
        if (form_of(*from) == first_form || (kept != group && form_of(*from) == form_of(kept[-1]))) {
          set_bit(is_duplicate_, index_of(from->later.id()));
          ++duplicate_count_;
        } else {
          *kept++ = *from;
        }
      }
      std::ranges::sort(group, kept, {}, &Sharer::later);
      if (kept != group) set_bit(is_shared_, index_of(first.id()));
    }
    sharers_.resize(kept - sharers_.begin());
    sharers_.shrink_to_fit();
  }

  // In the order of their ids.
  std::span<const Sharer> after(Member first) const {
    if (!has_bit(is_shared_, index_of(first.id()))) return {};
    return {std::ranges::lower_bound(sharers_, first, {}, &Sharer::first),
            std::ranges::upper_bound(sharers_, first, {}, &Sharer::first)};
  }

  bool is_duplicate(PatternId id) const { return has_bit(is_duplicate_, index_of(id)); }
  uint64_t duplicate_count() const { return duplicate_count_; }
  uint64_t bytes() const { return sharers_.bytes() + is_shared_.bytes() + is_duplicate_.bytes(); }

 private:
  using Form = std::pair<bool, uint64_t>;

  static Form form_of(const Sharer& sharer) { return {sharer.later.is_flipped(), sharer.identity}; }

  Array<Sharer> sharers_;
  Array<uint64_t> is_shared_;
  Array<uint64_t> is_duplicate_;
  uint64_t duplicate_count_ = 0;
};

}  // namespace dmgrep::two_bit
