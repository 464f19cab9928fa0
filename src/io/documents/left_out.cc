// The digests serve only for a note, so both formats are read by the local names of their elements.

#include "io/documents/left_out.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <vector>

#include "base/array.h"
#include "base/hash.h"
#include "io/documents/formats.h"
#include "io/documents/xml_reader.h"

namespace dmgrep {
namespace {

enum class LeftOut : uint8_t { kMargins, kComments, kStruck, kLinks, kNone };  // as in kLeftOutKinds

class LeftOutReader : public XmlHandler {
 public:
  explicit LeftOutReader(Budget& budget) : struck_styles_(budget, kDocumentMemory) {}

  bool open(const XmlElement& element) override {
    static constexpr std::string_view kSkipped[] = {"del",         "moveFrom",       "rPrChange",
                                                    "instrText",   "posOffset",      "page-count",
                                                    "page-number", "tracked-changes"};
    const std::string_view name = element.name;
    if (std::ranges::count(kSkipped, name) != 0 || element.space.starts_with("http://purl.org/dc/"))
      return false;
    if (name == "a") add_link(element.attribute("href"));
    note_strike(element);
    path_.push_back(kind_within(element));
    return true;
  }

  void close() override { path_.pop_back(); }

  // Without white space, and a byte at a time, as programs cut the same text into different pieces.
  void characters(std::string_view text) override {
    if (path_.back() == LeftOut::kNone) return;
    uint64_t& digest = digests[static_cast<size_t>(path_.back())];
    for (const uint8_t byte : text) {
      if (byte > ' ') digest = (digest + byte) * 0x9E3779B97F4A7C15;
    }
  }

  // Word lists its links in no order.
  void add_link(std::string_view target) {
    if (!target.empty() && !target.starts_with('#'))
      digests[static_cast<size_t>(LeftOut::kLinks)] += hash_bytes(target, 0);
  }

  LeftOutDigests digests{};

 private:
  // Word marks a run among its properties. OpenDocument names a style, which it defines before the body.
  void note_strike(const XmlElement& element) {
    if ((element.name == "strike" || element.name == "dstrike") && path_.size() > 2) {
      const std::string_view value = element.attribute("val");
      if (value != "0" && value != "false" && value != "off" && path_.back() == LeftOut::kNone)
        path_[path_.size() - 2] = LeftOut::kStruck;
    }
    if (element.name == "style") style_ = hash_bytes(element.attribute("name"), 0);
    const std::string_view line = element.attribute("text-line-through-style");
    if (!line.empty() && line != "none") struck_styles_.push_back(style_);
    if (element.name == "body" && path_.size() == 2) {
      std::ranges::sort(struck_styles_);
      sorted_styles_ = struck_styles_.size();
    }
  }

  LeftOut kind_within(const XmlElement& element) const {
    const std::string_view name = element.name;
    if (name == "hdr" || name == "ftr" || name == "master-page") return LeftOut::kMargins;
    if (name == "comments" || name == "annotation") return LeftOut::kComments;
    const bool is_struck = std::binary_search(struck_styles_.begin(), struck_styles_.begin() + sorted_styles_,
                                              hash_bytes(element.attribute("style-name"), 0));
    return is_struck && path_.back() == LeftOut::kNone ? LeftOut::kStruck : path_.back();
  }

  std::vector<LeftOut> path_{LeftOut::kNone};  // of the text within each open element
  Array<uint64_t> struck_styles_;
  size_t sorted_styles_ = 0;
  uint64_t style_ = 0;  // that is being defined
};

std::vector<std::string> list_word_parts(ZipArchive& archive, LeftOutReader& reader, Budget& budget) {
  constexpr size_t kMostParts = 1000;  // each section may have six
  const std::string main = related_part(archive, "", "/officeDocument", budget).value_or("word/document.xml");
  std::set<std::string> parts{main};
  visit_relationships(archive, main, budget, [&](const XmlElement& relationship) {
    const std::string_view type = relationship.attribute("Type");
    if (type.ends_with("/hyperlink")) reader.add_link(relationship.attribute("Target"));
    for (const std::string_view kind : {"/header", "/footer", "/comments", "/footnotes", "/endnotes"}) {
      if (type.ends_with(kind) && parts.size() < kMostParts) parts.insert(target_part(main, relationship));
    }
  });
  return {parts.begin(), parts.end()};
}

}  // namespace

LeftOutDigests digest_left_out(const Storage& file, const std::string& name, Budget& budget) {
  ZipArchive archive(file, name);
  LeftOutReader reader(budget);
  const std::vector<std::string> parts = archive.open("content.xml")
                                             ? std::vector<std::string>{"styles.xml", "content.xml"}
                                             : list_word_parts(archive, reader, budget);
  for (const std::string& part : parts) {
    if (archive.open(part)) read_xml(archive, reader, budget);
  }
  return reader.digests;
}

}  // namespace dmgrep
