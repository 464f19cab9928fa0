#include "search/passes/fields.h"

#include <algorithm>
#include <cstring>

#include "base/unicode.h"

namespace dmgrep {
namespace {

constexpr size_t kFieldsPerBatch = 256;

class FieldReader {
 public:
  FieldReader(uint32_t input, const MatchRules& rules, KeyVisitor visit)
      : input_(PatternId{input}),
        rules_(rules),
        wanted_(rules.boundary == Boundary::kField ? rules.field : 1),
        visit_(visit) {}

  // Returns how many bytes it is done with. The rest must come again, with more after them.
  size_t take(std::string_view text, bool last) {
    const size_t size = text.size();
    if (offset_ == 0 && rules_.tidy && text.starts_with(kUtf8Mark)) skip(text, kUtf8Mark.size());
    while (!text.empty()) {
      const std::string_view line = text.substr(0, text.find(rules_.line_end));
      const size_t waiting = take_line(line, line.size() < text.size(), last);
      skip(text, line.size() - waiting);
      if (text.size() == waiting) break;
      skip(text, 1);
      field_ = 1;
    }
    flush();
    return size - text.size();
  }

 private:
  // Takes a line or a part of one, and returns how many bytes at its end must wait for what follows them.
  size_t take_line(std::string_view line, bool has_line_end, bool last) {
    std::string_view rest = line;
    for (; field_ < wanted_; ++field_) {
      const size_t delimiter = rest.find(rules_.delimiter);
      if (delimiter == std::string_view::npos) return 0;
      rest.remove_prefix(delimiter + 1);
    }
    if (field_ > wanted_) return 0;
    const uint64_t start = offset_ + line.size() - rest.size();
    std::string_view bytes =
        rules_.boundary == Boundary::kField ? rest.substr(0, rest.find(rules_.delimiter)) : rest;
    const bool ends_line = bytes.size() == rest.size();
    if (ends_line && !has_line_end && !last) {
      if (bytes.size() <= kWholeKeyBytes) return bytes.size();
      bytes.remove_suffix(1);  // it may be the CR of a CRLF
      add(bytes, start, false);
      return 1;
    }
    if (ends_line && has_line_end && rules_.tidy && rules_.line_end == '\n' && bytes.ends_with('\r')) {
      bytes.remove_suffix(1);
    }
    add(bytes, start, true);
    ++field_;
    return 0;
  }

  void add(std::string_view bytes, uint64_t start, bool last) {
    batch_.push_back({bytes, input_, !in_field_, last, start});
    in_field_ = !last;
    if (batch_.size() == kFieldsPerBatch) flush();
  }

  void flush() {
    if (!batch_.empty()) visit_(batch_);
    batch_.clear();
  }

  void skip(std::string_view& text, size_t count) {
    text.remove_prefix(count);
    offset_ += count;
  }

  PatternId input_;
  const MatchRules& rules_;
  uint64_t wanted_;
  KeyVisitor visit_;
  std::vector<KeyPiece> batch_;
  uint64_t offset_ = 0;
  uint64_t field_ = 1;     // that offset_ lies in, or any number past wanted_
  bool in_field_ = false;  // a piece of it has been visited
};

// Joins fields into lines for a scanner, and traces its hits back to them.
class FieldMatcher {
 public:
  FieldMatcher(const Matcher& matcher, char line_end, Wanted wanted, Budget& budget,
               FunctionRef<void(const LoggedHit&)> log)
      : scanner_(matcher.make_scanner(budget, wanted)),
        window_(matcher.lookbehind(), budget),
        room_(window_.space()),
        line_end_(line_end),
        log_(log) {}

  void add(const KeyPiece& piece) {
    if (piece.first) {
      if (origins_.size() == kMaxOrigins) scan(false);
      origins_.push_back({position_ + filled_, piece.identity, index_of(piece.pattern)});
    }
    append(piece.bytes);
    if (piece.last) append({&line_end_, 1});
  }

  void scan(bool last) {
    size_t at = 0;
    scanner_->scan(window_.commit(filled_, last), [&](std::span<const Hit> hits) {
      for (const Hit& hit : hits) {
        while (at + 1 < origins_.size() && origins_[at + 1].position < hit.end) ++at;
        const Origin& origin = origins_[at];
        if (hit.start != origin.position) continue;  // a key with a line end in it has spanned two fields
        log_({origin.input, hit.pattern, origin.offset + (hit.end - hit.start), origin.offset});
      }
      return true;
    });
    if (!origins_.empty())
      origins_.erase(origins_.begin(), origins_.end() - 1);  // the last may be unfinished
    position_ += std::exchange(filled_, 0);
    room_ = window_.space();
  }

 private:
  static constexpr size_t kMaxOrigins = 8192;

  struct Origin {
    uint64_t position;  // among the joined fields
    uint64_t offset;
    uint32_t input;
  };

  void append(std::string_view bytes) {
    while (!bytes.empty()) {
      if (filled_ == room_.size()) scan(false);
      const size_t count = bytes.copy(&room_[filled_], room_.size() - filled_);
      filled_ += count;
      bytes.remove_prefix(count);
    }
  }

  std::unique_ptr<Scanner> scanner_;
  Window window_;
  std::span<char> room_;
  size_t filled_ = 0;
  uint64_t position_ = 0;  // of room_
  std::vector<Origin> origins_;
  char line_end_;
  FunctionRef<void(const LoggedHit&)> log_;
};

}  // namespace

void read_fields(Source& text, uint32_t input, const MatchRules& rules, KeyVisitor visit) {
  FieldReader reader(input, rules, visit);
  Array<char> buffer(4 * kWholeKeyBytes);
  size_t size = 0;
  for (bool last = false; !last;) {
    try {
      const size_t count = text.read(std::span(buffer).subspan(size));
      size += count;
      last = count == 0;
    } catch (const InputError&) {
      // Damage does not end a field. With a byte more, any hit on it lies past the text and is not replayed.
      buffer[size++] = rules.delimiter == 'x' ? 'y' : 'x';
      last = true;
    }
    const size_t done = reader.take({buffer.data(), size}, last);
    size -= done;
    std::memmove(buffer.data(), buffer.data() + done, size);
  }
}

MatchRules rules_for_fields(MatchRules rules) {
  rules.boundary = Boundary::kLine;
  rules.field = 0;
  rules.tidy = false;
  return rules;
}

void match_fields(const KeySource& fields, const Matcher& matcher, char line_end, Wanted wanted,
                  Budget& budget, FunctionRef<void(const LoggedHit&)> log) {
  FieldMatcher field_matcher(matcher, line_end, wanted, budget, log);
  fields.read([&](std::span<const KeyPiece> pieces) {
    for (const KeyPiece& piece : pieces) field_matcher.add(piece);
  });
  field_matcher.scan(true);
}

}  // namespace dmgrep
