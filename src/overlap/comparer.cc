#include "overlap/comparer.h"

#include "base/unicode.h"
#include "overlap/memory_needs.h"
#include "overlap/segments.h"

namespace dmgrep {
namespace {

// A longer run of letters is cut like any other text, which keeps trimming quick. A round choice.
constexpr size_t kLongestWord = 256;

// The part of a chunk, counted from its start, that is whole words in both forms. Where there is no whole
// word, that is whole characters; and failing that too, all of it.
Range whole_words(const Chunk& chunk, TextSlice file, TextSlice other) {
  const std::string_view text = other.view(chunk.in_other());
  const auto both_have_space = [&](int64_t at) {
    return *file.at(chunk.file_begin + at) == ' ' && *other.at(chunk.other_begin + at) == ' ';
  };
  size_t begin = text.starts_with(' ') ? 1 : 0;
  size_t end = text.size() - (text.ends_with(' ') ? 1 : 0);
  if (begin >= end) return {0, text.size()};

  Range words{begin, end};
  if (begin == 0 && !both_have_space(-1)) {
    const size_t space = text.substr(0, kLongestWord).find(' ');
    if (space != std::string_view::npos) words.begin = space + 1;
  }
  if (end == text.size() && !both_have_space(static_cast<int64_t>(end))) {
    const size_t tail = end - std::min(end, kLongestWord);
    const size_t space = text.substr(tail).rfind(' ');
    if (space != std::string_view::npos) words.end = tail + space;
  }
  if (words.begin < words.end) {
    begin = words.begin;
    end = words.end;
  }
  while (begin < end && is_utf8_continuation(text[begin])) ++begin;
  end -= unfinished_character_length(text.substr(begin, end - begin));
  return begin < end ? Range{begin, end} : Range{0, text.size()};
}

ChunkPlace place_in_record(std::string_view name, const Document& document, Range range) {
  const Document::SequenceRecord record = document.record_at(range.begin);
  const uint64_t start = range.begin - record.letters.begin;
  return {.file = name,
          .start = start,
          .end = start + range.size() - 1,
          .record = record.name,
          .record_length = record.letters.size()};
}

ChunkPlace place_in_text(std::string_view name, const Document& document, uint64_t chunk_begin, Range part) {
  const Range original = document.original_range({chunk_begin + part.begin, chunk_begin + part.end});
  const uint64_t last = original.end - 1;
  return {name, original.begin, last, document.line_at(original.begin), document.line_at(last)};
}

}  // namespace

// One comparison: the other document is cut into segments, and those are scanned for chunks.
class Comparer::Comparison {
 public:
  Comparison(Comparer& comparer, const Document& other, Sink sink)
      : comparer_(comparer), other_(other), sink_(sink) {
    comparer.counter_.reset();
  }

  // Returns whether more is wanted.
  bool advance(bool last) {
    cutter_.cut(other_, last, [this](Range segment, bool complete) { scan(segment, complete); });
    return wanted_ && !last;
  }

  // A chunk that reaches the damage may not end there, so it is left out.
  void advance_to_damage() {
    damage_ = other_.form().end();
    advance(true);
  }

  uint64_t needed_from() const {
    if (file_.rules().form.sequences) return std::min(cutter_.done(), other_.form().end());
    uint64_t from = cutter_.done();
    if (in_segment_) {
      from = other_.detail() == Document::Detail::kForm ? scanner_.reading_from() : scanner_.pending_from();
    }
    return from - std::min<uint64_t>(from, 1);  // whole_words() looks one byte back
  }

  Shares shares() { return comparer_.counter_.shares(file_.length(), cutter_.length()); }

 private:
  void scan(Range segment, bool complete) {
    const auto take = [this](const Chunk& chunk) { report(chunk); };
    const ComparisonRules& rules = file_.rules();
    if (rules.form.sequences) {
      return find_chunks(file_.index(), rules.min_length, other_.form(), segment, rules.strands,
                         comparer_.budget_, take);
    }
    if (!std::exchange(in_segment_, !complete)) scanner_.restart(segment.begin);
    scanner_.scan(other_.form().until(segment.end), complete, take);
  }

  void report(Chunk chunk) {
    if (!wanted_ || chunk.in_other().end == damage_) return;
    comparer_.counter_.add(chunk);
    if (file_.occurrences() == nullptr) {
      wanted_ = sink_(chunk, other_);
      return;
    }
    file_.occurrences()->find(chunk, comparer_.occurrences_);
    for (const uint32_t begin : comparer_.occurrences_) {
      chunk.file_begin = begin;
      wanted_ = wanted_ && sink_(chunk, other_);
    }
  }

  Comparer& comparer_;
  const IndexedFile& file_ = comparer_.file_;
  const Document& other_;
  Sink sink_;
  SegmentCutter cutter_{file_.rules(), comparer_.budget_};
  ChunkScanner scanner_{file_.index(), file_.rules().min_length};
  uint64_t damage_ = UINT64_MAX;
  bool in_segment_ = false;
  bool wanted_ = true;
};

Comparer::Comparer(const IndexedFile& file, Budget& budget)
    : file_(file), budget_(budget), counter_(file.repeats(), budget), occurrences_(budget, "--all") {}

Shares Comparer::compare(Source& other, const std::string& name, Document::Detail detail, Sink sink) {
  Document document(detail, budget_);
  Comparison comparison(*this, document, sink);
  try {
    read_document(other, name, file_.rules().form, document, [&](bool last) {
      const bool wants_more = comparison.advance(last);
      if (wants_more) document.release_before(comparison.needed_from());
      return wants_more;
    });
  } catch (const BudgetExceeded&) {
    refuse(other, name, document);
  } catch (const InputError&) {
    if (file_.rules().form.sequences) comparison.advance_to_damage();
    throw;
  }
  return comparison.shares();
}

Shares Comparer::compare(const Document& other, Sink sink) {
  Comparison comparison(*this, other, sink);
  comparison.advance(true);
  return comparison.shares();
}

// A record or the ignored lines may run to the end of the file, but no chunk is longer than the indexed one.
void Comparer::refuse(Source& other, const std::string& name, const Document& document) const {
  const FormRules& rules = file_.rules().form;
  const bool ignores_lines = rules.ignored_lines != nullptr;
  const uint64_t longest =
      rules.sequences || ignores_lines ? Budget::kUnlimited : file_.document().original_size();
  const uint64_t held_line = ignores_lines ? budget_.limit() : 0;  // at most
  const uint64_t rest = held_line + std::min(count_remaining(other, longest), longest);
  const uint64_t ordinary = rest + detail_bytes_to_ask(rest, document.detail(), rules);
  // What is held may have more lines or words than ordinary text, and then so may the rest.
  const uint64_t more = std::max(ordinary, rest * document.bytes_per_form_byte());
  const uint64_t elsewhere = budget_.limit() - document.bytes();
  const uint64_t needed = elsewhere + with_growth_room(document.bytes() + more) + kFixedComparisonBytes;
  throw InputError::refusal(name, BudgetExceeded("comparing it", needed).what());
}

ChunkRow describe_chunk(const Chunk& chunk, const IndexedFile& file, const Document& other,
                        std::string_view other_name) {
  ChunkRow row;
  row.length = chunk.length;
  row.reverse = chunk.reverse;
  if (file.rules().form.sequences) {
    row.in_file = place_in_record(file.name(), file.document(), chunk.in_file());
    row.in_other = place_in_record(other_name, other, chunk.in_other());
    return row;
  }
  const Range part = file.rules().form.words ? whole_words(chunk, file.document().form(), other.form())
                                             : Range{0, chunk.length};
  row.in_file = place_in_text(file.name(), file.document(), chunk.file_begin, part);
  row.in_other = place_in_text(other_name, other, chunk.other_begin, part);
  if (other.detail() == Document::Detail::kOriginal) {
    row.text = other.original().view({row.in_other.start, row.in_other.end + 1});
  }
  return row;
}

}  // namespace dmgrep
