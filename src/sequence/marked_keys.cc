#include "sequence/marked_keys.h"

#include "sequence/codes.h"

namespace dmgrep {

MarkedKeys::MarkedKeys(const KeySource& keys, const MotifRules& rules, StrandedIds ids)
    : keys_(keys), ids_(ids) {
  if (rules.edits != 0) {
    reverse_.before = kReverseMark;
    return;
  }
  forward_ = {Codes::strict(rules.pam5), Codes::strict(rules.pam)};
  reverse_ = {forward_.after, forward_.before};
  reverse_complement(reverse_.before.data(), reverse_.before.size());
  reverse_complement(reverse_.after.data(), reverse_.after.size());
}

void MarkedKeys::read(KeyVisitor visit) const {
  if (reverse_.before.empty() && reverse_.after.empty()) return keys_.read(visit);
  std::string marked;
  keys_.for_each_piece([&](KeyPiece piece) {
    if (piece.first && piece.last && piece.bytes.empty()) return;
    const Marks& marks = ids_.is_reverse(piece.pattern) ? reverse_ : forward_;
    marked.clear();
    if (piece.first) marked += marks.before;
    marked += piece.bytes;
    if (piece.last) marked += marks.after;
    piece.bytes = marked;
    visit({&piece, 1});
  });
}

}  // namespace dmgrep
