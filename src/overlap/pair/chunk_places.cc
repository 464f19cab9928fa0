#include "overlap/pair/chunk_places.h"

#include "base/unicode.h"

namespace dmgrep {
namespace {

// A longer run of letters is cut like any other text, which keeps trimming quick. A round choice.
constexpr size_t kLongestWord = 256;

struct WordEdges {
  bool at_start;  // both forms have a space before the chunk
  bool at_end;
};

// The part of `text` that is whole words in both forms. Where there is no whole word, that is whole
// characters; and failing that too, all of it.
Range whole_words(std::string_view text, WordEdges edges) {
  size_t begin = text.starts_with(' ') ? 1 : 0;
  size_t end = text.size() - (text.ends_with(' ') ? 1 : 0);
  if (begin >= end) return {0, text.size()};

  Range words{begin, end};
  if (begin == 0 && !edges.at_start) {
    const size_t space = text.substr(0, kLongestWord).find(' ');
    if (space != std::string_view::npos) words.begin = space + 1;
  }
  if (end == text.size() && !edges.at_end) {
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

// Only the two ends of a long chunk are read.
Range trim_to_words(StoredText form, Range chunk, WordEdges edges) {
  constexpr uint64_t kEnd = 2 * kLongestWord;
  const std::string text = chunk.size() <= 2 * kEnd ? form.string(chunk)
                                                    : form.string({chunk.begin, chunk.begin + kEnd}) +
                                                          form.string({chunk.end - kEnd, chunk.end});
  const Range kept = whole_words(text, edges);
  return {chunk.begin + kept.begin, chunk.end - (text.size() - kept.end)};
}

bool is_space_at(StoredText form, uint64_t position) {
  return position < form.end() && form.string({position, position + 1}) == " ";
}

ChunkPlace place_in_record(std::string_view name, const Document& document, Range range) {
  Document::SequenceRecord record = document.record_at(range.begin);
  const uint64_t start = range.begin - record.letters.begin;
  return {.file = name,
          .start = start,
          .end = start + range.size() - 1,
          .record = std::move(record.name),
          .record_length = record.letters.size()};
}

ChunkPlace place_in_text(std::string_view name, const Document& document, Range range) {
  const Range original = document.original_range(range);
  const uint64_t last = original.end - 1;
  return {name, original.begin, last, document.line_at(original.begin), document.line_at(last)};
}

}  // namespace

ChunkRow describe_chunk(const Chunk& chunk, const StoredFile& file, const Document& other,
                        std::string_view other_name) {
  ChunkRow row;
  row.length = chunk.length;
  row.reverse = chunk.reverse;
  Range in_file = chunk.in_file();
  Range in_other = chunk.in_other();
  if (file.rules().form.sequences) {
    row.in_file = place_in_record(file.name(), file.document(), in_file);
    row.in_other = place_in_record(other_name, other, in_other);
    return row;
  }
  if (file.rules().form.words) {
    const StoredText ours = file.document().stored_form();
    const StoredText theirs = other.stored_form();
    const WordEdges edges{is_space_at(ours, in_file.begin - 1) && is_space_at(theirs, in_other.begin - 1),
                          is_space_at(ours, in_file.end) && is_space_at(theirs, in_other.end)};
    in_file = trim_to_words(ours, in_file, edges);
    in_other = trim_to_words(theirs, in_other, edges);
  }
  row.in_file = place_in_text(file.name(), file.document(), in_file);
  row.in_other = place_in_text(other_name, other, in_other);
  if (other.detail() == Document::Detail::kOriginal) row.other_text = &other.original();
  return row;
}

}  // namespace dmgrep
