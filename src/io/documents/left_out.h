#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "io/source.h"

namespace dmgrep {

// What can change the meaning of a Word or OpenDocument file and leave its text as it was.
inline constexpr std::array<std::string_view, 4> kLeftOutKinds{"page headers or footers", "comments",
                                                               "struck-through text", "link targets"};
using LeftOutDigests = std::array<uint64_t, kLeftOutKinds.size()>;

// `file` is the zip file of a document. Throws InputError and BudgetExceeded.
LeftOutDigests digest_left_out(const Storage& file, const std::string& name, Budget& budget);

}  // namespace dmgrep
