#pragma once

#include <cstdint>
#include <string_view>

#include "io/output.h"
#include "report/style.h"
#include "report/text_stream.h"

namespace dmgrep {

// The reports that stand in for rows or lines.
class CountWriter {
 public:
  CountWriter(Output& output, const Style& style, bool json) : output_(output), style_(style), json_(json) {}

  // -c and --count-matches: [FILE:]COUNT, or {"file":...,"count":...}.
  void write_count(std::string_view name, bool show_name, uint64_t count);
  // -l and -L: FILE, or {"file":...}.
  void write_name(std::string_view name);
  // --count-patterns: COUNT:LABEL, or {"count":...,"pattern":...,"label":...}.
  void write_pattern_count(uint64_t count, uint64_t number, TextStream label);

 private:
  Output& output_;
  const Style& style_;
  bool json_;
};

}  // namespace dmgrep
