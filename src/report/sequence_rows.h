#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/text.h"
#include "io/output.h"
#include "report/report_options.h"

namespace dmgrep {

// A row's texts, which may be of any length. The writer asks only for those that it shows.
class RowTexts {
 public:
  enum class Flank : uint8_t { kBefore, kAfter };

  virtual ~RowTexts() = default;
  virtual void label(TextVisitor visit) = 0;
  virtual void motif(TextVisitor visit) = 0;
  // The letters of the hit, on its own strand or on the forward one.
  virtual void matched(TextVisitor visit) = 0;
  virtual void forward(TextVisitor visit) = 0;
  virtual void flank(Flank side, TextVisitor visit) = 0;
};

struct SequenceRow {
  std::string_view record;
  uint64_t start = 0;  // in the record, from 0
  uint64_t end = 0;    // one past the last letter
  bool reverse = false;
  uint64_t number = 0;      // of the motif, from 1
  uint64_t mismatches = 0;  // or edits
};

// For the formats in which a record's column cannot be empty: BED, GFF3 and PAF.
inline std::string_view name_or_dot(std::string_view record) { return record.empty() ? "." : record; }

// Tab-separated formats have no escapes, so what would end a column or a row becomes a space.
void write_within_column(Output& output, std::string_view text);

void write_sequence_header(Output& output, const ReportOptions& options);
// GFF3 lets a feature end past the end of its record only if this row says that the record is circular.
void write_circular_landmark(Output& output, std::string_view record, uint64_t length);

// Writes the rows of one input.
class SequenceWriter {
 public:
  // `options` must outlive the writer.
  SequenceWriter(const ReportOptions& options, std::string_view file, bool show_file)
      : options_(options), file_(file), prefix_(options.row_prefix(file, show_file)) {}

  void write(Output& output, const SequenceRow& row, RowTexts& texts) const;

 private:
  void write_text(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_tsv(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_bed(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_gff3(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_json(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void visit_label(const SequenceRow& row, RowTexts& texts, TextVisitor visit) const;

  const ReportOptions& options_;
  std::string file_;
  std::string prefix_;  // of rows in text or JSON
};

}  // namespace dmgrep
