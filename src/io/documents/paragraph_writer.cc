#include "io/documents/paragraph_writer.h"

#include <array>

#include "io/documents/xml_reader.h"

namespace dmgrep {

ParagraphWriter::ParagraphWriter(SpillFile& text, const ZipArchive& archive, Budget& budget)
    : text_(text), archive_(archive), budget_(budget) {
  begin_box();
}

void ParagraphWriter::write(std::string_view bytes) {
  if (bytes.empty()) return;
  archive_.check_expansion(written_ += bytes.size());
  if (std::exchange(flows_.back().has_page_break, false)) put("\n");
  flows_.back().is_in_line = true;
  put(bytes);
}

void ParagraphWriter::write_spaces(uint64_t count) {
  archive_.check_expansion(count);
  const std::string spaces(std::min(count, kKiB), ' ');
  for (; count > spaces.size(); count -= spaces.size()) write(spaces);
  write(std::string_view(spaces).substr(0, count));
}

void ParagraphWriter::copy(const Storage& text, Range range) {
  archive_.check_expansion(written_ += range.size());
  std::array<char, 4 * kKiB> buffer;
  RangeSource source(text, range.begin, range.end);
  while (const size_t count = source.read(buffer)) put({buffer.data(), count});
}

void ParagraphWriter::end_paragraph() {
  Flow& flow = flows_.back();
  flow.is_in_line = flow.has_page_break = false;
  put("\n");
  put({flow.boxes.data(), flow.boxes.size()});
  flow.boxes.clear();
}

void ParagraphWriter::flush() {
  if (flows_.back().is_in_line || !flows_.back().boxes.empty()) end_paragraph();
}

void ParagraphWriter::begin_box() {
  flows_.push_back({{budget_, kDocumentMemory}, {budget_, kDocumentMemory}});
}

void ParagraphWriter::end_box() {
  flush();
  const Array<char> box = std::move(flows_.back().text);
  flows_.pop_back();
  flows_.back().boxes.append(box);
}

void ParagraphWriter::put(std::string_view bytes) {
  flows_.size() == 1 ? text_.append(bytes) : flows_.back().text.append(bytes);
}

}  // namespace dmgrep
