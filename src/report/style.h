#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/output.h"
#include "report/colors.h"

namespace dmgrep {

// How the fields that lead a row or line are written, as in grep.
struct Style {
  Colors colors;
  bool null_after_name = false;  // -Z
  bool line_buffered = false;    // writers flush after each row or line

  // "NAME:". It is the same for every row of an input, so writers keep it.
  std::string name_prefix(std::string_view name, char separator = ':') const;
  void write_separator(Output& output, char separator = ':') const;
  // "NUMBER:", with spaces before the number to fill `width`.
  void write_field(Output& output, uint64_t number, const Color& color, char separator = ':',
                   unsigned width = 0) const;
};

}  // namespace dmgrep
