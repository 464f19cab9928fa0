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
      form_memory_(budget, buffer_bytes(budget), kMemory) {
  try_sampling([&] { samples_.emplace(buffer_bytes(budget), budget); });
}

// Only --ignore-common cannot do without.
void Collection::try_sampling(FunctionRef<void()> step) {
  try {
    if (has_lists_) step();
  } catch (const BudgetExceeded&) {
    if (common_ != nullptr) throw;
    has_lists_ = false;
  }
}

uint32_t Collection::pages_for(const Member& member) {
  constexpr uint64_t kPageSize = kCellsPerPage * kCellSize;
  return (member.form.size() + kPageSize - 1) / kPageSize;
}

void Collection::add(uint32_t number, const Document& document, Array<Sample>& samples) {
  const StoredText form = document.stored_form();
  const Range whole{0, form.end()};
  const Segments segments = cut_segments(form, whole, rules_, budget_);
  ComparisonRules sampling = rules_;
  if (common_ != nullptr && rules_.form.sequences) sampling.strands = Strands::kBoth;  // as for templates
  try_sampling([&] { take_samples(form, segments.ranges, sampling, samples, budget_); });
  if (!has_lists_) samples.release();

  const std::lock_guard lock(mutex_);
  const Member member{.length = document.length() - segments.left_out,
                      .form = {forms_.size(), forms_.size() + whole.size()},
                      .segments = {segments_.size(), segments_.size() + segments.ranges.size()},
                      .first_cell = static_cast<uint32_t>(page_count_ * kCellsPerPage),
                      .left_out = segments.left_out};
  check_count((page_count_ + pages_for(member)) * kCellsPerPage);
  segments_.append(segments.ranges);
  if (!form.holds(whole))
    visit_blocks(*form.storage, {0, form.held.offset}, [&](std::string_view block) { forms_.append(block); });
  forms_.append(form.held.bytes);
  if (has_lists_) samples_->add(samples, member.first_cell);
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
  try_sampling([this] { make_lists(); });
  if (has_lists_ && !rules_.max_gap) return;
  has_lists_ = false;
  samples_.reset();
  owners_.release();
  cells_.release();
  lists_ = {};
}

void Collection::make_lists() {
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
    if (!rules_.max_gap) sample_every_stretch(*frequent);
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
  for (Member& member : members_) {
    const Segments cut = cut_segments(forms(), member.form, rules_, budget_);
    member.length -= cut.left_out - std::exchange(member.left_out, cut.left_out);
    member.segments = {segments_.size(), segments_.size() + cut.ranges.size()};
    segments_.append(cut.ranges);
  }
}

void Collection::sample_every_stretch(const CellMarks& frequent) {
  SampleStore store(buffer_bytes(budget_), budget_);
  const StretchHash hashes(rules_.min_length);
  const auto no_prefetch = [](uint64_t /*hash*/) {};
  visit_marked(frequent, [&](uint32_t number, Range range, std::string_view text, bool reversed) {
    hashes.visit_all(text, no_prefetch, [&](size_t start, uint64_t hash) {
      const uint64_t place = reversed ? range.end - start - rules_.min_length : range.begin + start;
      const Sample sample = Sample::of(hash, place / kCellSize);
      store.add({&sample, 1}, members_[number].first_cell);
    });
  });
  store.visit_recurring([this](std::span<uint32_t> cells) { add_list(cells); });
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
