#include "match/hosts/range_table.h"

#include <tuple>

#include "base/hash.h"
#include "base/hex.h"
#include "match/hosts/host_rule.h"
#include "match/list_profile.h"

namespace dmgrep {
namespace {

constexpr const char* kRanges = "the ranges of this list";

// The IPv6 address, if any, that `text` ends with. A word and a colon before it, as in "src:", are no part.
std::string_view ipv6_at_end(std::string_view text) {
  size_t start = text.size();
  while (start != 0 && (is_hex_digit(text[start - 1]) || text[start - 1] == ':' || text[start - 1] == '.'))
    --start;
  const bool follows_word = start != 0 && is_word_byte(text[start - 1]);
  text.remove_prefix(start);
  if (follows_word || (text.starts_with(':') && !text.starts_with("::")))
    text.remove_prefix(std::min(text.find(':'), text.size() - 1) + 1);
  text.remove_prefix(std::min(text.find_first_not_of('.'), text.size()));
  return text.find(':') != text.rfind(':') ? text : std::string_view();
}

std::string_view ipv4_at_end(std::string_view text) {
  size_t start = text.size();
  size_t dots = 0;
  for (; start != 0; --start) {
    const char byte = text[start - 1];
    if (byte == '.' ? dots == 3 : byte < '0' || byte > '9') break;
    dots += byte == '.' ? 1 : 0;
  }
  return dots == 3 ? text.substr(start) : std::string_view();
}

}  // namespace

RangeTable::RangeTable(const KeySource& keys, Budget& budget)
    : entries_(budget, kRanges), duplicates_(budget, kRanges) {
  size_t count = 0;
  keys.for_each_piece([&](const KeyPiece& key) { count += is_range(key) ? 1 : 0; });
  if (count == 0) return;
  entries_.reserve(count);
  keys.for_each_piece([&](const KeyPiece& key) {
    if (!is_range(key)) return;
    const std::optional<AddressRange> range = parse_address_range(key.bytes);
    if (!range) throw_list_changed();
    has_v6_ |= key.bytes.find(':') != std::string_view::npos;
    entries_.push_back({*range, hash_bytes(key.bytes, key.identity), key.pattern, kOutermost});
  });
  std::ranges::sort(entries_, [](const Entry& one, const Entry& other) {
    return std::tie(one.range.first, other.range.last, one.identity, one.pattern) <
           std::tie(other.range.first, one.range.last, other.identity, other.pattern);
  });

  uint32_t kept = 0;
  for (Entry entry : entries_) {
    const Entry* previous = kept == 0 ? nullptr : &entries_[kept - 1];
    if (previous != nullptr && previous->identity == entry.identity &&
        previous->range.first == entry.range.first && previous->range.last == entry.range.last) {
      duplicates_.push_back(entry.pattern);
      continue;
    }
    entry.enclosing = kept - 1;
    while (entry.enclosing != kOutermost && entries_[entry.enclosing].range.last < entry.range.first)
      entry.enclosing = entries_[entry.enclosing].enclosing;
    entries_[kept++] = entry;
  }
  entries_.resize(kept);
  std::ranges::sort(duplicates_);
}

void RangeTable::look_up(std::string_view text, uint64_t end, std::vector<Hit>& hits) const {
  const std::optional<IpAddress> address = text.empty() ? std::nullopt : parse_address(text);
  if (!address) return;
  const Entry* after =
      std::ranges::upper_bound(entries_, *address, {}, [](const Entry& entry) { return entry.range.first; });
  for (auto index = static_cast<uint32_t>(after - entries_.begin() - 1); index != kOutermost;
       index = entries_[index].enclosing) {
    const Entry& entry = entries_[index];
    // ::ffff:1.2.3.4 has been found as 1.2.3.4.
    if (entry.range.last >= *address && (hits.empty() || hits.front().start == end - text.size() ||
                                         std::ranges::count(hits, entry.pattern, &Hit::pattern) == 0))
      hits.push_back({end - text.size(), end, entry.pattern});
  }
}

void RangeTable::find(const Block& block, uint64_t origin, FunctionRef<void(const Hit&)> visit) const {
  std::vector<Hit> hits;
  for (size_t at = 0; at < block.size; ++at) {
    const char byte = block.data[at];
    const bool may_end = has_v6_ ? is_hex_digit(byte) || byte == ':' : byte >= '0' && byte <= '9';
    if (!may_end || (at + 1 < block.size && is_word_byte(block.data[at + 1]))) continue;
    const uint64_t end = block.offset + at + 1;
    const std::string_view text(block.at(end - std::min<uint64_t>(end - origin, kLookbehind)), block.at(end));
    look_up(ipv4_at_end(text), end, hits);
    if (has_v6_) look_up(ipv6_at_end(text), end, hits);
    if (hits.empty()) continue;
    std::ranges::sort(hits, HitOrder());
    std::ranges::for_each(hits, visit);
    hits.clear();
  }
}

}  // namespace dmgrep
