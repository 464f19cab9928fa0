// Lists of motifs as people write them: with comments, and with the ends of a primer marked.

#include "base/text.h"
#include "match/list/part_reader.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// As they are typed, and as word processors and journals change them.
constexpr std::string_view kPrimes[] = {"'", "\u2032", "\u2019", "\u2018", "\u02B9", "\u00B4", "`"};
constexpr std::string_view kDashes[] = {"-", "\u2010", "\u2011", "\u2013", "\u2014", "\u2212"};

bool drop_first(std::string_view& text, std::span<const std::string_view> marks) {
  text = trim_leading_blanks(text);
  const auto mark = std::ranges::find_if(marks, [&](std::string_view one) { return text.starts_with(one); });
  if (mark != marks.end()) text.remove_prefix(mark->size());
  return mark != marks.end();
}

bool drop_last(std::string_view& text, std::span<const std::string_view> marks) {
  text = trim_trailing_blanks(text);
  const auto mark = std::ranges::find_if(marks, [&](std::string_view one) { return text.ends_with(one); });
  if (mark != marks.end()) text.remove_suffix(mark->size());
  return mark != marks.end();
}

std::string_view without_5_prime(std::string_view motif) {
  std::string_view rest = trim_leading_blanks(motif);
  if (!rest.starts_with('5') || !drop_first(rest = rest.substr(1), kPrimes)) return motif;
  drop_first(rest, kDashes);
  return trim_leading_blanks(rest);
}

std::string_view without_3_prime(std::string_view motif) {
  std::string_view rest = motif;
  if (rest.empty() || (rest.back() >= 'A' && rest.back() <= 'Z')) return motif;
  if (!drop_last(rest, kPrimes) || !rest.ends_with('3')) return motif;
  drop_last(rest = rest.substr(0, rest.size() - 1), kDashes);
  return trim_trailing_blanks(rest);
}

// What is kept of a piece of a line.
struct TidyPiece {
  TidyPiece(const ListPart& list, const KeyPiece& piece) : motif(piece.bytes) {
    if (piece.first && list.kind == ListPart::Kind::kLines && !list.is_trimmed) {
      const std::string_view text = trim_leading_blanks(motif);
      is_skipped = text.empty() ? piece.last : text.starts_with('#');
    }
    if (piece.first && list.named) name = motif.substr(0, motif.find('\t') + 1);
    motif.remove_prefix(name.size());
    if (piece.first) motif = without_5_prime(motif);
    if (piece.last) motif = without_3_prime(motif);
  }

  bool is_skipped = false;
  std::string_view name;  // with its tab
  std::string_view motif;
};

// Not like a column's heading or a remark, which have other letters in lower case.
bool looks_like_a_motif(std::string_view text) {
  const auto is_unlike_prose = [](char byte) {
    return byte < 'a' || byte > 'z' ||
           std::string_view("acgturyswkmbdhvn").find(byte) != std::string_view::npos;
  };
  return !trim_blanks(text).empty() && std::ranges::all_of(text, is_unlike_prose);
}

bool is_tidy(const ListPart& list) {
  PartReader reader(list, 0);
  for (std::span<KeyPiece> lines; !(lines = reader.next_lines()).empty();) {
    for (const KeyPiece& piece : lines) {
      const TidyPiece kept(list, piece);
      if (kept.is_skipped || kept.name.size() + kept.motif.size() != piece.bytes.size()) return false;
    }
  }
  return true;
}

}  // namespace

ListPart tidy_motifs(const ListPart& list, SpillFile& spool) {
  if (is_tidy(list)) return list;
  bool is_skipped = false;
  return rewrite_lines(list, spool, [&](const KeyPiece& piece) {
    const TidyPiece kept(list, piece);
    if (piece.first) is_skipped = kept.is_skipped;
    if (!is_skipped) {
      spool.append(kept.name);
      spool.append(kept.motif);
    } else if (kept.name.find('#') != std::string_view::npos && looks_like_a_motif(kept.motif)) {
      note(list.origin(index_of(piece.pattern), 0) + ": note: skipped as a comment, though it has a motif",
           "comments");
    }
  });
}

}  // namespace dmgrep
