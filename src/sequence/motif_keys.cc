#include "sequence/motif_keys.h"

#include <algorithm>
#include <bit>

#include "io/spill_file.h"
#include "match/key_batch.h"

namespace dmgrep {

size_t fold_motif(std::string_view listed, Alphabet alphabet, char* out) {
  fold_letters(listed, alphabet, out);
  return std::remove_if(out, out + listed.size(), is_motif_blank) - out;
}

size_t fold_motif(std::string_view listed, const MotifRules& rules, char* out) {
  const size_t size = fold_motif(listed, rules.alphabet, out);
  if (rules.iupac && rules.alphabet == Alphabet::kDna) std::replace(out, out + size, 'I', 'N');
  return size;
}

uint64_t add_to_hash(uint64_t hash, std::string_view piece) {
  constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  for (const char byte : piece) hash = std::rotl((hash ^ static_cast<uint8_t>(byte)) * kMultiplier, 29);
  return hash;
}

// Turns the list's pieces into the keys of one strand.
class MotifKeys::StrandReader {
 public:
  StrandReader(const MotifKeys& keys, bool reverse, KeyVisitor visit)
      : keys_(keys), reverse_(reverse), batch_(kBufferSize, visit) {}

  void read() {
    keys_.listed_.for_each_piece([this](const KeyPiece& piece) { add(piece); });
    batch_.flush();
  }

 private:
  static constexpr size_t kBufferSize = 2 * kWholeKeyBytes;

  void add(KeyPiece piece) {
    if (keys_.spellings_vary_) spelling_ = add_to_hash(piece.first ? 0 : spelling_, piece.bytes);
    piece.identity ^= spelling_ ^ (reverse_ && keys_.rules_.strands == Strands::kBoth ? 1 : 0);
    if (reverse_) piece.pattern = StrandedIds(keys_.id_limit_).reversed(piece.pattern);
    if (piece.first && piece.last && piece.bytes.size() <= kBufferSize) return add_whole(piece);

    char* letters = batch_.room_for(kBufferSize);
    for (size_t at = 0; at < piece.bytes.size(); at += kBufferSize) {
      long_key_.append({letters, fold(piece.bytes.substr(at, kBufferSize), letters)});
    }
    if (piece.last) add_long_key(piece);
  }

  void add_whole(KeyPiece piece) {
    char* letters = batch_.room_for(piece.bytes.size());
    piece.bytes = {letters, fold(piece.bytes, letters)};
    if (piece.bytes.empty()) return;
    if (reverse_) reverse_complement(letters, piece.bytes.size());
    batch_.add(piece);
  }

  void add_long_key(KeyPiece piece) {
    const uint64_t length = long_key_.size();
    for (uint64_t done = 0; done < length; done += piece.bytes.size()) {
      const size_t size = std::min<uint64_t>(length - done, kBufferSize);
      char* letters = batch_.room_for(size);
      long_key_.read_at(reverse_ ? length - done - size : done, {letters, size});
      if (reverse_) reverse_complement(letters, size);
      piece.bytes = {letters, size};
      piece.first = done == 0;
      piece.last = done + size == length;
      batch_.add(piece);
    }
    long_key_.clear();
  }

  size_t fold(std::string_view listed, char* out) const {
    if (!keys_.spellings_vary_) return listed.copy(out, listed.size());
    if (keys_.needs_more_than_folding_) return fold_motif(listed, keys_.rules_, out);
    fold_letters(listed, keys_.rules_.alphabet, out);
    return listed.size();
  }

  const MotifKeys& keys_;
  bool reverse_;
  KeyBatch batch_;
  SpillFile long_key_;
  uint64_t spelling_ = 0;
};

MotifKeys::MotifKeys(const KeySource& listed, uint32_t id_limit, const MotifSurvey& survey,
                     const MotifRules& rules)
    : listed_(listed),
      id_limit_(id_limit),
      rules_(rules),
      needs_more_than_folding_(survey.blanks || (rules.iupac && survey.has_any_of("I"))),
      spellings_vary_(needs_more_than_folding_ || survey.lower_case || survey.has_any_of("U")) {}

void MotifKeys::read(KeyVisitor visit) const {
  if (rules_.strands != Strands::kReverse) StrandReader(*this, false, visit).read();
  if (rules_.strands != Strands::kForward) StrandReader(*this, true, visit).read();
}

bool MotifKeys::has_identities() const {
  return rules_.strands == Strands::kBoth || spellings_vary_ || listed_.has_identities();
}

}  // namespace dmgrep
