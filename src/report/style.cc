#include "report/style.h"

namespace dmgrep {

std::string Style::name_prefix(std::string_view name, char separator) const {
  const std::string prefix = colors.file_name.on + std::string(name) + colors.file_name.off;
  return null_after_name ? prefix + '\0' : prefix + colors.separator.on + separator + colors.separator.off;
}

void Style::write_separator(Output& output, char separator) const {
  colors.separator.write(output, {&separator, 1});
}

void Style::write_field(Output& output, uint64_t number, const Color& color, char separator,
                        unsigned width) const {
  if (color.is_plain() && colors.separator.is_plain() && width == 0) {
    output.write_number(number);
    return output.put(separator);
  }
  char digits[kMaxDecimalLength];
  const std::string_view text(digits, format_decimal(number, digits));
  output.write(color.on);
  for (size_t filled = text.size(); filled < width; ++filled) output.put(' ');
  output.write(text);
  output.write(color.off);
  write_separator(output, separator);
}

}  // namespace dmgrep
