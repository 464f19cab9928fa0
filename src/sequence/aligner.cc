#include "sequence/aligner.h"

#include <string>

namespace dmgrep {

uint32_t edit_distance(std::string_view motif, std::string_view stretch, const Codes& codes, uint32_t limit) {
  std::string both(motif);
  both.append(Aligner::kPadding, kRecordSeparator)
      .append(stretch)
      .append(Aligner::kPadding, kRecordSeparator);
  const char* text = &both[motif.size() + Aligner::kPadding];
  uint32_t count = limit;
  const auto take_whole = [&](int64_t length, int64_t edits) {
    if (length == std::ssize(stretch)) count = static_cast<uint32_t>(edits);
    return length != std::ssize(stretch);
  };
  Aligner(codes, limit).extend<Direction::kRight>(both.data(), std::ssize(motif), text, limit, take_whole);
  return count;
}

}  // namespace dmgrep
