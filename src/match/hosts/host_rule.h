#pragma once

#include "base/hex.h"
#include "base/unicode.h"
#include "match/matcher.h"
#include "record/word_edges.h"

namespace dmgrep {

// For a BoundaryScanner: keeps the hits that are a whole address, a whole name, or a name that a longer one
// is a subdomain of. Hits must lie in the block's history.
class HostRule {
 public:
  // A dot or colon, and a character.
  static constexpr size_t kReach = 1 + kMaxUtf8Length;

  void reset(uint64_t offset) { origin_ = offset; }
  void pass(const Block& /*block*/, uint64_t /*position*/) {}

  // Nothing is held back past a control character or FF, one of which ends every line and span.
  size_t unsettled(std::string_view fresh) const {
    size_t count = 0;
    for (auto byte = fresh.rbegin(); byte != fresh.rend() && count < kReach; ++byte, ++count) {
      if (static_cast<uint8_t>(*byte + 1) <= ' ') break;
    }
    return count;
  }

  bool accepts(const Block& block, const Hit& hit) const {
    const std::string_view host(block.at(hit.start), hit.end - hit.start);
    std::string_view after(block.at(hit.end), block.end() - hit.end);
    std::string_view before(block.at(hit.start - std::min<uint64_t>(hit.start - origin_, kReach)),
                            host.data());
    const bool is_v6 = host.find(':') != std::string_view::npos;
    if (is_v6 && after.size() > 1 && after[0] == ':' && (after[1] == ':' || is_hex_digit(after[1])))
      return false;
    if (after.starts_with('.')) after.remove_prefix(1);
    if (!after.empty() && joins(first_character(after), last_character(host))) return false;
    if (before.ends_with('.')) {
      if (!is_v6 &&
          std::ranges::any_of(host, [](char byte) { return byte != '.' && (byte < '0' || byte > '9'); }))
        return true;
      before.remove_suffix(1);
    }
    return before.empty() || !joins(last_character(before), first_character(host));
  }

 private:
  // Chinese, Japanese and Korean put no space round a name in Latin letters.
  static bool joins(Character outside, Character inside) {
    constexpr char32_t kFirstEastAsian = 0x2E80;
    if (outside.code < 0x80) return outside.code == '-' || is_word_byte(outside.code);
    return outside.valid() && is_alphanumeric(outside.code) &&
           (outside.code < kFirstEastAsian || inside.code >= kFirstEastAsian);
  }

  uint64_t origin_ = 0;
};

}  // namespace dmgrep
