#include "search/text/heading.h"

#include "base/hash.h"
#include "report/line_writer.h"

namespace dmgrep {
namespace {

Range heading_of(const TextSettings& settings, const BlockReader& reader) {
  if (reader.records() == nullptr || settings.report.only_matching || reader.binary_from() == 0) return {};
  const TableHead& head = reader.records()->head();
  return settings.report.passthru ? Range{0, head.size} : head.header;
}

// A BOM and the kind of line end make no difference.
uint64_t heading_key(std::string_view heading, const RecordRules& rules) {
  if (heading.starts_with(kUtf8Bom)) heading.remove_prefix(kUtf8Bom.size());
  if (heading.ends_with(rules.line_end)) heading.remove_suffix(1);
  if (heading.ends_with('\r')) heading.remove_suffix(1);
  return hash_bytes(heading, 0);
}

class HeadingFinder : public Searcher {
 public:
  explicit HeadingFinder(const TextSettings& settings)
      : settings_(settings), reader_(0, settings.records, settings.nuls, settings.budget) {}

  void search(Section& section, Findings& findings) override {
    reader_.open_lines(section, [&] {
      const Range heading = heading_of(settings_, reader_);
      const std::string_view text = reader_.records()->head_text().substr(heading.begin, heading.size());
      if (!text.empty()) findings.heading = heading_key(text, settings_.records);
    });
  }

 private:
  const TextSettings& settings_;
  BlockReader reader_;
};

}  // namespace

void write_heading(const TextSettings& settings, const BlockReader& reader, Section& section,
                   Findings& findings) {
  const Range heading = heading_of(settings, reader);
  if (heading.empty()) return;
  const TableHead& head = reader.records()->head();
  const std::string_view text = reader.records()->head_text();
  findings.heading = heading_key(text.substr(heading.begin, heading.size()), settings.records);
  if (section.begin != 0) return section.end_heading();

  const char line_end = settings.records.line_end;
  LineWriter writer(settings.report);
  writer.open(section.output(), section.input().name(), section.show_name, size_if_plain(section.input()));
  uint64_t number = 0;
  for (uint64_t begin = heading.begin, end = 0; begin < heading.end; begin = end) {
    const bool is_header = begin == head.header.begin && !head.header.empty();
    end = is_header ? head.header.end : text.find(line_end, begin) + 1;
    writer.write_head(is_header ? LineKind::kSelected : LineKind::kContext,
                      is_header ? head.records : ++number, begin, false);
    writer.write(text.substr(begin, end - begin - (text[end - 1] == line_end ? 1 : 0)));
    writer.end_line();
  }
  section.end_heading();
}

std::unique_ptr<Searcher> make_heading_finder(const TextSettings& settings) {
  return std::make_unique<HeadingFinder>(settings);
}

}  // namespace dmgrep
