// Each text is turned, a piece at a time, into a form in which equal versions have equal bytes.

#include <algorithm>
#include <optional>

#include "base/unicode.h"
#include "overlap/diff/edit_script.h"
#include "overlap/text/line_filter.h"

namespace dmgrep {
namespace {

constexpr size_t kPieceSize = 32 * kKiB;  // a round choice

// No token, character or CRLF reaches across the start of such a byte, and it starts no BOM.
bool can_cut_before(std::string_view text, size_t at) {
  const auto byte = static_cast<uint8_t>(text[at]);
  return byte < 0x80 && !is_word_character(byte) && !(byte == '\n' && text[at - 1] == '\r');
}

class FormStream {
 public:
  FormStream(StreamedVersion version, const DiffRules& rules, const IgnoredLines& ignored, Budget& budget)
      : version_(version), rules_(rules), budget_(budget) {
    if (!ignored.empty()) filter_.emplace(version.source, ignored, budget);
  }

  // Empty only at the end.
  std::string_view peek() {
    while (taken_ == form_.size() && !has_ended_) {
      form_.clear();
      taken_ = 0;
      read_piece();
    }
    return {form_.begin() + taken_, form_.end()};
  }
  void skip(size_t count) { taken_ += count; }

 private:
  std::string_view next_piece() {
    if (!filter_) return {piece_.data(), version_.source.read(piece_)};
    while (true) {
      const LineFilter::Piece piece = filter_->next(kPieceSize);
      if (!piece.is_ignored || piece.bytes.empty()) return piece.bytes;
    }
  }

  void read_piece() {
    const std::string_view piece = next_piece();
    has_ended_ = piece.empty();
    const size_t looked_at = std::max<size_t>(text_.size(), 1);
    text_.append(piece);

    const std::string_view text(text_.data(), text_.size());
    size_t cut = text.size();
    if (!has_ended_) {
      while (cut > looked_at && !can_cut_before(text, cut - 1)) --cut;
      if (cut-- <= looked_at) return;
    }
    version_.see(text.substr(0, cut));
    add_to_form(text.substr(0, cut));
    if (cut != 0) text_.resize(std::copy(text.begin() + cut, text.end(), text_.begin()) - text_.begin());
  }

  void add_to_form(std::string_view text) {
    if (rules_.gaps_count() && !rules_.folds()) {
      return add_verbatim(text.substr(rules_.form.tidy && text.starts_with(kUtf8Bom) ? kUtf8Bom.size() : 0));
    }
    const Tokens tokens(text, rules_, budget_);
    for (uint32_t token = 1; token < tokens.size(); ++token) {
      if (rules_.gaps_count()) add_verbatim(tokens.view(tokens.gap_before(token)));
      if (tokens.is_edge(token)) break;
      form_.append(tokens.folded(token));
      if (!rules_.gaps_count()) form_.push_back(' ');
    }
  }

  void add_verbatim(std::string_view text) {
    for (size_t at = 0; rules_.form.tidy && (at = text.find("\r\n")) != std::string_view::npos;) {
      form_.append(text.substr(0, at));
      text.remove_prefix(at + 1);
    }
    form_.append(text);
  }

  StreamedVersion version_;
  const DiffRules& rules_;
  Budget& budget_;
  Array<char> piece_{kPieceSize};
  std::optional<LineFilter> filter_;
  Array<char> text_{budget_, kDiffMemory};  // not yet in the form
  Array<char> form_{budget_, kDiffMemory};
  size_t taken_ = 0;  // of the form
  bool has_ended_ = false;
};

}  // namespace

bool versions_differ(StreamedVersion file, StreamedVersion other, const DiffRules& rules,
                     const IgnoredLines& ignored, Budget& budget) {
  FormStream before(file, rules, ignored, budget);
  FormStream after(other, rules, ignored, budget);
  while (true) {
    const std::string_view in_file = before.peek();
    const std::string_view in_other = after.peek();
    const size_t count = std::min(in_file.size(), in_other.size());
    if (count == 0) return in_file != in_other;
    if (in_file.substr(0, count) != in_other.substr(0, count)) return true;
    before.skip(count);
    after.skip(count);
  }
}

}  // namespace dmgrep
