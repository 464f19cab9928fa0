#pragma once

#include <string_view>

#include "base/function_ref.h"

namespace dmgrep {

using TextVisitor = FunctionRef<void(std::string_view)>;

// Text of any length, such as a label, that passes itself to a visitor in pieces as often as asked.
using TextStream = FunctionRef<void(TextVisitor)>;

}  // namespace dmgrep
