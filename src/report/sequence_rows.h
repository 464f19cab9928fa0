#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/output.h"
#include "report/style.h"
#include "report/text_stream.h"

namespace dmgrep {

struct SequenceLayout {
  enum class Format : uint8_t { kText, kTsv, kBed, kGff3, kJson };

  Format format = Format::kText;
  Style style;
  bool json_names_file = true;
  bool show_start = false;
  bool numbers_as_labels = false;
  bool allows_mismatches = false;
  std::optional<uint64_t> excerpt;  // the letters either side

  bool shows_letters() const { return format == Format::kTsv || excerpt.has_value(); }
  bool shows_mismatches() const { return allows_mismatches && format != Format::kText; }
};

// A row's texts, which may be of any length. The writer asks only for those that its layout shows.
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
  uint64_t number = 0;  // of the motif, from 1
  uint64_t mismatches = 0;
};

// For the formats in which a record's column cannot be empty: BED, GFF3 and PAF.
inline std::string_view name_or_dot(std::string_view record) { return record.empty() ? "." : record; }

void write_sequence_header(Output& output, const SequenceLayout& layout);
// GFF3 lets a feature end past the end of its record only if this row says that the record is circular.
void write_circular_landmark(Output& output, std::string_view record, uint64_t length);

// Writes the rows of one input.
class SequenceWriter {
 public:
  // `layout` must outlive the writer.
  SequenceWriter(const SequenceLayout& layout, std::string_view file, bool show_file);

  void write(Output& output, const SequenceRow& row, RowTexts& texts) const;

 private:
  void write_text(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_tsv(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_bed(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_gff3(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void write_json(Output& output, const SequenceRow& row, RowTexts& texts) const;
  void visit_label(const SequenceRow& row, RowTexts& texts, TextVisitor visit) const;

  const SequenceLayout& layout_;
  std::string prefix_;  // of every row
};

}  // namespace dmgrep
