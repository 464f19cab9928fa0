#include "report/colors.h"

#include <algorithm>
#include <cstdlib>
#include <map>

namespace dmgrep {
namespace {

using Capabilities = std::map<std::string_view, std::string_view>;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// Anything else could send the terminal more than a colour.
bool is_color_code(std::string_view text) {
  return text.find_first_not_of("0123456789;") == std::string_view::npos;
}

// As in grep, unknown names are ignored, and so is everything from the first malformed entry on.
void apply(std::string_view entries, Capabilities& capabilities) {
  for (const std::string_view entry : split(entries, ':')) {
    const size_t equals = entry.find('=');
    const std::string_view name = entry.substr(0, equals);
    if (equals != std::string_view::npos) {
      const std::string_view value = entry.substr(equals + 1);
      if (name.empty() || !is_color_code(value)) return;
      capabilities[name == "mt" ? "ms" : name] = value;
    } else if (name == "rv" || name == "ne") {
      capabilities[name] = "";
    }
    if (name == "mt") capabilities["mc"] = capabilities["ms"];
  }
}

}  // namespace

Colors Colors::from_environment() {
  std::string_view match = environment("GREP_COLOR");
  if (match.empty() || !is_color_code(match)) match = "01;31";
  Capabilities capabilities = {{"ms", match}, {"mc", match}, {"fn", "35"}, {"bn", "32"}, {"se", "36"}};
  apply(environment("GREP_COLORS"), capabilities);
  const bool has_own_numbers = !capabilities.emplace("ln", "32").second;

  const std::string erase = capabilities.contains("ne") ? "" : "\33[K";
  const auto color = [&](std::string_view name) {
    const std::string code(capabilities[name]);
    return code.empty() ? Color{} : Color{"\33[" + code + "m" + erase, "\33[m" + erase};
  };
  const auto fixed = [](const std::string& code) { return Color{"\33[" + code + "m", "\33[m"}; };
  const Colors::OfDiff diff{fixed("31"), fixed("32"), fixed("36"), fixed("1"),
                            has_own_numbers ? color("ln") : fixed("2")};
  return {color("ms"), color("mc"), color("sl"),
          color("cx"), color("fn"), color("ln"),
          color("bn"), color("se"), capabilities.contains("rv"),
          diff};
}

}  // namespace dmgrep
