// Lists that are CSV or TSV tables, which are rewritten as lines.

#include "base/text.h"
#include "match/list/part_reader.h"
#include "record/record_reader.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

class TableList {
 public:
  TableList(const ListPart& list, const ListOptions& options, SpillFile& spool, Budget& budget)
      : list_(list),
        options_(options),
        spool_(spool),
        budget_(budget),
        decoded_(kWholeKeyBytes, budget, "a long cell") {}

  void unwrap() {
    RecordRules rules{
        .delimiter = options_.delimiter, .format = RecordFormat::kCsv, .guesses_delimiter = true};
    rules.columns = options_.pattern_column + (is_named() ? "," + options_.name_column : "");
    rules.header = names_a_column(rules.columns);
    RecordReader reader(rules, budget_);
    RangeSource bytes(*list_.storage, list_.begin, list_.begin + list_.size);
    reader.open(bytes, list_.name, [] { return true; });
    const TableHead& head = reader.head();
    if (head.size == list_.size) return;
    // Names go unresolved only if no record is whole, which the reader then refuses.
    if (head.columns_as_listed.empty()) return static_cast<void>(reader.next());
    if (head.columns_as_listed.size() > (is_named() ? 2 : 1))
      throw Error(list_.name, "--list-field and --name-field each take one column");
    patterns_ = names_ = head.table;
    patterns_.columns = {head.columns_as_listed.front()};
    names_.columns = {head.columns_as_listed.back()};

    spool_.append(std::string(head.records, '\n'));  // so that a line's number is its row's
    for (Block block; !block.last;) {
      block = reader.next();
      for_each_record(head.table, block.view(), reader.shape().data,
                      [&](std::string_view record, const char* shape) {
                        add(reader, record, shape);
                        spool_.append("\n");
                        return true;
                      });
    }
    if (!has_pattern_) throw Error(list_.name, "no row has a pattern in column " + options_.pattern_column);
  }

 private:
  bool is_named() const { return !options_.name_column.empty(); }
  bool trims() const { return options_.trim || options_.fasta; }

  // It lasts until the next call.
  std::string_view cell(const Table& column, std::string_view record, const char* shape) {
    std::string_view text;
    cut_cells(column, record, shape, [&](std::span<const Value> cells) {
      text = cells[0].raw();
      if (!cells[0].has_escapes()) return true;
      decoded_.grow_to(text.size());
      text = {decoded_.data(), decode_value(cells[0], decoded_.data())};
      return true;
    });
    return trims() ? trim_blanks(text) : text;
  }

  void add(RecordReader& reader, std::string_view record, const char* shape) {
    std::string name(is_named() ? cell(names_, record, shape).substr(0, kMaxNameBytes + 1) : "");
    const std::string_view pattern = cell(patterns_, record, shape);
    if (pattern.empty()) return;
    const auto place = [&] { return reader.place_of(reader.offset_of(record.data())); };
    const auto refuse = [&](std::string_view cause) { throw Error(place(), cause); };
    if (trims() && trim_leading_blanks(record).starts_with('#')) {
      if (patterns_.columns.front() != 1)
        note(place() + ": note: skipped as a comment, though it has the column", "comments");
      return;
    }
    if (!trims() && !has_padding_ && trim_blanks(pattern) != pattern) {
      has_padding_ = true;
      note(place() + ": note: the blank at an end of this pattern must match too; --trim drops it", "blanks");
    }
    if (pattern.find('\n') != std::string_view::npos)
      refuse("the cell has a line break, which a pattern cannot have");
    if (name.size() > kMaxNameBytes) refuse("a name may have up to 16K");
    if (is_named()) {
      if (name.empty()) name = pattern.substr(0, kMaxNameBytes);
      std::ranges::replace_if(
          name, [](char byte) { return byte == '\t' || byte == '\r' || byte == '\n'; }, ' ');
      spool_.append(name += '\t');
    }
    spool_.append(pattern);
    has_pattern_ = true;
  }

  const ListPart& list_;
  const ListOptions& options_;
  SpillFile& spool_;
  Budget& budget_;
  ElasticBuffer decoded_;
  Table patterns_;
  Table names_;
  bool has_pattern_ = false;
  bool has_padding_ = false;
};

}  // namespace

ListPart unwrap_table(const ListPart& list, const ListOptions& options, SpillFile& spool, Budget& budget) {
  const uint64_t begin = spool.size();
  TableList(list, options, spool, budget).unwrap();
  ListPart lines = list.rewritten(spool, begin);
  lines.named = !options.name_column.empty();
  return lines;
}

}  // namespace dmgrep
