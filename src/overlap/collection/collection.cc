#include "overlap/collection/collection.h"

#include <algorithm>
#include <array>

#include "overlap/collection/cell_marks.h"
#include "overlap/collection/stretch_hash.h"

namespace dmgrep {
namespace {

// A small collection never touches the disk; a large one gains little from larger buffers. This and the
// sixteenth are round choices, not measured.
constexpr uint64_t kMostBufferBytes = 8 * kMiB;
constexpr size_t kReadingBlock = 64 * kKiB;

uint64_t buffer_bytes(const Budget& budget) { return std::min(budget.available() / 16, kMostBufferBytes); }

void check_count(uint64_t count) {
  if (count >= Collection::kNoCell) throw Error("the collection is too large for --all-pairs");
}

}  // namespace

Collection::Collection(uint32_t count, uint32_t input_count, const ComparisonRules& rules, CommonText* common,
                       Budget& budget)
    : input_count_(input_count),
      rules_(rules),
      common_(common),
      budget_(budget),
      members_(budget, kMemory, count),
      form_memory_(budget, buffer_bytes(budget), kMemory),
      samples_(std::in_place, buffer_bytes(budget), budget) {}

uint32_t Collection::pages_for(const Member& member) {
  constexpr uint64_t kPageSize = kCellsPerPage * kCellSize;
  return (member.form.size() + kPageSize - 1) / kPageSize;
}

void Collection::add(uint32_t number, const Document& document, Array<Sample>& samples) {
  const std::string_view form = document.form().bytes;
  const Segments segments = cut_segments(document, rules_, budget_);
  ComparisonRules sampling = rules_;
  if (common_ != nullptr && rules_.form.sequences) sampling.strands = Strands::kBoth;  // as for templates
  take_samples(document.form(), segments.ranges, sampling, samples, budget_);

  const std::lock_guard lock(mutex_);
  const Member member{.length = segments.length,
                      .form = {forms_.size(), forms_.size() + form.size()},
                      .segments = {segments_.size(), segments_.size() + segments.ranges.size()},
                      .first_cell = static_cast<uint32_t>(page_count_ * kCellsPerPage),
                      .records = static_cast<uint32_t>(document.record_count())};
  check_count((page_count_ + pages_for(member)) * kCellsPerPage);
  segments_.append(segments.ranges);
  forms_.append(form);
  samples_->add(samples, member.first_cell);
  page_count_ += pages_for(member);
  members_[number] = member;
}

// Ranges that lie close together are read in one call to the system.
void Collection::read(uint32_t number, std::span<const Range> ranges, Array<char>& text) const {
  text.resize(total_size(ranges));
  char* out = text.data();
  std::array<char, 8 * kKiB> block;
  while (!ranges.empty()) {
    const uint64_t begin = ranges.front().begin;
    size_t count = 1;
    while (count < ranges.size() && ranges[count].end - begin <= block.size()) ++count;
    if (count == 1) {
      read(number, ranges.front(), out);
      out += ranges.front().size();
    } else {
      read(number, {begin, ranges[count - 1].end}, block.data());
      for (const Range& range : ranges.first(count))
        out = std::copy_n(&block[range.begin - begin], range.size(), out);
    }
    ranges = ranges.subspan(count);
  }
}

void Collection::finish() {
  const Array<uint32_t> new_pages = renumber_pages();
  std::optional<CellMarks> frequent;
  samples_->visit_recurring([&](std::span<uint32_t> cells) {
    for (uint32_t& cell : cells)
      cell = new_pages[cell / kCellsPerPage] * kCellsPerPage + cell % kCellsPerPage;
    std::ranges::sort(cells);
    if (common_ == nullptr || count_owners(cells) <= common_->limit()) return add_list(cells);
    if (!frequent) frequent.emplace(*this, budget_);
    for (const uint32_t cell : cells) frequent->mark(cell);
  });
  samples_.reset();
  if (frequent) {
    cut_common_text(*frequent);
    sample_every_stretch(*frequent);
  }
  cells_.shrink_to_fit();
  index_lists_by_document();
}

// Threads add documents in any order. Returns the place that each page has in the right one.
Array<uint32_t> Collection::renumber_pages() {
  Array<uint32_t> new_pages(budget_, kMemory, page_count_);
  owners_.resize(page_count_);
  uint32_t page = 0;
  for (uint32_t number = 0; number < size(); ++number) {
    Member& member = members_[number];
    const uint32_t old_page = std::exchange(member.first_cell, page * kCellsPerPage) / kCellsPerPage;
    for (uint32_t i = 0; i < pages_for(member); ++i, ++page) {
      new_pages[old_page + i] = page;
      owners_[page] = number;
    }
  }
  return new_pages;
}

// `cells` are sorted.
void Collection::add_list(std::span<uint32_t> cells) {
  const uint32_t first = owner(cells.front());
  if (first >= input_count_ || first == owner(cells.back())) return;
  cells_.append({cells.begin(), std::unique(cells.begin(), cells.end())});
  cells_.push_back(kNoCell);
  check_count(cells_.size());
}

uint32_t Collection::count_owners(std::span<const uint32_t> cells) const {
  uint32_t count = 1;
  for (size_t at = 1; at < cells.size(); ++at) count += owner(cells[at]) != owner(cells[at - 1]);
  return count;
}

void Collection::visit_marked(const CellMarks& marks, PartVisitor visit) const {
  Array<Range> ranges(budget_, kMemory);
  Array<char> text(budget_, kMemory);
  Array<char> reversed(budget_, kMemory);
  for (uint32_t number = 0; number < size(); ++number) {
    marks.list_ranges(number, ranges);
    read(number, ranges, text);
    const char* next = text.data();
    for (const Range& range : ranges) {
      const std::string_view part(std::exchange(next, next + range.size()), range.size());
      visit(number, range, part, false);
      if (!rules_.form.sequences) continue;
      reversed.reserve(range.size());
      reverse_complement_bases(part, reversed.data());
      visit(number, range, {reversed.data(), range.size()}, true);
    }
  }
}

void Collection::cut_common_text(const CellMarks& frequent) {
  uint64_t bytes = 0;
  Array<Range> ranges(budget_, kMemory);
  for (uint32_t number = 0; number < size(); ++number) {
    frequent.list_ranges(number, ranges);
    bytes += total_size(ranges) * (rules_.form.sequences ? 2 : 1);
  }
  const auto texts = [&](auto visit) {
    visit_marked(frequent, [&](uint32_t number, Range /*range*/, std::string_view text, bool /*reversed*/) {
      visit(number, text);
    });
  };
  common_->find(texts, bytes, rules_);
  if (common_->templates() == nullptr) return;
  rules_.templates = common_->templates();

  segments_.clear();
  Document document(Document::Detail::kForm, budget_);
  Array<char> block(kReadingBlock);
  for (uint32_t number = 0; number < size(); ++number) {
    Member& member = members_[number];
    document.clear();
    for (uint64_t at = 0; at < member.form.size(); at += block.size()) {
      const Range range{at, std::min(at + block.size(), member.form.size())};
      read(number, range, block.data());
      document.append_form({block.data(), range.size()});
    }
    // One record can stand for all, as the byte after each ends a segment too.
    if (member.records != 0) document.add_record("", {0, member.form.size()});
    const Segments cut = cut_segments(document, rules_, budget_);
    member.length = cut.length - member.records;
    member.segments = {segments_.size(), segments_.size() + cut.ranges.size()};
    segments_.append(cut.ranges);
  }
}

void Collection::sample_every_stretch(const CellMarks& frequent) {
  SampleStore store(buffer_bytes(budget_), budget_);
  const StretchHash hashes(rules_.min_length);
  const auto nothing_ahead = [&store](uint64_t /*hash*/) { return &store; };
  uint64_t count = 0;
  visit_marked(frequent, [&](uint32_t number, Range range, std::string_view text, bool reversed) {
    count += text.size() - rules_.min_length + 1;
    hashes.visit_all(text, nothing_ahead, [&](size_t start, uint64_t hash) {
      const uint64_t place = reversed ? range.end - start - rules_.min_length : range.begin + start;
      const Sample sample = Sample::of(hash, place / kCellSize);
      store.add({&sample, 1}, members_[number].first_cell);
    });
  });
  // The stretches that start in one cell mostly have the same list, which is needed once. Each slot has the
  // latest list whose cells lead there.
  Array<uint32_t> latest(budget_, kMemory, std::min(count / 16, budget_.available() / 32) + 1);
  store.visit_recurring([&](std::span<uint32_t> cells) {
    const uint32_t list = cells_.size();
    add_list(cells);
    if (cells_.size() == list) return;
    uint32_t& earlier = latest[(cells.front() * uint64_t{31} + cells_[cells_.size() - 2]) % latest.size()];
    if (earlier < list && std::equal(cells_.begin() + list, cells_.end(), &cells_[earlier])) {
      cells_.resize(list);
    } else {
      earlier = list;
    }
  });
}

void Collection::index_lists_by_document() {
  // A document's list starts at its first cell, if a later document's cells follow.
  const auto visit_lists = [this](auto visit) {
    for (uint32_t first = 0, at = 0; at < cells_.size(); ++at) {
      if (cells_[at] == kNoCell) {
        first = at + 1;
      } else if (owner(cells_[at]) != owner(cells_[first])) {
        if (owner(cells_[first]) < input_count_) visit(owner(cells_[first]), first);
        first = at;
      }
    }
  };
  lists_ = {size(), budget_, kMemory, visit_lists};
}

}  // namespace dmgrep
