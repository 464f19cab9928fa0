#include "search/passes/key_file.h"

#include <array>
#include <optional>

#include "base/bytes.h"
#include "base/hash.h"
#include "base/unicode.h"
#include "io/lookahead.h"

namespace dmgrep {
namespace {

// Followed by the identity, if the file has those, and then the bytes.
struct PieceHeader {
  PatternId pattern;
  uint32_t size : 30;
  uint32_t first : 1;
  uint32_t last : 1;
};

constexpr size_t kReadBufferSize = 4 * kWholeKeyBytes;
constexpr size_t kBatchSize = 256;
// However many bytes its characters take before folding, a key's first piece holds this many after.
constexpr size_t kHashedBytes = kWholeKeyBytes / kMaxUtf8Length - kMaxUtf8Length;

class KeyHasher {
 public:
  KeyHasher(const MatchRules& rules, uint64_t seed) : rules_(rules), seed_(seed) {}

  uint64_t operator()(std::string_view key) {
    return hash_bytes((rules_.ignore_case ? fold(key) : key).substr(0, kHashedBytes), seed_);
  }

 private:
  std::string_view fold(std::string_view key) {
    size_t size = 0;
    while (!key.empty() && size < kHashedBytes) {
      const std::string_view ahead = key.substr(0, kHashedBytes - size);
      size_t taken = rules_.utf8 ? ascii_prefix_length(ahead) : ahead.size();
      if (taken != 0) {
        lower_ascii(ahead.substr(0, taken), &folded_[size]);
        size += taken;
      } else if (const Character character = first_character(key); character.valid()) {
        size += encode_utf8(fold_case(character.code), &folded_[size]);
        taken = character.length;
      } else {
        folded_[size++] = key[taken++];
      }
      key.remove_prefix(taken);
    }
    return {folded_.data(), size};
  }

  MatchRules rules_;
  uint64_t seed_;
  std::array<char, kHashedBytes + kMaxUtf8Length> folded_{};
};

}  // namespace

void KeyFile::append(const KeyPiece& piece) {
  std::string_view rest = piece.bytes;
  do {
    const std::string_view bytes = rest.substr(0, kWholeKeyBytes);
    const bool first = piece.first && rest.size() == piece.bytes.size();
    rest.remove_prefix(bytes.size());
    file_.append_value(
        PieceHeader{piece.pattern, static_cast<uint32_t>(bytes.size()), first, piece.last && rest.empty()});
    if (has_identities_) file_.append_value(piece.identity);
    file_.append(bytes);
  } while (!rest.empty());
  key_count_ += piece.last ? 1 : 0;
}

void KeyFile::read(KeyVisitor visit) const {
  const size_t header_size = sizeof(PieceHeader) + (has_identities_ ? sizeof(uint64_t) : 0);
  Lookahead input(std::make_unique<RangeSource>(file_), kReadBufferSize);
  std::array<KeyPiece, kBatchSize> batch;
  for (size_t count = 0; count == kBatchSize || input.fill();) {
    for (count = 0; count < kBatchSize && input.bytes().size() >= header_size; ++count) {
      const char* record = input.bytes().data();
      const auto header = load_word<PieceHeader>(record);
      if (input.bytes().size() < header_size + header.size) break;
      batch[count] = {{record + header_size, header.size},
                      header.pattern,
                      header.first != 0,
                      header.last != 0,
                      has_identities_ ? load_word<uint64_t>(record + sizeof header) : 0};
      input.skip(header_size + header.size);
    }
    if (count != 0) visit({batch.data(), count});
  }
}

Partition partition_keys(const KeySource& keys, const MatchRules& rules, size_t count, uint64_t seed) {
  Partition partition;
  while (partition.parts.size() < count) partition.parts.emplace_back(keys.has_identities());
  KeyHasher hasher(rules, seed);
  std::optional<uint64_t> hash;
  keys.read([&](std::span<const KeyPiece> pieces) {
    for (const KeyPiece& piece : pieces) {
      if (piece.first && piece.last && piece.bytes.empty()) continue;
      const uint64_t current = piece.first ? hasher(piece.bytes) : hash.value_or(0);
      partition.keys_alike &= current == hash.value_or(current);
      hash = current;
      partition.has_untidy_key |=
          (piece.first && piece.bytes.starts_with(kUtf8Mark)) || (piece.last && piece.bytes.ends_with('\r'));
      partition.parts[(current >> 32) * count >> 32].append(piece);
    }
  });
  for (KeyFile& part : partition.parts) part.finish();
  return partition;
}

}  // namespace dmgrep
