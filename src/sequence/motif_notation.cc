#include "sequence/motif_notation.h"

#include <re2/re2.h>

#include "base/text.h"

namespace dmgrep {
namespace {

constexpr size_t kLongestShown = 200;

std::string short_copy(std::string_view motif) {
  return std::string(motif.size() > kLongestShown ? std::string_view() : trim_blanks(motif));
}

}  // namespace

std::string explain_cut_marks(std::string_view motif) {
  std::string site = short_copy(motif);
  static const RE2 kMark(R"(\(-?\d+/-?\d+\)|[\^/_↓↑▼▲])");
  static const RE2 kSite("(?i)[ACGTURYSWKMBDHVN ]+");
  if (RE2::GlobalReplace(&site, kMark, "") == 0 || !RE2::FullMatch(site, kSite)) return {};
  return quote_motif(motif) + " marks where an enzyme cuts; write the site alone, as " + quote_motif(site);
}

std::string explain_prosite(std::string_view motif) {
  std::string text = short_copy(motif);
  static const std::string kElement = R"((?:[A-Zx]|\[[A-Z]+\]|\{[A-Z]+\})(?:\(\d+(?:,\d+)?\))?)";
  static const RE2 kPattern("<?" + kElement + "(?:-" + kElement + ")+>?\\.?");
  if (text.find_first_of("xX[{(<>") == std::string::npos || !RE2::FullMatch(text, kPattern)) return {};
  constexpr std::string_view kMarks = "-.<>xX{}()";
  constexpr std::string_view kMeanings[] = {"", "", "^", "$", ".", ".", "[^", "]", "{", "}"};
  std::string expression;
  for (const char& byte : text) {
    const size_t mark = kMarks.find(byte);
    expression += mark == std::string_view::npos ? std::string_view(&byte, 1) : kMeanings[mark];
  }
  return quote_motif(motif) + " is in PROSITE's notation; write it as -E '" + expression + "'";
}

std::string explain_hyphens(std::string_view motif) {
  std::string letters = short_copy(motif);
  if (!RE2::FullMatch(letters, "[A-Za-z ]*-[-A-Za-z ]*")) return {};
  std::erase(letters, '-');
  if (letters.empty()) return {};
  return quote_motif(motif) + " has hyphens, which match only gaps; write it as " + quote_motif(letters);
}

std::string explain_primer_marks(std::string_view motif) {
  std::string bases = short_copy(motif);
  static const RE2 kMark(R"(^5 *- *|^5 +| *- *3$| +3$|/[35i][-\w]+/|\*)");
  static const RE2 kBases("(?i)[ACGTURYSWKMBDHVNI ]{4,}");
  if (bases.find_first_of("35/") == std::string::npos || RE2::GlobalReplace(&bases, kMark, "") == 0 ||
      !RE2::FullMatch(bases, kBases))
    return {};
  return quote_motif(motif) + " has marks that are no bases; write it as " + quote_motif(bases);
}

std::string explain_spaces(std::string_view expression) {
  std::string letters = short_copy(expression);
  if (!RE2::FullMatch(letters, "[A-Za-z]+ [A-Za-z ]+")) return {};
  std::erase(letters, ' ');
  return quote_motif(expression) + " has spaces, which count in an expression; write it as " +
         quote_motif(letters);
}

std::string explain_signs(std::string_view motif) {
  return quote_motif(motif) +
         " has . or *, which match only themselves; leave them out, or add -E if it is an expression";
}

std::string quote_motif(std::string_view motif) {
  return "'" + std::string(motif.substr(0, kLongestShown)) + (motif.size() > kLongestShown ? "...'" : "'");
}

}  // namespace dmgrep
