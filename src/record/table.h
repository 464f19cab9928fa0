// Tables: CSV, or lines that are split at every delimiter.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/range.h"
#include "record/record_rules.h"
#include "record/value.h"

namespace dmgrep {

// How to find the wanted cells of one file.
struct Table {
  char line_end = '\n';
  bool drops_cr = true;
  bool has_quotes = false;
  char delimiter = '\t';
  std::vector<uint32_t> columns{};  // from 1, ascending; none stands for all
};

// Gives the wanted cells of whole records. `shape` is what hide_quoted() makes of the text, or else the text.
// Returns false if the sink did.
bool cut_cells(const Table& table, std::string_view text, const char* shape, ValueSink sink);

// Visits the records of a text, each with its line end, until `visit` returns false.
void for_each_record(const Table& table, std::string_view text, const char* shape,
                     FunctionRef<bool(std::string_view record, const char* its_shape)> visit);

// What the start of a file says about it.
struct TableHead {
  Table table;
  Range header{};        // with its line end, and any BOM; empty if there is none
  uint64_t size = 0;     // of all before the first record to search: a `sep=` line, title rows and the header
  uint64_t records = 0;  // how many records that is
  std::vector<uint32_t> columns_as_listed{};  // the first for each name or number, in the order asked for
};

// The first bytes of a file, and as much room to work in.
struct TableSample {
  static constexpr size_t kBytes = 64 * 1024;  // that a header and a delimiter are looked for in

  std::string_view text;
  bool is_whole_file;
  char* scratch;
};

// Returns nothing if that takes more of the file. Throws a refusal if a named column is missing.
std::optional<TableHead> read_table_head(const TableSample& sample, const RecordRules& rules,
                                         const std::string& name);

// Whether `columns` holds a name, and so needs a header.
bool names_a_column(std::string_view columns);

}  // namespace dmgrep
