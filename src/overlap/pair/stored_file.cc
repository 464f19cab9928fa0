#include "overlap/pair/stored_file.h"

#include <vector>

#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// The parts of the budget that each may keep in memory. Round choices: the index needs the most.
constexpr uint64_t kFileDivisor = 2;
constexpr uint64_t kOthersDivisor = 8;
constexpr uint64_t kSegmentsDivisor = 32;

}  // namespace

StoredFile::StoredFile(Source& source, std::string name, uint64_t size, const ComparisonRules& rules,
                       Document::Detail detail, Budget& budget)
    : name_(std::move(name)),
      rules_(rules),
      document_(detail, budget, budget.available() / kFileDivisor),
      segments_(budget, budget.available() / kSegmentsDivisor) {
  SegmentCutter cutter(rules, budget);
  document_.expect_form(size);
  read_document(source, name_, rules.form, document_, [&](bool last) {
    cutter.cut(document_.stored_form(), document_.form().end(), last, [&](Range segment, bool complete) {
      if (complete) segments_.add(segment, rules.min_length);
    });
    return true;
  });
  length_ = document_.length() - cutter.bytes_left_out();
  document_.shrink();
  segments_.shrink();
}

StoredOthers::StoredOthers(uint64_t count, uint64_t size, const ComparisonRules& rules, Budget& budget)
    : rules_(rules),
      budget_(budget),
      extents_(budget, "the list of files", count),
      members_(budget, "the list of files", count),
      are_damaged_(budget, "the list of files", count),
      forms_(budget, memory_within(budget)),
      segments_(budget, budget.available() / kSegmentsDivisor) {
  forms_.expect(size);
}

uint64_t StoredOthers::memory_within(const Budget& budget) { return budget.available() / kOthersDivisor; }

void StoredOthers::add(uint64_t number, Source& source, const std::string& name) {
  const uint64_t begin = forms_.end();
  Member member{.is_added = true};
  CountedSource counted(source);
  Document document(Document::Detail::kForm, budget_, memory_within(budget_));
  SegmentCutter cutter(rules_, budget_, begin);
  Range open;  // a segment that may still grow
  const auto take_form = [&](bool last) {
    const Range fresh{forms_.end() - begin, document.form().end()};
    forms_.append(StrandReader({document.stored_form(), fresh}, budget_).read(fresh).bytes);
    document.release_before(fresh.end);
    cutter.cut(forms_.text(), forms_.end(), last, [&](Range segment, bool complete) {
      if (complete) segments_.add(segment, rules_.min_length);
      open = complete ? Range{} : segment;
    });
    return true;
  };
  std::vector<Diagnostic> notes;
  try {
    const NoteCollector collector(notes);
    read_document(counted, name, rules_.form, document, take_form);
    member.is_uneventful = notes.empty();
  } catch (const InputError&) {
    if (rules_.form.sequences) take_form(true);
    segments_.add(open, rules_.min_length);
    member.damage = (rules_.form.sequences ? forms_.end() : std::max(open.end, begin)) - begin;
  } catch (const BudgetExceeded& failure) {
    member.memory_needed = failure.needed();
  }
  are_damaged_[number] = member.damage != UINT64_MAX || member.memory_needed != 0;
  member.bytes_read = counted.count();
  member.length = document.length() - cutter.bytes_left_out();
  members_[number] = member;
  extents_[number] = {begin, forms_.end()};
}

void StoredOthers::finish(bool moves_to_disk) {
  uint64_t end = 0;
  for (Range& extent : extents_) {
    if (extent.empty()) extent = {end, end};
    end = extent.end;
  }
  forms_.shrink(moves_to_disk);
  segments_.shrink();
}

}  // namespace dmgrep
