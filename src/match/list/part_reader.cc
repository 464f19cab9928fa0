#include "match/list/part_reader.h"

#include <algorithm>
#include <functional>

#include "base/bytes.h"
#include "base/separators.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

// A line is cut into pieces only past this length, so its first piece holds a name and a whole key.
constexpr size_t kLongLineBytes = kMaxNameBytes + kWholeKeyBytes + 2 * kMaxUtf8Length;
static_assert(kLongLineBytes < PartReader::kBufferSize);

constexpr uint64_t kMaxPatterns = UINT32_MAX - 1;

}  // namespace

PartReader::PartReader(const ListPart& part, uint64_t first_id, LinePlace from, size_t read_size)
    : part_(part), first_id_(first_id), id_(from.id), offset_(from.offset), read_size_(read_size) {}

// Reads on from the first byte not consumed. A last line without a newline is given one.
bool PartReader::refill() {
  if (size_ != 0) read_size_ = std::min(read_size_ * 8, kBufferSize);
  offset_ += consumed_;
  size_ = searched_ = consumed_ = 0;
  if (offset_ >= part_.size) return false;
  size_ = std::min<uint64_t>(read_size_, part_.size - offset_);
  if (buffer_.size() < size_ + 2 * kPadding) buffer_.resize(size_ + 2 * kPadding);
  char* data = buffer_.data() + kPadding;
  if (part_.storage->read_at(part_.begin + offset_, {data, size_}) != size_) {
    throw Error(part_.name, "the list has shrunk while in use");
  }
  if (offset_ + size_ == part_.size && data[size_ - 1] != '\n') data[size_++] = '\n';

  if (checks_utf8_) find_invalid_utf8();
  return true;
}

void PartReader::find_invalid_utf8() {
  std::string_view rest(text(), size_);
  rest.remove_suffix(unfinished_character_length(rest));
  rest.remove_prefix(ascii_prefix_length(rest));
  while (!rest.empty()) {
    const Character next = first_character(rest);
    if (!next.valid()) {
      first_invalid_id_ = id_ + count_byte({text(), rest.data()}, '\n');
      checks_utf8_ = false;
      return;
    }
    rest.remove_prefix(next.length == 1 ? ascii_prefix_length(rest) : next.length);
  }
}

size_t PartReader::cut_lines() {
  std::array<uint32_t, kBatchSize> ends;
  const char* data = text();
  const size_t lines = find_separators({data, size_}, '\n', searched_, ends);
  if (lines == 0) return 0;
  if (id_ + lines > kMaxPatterns) {
    throw Error(part_.name, "more than " + std::to_string(kMaxPatterns) + " patterns");
  }
  const bool drops_cr = part_.drops_cr;
  auto id = static_cast<uint32_t>(id_);
  size_t start = consumed_;
  KeyPiece* out = batch_.data();
  for (const size_t end : std::span(ends).first(lines)) {
    // Before an empty line stands a newline or padding, never a CR.
    const size_t length = end - start - (drops_cr && *(data + end - 1) == '\r' ? 1 : 0);
    *out = {.bytes = {data + start, length}, .pattern = PatternId{id++}};
    out += length != 0 ? 1 : 0;
    start = end + 1;
  }
  const size_t count = out - batch_.data();
  saw_blank_line_ |= count != lines;
  batch_[0].first = !std::exchange(in_long_line_, false);
  id_ += lines;
  consumed_ = start;
  return count;
}

// Leaves behind a whole character and any CR, so that the line's last piece is never empty.
size_t PartReader::cut_long_line() {
  std::string_view rest(text() + consumed_, size_ - consumed_);
  if (rest.size() < kLongLineBytes) return 0;
  rest.remove_suffix(2);
  rest.remove_suffix(unfinished_character_length(rest));
  batch_[0] = {.bytes = rest,
               .pattern = PatternId{static_cast<uint32_t>(id_)},
               .first = !std::exchange(in_long_line_, true),
               .last = false};
  consumed_ += rest.size();
  return 1;
}

std::span<KeyPiece> PartReader::next_lines() {
  size_t count = 0;
  do {
    while (count == 0 && searched_ < size_) count = cut_lines();
    if (count == 0) count = cut_long_line();
  } while (count == 0 && refill());
  return {batch_.data(), count};
}

void PartReader::fail(const KeyPiece& line, std::string_view cause) const {
  throw Error(part_.origin(index_of(line.pattern), first_id_), cause);
}

// Leaves the pattern in `line`. A tab alone is a spreadsheet's blank row, and gives nothing for either.
std::string_view PartReader::take_name(KeyPiece& line) const {
  const size_t tab = line.bytes.substr(0, kMaxNameBytes + 1).find('\t');
  if (tab == std::string_view::npos) {
    if (part_.kind != ListPart::Kind::kLines) return {};
    fail(line, line.bytes.size() > kMaxNameBytes
                   ? "--named needs NAME<TAB>PATTERN, with a name of up to 16K"
                   : "--named needs NAME<TAB>PATTERN, and this line has no tab" +
                         std::string(line.bytes.starts_with('#') ? "; --trim skips comments" : ""));
  }
  const std::string_view name = line.bytes.substr(0, tab);
  line.bytes.remove_prefix(tab + 1);
  if (name.empty() && !line.bytes.empty()) fail(line, "the name before the tab is empty");
  if (!name.empty() && line.bytes.empty()) fail(line, "'" + std::string(name) + "' has no pattern");
  return name;
}

std::span<KeyPiece> PartReader::next(ListColumn column) {
  if (!part_.named) return next_lines();
  for (std::span<KeyPiece> lines; !(lines = next_lines()).empty();) {
    size_t count = 0;
    for (KeyPiece line : lines) {
      if (line.first) {
        const std::string_view name = take_name(line);
        shows_name_ = column == ListColumn::kLabels && !name.empty();
        if (shows_name_) lines[count++] = {.bytes = name, .pattern = line.pattern};
        identity_ = shows_name_ || name.empty() ? 0 : std::hash<std::string_view>{}(name);
      }
      line.identity = identity_;
      if (!shows_name_ && !line.bytes.empty()) lines[count++] = line;
    }
    if (count != 0) return lines.first(count);
  }
  return {};
}

ListPart rewrite_lines(const ListPart& list, SpillFile& spool, FunctionRef<void(const KeyPiece&)> rewrite) {
  const uint64_t begin = spool.size();
  PartReader reader(list, 0);
  uint64_t ended = 0;
  for (std::span<KeyPiece> lines; !(lines = reader.next_lines()).empty();) {
    for (const KeyPiece& piece : lines) {
      for (; ended < index_of(piece.pattern); ++ended) spool.append("\n");
      rewrite(piece);
    }
  }
  for (; ended < reader.next_id(); ++ended) spool.append("\n");
  return list.rewritten(spool, begin);
}

}  // namespace dmgrep
