#include "overlap/text/ignored_lines.h"

#include <re2/re2.h>

#include <algorithm>

#include "base/unicode.h"

namespace dmgrep {

IgnoredLines::IgnoredLines(const std::vector<std::string>& expressions, Budget& budget)
    : memory_(budget, bytes_for(expressions.size()), "--ignore-lines") {
  for (const std::string& expression : expressions) {
    RE2::Options options;
    options.set_log_errors(false);
    options.set_never_capture(true);
    options.set_max_mem(kBytesPerExpression);
    if (!is_valid_utf8(expression)) options.set_encoding(RE2::Options::EncodingLatin1);
    const RE2& program = *programs_.emplace_back(std::make_unique<RE2>(expression, options));
    if (!program.ok()) throw Error("--ignore-lines '" + expression + "'", program.error());
  }
}

IgnoredLines::~IgnoredLines() = default;

bool IgnoredLines::matches(std::string_view line) const {
  if (line.starts_with(kUtf8Bom)) line.remove_prefix(kUtf8Bom.size());
  if (line.ends_with('\n')) line.remove_suffix(line.ends_with("\r\n") ? 2 : 1);
  return std::ranges::any_of(programs_, [line](const std::unique_ptr<RE2>& program) {
    return program->Match({line.data(), line.size()}, 0, line.size(), RE2::UNANCHORED, nullptr, 0);
  });
}

}  // namespace dmgrep
