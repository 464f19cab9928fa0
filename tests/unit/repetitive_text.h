#pragma once

#include <random>
#include <string>
#include <vector>

#include "base/range.h"

namespace dmgrep {

class RepetitiveText {
 public:
  size_t up_to(size_t most) { return random_() % (most + 1); }

  // Noise, short periods and copies of what came before, or of `source`.
  std::string text(size_t size, unsigned letters, std::string_view source = {}) {
    std::string made;
    while (made.size() < size) {
      std::string unit(1 + up_to(8), '\0');
      for (char& letter : unit) letter = static_cast<char>(up_to(letters - 1));
      for (size_t copies = up_to(9) == 0 ? up_to(80) : 1; copies > 0; --copies) made += unit;
      const std::string_view from = source.empty() ? std::string_view(made) : source;
      if (up_to(3) == 0) made += std::string(from.substr(up_to(from.size()), up_to(size / 8)));
    }
    return made.substr(0, size);
  }

  std::vector<Range> segments(size_t size) {
    if (up_to(1) == 0) return {{0, size}};
    std::vector<Range> made;
    for (size_t at = up_to(1) * up_to(9); at < size; at = made.back().end + up_to(2)) {
      made.push_back({at, std::min(size, at + up_to(size / 2 + 1))});
    }
    return made;
  }

 private:
  std::mt19937_64 random_{1};
};

}  // namespace dmgrep
