#include "match/hex_keys.h"

#include "base/hex.h"
#include "match/key_batch.h"

namespace dmgrep {
void HexKeys::read(KeyVisitor visit) const {
  KeyBatch batch(2 * kWholeKeyBytes, visit);
  std::string bytes;
  bool is_first = true;
  int high = -1;  // the first digit of a pair
  const auto give = [&](const KeyPiece& listed, bool last) {
    char* out = batch.room_for(bytes.size());
    batch.add({{out, bytes.copy(out, bytes.size())},
               listed.pattern,
               std::exchange(is_first, last),
               last,
               listed.identity});
    bytes.clear();
  };
  list_.for_each_piece([&](const KeyPiece& piece) {
    const auto refuse = [&](std::string_view cause) { throw Error(list_.origin(piece.pattern), cause); };
    constexpr std::string_view kOdd = "an odd number of hexadecimal digits; each byte takes two";
    for (const char letter : piece.bytes) {
      const int digit = is_hex_digit(letter) ? value_of_hex_digit(letter) : -1;
      if (digit < 0 && letter != ' ' && letter != '\t')
        refuse("--hex takes only the digits 0 to 9 and A to F, and spaces");
      if (digit < 0 && high >= 0) refuse(kOdd);
      if (digit < 0 || high < 0) {
        high = digit;
        continue;
      }
      if (bytes.size() == kWholeKeyBytes) give(piece, false);
      bytes += static_cast<char>(std::exchange(high, -1) << 4 | digit);
    }
    if (!piece.last) return;
    if (high >= 0) refuse(kOdd);
    if (!bytes.empty()) give(piece, true);
  });
  batch.flush();
}

}  // namespace dmgrep
