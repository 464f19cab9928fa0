#include "match/list/fasta_list.h"

#include <algorithm>

#include "match/list/part_reader.h"

namespace dmgrep {
namespace {

bool is_space(char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; }

std::string_view take_word(std::string_view& text) {
  const auto* begin = std::find_if_not(text.begin(), text.end(), is_space);
  const auto* end = std::find_if(begin, text.end(), is_space);
  text = {end, text.end()};
  return {begin, end};
}

class Unwrapper {
 public:
  Unwrapper(const ListPart& list, SpillFile& spool) : list_(list), spool_(spool) {}

  void add(const KeyPiece& line) {
    if (line.first) in_sequence_ = line.bytes[0] != '>' && line.bytes[0] != ';';
    if (line.first && line.bytes[0] == '>') begin_record(line);
    for (std::string_view rest = line.bytes; in_sequence_ && !rest.empty();) {
      const std::string_view letters = take_word(rest);
      spool_.append(letters);
      has_sequence_ |= !letters.empty();
    }
  }

  void end_record() {
    if (!header_line_) return;
    if (!has_sequence_) fail("the record has no sequence");
    spool_.append("\n");
  }

 private:
  void begin_record(const KeyPiece& header) {
    end_record();
    header_line_ = index_of(header.pattern);
    has_sequence_ = false;
    std::string_view rest = header.bytes.substr(1);
    const std::string_view name = take_word(rest);
    if (name.empty()) fail("the header has no name");
    if (name.size() > kMaxNameBytes) fail("the name is longer than " + format_size(kMaxNameBytes));
    spool_.append(name);
    spool_.append("\t");
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(list_.origin(header_line_.value_or(0), 0), cause);
  }

  const ListPart& list_;
  SpillFile& spool_;
  std::optional<uint64_t> header_line_;
  bool in_sequence_ = false;
  bool has_sequence_ = false;
};

}  // namespace

bool is_fasta(const ListPart& list) {
  PartReader reader(list, 0, {}, 4 * kKiB);
  for (std::span<KeyPiece> lines; !(lines = reader.next_lines()).empty();) {
    for (const KeyPiece& line : lines) {
      const bool blank = std::ranges::all_of(line.bytes, is_space);
      if (!blank && line.bytes[0] != ';') return line.bytes[0] == '>';
    }
  }
  return false;
}

ListPart unwrap_fasta(const ListPart& list, SpillFile& spool) {
  ListPart records{.name = list.name,
                   .kind = ListPart::Kind::kFasta,
                   .named = true,
                   .storage = &spool,
                   .begin = spool.size()};
  Unwrapper unwrapper(list, spool);
  PartReader reader(list, 0);
  for (std::span<KeyPiece> lines; !(lines = reader.next_lines()).empty();) {
    for (const KeyPiece& line : lines) unwrapper.add(line);
  }
  unwrapper.end_record();
  records.size = spool.size() - records.begin;
  return records;
}

}  // namespace dmgrep
