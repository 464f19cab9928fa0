#pragma once

// The documents of --all-pairs.
//
// Comparing each document with every other takes quadratic time, and most pairs share nothing. But two that
// share a chunk also share a sample in every stretch of it (winnower.h). So:
//
// 1. Each document is read once. Its compared form and its samples go to temporary files.
// 2. Each sample that several documents have becomes a list of the cells where it occurs. The lists say both
//    which pairs can have a chunk, and where in the two documents it can lie.
// 3. PairFinder compares just those places with a suffix vector, so the result is exact.
//
// Under --ignore-common, a sample that too many documents have gets no list. The common text around it is cut
// out. What is left there is sampled again, at every stretch and by the whole of it, since a gram can be
// common though none of its stretches is. So no list has more than N documents.
//
// If the samples do not fit the budget, there are no lists, and each document is compared with all the later
// ones (stored_pairs.h). So it is under --max-gap too, as a chain need hold no sample.

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>

#include "io/spill_file.h"
#include "overlap/collection/common_text.h"
#include "overlap/collection/samples.h"
#include "overlap/index/keyed_lists.h"
#include "overlap/segments.h"

namespace dmgrep {

class CellMarks;

class Collection {
 public:
  static constexpr const char* kMemory = "--all-pairs";
  // Ends each list of cells.
  static constexpr uint32_t kNoCell = UINT32_MAX;
  // A document's cells begin at a multiple of this, so that a small table gives each cell's document.
  static constexpr uint32_t kCellsPerPage = 64;

  struct Member {
    uint64_t length = 0;  // what its share is a part of
    Range form;           // in the temporary file
    Range segments;       // in the list of all segments
    uint32_t first_cell = 0;
    uint64_t left_out = 0;  // by the templates

    uint32_t end_cell() const { return first_cell + (form.size() + kCellSize - 1) / kCellSize; }
  };

  // Documents are numbered from 0 to below `count`. One that is never added is like an empty one.
  // Those from `input_count` on are the archive of --against. `common` is null without --ignore-common.
  Collection(uint32_t count, uint32_t input_count, const ComparisonRules& rules, CommonText* common,
             Budget& budget);

  // Safe from any thread, and in any order. `samples` is the thread's room to work in.
  void add(uint32_t number, const Document& document, Array<Sample>& samples);
  // After the last add(), and before anything below.
  void finish();

  // Their templates include the common text, and segments and lengths are what those leave.
  const ComparisonRules& rules() const { return rules_; }
  uint32_t size() const { return members_.size(); }
  // The documents below this can be a pair's FILE, and any later document its OTHER.
  uint32_t input_count() const { return input_count_; }
  uint64_t possible_pairs() const {
    return uint64_t{input_count_} * size() - input_count_ * (uint64_t{input_count_} + 1) / 2;
  }
  const Member& member(uint32_t number) const { return members_[number]; }
  std::span<const Range> segments(uint32_t number) const {
    return {segments_.data() + members_[number].segments.begin, members_[number].segments.size()};
  }
  // All of them, where the members say.
  StoredText forms() const { return {{{}, forms_.size()}, &forms_}; }
  void read(uint32_t number, Range range, char* out) const {
    forms_.read_at(members_[number].form.begin + range.begin, {out, range.size()});
  }
  // Replaces `text` with the ranges, which are in order, laid end to end.
  void read(uint32_t number, std::span<const Range> ranges, Array<char>& text) const;

  // What follows needs this.
  bool has_lists() const { return has_lists_; }
  // Cells are numbered through all the documents, in order.
  uint64_t cell_count() const { return owners_.size() * kCellsPerPage; }
  uint32_t owner(uint32_t cell) const { return owners_[cell / kCellsPerPage]; }
  // One for each sample that an input shares with a later document.
  std::span<const uint32_t> lists_of(uint32_t number) const { return lists_[number]; }
  // The cells that have that sample, in order: the document's own, then later ones, then kNoCell.
  const uint32_t* cells(uint32_t list) const { return &cells_[list]; }

 private:
  // Under --fasta, `text` comes once for each strand, as the document has it and `reversed`.
  using PartVisitor = FunctionRef<void(uint32_t number, Range range, std::string_view text, bool reversed)>;

  static uint32_t pages_for(const Member& member);
  void try_sampling(FunctionRef<void()> step);
  void make_lists();
  Array<uint32_t> renumber_pages();
  void add_list(std::span<uint32_t> cells);
  uint32_t count_owners(std::span<const uint32_t> cells) const;
  void visit_marked(const CellMarks& marks, PartVisitor visit) const;
  void cut_common_text(const CellMarks& frequent);
  void sample_every_stretch(const CellMarks& frequent);
  void index_lists_by_document();

  uint32_t input_count_;
  ComparisonRules rules_;
  CommonText* common_;
  Budget& budget_;
  std::mutex mutex_;
  Array<Member> members_;
  Array<Range> segments_{budget_, kMemory};
  Reservation form_memory_;
  SpillFile forms_{form_memory_.bytes()};
  std::optional<SampleStore> samples_;
  uint64_t page_count_ = 0;
  std::atomic<bool> has_lists_ = common_ != nullptr || !rules_.max_gap;

  Array<uint32_t> owners_{budget_, kMemory};
  Array<uint32_t> cells_{budget_, kMemory};
  KeyedLists<uint32_t> lists_;
};

}  // namespace dmgrep
