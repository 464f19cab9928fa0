// OpenDocument text files: the packages of ODF 1.3 part 2, and the schema of part 3.

#include <algorithm>
#include <array>
#include <charconv>

#include "io/documents/formats.h"
#include "io/documents/paragraph_writer.h"

namespace dmgrep {
namespace {

// Templates and master documents add to this.
constexpr std::string_view kTextMediaType = "application/vnd.oasis.opendocument.text";

enum class OdfTag : uint8_t {
  kOther,
  kSkipped,
  kParagraph,
  kSpaces,
  kTab,
  kLineBreak,
  kNote,
  kDrawing,
  kCell
};

OdfTag odf_tag(const XmlElement& element) {
  using enum OdfTag;
  struct Row {
    std::string_view space;
    std::string_view name;
    OdfTag tag;
  };
  static constexpr Row kTags[] = {{"text:1.0", "p", kParagraph},
                                  {"text:1.0", "h", kParagraph},
                                  {"text:1.0", "s", kSpaces},
                                  {"text:1.0", "tab", kTab},
                                  {"text:1.0", "line-break", kLineBreak},
                                  {"text:1.0", "note-body", kNote},
                                  {"text:1.0", "note-citation", kSkipped},
                                  {"text:1.0", "number", kSkipped},           // of a heading or an item
                                  {"text:1.0", "tracked-changes", kSkipped},  // holds the deleted text
                                  {"text:1.0", "ruby-text", kSkipped},
                                  {"text:1.0", "script", kSkipped},
                                  {"office:1.0", "annotation", kSkipped},
                                  {"office:1.0", "automatic-styles", kSkipped},
                                  {"table:1.0", "table-cell", kCell},
                                  {"table:1.0", "covered-table-cell", kSkipped}};
  constexpr std::string_view kPrefix = "urn:oasis:names:tc:opendocument:xmlns:";
  if (!element.space.starts_with(kPrefix)) return kOther;
  const std::string_view space = element.space.substr(kPrefix.size());
  const auto* found = std::ranges::find_if(
      kTags, [&](const Row& row) { return row.name == element.name && row.space == space; });
  if (found != std::end(kTags)) return found->tag;
  return space == "drawing:1.0" ? kDrawing : kOther;
}

class OdfContent : public XmlHandler {
 public:
  OdfContent(ParagraphWriter& body, ParagraphWriter& notes) : notes_(notes) { flows_.push_back({&body}); }

  bool open(const XmlElement& element) override {
    OdfTag tag = odf_tag(element);
    if (tag == OdfTag::kSkipped) return false;
    // Outside a paragraph a drawing interrupts nothing, and neither does a note of a note.
    if (tag == OdfTag::kNote && flows_.back().writer == &notes_) tag = OdfTag::kDrawing;
    if (tag == OdfTag::kDrawing && !flows_.back().is_in_paragraph) tag = OdfTag::kOther;
    begin(tag, element);
    path_.push_back(tag);
    return true;
  }

  void close() override {
    const OdfTag tag = path_.back();
    path_.pop_back();
    if (tag == OdfTag::kParagraph || (tag == OdfTag::kCell && is_cell_empty_)) {
      flows_.back().writer->end_paragraph();
      flows_.back().is_in_paragraph = is_cell_empty_ = false;
    }
    if (tag == OdfTag::kDrawing) flows_.back().writer->end_box();
    if (tag == OdfTag::kDrawing || tag == OdfTag::kNote) flows_.pop_back();
  }

  // A run of white space is one space, or none at the start of a paragraph.
  void characters(std::string_view text) override {
    Flow& flow = flows_.back();
    while (flow.is_in_paragraph && !text.empty()) {
      const size_t length = std::min(text.find_first_of(" \t\r\n"), text.size());
      const bool was_after_space = std::exchange(flow.is_after_space, length == 0);
      flow.starts_note &= length == 0;
      if (length != 0 || (!was_after_space && !flow.starts_note))
        flow.writer->write(length != 0 ? text.substr(0, length) : " ");
      text.remove_prefix(std::max<size_t>(length, 1));
    }
  }

 private:
  // The body, a note or a drawing.
  struct Flow {
    ParagraphWriter* writer;
    bool is_in_paragraph = false;
    bool is_after_space = false;
    bool starts_note = false;  // the space after a note's number goes with the number, as in Word
  };

  void begin(OdfTag tag, const XmlElement& element) {
    Flow& flow = flows_.back();
    if (tag == OdfTag::kParagraph) {
      flow.is_in_paragraph = flow.is_after_space = true;
    } else if (tag == OdfTag::kCell) {
      is_cell_empty_ = true;
    } else if (tag == OdfTag::kNote) {
      flows_.push_back({.writer = &notes_, .starts_note = true});
    } else if (tag == OdfTag::kDrawing) {
      flow.writer->begin_box();
      flows_.push_back({flow.writer});
    } else if (tag != OdfTag::kOther && flow.is_in_paragraph) {
      flow.starts_note &= tag != OdfTag::kLineBreak;
      if (flow.starts_note) return;
      flow.is_after_space = false;
      if (tag == OdfTag::kSpaces) return flow.writer->write_spaces(space_count(element.attribute("c")));
      flow.writer->write(tag == OdfTag::kTab ? "\t" : "\n");
    }
  }

  static uint64_t space_count(std::string_view digits) {
    uint64_t count = 1;
    const std::errc failure = std::from_chars(digits.data(), digits.data() + digits.size(), count).ec;
    return failure == std::errc::result_out_of_range ? UINT64_MAX : count;
  }

  ParagraphWriter& notes_;
  std::vector<Flow> flows_;
  std::vector<OdfTag> path_;
  bool is_cell_empty_ = false;  // it then gets a line, as in Word, where every cell has a paragraph
};

struct OdfPackage {
  bool is_text = false;
  bool is_encrypted = false;
  bool lists_content = false;
};

// The type is given twice, but some programs leave one out.
OdfPackage describe_package(ZipArchive& archive, Budget& budget) {
  std::array<char, 2 * kTextMediaType.size()> type{};
  OdfPackage package{archive.open("mimetype") &&
                     std::string_view(type.data(), read_fully(archive, type)).starts_with(kTextMediaType)};
  if (!archive.open("META-INF/manifest.xml")) return package;
  visit_xml_elements(archive, budget, [&](const XmlElement& element) {
    const std::string_view path = element.attribute("full-path");
    package.is_text |= path == "/" && element.attribute("media-type").starts_with(kTextMediaType);
    package.is_encrypted |= element.name == "encryption-data";
    package.lists_content |= path == "content.xml";
  });
  return package;
}

}  // namespace

bool read_odt(ZipArchive& archive, SpillFile& text, Budget& budget) {
  const OdfPackage package = describe_package(archive, budget);
  if (!package.is_text) return false;
  if (package.is_encrypted) archive.refuse_encrypted();
  const bool may_be_styles_alone = !package.lists_content && archive.open("styles.xml");
  if (!archive.open("content.xml")) {
    if (!may_be_styles_alone) archive.throw_damaged("is missing");
    return true;
  }
  SpillFile note_text;
  ParagraphWriter body(text, archive, budget);
  ParagraphWriter notes(note_text, archive, budget);
  OdfContent content(body, notes);
  read_xml(archive, content, budget);
  body.copy(note_text, {0, note_text.size()});
  return true;
}

}  // namespace dmgrep
