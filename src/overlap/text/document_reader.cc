#include "overlap/text/document_reader.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <memory>
#include <optional>

#include "base/bytes.h"
#include "base/case_folder.h"
#include "base/error.h"
#include "base/unicode.h"
#include "base/unicode_clusters.h"
#include "overlap/text/line_filter.h"
#include "record/alphabet_sniffer.h"
#include "record/sequence_reader.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// Small enough for the allocator to reuse, which matters when there are many small files. A round choice.
constexpr size_t kReadSize = 48 * kKiB;
// If more than one byte in this many is not UTF-8, the text is taken to be in another encoding. A round
// choice that lets a stray copyright sign pass.
constexpr uint64_t kBytesPerHarmlessStray = 200;

// Each ASCII character as it stands in the form of words.
constexpr std::array<char, 128> kWordLetters = [] {
  std::array<char, 128> letters{};
  letters.fill(' ');
  for (char digit = '0'; digit <= '9'; ++digit) letters[digit] = digit;
  for (char letter = 'a'; letter <= 'z'; ++letter) letters[letter] = letters[letter - 'a' + 'A'] = letter;
  return letters;
}();

// Warns, once in a run, of input that is not compared as the user would expect.
void hint(const std::string& name, std::string_view advice) {
  note((name + ": hint: ").append(advice), "comparing");
}

class TextReader {
 public:
  TextReader(Source& source, std::string name, const FormRules& rules, Document& document)
      : source_(source), name_(std::move(name)), rules_(rules), document_(document) {
    if (rules.ignored_lines != nullptr) filter_.emplace(source, *rules.ignored_lines, document.budget());
  }

  // Returns false once the document is complete.
  bool read_more() {
    const std::span<char> room(in_.get() + held_, kReadSize - held_);
    if (!filter_) return take(source_.read(room));
    const LineFilter::Piece piece = filter_->next(room.size());
    if (!piece.is_ignored) return take(piece.bytes.copy(room.data(), room.size()));
    assert(held_ == 0);  // nothing is undecided at the end of a line
    document_.append_original(piece.bytes);
    document_.leave_out(document_.form().end(), document_.original_size());
    return true;
  }

 private:
  // What has come after the latest word. A gap after Han or kana waits to see if it is only a line break.
  enum class Gap : uint8_t { kNone, kSpace, kWaitingBlanks, kWaitingLineBreak };

  // Folds the bytes that are held and `count` new ones, of which there are none at the end.
  bool take(size_t count) {
    const bool last = count == 0;
    const std::string_view all(in_.get(), held_ + count);
    std::string_view text = all.substr(0, all.size() - (last ? 0 : undecided_length(all)));
    in_offset_ = document_.original_size();
    next_ = out_.get();
    if (rules_.tidy && in_offset_ == 0 && text.starts_with(kUtf8Bom)) {
      text.remove_prefix(kUtf8Bom.size());
      anchor(text.data());
    }
    if (rules_.words) {
      text.remove_suffix(fold_words(text, last));
    } else {
      fold_lines(text);
    }
    const char* const end = text.data() + text.size();
    document_.append_original({all.data(), end});
    pass_on_form();
    if (stray_bytes_ * kBytesPerHarmlessStray > document_.original_size()) {
      hint(name_, "--words leaves out the bytes that are not UTF-8; name the encoding with --encoding");
    }
    if (last) anchor(end);
    held_ = all.data() + all.size() - end;
    std::memmove(in_.get(), end, held_);
    return !last;
  }

  // How many bytes at the end of `text` cannot be folded until more are known.
  size_t undecided_length(std::string_view text) const {
    if (text.ends_with('\n')) return 0;
    return rules_.tidy && text.ends_with('\r') ? 1 : unfinished_character_length(text);
  }

  void pass_on_form() { document_.append_form({out_.get(), std::exchange(next_, out_.get())}); }
  uint64_t position() const { return document_.form().end() + (next_ - out_.get()); }
  uint64_t offset_of(const char* original) const { return in_offset_ + (original - in_.get()); }

  // The form's byte `ahead` of the next one comes from `original`.
  void anchor(const char* original, size_t ahead = 0) {
    document_.add_anchor(position() + ahead, offset_of(original));
  }

  void fold_lines(std::string_view text) {
    for (size_t at = 0; rules_.tidy && (at = text.find("\r\n")) != std::string_view::npos;) {
      copy(text.substr(0, at));
      *next_++ = '\n';
      text.remove_prefix(at + 2);
      anchor(text.data());
    }
    copy(text);
  }

  void copy(std::string_view text) {
    const auto resized = [&](size_t read, size_t written) { anchor(text.data() + read, written); };
    next_ += rules_.ignore_case ? folder_.fold(text, next_, resized) : text.copy(next_, text.size());
  }

  // Returns how many bytes are left at the end, as a cluster that may go on.
  size_t fold_words(std::string_view text, bool last) {
    if (position() == 0) *next_++ = ' ';
    while (!text.empty()) {
      // A cluster can grow many times over, and then there must still be room for all the ASCII.
      if (static_cast<size_t>(next_ - out_.get()) > kReadSize / 2) pass_on_form();
      const size_t ascii = follows_ideograph_ ? 0 : settled_ascii_length(text);
      if (ascii != 0) {
        document_.detail() == Document::Detail::kForm ? fold_ascii_words<false>(text.substr(0, ascii))
                                                      : fold_ascii_words<true>(text.substr(0, ascii));
        text.remove_prefix(ascii);
        continue;
      }
      const size_t length = clusters_.fold(text);
      if (!last && length == text.size() && ClusterFolder::takes_marks(first_character(text))) break;
      write_cluster(text.substr(0, length));
      text.remove_prefix(length);
    }
    if (last) write_space();
    // The first space waits for the first word, so that a file without words has an empty form.
    if (position() == 1) --next_;
    return text.size();
  }

  // The last of the ASCII may take an accent.
  static size_t settled_ascii_length(std::string_view text) {
    if (static_cast<uint8_t>(text.front()) >= 0x80) return 0;
    const size_t length = ascii_prefix_length(text);
    return length - (ClusterFolder::takes_marks({static_cast<char32_t>(text[length - 1])}) ? 1 : 0);
  }

  // Most of the time that a collection takes is spent here, so without anchors it has no branches: every
  // byte is written, but of a series of spaces only the first is stepped past.
  template <bool kWithAnchors>
  void fold_ascii_words(std::string_view text) {
    char* next = next_;
    unsigned after_letter = gap_ == Gap::kNone ? 1 : 0;
    for (const char& original : text) {
      const char letter = kWordLetters[original];
      const unsigned is_letter = letter != ' ' ? 1 : 0;
      if (kWithAnchors && is_letter > after_letter) anchor(&original, next - next_);
      *next = letter;
      next += is_letter | after_letter;
      after_letter = is_letter;
    }
    next_ = next;
    gap_ = after_letter == 0 ? Gap::kSpace : Gap::kNone;
  }

  void write_cluster(std::string_view original) {
    bool has_letter = false;
    for (const char32_t code : clusters_.codes()) {
      if (code == Character::kInvalid) ++stray_bytes_;
      if (!is_part_of_word(code)) {
        widen_gap(code);
        continue;
      }
      if (!std::exchange(has_letter, true) && gap_ != Gap::kNone) end_gap(code, original.data());
      next_ += encode_utf8(code, next_);
      gap_ = Gap::kNone;
      follows_ideograph_ = is_han_or_kana(code);
    }
    if (has_letter || gap_ == Gap::kNone) anchor(original.data() + original.size());
  }

  void widen_gap(char32_t code) {
    const bool is_blank = code == ' ' || code == '\t' || code == '\r';
    if (!follows_ideograph_ || !(is_blank || code == '\n')) return write_space();
    if (gap_ != Gap::kWaitingLineBreak) gap_ = is_blank ? Gap::kWaitingBlanks : Gap::kWaitingLineBreak;
  }

  void end_gap(char32_t letter, const char* original) {
    if (gap_ == Gap::kWaitingLineBreak && is_han_or_kana(letter))
      return document_.leave_out(position(), offset_of(original));
    write_space();
    anchor(original);
  }

  void write_space() {
    if (std::exchange(gap_, Gap::kSpace) != Gap::kSpace) *next_++ = ' ';
    follows_ideograph_ = false;
  }

  Source& source_;
  std::string name_;
  FormRules rules_;
  Document& document_;
  std::optional<LineFilter> filter_;
  CaseFolder folder_{rules_.utf8};
  ClusterFolder clusters_;
  std::unique_ptr<char[]> in_ = std::make_unique_for_overwrite<char[]>(kReadSize);
  std::unique_ptr<char[]> out_ = std::make_unique_for_overwrite<char[]>(CaseFolder::kMostGrowth * kReadSize);
  size_t held_ = 0;         // undecided bytes at the start of in_
  uint64_t in_offset_ = 0;  // of in_ in the original
  char* next_ = nullptr;
  Gap gap_ = Gap::kSpace;
  bool follows_ideograph_ = false;  // the latest word ends in Han or kana, and no space has been written
  uint64_t stray_bytes_ = 0;        // that are not UTF-8, and so were left out of the words
};

void read_sequence_document(Source& source, const std::string& name, Document& document,
                            AfterRead after_read) {
  SequenceReader reader(source, name);
  AlphabetSniffer sniffer;
  const auto buffer = std::make_unique_for_overwrite<char[]>(kReadSize);
  RecordBatch batch;
  constexpr uint64_t kNone = UINT64_MAX;
  std::string open_name;
  uint64_t open_start = kNone;  // of the unfinished record, if there is one
  try {
    do {
      const std::string_view letters(buffer.get(), reader.read({buffer.get(), kReadSize}, batch));
      fold_letters(letters, Alphabet::kDna, buffer.get());
      document.append_form(letters);
      sniffer.look_at(letters);
      if (sniffer.saw_protein()) hint(name, "this looks like protein, but chunks hold only A, C, G and T");
      for (const Record& record : batch.records) {
        if (record.end == Record::kOpen) {
          open_name = batch.name(record);
          open_start = record.start;
        } else {
          document.add_record(batch.name(record), {record.start, record.end});
          open_start = kNone;
        }
      }
    } while (after_read(batch.last) && !batch.last);
  } catch (const InputError&) {
    if (open_start != kNone) document.add_record(open_name, {open_start, document.form().end()});
    throw;
  }
}

// These only choose how a symbol or an ideograph is drawn.
bool is_variation_selector(char32_t code) {
  return (code >= 0xFE00 && code <= 0xFE0F) || (code >= 0xE0100 && code <= 0xE01EF);
}

}  // namespace

bool is_part_of_word(char32_t code) {
  if (is_alphanumeric(code)) return true;
  if (code < 0x80 || code == Character::kInvalid || is_variation_selector(code)) return false;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC;
}

void read_document(Source& source, const std::string& name, const FormRules& rules, Document& document,
                   AfterRead after_read) {
  document.clear();
  if (rules.sequences) return read_sequence_document(source, name, document, after_read);
  TextReader reader(source, name, rules, document);
  while (reader.read_more()) {
    if (!after_read(false)) return;
  }
  after_read(true);
}

}  // namespace dmgrep
