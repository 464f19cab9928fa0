// Finds a table's delimiter and its header in the first records of a file.

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "base/bytes.h"
#include "base/case_folder.h"
#include "base/error.h"
#include "base/separators.h"
#include "base/text.h"
#include "record/lines.h"
#include "record/table.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

constexpr size_t kSampleRecords = 100;
constexpr size_t kLongestColumnName = kKiB;

// 0 for what is not a column's number.
uint32_t column_number(std::string_view text) {
  uint32_t number = 0;
  return std::from_chars(text.begin(), text.end(), number).ptr == text.end() ? number : 0;
}

std::string comparable_name(std::string_view name) {
  name = trim_blanks(name);
  std::string folded(name.size() * CaseFolder::kMostGrowth, '\0');
  thread_local CaseFolder folder(true);
  folded.resize(folder.fold(name, folded.data()));
  return folded;
}

// The whole records of a sample, as one delimiter cuts them.
class SampleRecords {
 public:
  struct Record {
    std::string_view text;
    const char* shape;
    size_t cells;

    bool is_blank() const { return text.find_first_not_of("\r\n") == std::string_view::npos; }
  };

  // The shapes last until the sample's scratch is used again.
  SampleRecords(const TableSample& sample, std::string_view text, Table table) : table_(std::move(table)) {
    QuoteState quotes;
    if (table_.has_quotes) hide_quoted(text, table_.delimiter, quotes, sample.scratch);
    for_each_record(table_, text, table_.has_quotes ? sample.scratch : text.data(),
                    [&](std::string_view record, const char* shape) {
                      const std::string_view cut(shape, record.size());
                      if (cut.ends_with(table_.line_end) || (sample.is_whole_file && !quotes.inside))
                        records.push_back({record, shape, count_byte(cut, table_.delimiter) + 1});
                      return records.size() < kSampleRecords;
                    });
  }

  void for_each_cell(const Record& record, FunctionRef<void(const Value&)> visit) const {
    cut_cells(table_, record.text, record.shape, [&](std::span<const Value> cells) {
      std::ranges::for_each(cells, visit);
      return true;
    });
  }

  void for_each_name(const Record& record, FunctionRef<void(uint32_t column, std::string_view)> visit) const {
    uint32_t column = 0;
    for_each_cell(record, [&](const Value& cell) {
      std::array<char, kLongestColumnName + sizeof(uint64_t)> name;
      ++column;
      if (cell.size <= kLongestColumnName) visit(column, {name.data(), decode_value(cell, name.data())});
    });
  }

  // How many records have the commonest number of cells, other than 1, less those with a quote out of place.
  // It is 0 unless that is most of the records from the first such one on; those before are titles.
  size_t fit() const {
    std::map<size_t, std::pair<size_t, size_t>> by_cells;  // how many records, and how many came before them
    size_t seen = 0;
    size_t strays = 0;
    for (const Record& record : records) {
      if (record.is_blank()) continue;
      if (record.cells > 1) ++by_cells.try_emplace(record.cells, 0, seen).first->second.first;
      ++seen;
      bool has_stray = false;
      for_each_cell(record, [&](const Value& cell) {
        has_stray |= cell.quoting == Quoting::kNone ? cell.raw().ends_with('"') : cell.end()[-1] != '"';
      });
      strays += has_stray ? 1 : 0;
    }
    size_t best = 0;
    for (const auto& [cells, group] : by_cells) {
      const auto [count, titles] = group;
      if (2 * count > seen - titles && (count > 1 || titles == 0)) best = std::max(best, count);
    }
    // Rows that leave out their last cells vary in length, but still have the delimiter.
    const size_t split = records.size() - std::ranges::count(records, 1, &Record::cells);
    const size_t score = best != 0 ? 2 * best : 2 * split > seen ? 1 : 0;
    return score == 0 ? 0 : score - std::min(strays, score - 1);
  }

  std::vector<Record> records;

 private:
  Table table_;
};

// As in "1,5" and "nuts, salted".
bool has_only_commas_of_prose(std::string_view text) {
  const auto is_digit = [&](size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; };
  for (size_t at = 0; (at = text.find(',', at)) != std::string_view::npos; ++at) {
    if (!(is_digit(at - 1) && is_digit(at + 1)) && !text.substr(at).starts_with(", ")) return false;
  }
  return true;
}

class HeadReader {
 public:
  HeadReader(const TableSample& sample, const RecordRules& rules, const std::string& name)
      : sample_(sample), rules_(rules), name_(name), text_(sample.text) {
    head_.table = {rules.line_end, rules.drops_cr(), rules.format == RecordFormat::kCsv, rules.delimiter};
  }

  std::optional<TableHead> read() {
    if (starts_with_bom(text_, 0, rules_)) text_.remove_prefix(kUtf8Bom.size());
    const bool names_delimiter = head_.table.has_quotes && take_delimiter_line();
    const std::string delimiters =
        rules_.guesses_delimiter && !names_delimiter ? rank_delimiters() : std::string{head_.table.delimiter};
    for (const char delimiter : delimiters) {
      const SampleRecords cut = cut_with(delimiter);
      if (cut.records.empty() && !sample_.is_whole_file) return std::nullopt;
      if (!find_header(cut)) continue;
      if (is_a_toss_up_ && !names_a_column(rules_.columns)) note_toss_up();
      if (has_one_named_column_ && rules_.guesses_delimiter && !names_delimiter) settle_one_column();
      return head_;
    }
    const SampleRecords cut = cut_with(delimiters.front());
    const bool may_come = cut.records.size() < kSampleRecords && sample_.text.size() < TableSample::kBytes;
    if (may_come && !sample_.is_whole_file) return std::nullopt;
    refuse_missing_column(cut);
  }

 private:
  using Record = SampleRecords::Record;

  SampleRecords cut_with(char delimiter) {
    head_.table.delimiter = delimiter;
    return {sample_, text_, head_.table};
  }

  // Excel's, which may be in quotes.
  bool take_delimiter_line() {
    const size_t end = text_.find('\n');
    if (end == std::string_view::npos) return false;
    std::string_view line = text_.substr(0, end);
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (line.size() > 2 && line.starts_with('"') && line.ends_with('"'))
      line = line.substr(1, line.size() - 2);
    if (line.size() != sizeof "sep=" || comparable_name(line.substr(0, 4)) != "sep=" || line.ends_with('"'))
      return false;
    if (rules_.guesses_delimiter) head_.table.delimiter = line.back();
    text_.remove_prefix(end + 1);
    head_.size = text_.data() - sample_.text.data();
    head_.records = 1;
    return true;
  }

  // The likeliest first. A table of one column is taken to have commas.
  std::string rank_delimiters() {
    std::map<char, size_t> fits;
    for (const char delimiter : std::set{'\t', ',', ';', rules_.delimiter})
      fits[delimiter] = cut_with(delimiter).fit();
    std::string ranked = fits[';'] != 0 && has_only_commas_of_prose(text_) ? "\t;," : "\t,;";
    if (fits['\t'] == 0) ranked = ranked.substr(1) + '\t';
    if (rules_.delimiter != '\t' && fits[rules_.delimiter] != 0) return {rules_.delimiter};
    std::ranges::stable_sort(ranked, std::greater(), [&](char delimiter) { return fits[delimiter]; });
    is_a_toss_up_ = fits[ranked[0]] != 0 && fits[ranked[0]] == fits[ranked[1]] && ranked[0] != '\t';
    return ranked;
  }

  void note_toss_up() const {
    note(name_ + ": note: both commas and semicolons fit, and '" + head_.table.delimiter +
             "' is taken; --delimiter chooses",
         "two delimiters");
  }

  // A delimiter that the header lacks is text, except for the comma, which the format reserves.
  void settle_one_column() {
    const std::vector<Record> records = cut_with(',').records;
    if (std::ranges::none_of(records, [&](const Record& record) {
          return record.cells > 1 && record.text.data() >= sample_.text.data() + head_.size;
        }))
      return;
    note(
        name_ +
            ": note: the header has one column, but rows have commas outside quotes, at which they are split",
        "one column");
  }

  // Titles have fewer cells with text than a header has. Returns how many records above `header` do not.
  static size_t count_rivals(const SampleRecords& cut, const Record& header) {
    const auto filled = [&](const Record& record) {
      size_t count = 0;
      cut.for_each_cell(record, [&](const Value& cell) { count += cell.size != 0 ? 1 : 0; });
      return count;
    };
    return std::count_if(cut.records.data(), &header, [&, wanted = filled(header)](const Record& record) {
      return filled(record) >= wanted && !record.text.starts_with('#');
    });
  }

  bool find_header(const SampleRecords& cut) {
    if (!rules_.header || cut.records.empty()) {
      find_columns(cut, nullptr, split_columns());
      return true;
    }
    for (const Record& record : cut.records) {
      // A name may itself hold a comma.
      const bool is_one_name = names_a_column(rules_.columns) && find_columns(cut, &record, {rules_.columns});
      if (!is_one_name && !find_columns(cut, &record, split_columns())) continue;
      // Below a table, the name is more likely one of its values.
      const size_t rivals = count_rivals(cut, record);
      if (rivals > 1 && record.cells > 1) return false;
      if (rivals != 0 && rules_.tidy)
        note(place_of(record) + ": note: taken for the header, so the lines above it are not searched",
             "titles");
      has_one_named_column_ = record.cells == 1 && names_a_column(rules_.columns);
      const uint64_t begin = record.text.data() - sample_.text.data();
      head_.records += &record - cut.records.data() + 1;
      head_.size = begin + record.text.size();
      head_.header = {head_.records == 1 ? 0 : begin, head_.size};
      return true;
    }
    return false;
  }

  std::vector<std::string_view> split_columns() const {
    return columns_.empty() ? std::vector<std::string_view>() : split(columns_, ',');
  }

  // All columns of the same name are wanted.
  bool find_columns(const SampleRecords& cut, const Record* header,
                    const std::vector<std::string_view>& wanted) {
    std::vector<uint32_t> all;
    head_.columns_as_listed.clear();
    for (const std::string_view item : wanted) {
      const size_t first = all.size();
      const std::string name = comparable_name(item);
      // A number past the last column may be a name, such as a year.
      const uint32_t number = column_number(name);
      if (header != nullptr && (number == 0 || number > header->cells)) {
        cut.for_each_name(*header, [&](uint32_t column, std::string_view text) {
          if (comparable_name(text) == name) all.push_back(column);
        });
      }
      if (all.size() == first && number != 0) all.push_back(number);
      if (all.size() == first) {
        missing_ = item;
        return false;
      }
      head_.columns_as_listed.push_back(all[first]);
    }
    std::ranges::sort(all);
    head_.table.columns.assign(all.begin(), std::unique(all.begin(), all.end()));
    return true;
  }

  // The first of the widest records is most likely the header.
  [[noreturn]] void refuse_missing_column(const SampleRecords& cut) {
    constexpr size_t kLongestListing = 2 * kKiB;
    const Record& header = *std::ranges::max_element(cut.records, {}, &Record::cells);
    find_columns(cut, &header, split_columns());
    std::string listing;
    cut.for_each_name(header, [&](uint32_t column, std::string_view text) {
      if (listing.size() < kLongestListing) listing.append(column == 1 ? "'" : ", '").append(text) += '\'';
    });
    if (listing.size() >= kLongestListing) listing += " and more";
    std::ranges::replace_if(
        listing, [](uint8_t byte) { return byte < ' ' || byte == 0x7F; }, ' ');
    if (!head_.table.has_quotes && (header.cells == 1 || header.text.find('"') != std::string_view::npos))
      listing += "; --csv reads quotes and finds the delimiter";
    if (!is_valid_utf8(header.text))
      listing += "; it is not UTF-8, so name its --encoding or --list-encoding";
    throw InputError::refusal(
        place_of(header), "no column is named '" + std::string(missing_) + "'; the header has " + listing);
  }

  std::string place_of(const Record& record) const {
    return name_ + ":" +
           std::to_string(std::count(sample_.text.data(), record.text.data(), rules_.line_end) + 1);
  }

  const TableSample& sample_;
  const RecordRules& rules_;
  const std::string& name_;
  std::string_view text_;
  std::string columns_ = rules_.field != 0 ? std::to_string(rules_.field) : rules_.columns;
  TableHead head_;
  bool is_a_toss_up_ = false;
  bool has_one_named_column_ = false;
  std::string_view missing_;
};

}  // namespace

std::optional<TableHead> read_table_head(const TableSample& sample, const RecordRules& rules,
                                         const std::string& name) {
  return HeadReader(sample, rules, name).read();
}

bool names_a_column(std::string_view columns) {
  return !columns.empty() && std::ranges::any_of(split(columns, ','), [](std::string_view item) {
    return column_number(trim_blanks(item)) == 0;
  });
}

}  // namespace dmgrep
