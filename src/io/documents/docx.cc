// Word files: the packaging of ECMA-376 part 2, and the WordprocessingML of part 1, transitional or strict.

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>

#include "base/hash.h"
#include "base/unicode.h"
#include "io/documents/formats.h"
#include "io/documents/paragraph_writer.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

enum class WordTag : uint8_t {
  kOther,
  kSkipped,
  kDocument,
  kParagraph,
  kRun,
  kText,
  kRunProperties,
  kRowProperties,
  kBlocks,  // which no paragraph reaches into or out of
  kBox,
  kRemoved,
  kRemovedCell,
  kTab,
  kBreak,
  kHardHyphen,
  kSoftHyphen,
  kSymbol,
  kNote,
  kNoteReference,
  kImport,
  kAlternatives,
};

WordTag word_tag(const XmlElement& element) {
  using enum WordTag;
  static constexpr std::pair<std::string_view, WordTag> kTags[] = {
      {"r", kRun},
      {"t", kText},
      {"rPr", kRunProperties},
      {"p", kParagraph},
      {"document", kDocument},
      {"trPr", kRowProperties},
      {"tbl", kBlocks},
      {"tc", kBlocks},
      {"txbxContent", kBox},
      {"del", kRemoved},
      {"moveFrom", kRemoved},
      {"cellDel", kRemovedCell},
      {"rPrChange", kSkipped},  // the properties before a tracked change
      {"trPrChange", kSkipped},
      {"tcPrChange", kSkipped},
      {"tabs", kSkipped},  // tab stops
      {"rt", kSkipped},    // a guide to pronunciation
      {"tab", kTab},
      {"ptab", kTab},
      {"br", kBreak},
      {"cr", kBreak},
      {"noBreakHyphen", kHardHyphen},
      {"softHyphen", kSoftHyphen},
      {"sym", kSymbol},
      {"footnote", kNote},
      {"endnote", kNote},
      {"footnoteReference", kNoteReference},
      {"endnoteReference", kNoteReference},
      {"altChunk", kImport},
      {"subDoc", kImport}};
  const std::string_view space = element.space;
  if (space.ends_with("/wordprocessingml/2006/main") || space.ends_with("/wordprocessingml/main")) {
    const auto* found = std::ranges::find(kTags, element.name, [](const auto& row) { return row.first; });
    return found == std::end(kTags) ? kOther : found->second;
  }
  if (element.name == "t" && space.ends_with("/math")) return kText;
  return element.name == "AlternateContent" ? kAlternatives : kOther;
}

// For a note or a reference to it. Footnotes and endnotes are numbered apart.
uint64_t note_key(const XmlElement& element) {
  return hash_bytes(element.attribute("id"), element.name.starts_with("footnote") ? 1 : 0);
}

struct WordNote {
  uint64_t key;
  Range text;
};

// Reads the main part, or a part that holds notes.
class WordPart : public XmlHandler {
 public:
  WordPart(SpillFile& text, const ZipArchive& archive, Budget& budget)
      : writer(text, archive, budget),
        references(budget, kDocumentMemory),
        notes(budget, kDocumentMemory),
        text_(text) {}

  bool open(const XmlElement& element) override {
    const WordTag tag = word_tag(element);
    if (path_.empty()) is_document = tag == WordTag::kDocument;
    if (!path_.empty() && path_.back().skips_rest(writer.bytes_written())) return false;
    if (!begin(tag, element)) return false;
    path_.push_back({.tag = tag, .written_before = writer.bytes_written()});
    return true;
  }

  void close() override {
    const Open closed = path_.back();
    path_.pop_back();
    if (closed.tag == WordTag::kParagraph && !closed.joins_next) writer.end_paragraph();
    if (closed.tag == WordTag::kBox) writer.end_box();
    if (closed.tag == WordTag::kBlocks || closed.tag == WordTag::kNote || path_.empty()) writer.flush();
    if (closed.tag == WordTag::kNote) notes.back().text.end = text_.size();
  }

  void characters(std::string_view text) override {
    if (path_.back().tag != WordTag::kText) return;
    for (size_t at = 0; (at = text.find_first_of("\r\n")) != std::string_view::npos;) {
      write(text.substr(0, at));
      write(" ");
      text.remove_prefix(at + 1);
    }
    write(text);
  }

  ParagraphWriter writer;
  Array<uint64_t> references;  // to notes, in order
  Array<WordNote> notes;
  bool is_document = false;
  bool has_import = false;

 private:
  struct Open {
    WordTag tag;
    uint64_t written_before;
    bool is_removed = false;
    bool joins_next = false;  // a paragraph whose mark is removed

    // Alternatives say the same for programs of different ages, so the first that has text will do.
    bool skips_rest(uint64_t written) const {
      return is_removed || (tag == WordTag::kAlternatives && written != written_before);
    }
  };

  // Returns whether the content is wanted.
  bool begin(WordTag tag, const XmlElement& element) {
    switch (tag) {
      case WordTag::kSkipped:
        return false;
      case WordTag::kRemoved:
      case WordTag::kRemovedCell:
        mark_removed(tag);
        return false;
      case WordTag::kBlocks:
        writer.flush();
        break;
      case WordTag::kBox:
        writer.begin_box();
        break;
      case WordTag::kTab:
        write("\t");
        break;
      case WordTag::kBreak:
        element.attribute("type") == "page" || element.attribute("type") == "column" ? writer.break_page()
                                                                                     : write("\n");
        break;
      case WordTag::kHardHyphen:
        write("\u2011");
        break;
      case WordTag::kSoftHyphen:
        write("\u00AD");
        break;
      case WordTag::kSymbol:
        write_symbol(element.attribute("char"));
        break;
      case WordTag::kNote:
        notes.push_back({note_key(element), {text_.size(), text_.size()}});
        starts_note_ = true;
        break;
      case WordTag::kNoteReference:
        references.push_back(note_key(element));
        break;
      case WordTag::kImport:
        has_import = true;
        break;
      default:
        break;
    }
    return true;
  }

  // Round runs, a removal holds what is removed. Among properties, it stands for their owner.
  void mark_removed(WordTag tag) {
    if (path_.size() < 3) return;
    const auto parents = path_.rbegin();
    if (tag == WordTag::kRemovedCell || parents[0].tag == WordTag::kRowProperties)
      parents[1].is_removed = true;
    if (parents[0].tag == WordTag::kRunProperties && parents[1].tag != WordTag::kRun)
      parents[2].joins_next = true;
  }

  void write_symbol(std::string_view hexadecimal) {
    uint16_t code = 0;
    std::from_chars(hexadecimal.data(), hexadecimal.data() + hexadecimal.size(), code, 16);
    char bytes[kMaxUtf8Length];
    const std::string_view symbol(bytes, encode_utf8(code, bytes));
    write(code >= ' ' && is_valid_utf8(symbol) ? symbol : "\uFFFD");
  }

  // The space after a note's number goes with the number.
  void write(std::string_view text) {
    if (starts_note_) text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    starts_note_ = starts_note_ && text.empty();
    writer.write(text);
  }

  const SpillFile& text_;
  std::vector<Open> path_;
  bool starts_note_ = false;
};

// Only the notes that the text refers to are shown, in the order of the references.
void append_notes(ZipArchive& archive, const std::filesystem::path& main, WordPart& body, Budget& budget) {
  SpillFile text;
  WordPart reader(text, archive, budget);
  for (const std::string kind : {"footnotes", "endnotes"}) {
    const std::string usual = main.parent_path() / (kind + ".xml");
    if (archive.open(related_part(archive, main, "/" + kind, budget).value_or(usual)))
      read_xml(archive, reader, budget);
  }
  std::ranges::sort(reader.notes, {}, &WordNote::key);
  for (const uint64_t key : body.references) {
    const WordNote* found = std::ranges::lower_bound(reader.notes, key, {}, &WordNote::key);
    if (found == reader.notes.end() || found->key != key)
      throw InputError(archive.name(), "damaged document: a footnote or endnote is missing");
    body.writer.copy(text, found->text);
  }
}

}  // namespace

void visit_relationships(ZipArchive& archive, const std::filesystem::path& source, Budget& budget,
                         FunctionRef<void(const XmlElement&)> visit) {
  if (archive.open(source.parent_path() / "_rels" / (source.filename() += ".rels")))
    visit_xml_elements(archive, budget, visit);
}

std::string target_part(const std::filesystem::path& source, const XmlElement& relationship) {
  constexpr size_t kLongestName = 255;  // that minizip can look for
  const std::string_view target = relationship.attribute("Target").substr(0, kLongestName);
  return (source.parent_path() / target).lexically_normal().relative_path();
}

std::optional<std::string> related_part(ZipArchive& archive, const std::filesystem::path& source,
                                        std::string_view type, Budget& budget) {
  std::optional<std::string> found;
  visit_relationships(archive, source, budget, [&](const XmlElement& element) {
    if (!found && element.attribute("Type").ends_with(type)) found = target_part(source, element);
  });
  return found;
}

bool read_docx(ZipArchive& archive, SpillFile& text, Budget& budget) {
  const std::optional<std::string> named = related_part(archive, "", "/officeDocument", budget);
  const std::string main = named.value_or("word/document.xml");
  if (!main.ends_with(".xml")) return false;  // as in a binary workbook
  if (!archive.open(main)) {
    if (named) archive.throw_damaged("is missing");
    return false;
  }
  WordPart body(text, archive, budget);
  read_xml(archive, body, budget);
  if (!body.is_document) return false;
  if (!body.references.empty()) append_notes(archive, main, body, budget);
  if (body.has_import)
    note(archive.name() +
         ": text that it takes from another file is left out; save it from a word processor");
  return true;
}

}  // namespace dmgrep
