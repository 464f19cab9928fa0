#include "sequence/motif_survey.h"

#include <re2/re2.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "record/sequence_reader.h"
#include "run/diagnostic.h"
#include "sequence/codes.h"
#include "sequence/motif_notation.h"

namespace dmgrep {
namespace {

// What a byte of a motif is; the bits below these stand for A to Z.
constexpr uint32_t kLetterBits = (1U << 26) - 1;
constexpr uint32_t kLowerCase = 1U << 26;
constexpr uint32_t kBlank = 1U << 27;
constexpr uint32_t kHyphen = 1U << 28;  // a gap of an alignment
constexpr uint32_t kOtherSign = 1U << 29;
constexpr uint32_t kInvalid = 1U << 30;

constexpr std::array<uint32_t, 256> kByteKinds = [] {
  std::array<uint32_t, 256> kinds{};
  kinds.fill(kInvalid);
  for (int letter = 0; letter < 26; ++letter) {
    kinds['A' + letter] = 1U << letter;
    kinds['a' + letter] = 1U << letter | kLowerCase;
  }
  kinds['-'] = kHyphen;
  kinds['*'] = kinds['.'] = kOtherSign;  // a stop, and another gap
  kinds[' '] = kinds['\t'] = kinds['\r'] = kBlank;
  return kinds;
}();

constexpr uint32_t kind_of(char byte) { return kByteKinds[static_cast<uint8_t>(byte)]; }

constexpr uint32_t kinds_in(std::string_view text) {
  uint32_t kinds = 0;
  for (const char byte : text) kinds |= kind_of(byte);
  return kinds;
}

constexpr uint32_t kBaseBits = kinds_in("ACGTU");
constexpr uint32_t kProteinBits = kLetterBits & ~kinds_in(kNucleotideCodes) & ~kind_of('I');

// Dropping these from between letters would join two columns, or two lines, into one motif.
std::string fault_in_blanks(std::string_view motif) {
  const size_t gap = motif.find_first_of("\t\r", motif.find_first_not_of(" \t\r"));
  if (motif.find_first_not_of(" \t\r", gap) == std::string_view::npos) return {};
  if (motif[gap] == '\r') return "the motif has a CR in it; a list's lines must end in LF or CRLF";
  return "the motif has a tab in it; --named reads NAME<TAB>MOTIF, and --list-field a column of any table";
}

// Such as r1, 9606, @SRR001.1 or A00123:8:H5KY/1. A number with more after it is a position before bases.
bool looks_like_an_id(std::string_view motif) {
  static const RE2 kId(
      R"((?s)[@>].*|\d+\s*|(?:\d*[A-Za-z][-.|#*A-Za-z]*[\d_:/=]|\d+[-_.:/|A-Za-z])[^\s,[{\\^$?]*(?:\s.*)?)",
      RE2::Latin1);
  return RE2::FullMatch(motif, kId);
}

bool is_written_backwards(std::string_view motif) {
  static const RE2 kBackwards(R"(\s*3\W+[A-Za-z][-A-Za-z ]*\W*5\W*)", RE2::Latin1);
  return RE2::FullMatch(motif, kBackwards);
}

std::string describe_invalid_character(std::string_view motif) {
  if (std::string fault = explain_prosite(motif); !fault.empty()) return fault;
  if (std::string fault = explain_cut_marks(motif); !fault.empty())
    return fault + (motif.starts_with('^') ? ", or add -E if ^ is an anchor" : "");
  if (std::string fault = explain_primer_marks(motif); !fault.empty()) return fault;
  if (is_written_backwards(motif))
    return "the motif is written from its 3' end; write its letters in the opposite order";
  const char byte = *std::ranges::find(motif, kInvalid, kind_of);
  const bool printable = byte > ' ' && byte <= '~';
  const bool is_row = motif.find_first_of(",;\t") < motif.find_first_of("{[(");
  return "the motif has " + (printable ? std::string{'\'', byte, '\''} : "a byte") +
         " that is no letter of a sequence; " +
         (looks_like_an_id(motif) ? "if it is a record's id, add --ids; " : "") +
         (is_row ? "--list-field picks a column of a table" : "-E reads expressions");
}

void refuse_other_format(const PatternList& list, const KeyPiece& line) {
  const std::string_view format = other_sequence_format(line.bytes);
  if (!format.empty())
    throw Error(list.origin(line.pattern), "not a list of motifs, but " + std::string(format));
}

void keep_first(std::optional<ExampleMotif>& example, const KeyPiece& piece) {
  constexpr size_t kKeptBytes = 256;
  if (!example) example = {piece.pattern, std::string(piece.bytes.substr(0, kKeptBytes))};
}

void keep_examples(MotifSurvey& survey, const KeyPiece& piece, uint32_t kinds) {
  keep_first(survey.first, piece);
  if ((kinds & kOtherSign) != 0) {
    if (piece.bytes.find('.') != std::string_view::npos) keep_first(survey.dotted, piece);
    if (piece.bytes.find('*') != std::string_view::npos) keep_first(survey.starred, piece);
  }
  if ((kinds & kProteinBits) != 0) keep_first(survey.protein, piece);
  if ((kinds & kind_of('I')) != 0) keep_first(survey.with_i, piece);
  if ((kinds & kHyphen) != 0) keep_first(survey.hyphenated, piece);
  if (!survey.dna && piece.bytes.size() > 3 && std::popcount(kinds & kBaseBits) >= 3)
    keep_first(survey.dna, piece);
}

// The kinds of the bytes that stand for themselves.
uint32_t kinds_in_expression(std::string_view expression) {
  uint32_t kinds = 0;
  std::string_view awaited;  // any of these ends the brackets or flags
  char previous = 0;
  for (const char byte : expression) {
    const char before = std::exchange(previous, previous == '\\' ? '\0' : byte);
    if (before == '\\') continue;
    if (!awaited.empty()) {
      if (awaited.find(byte) != std::string_view::npos) awaited = {};
    } else if (byte == '[') {
      awaited = "]";
    } else if (byte == '?' && before == '(') {
      awaited = ":>)";
    } else {
      kinds |= kind_of(byte);
    }
  }
  return kinds;
}

// A ^ at the start is an anchor.
bool may_mark_a_cut(std::string_view expression) {
  return std::any_of(expression.begin() + 1, expression.end(),
                     [](char byte) { return byte == '^' || byte == '/' || static_cast<int8_t>(byte) < 0; }) &&
         expression.find_first_of("[|") == std::string_view::npos;
}

}  // namespace

bool MotifSurvey::has_any_of(std::string_view capitals) const { return (letters & kinds_in(capitals)) != 0; }
bool MotifSurvey::has_only(std::string_view capitals) const { return (letters & ~kinds_in(capitals)) == 0; }

MotifSurvey survey_motifs(const PatternList& list, const MotifRules& rules) {
  const uint32_t differences = std::max(rules.mismatches, rules.edits);
  const auto too_short = [&](const std::string& motif, uint64_t length) {
    return (rules.edits != 0 ? "--edits " : "--mismatches ") + std::to_string(differences) + " would let " +
           motif + " of " + std::to_string(length) + " letters match everywhere";
  };
  if (rules.kmers != 0 && rules.kmers <= differences) throw Error(too_short("a k-mer", rules.kmers));

  MotifSurvey survey;
  uint32_t all_kinds = 0;
  uint64_t length = 0;
  ErrorList errors;
  std::optional<PatternId> last_bad;
  const auto reject = [&](PatternId motif, const std::string& fault) {
    if (!fault.empty() && std::exchange(last_bad, motif) != motif)
      errors.add(Error(list.origin(motif), fault));
  };
  list.for_each_piece([&](const KeyPiece& piece) {
    const uint32_t kinds = kinds_in(piece.bytes);
    if (piece.first && (kinds & kInvalid) != 0) refuse_other_format(list, piece);
    all_kinds |= kinds;
    length = (piece.first ? 0 : length) + piece.bytes.size();
    if ((kinds & kBlank) != 0) {
      reject(piece.pattern, fault_in_blanks(piece.bytes));
      length -= std::ranges::count_if(piece.bytes, is_motif_blank);
    }
    if ((kinds & kInvalid) != 0) reject(piece.pattern, describe_invalid_character(piece.bytes));
    keep_examples(survey, piece, kinds);
    if (!piece.last || length == 0) return;
    if (length <= differences && rules.kmers == 0) reject(piece.pattern, too_short("this motif", length));
    if (length < survey.short_counts.size()) ++survey.short_counts[length];
    if (length > survey.longest) survey.longest_id = piece.pattern;
    survey.longest = std::max(survey.longest, length);
  });
  errors.throw_if_any();
  survey.letters = all_kinds & kLetterBits;
  survey.lower_case = (all_kinds & kLowerCase) != 0;
  survey.blanks = (all_kinds & kBlank) != 0;
  survey.signs = (all_kinds & (kHyphen | kOtherSign)) != 0;
  return survey;
}

MotifSurvey survey_kmers(uint32_t length, uint64_t count) {
  MotifSurvey survey;
  survey.letters = kinds_in("ACGT");
  survey.longest = length;
  if (length < survey.short_counts.size()) survey.short_counts[length] = count;
  return survey;
}

MotifSurvey survey_expressions(const PatternList& list) {
  MotifSurvey survey;
  std::optional<ExampleMotif> cut;
  std::optional<ExampleMotif> primer;
  list.for_each_piece([&](const KeyPiece& piece) {
    if (!piece.first) return;
    const uint32_t kinds = kinds_in_expression(piece.bytes);
    if ((kinds & kLetterBits) != kind_of('N')) survey.letters |= kinds & kLetterBits;
    if ((kinds & kind_of('I')) != 0) keep_first(survey.with_i, piece);
    if (piece.bytes.starts_with('5') || piece.bytes.starts_with("/5") || (kinds & kBlank) != 0)
      keep_first(primer, piece);
    if (may_mark_a_cut(piece.bytes)) {
      keep_first(cut, piece);
    } else if ((kinds & kHyphen) != 0) {
      keep_first(survey.hyphenated, piece);
    }
  });
  survey.signs = survey.hyphenated.has_value();
  const auto explain = [&](const std::optional<ExampleMotif>& motif, auto& notation) {
    const std::string fault = motif ? notation(motif->start) : "";
    if (!fault.empty()) note(list.origin(motif->id) + ": note: " + fault);
  };
  explain(cut, explain_cut_marks);
  explain(primer, explain_primer_marks);
  explain(primer, explain_spaces);
  return survey;
}

}  // namespace dmgrep
