#pragma once

namespace dmgrep {

// Sets LC_CTYPE from the environment, and returns whether text is UTF-8. A locale that is not installed, as
// in most containers, is judged by its name.
bool adopt_locale();

}  // namespace dmgrep
