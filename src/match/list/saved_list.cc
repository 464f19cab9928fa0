// A list as a saved dictionary holds it. Numbers take 8 bytes, the lowest first.
//
//   the number of parts, and the size of the index
//   for each part: its kind, its flags, its lines, the size of its text, the size of its name, and its name
//   the text of each part
//   the index: pairs of an id and that line's offset in its part

#include <bit>
#include <climits>

#include "match/pattern_list.h"
#include "match/tables.h"

namespace dmgrep {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr uint64_t kNamed = 1;
constexpr uint64_t kDropsCr = 2;
constexpr uint64_t kHasBlankLine = 4;

}  // namespace

void PatternList::save(Output& output) const {
  const std::vector<PartFacts>& known = facts();
  const Storage& entries = index().entries();
  write_value<uint64_t>(output, parts_.size());
  write_value(output, entries.size());
  for (size_t at = 0; at < parts_.size(); ++at) {
    const ListPart& part = parts_[at];
    write_value(output, static_cast<uint64_t>(part.kind));
    write_value(output, (part.named ? kNamed : 0) | (part.drops_cr ? kDropsCr : 0) |
                            (known[at].has_blank_line ? kHasBlankLine : 0));
    write_value(output, known[at].lines);
    write_value(output, part.size);
    write_array(output, std::string_view(part.name).substr(0, PATH_MAX));
  }
  for (const ListPart& part : parts_) output.write_range(*part.storage, part.begin, part.begin + part.size);
  output.write_range(entries, 0, entries.size());
}

// Reads only the table of parts.
void PatternList::open_saved(const Storage& saved, const std::string& name) try {
  TableReader tables(saved, budget_);
  const uint64_t part_count = tables.value();
  const uint64_t index_size = tables.value();
  for (uint64_t first_id = 0; parts_.size() < part_count; first_id += facts_.back().lines) {
    const auto kind =
        static_cast<ListPart::Kind>(tables.number_up_to(static_cast<uint64_t>(ListPart::Kind::kFasta)));
    const uint64_t flags = tables.number_up_to(kNamed | kDropsCr | kHasBlankLine);
    facts_.push_back({first_id, tables.number_up_to(UINT32_MAX - first_id), (flags & kHasBlankLine) != 0});
    const uint64_t size = tables.value();
    parts_.push_back({.name = tables.text(PATH_MAX),
                      .kind = kind,
                      .named = (flags & kNamed) != 0,
                      .drops_cr = (flags & kDropsCr) != 0,
                      .storage = &saved,
                      .size = size});
  }
  for (ListPart& part : parts_) part.begin = tables.skip(part.size);
  const uint64_t index_begin = tables.skip(index_size);
  indexing_.run([&] { index_.emplace(Slice(saved, index_begin, index_begin + index_size)); });
  has_facts_ = true;
} catch (const UnusableTables&) {
  throw Error(name, "the saved list is damaged");
}

}  // namespace dmgrep
