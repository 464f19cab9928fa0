#pragma once

#include <string>

namespace dmgrep {

// An option as a saved dictionary holds it.
struct SavedOption {
  std::string name;
  std::string value;
};

}  // namespace dmgrep
