// Lists under --hosts, which are rewritten as bare names, addresses and ranges.

#include <array>
#include <vector>

#include "base/bytes.h"
#include "base/text.h"
#include "match/hosts/hosts.h"
#include "match/list/list_part.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

std::vector<std::string_view> words_before_comment(std::string_view line) {
  std::vector<std::string_view> words;
  while (!(line = trim_leading_blanks(line)).empty() && line.find_first_of("#;") != 0) {
    words.push_back(trim_trailing_blanks(line.substr(0, line.find_first_of(" \t"))));
    line.remove_prefix(words.back().size());
  }
  return words;
}

// Where a hosts file sends the names that it blocks.
bool is_sink_address(std::string_view word) {
  return word == "0.0.0.0" || word == "0" || word == "::" || word == "::1" || word.starts_with("127.");
}

// What hosts files say of the machine itself. To block "local" would be to block every name under it.
bool is_own_name(std::string_view name) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"localhost", "localhost.localdomain", "local", "broadcasthost", "0.0.0.0"});
  return (name.starts_with("ip6-") && name.find('.') == std::string_view::npos) ||
         std::ranges::count(kNames, name) != 0;
}

// Empty if the word is no host.
std::string bare_host(std::string_view word) {
  if (word.starts_with("||") && word.ends_with('^')) word = word.substr(2, word.size() - 3);
  std::string host(word);
  for (const std::string_view defanged : {"[.]", "(.)", "[:]"}) {
    for (size_t at = 0; (at = host.find(defanged, at)) != std::string::npos;)
      host.replace(at, 3, 1, defanged[1]);
  }
  host.erase(0, host.starts_with("*.") ? 2 : host.starts_with('.') ? 1 : 0);
  if (host.ends_with('.')) host.pop_back();
  return is_host_name(host) || parse_address_range(host) ? host : "";
}

}  // namespace

ListPart unwrap_hosts(const ListPart& list, SpillFile& spool) {
  ErrorList errors;
  const bool is_typed = list.kind == ListPart::Kind::kArguments;
  ListPart hosts = rewrite_lines(list, spool, [&](const KeyPiece& line) {
    if (!line.first) return;
    if (!list.named && line.last && is_host_name(line.bytes) &&
        ascii_prefix_length(line.bytes) == line.bytes.size())
      return spool.append(line.bytes);  // the usual line
    const std::string_view start = trim_leading_blanks(line.bytes);
    if (!is_typed && (start.find_first_of("#;!") == 0 || start.starts_with("[Adblock"))) return;
    const std::string_view name = list.named ? line.bytes.substr(0, line.bytes.find('\t') + 1) : "";
    std::vector<std::string_view> words = words_before_comment(line.bytes.substr(name.size()));
    bool is_valid = words.size() == 1 || (words.empty() && !is_typed && trim_blanks(name).empty());
    if (words.size() > 1) {
      const bool is_sink = is_sink_address(words.front());
      words.erase(words.begin());
      std::erase_if(words, is_own_name);
      is_valid = is_sink || words.empty();
    }
    for (size_t index = 0; is_valid && index < words.size(); ++index) {
      const std::string host = bare_host(words[index]);
      is_valid = !host.empty() && line.last;
      spool.append(index == 0 ? "" : "\n");
      if (!name.empty()) spool.append(std::string(trim_blanks(name)) + '\t');
      spool.append(host);
    }
    if (is_valid) return;
    constexpr size_t kShown = 80;
    errors.add(Error(list.origin(index_of(line.pattern), 0),
                     "'" + std::string(trim_blanks(line.bytes).substr(0, kShown)) +
                         "' is not a host name, an address or a range" +
                         (is_typed || start.find_first_of(",\t") == std::string_view::npos
                              ? ""
                              : "; --list-field picks a column")));
  });
  errors.throw_if_any();
  return hosts;
}

}  // namespace dmgrep
