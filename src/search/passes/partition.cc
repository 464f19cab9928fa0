#include "search/passes/partition.h"

#include <array>
#include <optional>
#include <string>

#include "base/case_folder.h"
#include "base/hash.h"
#include "base/unicode.h"
#include "record/span_cutter.h"
#include "search/passes/hit_log.h"

namespace dmgrep {
namespace {

constexpr uint32_t kLeftOut = UINT32_MAX;

// However many bytes its characters take before folding, the first piece of a key or a field holds this many
// after.
constexpr size_t kHashedBytes = SpanCutter::kWholeSpanBytes / 2 / kMaxUtf8Length;

class StartHasher {
 public:
  StartHasher(const MatchRules& rules, uint64_t seed)
      : folds_(rules.ignore_case), folder_(rules.utf8), seed_(seed) {}

  uint64_t operator()(std::string_view key) {
    if (folds_)
      key = {folded_.data(), folder_.fold(key.substr(0, kReadBytes), folded_.data(), [](size_t, size_t) {})};
    return hash_bytes(key.substr(0, kHashedBytes), seed_);
  }

 private:
  static constexpr size_t kReadBytes = kHashedBytes * kMaxUtf8Length;

  bool folds_;
  CaseFolder folder_;
  uint64_t seed_;
  std::array<char, CaseFolder::kMostGrowth * kReadBytes> folded_{};
};

// Hashes a key in blocks of a fixed size, so that it does not matter how its pieces fall.
class WholeHasher {
 public:
  explicit WholeHasher(uint64_t seed) : seed_(seed), hash_(seed) {}

  void add(std::string_view bytes) {
    for (block_.append(bytes); block_.size() >= kWholeKeyBytes; block_.erase(0, kWholeKeyBytes)) {
      hash_ = hash_bytes({block_.data(), kWholeKeyBytes}, hash_);
    }
  }

  uint64_t finish(uint64_t identity) {
    const uint64_t hash = hash_bytes(block_.append(bytes_of(identity)), std::exchange(hash_, seed_));
    block_.clear();
    return hash;
  }

 private:
  uint64_t seed_;
  uint64_t hash_;
  std::string block_;
};

class FirstKey {
 public:
  // Takes every piece. True on the last piece of a later key that is the first one again.
  bool is_duplicated_by(const KeyPiece& piece) {
    if (!identity_) {
      bytes_.append(piece.bytes);
      if (piece.last) identity_ = piece.identity;
      return false;
    }
    if (piece.first) compared_ = 0;
    expected_.resize(piece.bytes.size());
    expected_.resize(bytes_.read_at(compared_, expected_));
    equal_ = (piece.first || equal_) && expected_ == piece.bytes;
    compared_ += piece.bytes.size();
    return piece.last && equal_ && compared_ == bytes_.size() && piece.identity == identity_;
  }

 private:
  SpillFile bytes_;
  std::optional<uint64_t> identity_;
  std::string expected_;
  uint64_t compared_ = 0;
  bool equal_ = false;
};

uint32_t part_of(uint64_t hash, size_t count) { return (hash >> 32) * count >> 32; }

template <class Visit>
void for_each_piece(const KeySource& keys, Visit visit) {
  keys.read([&](std::span<const KeyPiece> pieces) {
    for (const KeyPiece& piece : pieces) {
      if (!(piece.first && piece.last && piece.bytes.empty())) visit(piece);
    }
  });
}

// `choose` is given each key's first piece, and returns its part or kLeftOut.
template <class Choose>
void distribute(const KeySource& keys, size_t count, Partition& partition, Choose choose) {
  while (partition.parts.size() < count) partition.parts.emplace_back(keys.has_identities());
  uint32_t part = 0;
  for_each_piece(keys, [&](const KeyPiece& piece) {
    if (piece.first) part = choose(piece);
    partition.key_count += piece.last ? 1 : 0;
    partition.has_untidy_key |=
        (piece.first && piece.bytes.starts_with(kUtf8Bom)) || (piece.last && piece.bytes.ends_with('\r'));
    if (part != kLeftOut) {
      partition.parts[part].append(piece);
    } else if (piece.last) {
      partition.duplicates.append_value(LoggedHit{.pattern = piece.pattern});
    }
  });
  for (KeyFile& file : partition.parts) file.finish();
  partition.duplicates.move_to_disk();
}

}  // namespace

Partition partition_by_start(const KeySource& keys, const MatchRules& rules, size_t count, uint64_t seed) {
  Partition partition;
  StartHasher hasher(rules, seed);
  uint64_t previous = 0;
  distribute(keys, count, partition, [&](const KeyPiece& piece) {
    const uint64_t hash = hasher(piece.bytes);
    partition.starts_alike &= std::exchange(previous, hash) == hash || partition.key_count == 0;
    return part_of(hash, count);
  });
  return partition;
}

Partition partition_by_whole(const KeySource& keys, size_t count, uint64_t seed) {
  SpillFile choices;
  WholeHasher hasher(seed);
  FirstKey first_key;
  for_each_piece(keys, [&](const KeyPiece& piece) {
    hasher.add(piece.bytes);
    const bool is_duplicate = first_key.is_duplicated_by(piece);
    if (!piece.last) return;
    const uint32_t part = part_of(hasher.finish(piece.identity), count);
    choices.append_value(is_duplicate ? kLeftOut : part);
  });
  Partition partition;
  distribute(keys, count, partition, [&](const KeyPiece& /*piece*/) {
    return choices.value_at<uint32_t>(partition.key_count * sizeof(uint32_t));
  });
  return partition;
}

}  // namespace dmgrep
