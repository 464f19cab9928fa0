#include "search/text/backlog.h"

#include <algorithm>

namespace dmgrep {
namespace {

constexpr size_t kPageSize = 32 * kKiB;

}  // namespace

Backlog::Backlog(size_t lookbehind, uint64_t memory, Budget& budget)
    : lookbehind_(lookbehind), memory_(memory), budget_(budget) {}

void Backlog::open(Input& input) {
  input_ = &input;
  kept_ = SpillQueue();
  reservation_ = {};
  page_.clear();
}

void Backlog::keep_from(uint64_t offset) {
  if (input_->is_plain_file()) return;
  if (block_.end() - offset <= lookbehind_) return kept_.restart(offset);
  if (reservation_.bytes() == 0 && offset >= kept_.size()) take_memory();
  kept_.drop_before(offset);
  kept_.append(block_.slice(kept_.size(), block_.end()).view());
}

// Not before it is needed, so that a decompressor has had the first pick.
void Backlog::take_memory() {
  try {
    reservation_ = Reservation(budget_, memory_, "long lines");
  } catch (const BudgetExceeded&) {
    return;
  }
  kept_ = SpillQueue(SpillFile::kDefaultBufferSize + memory_ / 2);
}

std::string_view Backlog::some_at(uint64_t offset) {
  if (offset < block_.end()) {
    if (const std::optional<std::string_view> rest = view(offset, block_.end())) return *rest;
  }
  if (offset - page_offset_ >= page_.size()) {
    page_.resize(kPageSize);
    page_.resize(input_->is_plain_file() ? input_->read_at(offset, page_) : kept_.read_at(offset, page_));
    page_offset_ = offset;
    if (page_.empty()) throw InputError(input_->name(), "the file changed while it was being read");
  }
  return std::string_view(page_.data(), page_.size()).substr(offset - page_offset_);
}

void Backlog::visit(uint64_t begin, uint64_t end, TextVisitor visit) {
  while (begin < end) {
    const std::string_view piece = some_at(begin).substr(0, end - begin);
    visit(piece);
    begin += piece.size();
  }
}

}  // namespace dmgrep
