#include "match/pattern_list.h"

#include <algorithm>

#include "match/list/list_notes.h"

namespace dmgrep {
namespace {

// A list up to this size has its labels cached at their first use, as indexing it would cost as much.
constexpr uint64_t kSmallListBytes = 4 * kMiB;
// A larger one, or a saved one, waits until reading labels back has cost about as much as caching them would.
constexpr uint64_t kBytesCachedPerLookup = 2 * kKiB;

}  // namespace

PatternList::PatternList(const std::vector<PatternArgument>& arguments, const ListOptions& options,
                         const InputOptions& input, Budget& budget)
    : budget_(budget),
      keeps_blank_lines_(options.keep_blank_lines),
      checks_utf8_(options.utf8 && !input.binary),
      watches_form_(!input.binary && !options.fasta && !options.ids) {
  open_arguments(arguments, options, input);
  measure();
  if (text_bytes_ <= kSmallListBytes) lookups_before_caching_ = 0;
}

PatternList::PatternList(const Storage& saved, const std::string& name, const ListOptions& options,
                         Budget& budget)
    : budget_(budget), keeps_blank_lines_(options.keep_blank_lines) {
  open_saved(saved, name);
  measure();
}

// The first reading gathers the facts on its way.
void PatternList::read_column(ListColumn column, KeyVisitor visit) const {
  const bool is_first = !has_facts_.load(std::memory_order_acquire);
  std::vector<PartFacts> facts;
  std::vector<Diagnostic> notes;
  uint64_t first_id = 0;
  for (const ListPart& part : parts_) {
    PartReader reader(part, first_id);
    ListNotes watcher(part, first_id);
    if (is_first && checks_utf8_ && part.kind == ListPart::Kind::kLines) reader.check_utf8();
    const uint64_t id_limit = is_first ? UINT64_MAX : first_id + facts_[facts.size()].lines;
    for (std::span<KeyPiece> batch; !(batch = reader.next(column)).empty();) {
      if (index_of(batch.back().pattern) >= id_limit) break;
      if (is_first && watches_form_ && column == ListColumn::kPatterns) watcher.look_at(batch);
      visit(batch);
    }
    if (!is_first && reader.next_id() != id_limit) {
      throw Error(part.name, "the list has changed while in use");
    }
    if (is_first) watcher.conclude(reader, notes);
    facts.push_back({first_id, reader.next_id() - first_id, reader.saw_blank_line() && !part.is_trimmed});
    first_id = reader.next_id();
  }
  if (!is_first) return;
  const std::lock_guard lock(publishing_);
  if (has_facts_) return;
  facts_ = std::move(facts);
  has_facts_.store(true, std::memory_order_release);
  for (const Diagnostic& diagnostic : notes) note(diagnostic.message, diagnostic.cause);
}

uint32_t PatternList::size() const {
  return facts().empty() ? 0 : facts_.back().first_id + facts_.back().lines;
}

bool PatternList::has_empty_pattern() const {
  for (size_t at = 0; at < parts_.size(); ++at) {
    if (parts_[at].kind == ListPart::Kind::kArguments) {
      PartReader reader(parts_[at], 0);
      while (!reader.next_lines().empty()) continue;
      if (reader.saw_blank_line()) return true;
    } else if (keeps_blank_lines_ && facts()[at].has_blank_line) {
      return true;
    }
  }
  return false;
}

void PatternList::note_if_tables() const {
  if (watches_form_) std::ranges::for_each(parts_, note_if_table);
}

void PatternList::visit_pattern(PatternId id, TextVisitor visit) const {
  if (!has_names_) return visit_label(id, visit);
  read_back(id, ListColumn::kPatterns, visit);
}

void PatternList::visit_label(PatternId id, TextVisitor visit) const {
  if (!has_cache_.load(std::memory_order_acquire)) {
    if (lookups_.fetch_add(1, std::memory_order_relaxed) >= lookups_before_caching_) {
      caching_.run([this] { cache_labels(); });
    }
    if (!has_cache_.load(std::memory_order_acquire)) return read_back(id, ListColumn::kLabels, visit);
  }
  if (index_of(id) + size_t{1} >= cache_.starts.size()) return;
  const uint32_t* start = &cache_.starts[index_of(id)];
  if (start[0] != start[1]) visit({&cache_.text[start[0]], start[1] - start[0]});
}

void PatternList::read_back(PatternId id, ListColumn column, TextVisitor visit) const {
  if (index_of(id) >= size()) return;
  const size_t part = part_of(id);
  const std::optional<LinePlace> from = index().find(index_of(id), size());
  if (!from || from->id < facts_[part].first_id) return;
  PartReader reader(parts_[part], facts_[part].first_id, *from, 2 * LineIndex::kSpacing);
  for (std::span<KeyPiece> batch; !(batch = reader.next(column)).empty();) {
    for (const KeyPiece& piece : batch) {
      if (piece.pattern == id) visit(piece.bytes);
      if (piece.pattern >= id && piece.last) return;
    }
  }
}

std::string PatternList::origin(PatternId id) const {
  const size_t part = part_of(id);
  return parts_[part].origin(index_of(id), facts_[part].first_id);
}

void PatternList::measure() {
  for (const ListPart& part : parts_) {
    text_bytes_ += part.size;
    has_names_ |= part.named;
  }
  lookups_before_caching_ = text_bytes_ / kBytesCachedPerLookup;
}

const std::vector<PartFacts>& PatternList::facts() const {
  if (!has_facts_.load(std::memory_order_acquire)) read([](auto /*batch*/) {});
  return facts_;
}

size_t PatternList::part_of(PatternId id) const {
  return std::ranges::upper_bound(facts(), index_of(id), {}, &PartFacts::first_id) - facts().begin() - 1;
}

const LineIndex& PatternList::index() const {
  indexing_.run([this] { index_.emplace(parts_, budget_); });
  return *index_;
}

void PatternList::cache_labels() const {
  const uint64_t room = std::min<uint64_t>(budget_.available() / 4, UINT32_MAX);
  const uint64_t start_bytes = (size() + uint64_t{1}) * sizeof(uint32_t);
  uint64_t most_text = has_names_ ? 0 : text_bytes_;
  const auto add_sizes = [&most_text](std::span<const KeyPiece> labels) {
    for (const KeyPiece& label : labels) most_text += label.bytes.size();
  };
  if (has_names_) read_labels(add_sizes);
  if (start_bytes + most_text > room) return;
  try {
    LabelCache cache{{budget_, "labels"}, {budget_, "labels"}};
    cache.text.reserve(most_text);
    cache.starts.reserve(size() + size_t{1});
    const auto start_ids_below = [&cache](size_t limit) {
      while (cache.starts.size() < limit) cache.starts.push_back(cache.text.size());
    };
    read_labels([&](std::span<const KeyPiece> labels) {
      for (const KeyPiece& label : labels) {
        start_ids_below(index_of(label.pattern) + size_t{1});
        cache.text.append(label.bytes);
      }
    });
    start_ids_below(size() + size_t{1});
    cache_ = std::move(cache);
    has_cache_.store(true, std::memory_order_release);
  } catch (const BudgetExceeded&) {
    return;  // another thread took the room; labels are still read back
  }
}

}  // namespace dmgrep
