#include <algorithm>

#include "match/engines.h"
#include "match/filter/filter_builder.h"
#include "match/fingerprint/fingerprint_tables.h"
#include "match/fingerprint/key_start.h"
#include "match/fingerprint/ladder_builder.h"

namespace dmgrep {
namespace {

constexpr const char* kFingerprintingMemory = "fingerprinting this list";
// Below this, a window would save next to no memory: the text is fingerprinted in spans of this size anyway.
constexpr uint64_t kLeastWindow = 256;

// The table leaves this part of its room to the caches and threads that come later.
constexpr uint64_t kLeftFreeOneIn = 8;

// A budget that still has `bytes` once the filter has had its eighth, and an eighth of the rest is left free.
// That takes (8/7)^2, or 1.31, times as much; 7/5 rounds it up.
uint64_t with_room_for_shares(uint64_t bytes) {
  constexpr uint64_t kSmallTablesBytes = 16 * kKiB;  // for those that have a least size
  return bytes * 7 / 5 + kSmallTablesBytes;
}

// A head that is not periodic comes at most once in W / 2 bytes, and sets off at most k steps. So a window
// of twice the number of keys that exceed it keeps the work for each byte of text constant.
uint64_t choose_window(const ListProfile& profile) {
  uint64_t window = profile.longest();
  // Keys of nearly every length may be nested, and only within the window can LeftmostPicks pass over them.
  constexpr uint64_t kDenseLengthsOneIn = 4;
  if (window <= kDenseLengthsOneIn * profile.lengths.size())
    return std::min<uint64_t>(window, SuffixTable::Entry::kMaxLength);
  uint64_t longer = 0;
  for (size_t index = profile.lengths.size(); index-- != 0;) {
    longer += profile.lengths[index].count;
    const uint64_t next_length = index == 0 ? 0 : profile.lengths[index - 1].length;
    window = std::min(window, std::max({2 * longer, next_length, kLeastWindow}));
  }
  return std::min<uint64_t>(window, SuffixTable::Entry::kMaxLength);
}

uint64_t count_longer(const ListProfile& profile, uint64_t window) {
  uint64_t count = 0;
  for (const LengthCount& group : profile.lengths) count += group.length > window ? group.count : 0;
  return count;
}

// Inserts entries a few behind their arrival, by when their groups have been fetched.
class Inserter {
 public:
  enum class Role : uint8_t { kKey, kHead, kMarker };

  Inserter(SuffixTable& table, Duplicates& duplicates) : table_(table), duplicates_(duplicates) {}

  void add(const Digest& digest, Role role, PatternId pattern) {
    waiting_[count_] = {digest, digest.hash(), role, pattern};
    table_.prefetch(waiting_[count_].hash);
    if (++count_ == waiting_.size()) flush();
  }

  void flush() {
    for (const Waiting& next : std::span(waiting_).first(std::exchange(count_, 0))) {
      SuffixTable::Entry* entry = table_.insert(next.digest, next.hash);
      if (entry == nullptr) throw BudgetExceeded(kFingerprintingMemory, 0);
      if (next.role == Role::kMarker) {
        entry->is_marker = 1;
      } else if (next.role == Role::kHead) {
        entry->is_head = 1;
      } else if (entry->is_key != 0) {
        duplicates_.note(entry->pattern, next.pattern);
      } else {
        entry->is_key = 1;
        entry->pattern = next.pattern;
      }
    }
  }

 private:
  struct Waiting {
    Digest digest;
    uint64_t hash;
    Role role;
    PatternId pattern;
  };

  SuffixTable& table_;
  Duplicates& duplicates_;
  std::array<Waiting, 32> waiting_;
  size_t count_ = 0;
};

void enter_keys(const EngineRequest& request, const Fingerprinter& fingerprinter, KeyStart& key,
                FilterBuilder& filter, FingerprintTables& made) {
  LadderBuilder ladder(request.profile, made.shape.window, fingerprinter, request.budget);
  Inserter inserter(made.suffixes, request.duplicates);
  const auto enter = [&](Inserter::Role role, PatternId pattern) {
    key.walk(made.lengths, [&](const Digest& digest) {
      inserter.add(digest, digest.length == key.size() ? role : Inserter::Role::kMarker, pattern);
    });
    filter.add(key.bytes());
  };
  bool climbing = false;
  key.read(request.keys, [&](const KeyPiece& piece, std::string_view beyond) {
    if (!beyond.empty() && !std::exchange(climbing, true)) {
      enter(Inserter::Role::kHead, piece.pattern);
      ladder.begin(key.bytes(), key.fingerprints().before(key.end()));
    }
    if (climbing) ladder.extend(beyond);
    if (!piece.last) return;
    if (std::exchange(climbing, false)) {
      ladder.end(piece.pattern);
    } else if (key.size() != 0) {
      enter(Inserter::Role::kKey, piece.pattern);
    }
  });
  inserter.flush();
  made.ladder = ladder.finish(request.duplicates);
  made.filter = filter.finish();
}

// Each entry is first linked to the last hit of a search among shorter lengths, which may be a mere marker.
// Every key that is a suffix of the entry is one of that hit too, so following links past markers finishes
// it.
void link_suffixes(const KeySource& keys, KeyStart& key, FingerprintTables& made) {
  SuffixTable& table = made.suffixes;
  const SuffixSearch search(made.lengths, table);
  bool linked = false;
  key.read(keys, [&](const KeyPiece& piece, std::string_view /*beyond*/) {
    if (!piece.last || key.size() == 0) return;
    key.walk(made.lengths, [&](const Digest& digest) {
      const SuffixTable::Slot shorter = search.last_hit(key.fingerprints(), key.end(), digest.length - 1);
      if (shorter == SuffixTable::kNone) return;
      const SuffixTable::Slot slot = table.find(digest, digest.hash());
      if (slot == SuffixTable::kNone) throw_list_changed();
      table[slot].shorter = shorter;
      linked = true;
    });
  });
  for (SuffixTable::Slot slot = 0; linked && slot < table.entries().size(); ++slot) {
    SuffixTable::Slot shorter = table[slot].shorter;
    while (shorter != SuffixTable::kNone && table[shorter].is_key == 0) shorter = table[shorter].shorter;
    table[slot].shorter = shorter;
  }
}

}  // namespace

FingerprintTables FingerprintTables::build(const EngineRequest& request) {
  const ListProfile& profile = request.profile;
  const MatcherOptions& options = request.options;
  Budget& budget = request.budget;
  const uint64_t window = options.fingerprint_window != 0
                              ? std::min<uint64_t>(options.fingerprint_window, profile.longest())
                              : choose_window(profile);
  const FingerprintShape shape{choose_bases(options.seed), window, profile.longest()};
  const Fingerprinter fingerprinter(shape.bases);
  Budget planning;
  const LengthTree lengths = make_length_tree(profile, window, fingerprinter, planning);
  FilterBuilder filter(shape.empty_filter(options.rules), profile, window, request.filter_allowance(),
                       FilterBuilder::Levels::kWanted);

  const uint64_t searching = fingerprint_search_bytes(window, LadderBuilder::most_steps(profile, window),
                                                      count_longer(profile, window));
  const uint64_t beside_table =
      lengths.bytes() + LadderBuilder::bytes_for(profile, window) + KeyStart::bytes_for(window) + searching;
  const uint64_t entries = most_entries(lengths);
  const uint64_t enough =
      budget.used() + with_room_for_shares(beside_table + SuffixTable::least_bytes(entries));
  if (beside_table + filter.planned_bytes() > budget.available())
    throw BudgetExceeded(kFingerprintingMemory, enough);

  // Markers and duplicates that coincide take no room, so a table below the bound is worth a try.
  const uint64_t room = budget.available() - beside_table - filter.planned_bytes();
  const uint64_t usable = room - room / kLeftFreeOneIn;
  const uint64_t table_bytes =
      std::clamp(request.spare(usable), std::min(SuffixTable::least_bytes(entries), usable),
                 SuffixTable::ample_bytes(entries));
  FingerprintTables made{shape,
                         LengthTree(budget, kFingerprintingMemory, lengths.size()),
                         SuffixTable(table_bytes, budget),
                         {},
                         shape.empty_filter(options.rules)};
  std::ranges::copy(lengths, made.lengths.begin());
  try {
    filter.allocate(budget);
    KeyStart key(window, fingerprinter, budget);
    enter_keys(request, fingerprinter, key, filter, made);
    if (made.lengths.size() > kRootLength + 1) link_suffixes(request.keys, key, made);
  } catch (const BudgetExceeded& exceeded) {
    throw BudgetExceeded(kFingerprintingMemory, std::max(enough, exceeded.needed()));
  }
  return made;
}

}  // namespace dmgrep
