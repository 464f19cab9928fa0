#include "match/duplicates.h"

#include <algorithm>
#include <bit>
#include <tuple>

#include "base/fingerprint.h"
#include "match/hit_buffer.h"
#include "match/list_profile.h"

namespace dmgrep {
namespace {

constexpr const char* kDuplicatesMemory = "keeping track of duplicate patterns";

// A pattern that shares its key, with what distinguishes it from the others that do.
struct Sharer {
  PatternId first;
  PatternId pattern;
  uint64_t identity;
  Fingerprint listed;

  auto form() const { return std::tie(first, identity, listed); }
};

void describe(Array<Sharer>& by_pattern, const KeySource& listed, const Fingerprinter& fingerprinter) {
  Sharer* next = by_pattern.begin();
  listed.for_each_piece([&](const KeyPiece& piece) {
    if (next == by_pattern.end() || next->pattern != piece.pattern) return;
    // Starting from one, not zero, makes the length count.
    next->listed = fingerprinter.extend(piece.first ? Fingerprint{1, 1} : next->listed, piece.bytes);
    if (piece.last) (next++)->identity = piece.identity;
  });
}

}  // namespace

class Duplicates::AliasScanner : public Scanner {
 public:
  AliasScanner(std::unique_ptr<Scanner> inner, const Duplicates& duplicates)
      : inner_(std::move(inner)), duplicates_(duplicates) {}

  void reset(uint64_t offset) override { inner_->reset(offset); }

  bool scan(const Block& block, HitSink sink) override {
    return scan_and_rewrite(*inner_, block, sink, [this](const Hit& hit, HitBuffer& all) {
      all.add(hit);
      if (!contains(duplicates_.aliased_, hit.pattern)) return;
      const Array<Alias>& aliases = duplicates_.aliases_;
      for (const Alias* alias = std::ranges::lower_bound(aliases, hit.pattern, {}, &Alias::first);
           alias != aliases.end() && alias->first == hit.pattern; ++alias) {
        all.add({hit.start, hit.end, alias->later});
      }
    });
  }

 private:
  std::unique_ptr<Scanner> inner_;
  const Duplicates& duplicates_;
};

Duplicates::Duplicates(uint64_t id_limit, bool aliases_possible, Budget& budget)
    : budget_(&budget),
      id_limit_(id_limit),
      aliases_possible_(aliases_possible),
      duplicated_(budget, kDuplicatesMemory),
      aliased_(budget, kDuplicatesMemory),
      aliases_(budget, kDuplicatesMemory) {}

Duplicates::Duplicates(TableReader& tables)
    : duplicated_(tables.array<uint64_t>()),
      aliased_(tables.array<uint64_t>()),
      aliases_(tables.array<Alias>()) {
  for (const Alias& alias : aliases_) check_tables(tables.is_listed(alias.later));
  check_tables(std::ranges::is_sorted(aliases_, {}, &Alias::first));
}

void Duplicates::save(Output& tables) const {
  write_array(tables, duplicated_);
  write_array(tables, aliased_);
  write_array(tables, aliases_);
}

uint64_t Duplicates::most_bytes(uint64_t key_count) const {
  const uint64_t set_bytes = id_limit_ / 8 + sizeof(uint64_t);
  return aliases_possible_ ? 2 * set_bytes + key_count * (sizeof(Sharer) + 2 * sizeof(Alias)) : set_bytes;
}

void Duplicates::insert(IdSet& set, PatternId pattern) const {
  if (set.empty()) set.resize(id_limit_ / 64 + 1);
  if (index_of(pattern) >= id_limit_) throw_list_changed();
  set_bit(set, index_of(pattern));
}

void Duplicates::note(PatternId first, PatternId later) {
  if (aliases_possible_) {
    aliases_.push_back({first, later});
    insert(aliased_, first);
  } else {
    insert(duplicated_, later);
  }
}

void Duplicates::resolve(const KeySource& listed, std::optional<uint64_t> seed) {
  if (aliases_.empty()) return;
  aliases_.shrink_to_fit();
  Array<Sharer> sharers(*budget_, kDuplicatesMemory);
  sharers.reserve(aliases_.size() + count(aliased_));
  for (const Alias& alias : aliases_) {
    sharers.push_back({alias.first, alias.later, 0, {}});
    if (!contains(aliased_, alias.first)) continue;
    sharers.push_back({alias.first, alias.first, 0, {}});
    aliased_[index_of(alias.first) / 64] ^= uint64_t{1} << index_of(alias.first) % 64;
  }
  std::ranges::sort(sharers, {}, &Sharer::pattern);
  describe(sharers, listed, Fingerprinter(choose_bases(seed)));
  std::ranges::sort(sharers, [](const Sharer& a, const Sharer& b) {
    return a.form() != b.form() ? a.form() < b.form() : a.pattern < b.pattern;
  });

  aliases_.clear();
  for (size_t index = 0; index < sharers.size(); ++index) {
    const Sharer& sharer = sharers[index];
    if (index != 0 && sharers[index - 1].form() == sharer.form()) {
      insert(duplicated_, sharer.pattern);
    } else if (sharer.pattern != sharer.first) {
      aliases_.push_back({sharer.first, sharer.pattern});
      insert(aliased_, sharer.first);
    }
  }
  aliases_.shrink_to_fit();
  std::ranges::sort(aliases_, {}, [](Alias alias) { return std::pair(alias.first, alias.later); });
}

std::unique_ptr<Scanner> Duplicates::add_aliases(std::unique_ptr<Scanner> scanner) const {
  if (aliases_.empty()) return scanner;
  return std::make_unique<AliasScanner>(std::move(scanner), *this);
}

uint64_t Duplicates::count(const IdSet& set) {
  uint64_t members = 0;
  for (const uint64_t word : set) members += std::popcount(word);
  return members;
}

}  // namespace dmgrep
