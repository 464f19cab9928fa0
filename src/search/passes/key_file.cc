#include "search/passes/key_file.h"

#include <array>

#include "base/bytes.h"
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
constexpr size_t kKeysPerBatch = 256;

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
  std::array<KeyPiece, kKeysPerBatch> batch;
  for (size_t count = 0; count == kKeysPerBatch || input.fill();) {
    for (count = 0; count < kKeysPerBatch && input.bytes().size() >= header_size; ++count) {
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

}  // namespace dmgrep
