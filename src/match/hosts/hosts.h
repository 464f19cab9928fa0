// Host names and IP addresses. Names and single IPv4 addresses are fixed strings with a boundary of their
// own. Ranges and IPv6 addresses, which have many spellings, are looked up by value.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "match/matcher.h"

namespace dmgrep {

// IPv4 is held as IPv6 maps it, in ::ffff:0:0/96.
using IpAddress = std::array<uint64_t, 2>;

struct AddressRange {
  IpAddress first;
  IpAddress last;
};

std::optional<IpAddress> parse_address(std::string_view text);
// An address, or ADDRESS/BITS.
std::optional<AddressRange> parse_address_range(std::string_view text);
// Labels of letters, digits, hyphens and underscores, with dots between them; the last is not a number.
bool is_host_name(std::string_view text);

using BuildNames = FunctionRef<std::unique_ptr<Matcher>(const KeySource&)>;

// `build_names` makes a matcher that ignores case and has no boundary.
std::unique_ptr<Matcher> build_host_matcher(const KeySource& keys, BuildNames build_names, Budget& budget);
// For such a matcher that has been saved, and so of a list without ranges.
std::unique_ptr<Matcher> with_host_boundary(std::unique_ptr<Matcher> names);

}  // namespace dmgrep
