#pragma once

namespace dmgrep {

enum class Syntax { kBasic, kExtended, kPerl };

}  // namespace dmgrep
