#pragma once

#include <string>

namespace dmgrep {

std::string help_text();

}  // namespace dmgrep
