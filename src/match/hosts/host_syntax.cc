#include <arpa/inet.h>

#include <charconv>

#include "match/hosts/hosts.h"
#include "record/word_edges.h"

namespace dmgrep {

std::optional<IpAddress> parse_address(std::string_view text) {
  std::array<char, INET6_ADDRSTRLEN> ended{};
  if (text.size() >= ended.size() || text.find('\0') != std::string_view::npos) return std::nullopt;
  text.copy(ended.data(), text.size());
  constexpr size_t kMappedPrefix = 12;
  std::array<uint8_t, 16> bytes{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};
  const bool is_v6 = text.find(':') != std::string_view::npos;
  if (inet_pton(is_v6 ? AF_INET6 : AF_INET, ended.data(), &bytes[is_v6 ? 0 : kMappedPrefix]) != 1)
    return std::nullopt;
  IpAddress address{};
  for (size_t at = 0; at < bytes.size(); ++at) address[at / 8] = address[at / 8] << 8 | bytes[at];
  return address;
}

std::optional<AddressRange> parse_address_range(std::string_view text) {
  const size_t slash = text.find('/');
  const std::optional<IpAddress> address = parse_address(text.substr(0, slash));
  if (!address) return std::nullopt;
  const unsigned width = text.find(':') == std::string_view::npos ? 32 : 128;
  unsigned bits = width;
  if (slash != std::string_view::npos) {
    const auto [end, error] = std::from_chars(text.begin() + slash + 1, text.end(), bits);
    if (error != std::errc() || end != text.end() || bits > width) return std::nullopt;
  }
  const auto low_bits = [](unsigned count) { return count >= 64 ? UINT64_MAX : (uint64_t{1} << count) - 1; };
  const uint64_t high_free = low_bits(std::max(width - bits, 64U) - 64);
  const uint64_t low_free = low_bits(width - bits);
  const auto [high, low] = *address;
  return AddressRange{{high & ~high_free, low & ~low_free}, {high | high_free, low | low_free}};
}

bool is_host_name(std::string_view text) {
  constexpr size_t kLongestName = 1024;  // the 253 letters of DNS, in any script
  const std::string_view last_label = text.substr(text.rfind('.') + 1);
  return text.size() <= kLongestName && !text.starts_with('.') && text.find("..") == std::string_view::npos &&
         std::ranges::any_of(last_label, [](char byte) { return byte < '0' || byte > '9'; }) &&
         std::ranges::all_of(text, [](uint8_t byte) {
           return is_word_byte(byte) || byte == '-' || byte == '.' || byte >= 0x80;
         });
}

}  // namespace dmgrep
