#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "base/array.h"
#include "base/bits.h"
#include "match/keys.h"
#include "match/matcher.h"
#include "match/tables.h"

namespace dmgrep {

// An engine reports only the first pattern that has a key. This keeps track of the later ones, each
// either a duplicate, which is never reported, or an alias (another name or case), which is reported too.
class Duplicates {
 public:
  Duplicates(uint64_t id_limit, bool aliases_possible, Budget& budget);
  explicit Duplicates(TableReader& tables);
  void save(Output& tables) const;

  // The most that building takes if every key but one is noted.
  uint64_t most_bytes(uint64_t key_count) const;

  void note(PatternId first, PatternId later);
  // Separates aliases from duplicates among those noted, by the keys as they were listed.
  void resolve(const KeySource& listed, std::optional<uint64_t> seed);

  bool is_duplicate(PatternId pattern) const { return contains(duplicated_, pattern); }
  uint64_t duplicate_count() const { return count(duplicated_); }
  bool has_aliases() const { return !aliases_.empty(); }
  // Follows each of an engine's hits with those of its aliases.
  std::unique_ptr<Scanner> add_aliases(std::unique_ptr<Scanner> scanner) const;
  uint64_t bytes() const { return duplicated_.bytes() + aliased_.bytes() + aliases_.bytes(); }

 private:
  class AliasScanner;

  struct Alias {
    PatternId first;
    PatternId later;
  };

  using IdSet = Array<uint64_t>;  // a bit each; left empty until it has a member

  static bool contains(const IdSet& set, PatternId pattern) {
    return index_of(pattern) / 64 < set.size() && has_bit(set, index_of(pattern));
  }
  static uint64_t count(const IdSet& set);
  void insert(IdSet& set, PatternId pattern) const;

  // These three only for building.
  Budget* budget_ = nullptr;
  uint64_t id_limit_ = 0;
  bool aliases_possible_ = false;
  IdSet duplicated_;
  IdSet aliased_;
  Array<Alias> aliases_;  // by first, then later
};

// Sorts the items by `form_of(item)`. Of those that are equal in it, keeps the one whose `pattern` comes
// first, and calls `dropped(kept, item)` for the rest.
template <class Item, class FormOf, class Dropped>
void drop_repeats(Array<Item>& items, FormOf form_of, Dropped dropped) {
  std::ranges::sort(items, {}, [&](const Item& item) { return std::pair(form_of(item), item.pattern); });
  size_t kept = 0;
  for (const Item& item : items) {
    if (kept != 0 && form_of(items[kept - 1]) == form_of(item)) {
      dropped(items[kept - 1], item);
    } else {
      items[kept++] = item;
    }
  }
  items.resize(kept);
}

// For a matcher that holds its patterns, and so can find the duplicates by sorting them.
class DuplicateIds {
 public:
  DuplicateIds(Budget& budget, const char* what) : ids_(budget, what) {}

  // As drop_repeats(), and remembers the patterns dropped.
  template <class Item, class FormOf>
  void remove_from(Array<Item>& items, FormOf form_of) {
    drop_repeats(items, form_of,
                 [this](const Item& /*kept*/, const Item& item) { ids_.push_back(item.pattern); });
    std::ranges::sort(ids_);
  }

  bool contains(PatternId pattern) const { return std::ranges::binary_search(ids_, pattern); }
  uint64_t bytes() const { return ids_.bytes(); }

 private:
  Array<PatternId> ids_;
};

}  // namespace dmgrep
