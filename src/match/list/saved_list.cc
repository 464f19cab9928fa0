#include "match/list/saved_list.h"

#include <bit>
#include <climits>

namespace dmgrep {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr uint64_t kNamed = 1;
constexpr uint64_t kDropsCr = 2;
constexpr uint64_t kHasBlankLine = 4;

void write_word(uint64_t value, Output& output) {
  output.write({reinterpret_cast<const char*>(&value), sizeof value});
}

class TableCursor {
 public:
  TableCursor(const Storage& storage, const std::string& name) : storage_(storage), name_(name) {}

  // Returns where the skipped bytes begin.
  uint64_t skip(uint64_t size) {
    check(size <= storage_.size() - position_);
    return std::exchange(position_, position_ + size);
  }
  uint64_t word(uint64_t most = UINT64_MAX) {
    uint64_t value = 0;
    storage_.read_at(skip(sizeof value), {reinterpret_cast<char*>(&value), sizeof value});
    check(value <= most);
    return value;
  }
  std::string text() {
    std::string value(word(PATH_MAX), '\0');
    storage_.read_at(skip(value.size()), value);
    return value;
  }

 private:
  void check(bool holds) const {
    if (!holds) throw Error(name_, "the saved list is damaged");
  }

  const Storage& storage_;
  const std::string& name_;
  uint64_t position_ = 0;
};

}  // namespace

void save_list(std::span<const ListPart> parts, std::span<const PartFacts> facts, const LineIndex& index,
               Output& output) {
  write_word(parts.size(), output);
  write_word(index.size(), output);
  for (size_t at = 0; at < parts.size(); ++at) {
    const ListPart& part = parts[at];
    const std::string_view name = std::string_view(part.name).substr(0, PATH_MAX);
    write_word(static_cast<uint64_t>(part.kind), output);
    write_word((part.named ? kNamed : 0) | (part.drops_cr ? kDropsCr : 0) |
                   (facts[at].has_blank_line ? kHasBlankLine : 0),
               output);
    write_word(facts[at].lines, output);
    write_word(part.size, output);
    write_word(name.size(), output);
    output.write(name);
  }
  for (const ListPart& part : parts) output.write_range(*part.storage, part.begin, part.begin + part.size);
  output.write_range(index.storage(), index.begin(), index.begin() + index.size());
}

SavedList open_saved_list(const Storage& storage, const std::string& name) {
  TableCursor cursor(storage, name);
  SavedList list;
  const uint64_t part_count = cursor.word();
  list.index_size = cursor.word();
  for (uint64_t first_id = 0; list.parts.size() < part_count; first_id += list.facts.back().lines) {
    const auto kind = static_cast<ListPart::Kind>(cursor.word(static_cast<uint64_t>(ListPart::Kind::kFasta)));
    const uint64_t flags = cursor.word(kNamed | kDropsCr | kHasBlankLine);
    list.facts.push_back({first_id, cursor.word(UINT32_MAX - first_id), (flags & kHasBlankLine) != 0});
    const uint64_t size = cursor.word();
    list.parts.push_back({.name = cursor.text(),
                          .kind = kind,
                          .named = (flags & kNamed) != 0,
                          .drops_cr = (flags & kDropsCr) != 0,
                          .storage = &storage,
                          .size = size});
  }
  for (ListPart& part : list.parts) part.begin = cursor.skip(part.size);
  list.index_begin = cursor.skip(list.index_size);
  return list;
}

}  // namespace dmgrep
