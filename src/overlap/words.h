#pragma once

namespace dmgrep {

// A letter or digit of any script, or a mark that combines with one, such as an accent, a virama or a tone.
bool is_part_of_word(char32_t code);

}  // namespace dmgrep
