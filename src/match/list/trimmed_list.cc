// Lists under --trim, which are rewritten without blanks and comments.

#include "base/text.h"
#include "match/list/list_part.h"

namespace dmgrep {

ListPart trim_list(const ListPart& list, SpillFile& spool) {
  bool is_comment = false;
  bool has_begun = false;
  SpillFile blanks;  // that end what has come of a long line, and count only if more follows
  return rewrite_lines(list, spool, [&](const KeyPiece& piece) {
    std::string_view text = piece.bytes;
    if (piece.first) {
      is_comment = trim_leading_blanks(text).starts_with('#');
      has_begun = false;
      blanks.clear();
      const size_t tab =
          list.named && !is_comment && !trim_blanks(text).empty() ? text.find('\t') : std::string_view::npos;
      if (tab != std::string_view::npos) {
        spool.append(trim_blanks(text.substr(0, tab)));
        spool.append("\t");
        text.remove_prefix(tab + 1);
      }
    }
    if (!has_begun) text = trim_leading_blanks(text);
    if (is_comment || text.empty()) return;
    has_begun = true;
    const std::string_view kept = trim_trailing_blanks(text);
    if (!kept.empty() && blanks.size() != 0) {
      RangeSource held(blanks);
      spool.append_all(held);
      blanks.clear();
    }
    spool.append(kept);
    if (!piece.last) blanks.append(text.substr(kept.size()));
  });
}

}  // namespace dmgrep
