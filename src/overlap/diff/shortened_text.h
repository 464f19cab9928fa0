// For --ignore-lines, the texts are compared without those lines, which are then put back into the script.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/array.h"
#include "overlap/text/ignored_lines.h"
#include "report/diff.h"

namespace dmgrep {

class ShortenedText {
 public:
  ShortenedText(std::string_view whole, const IgnoredLines& ignored, Budget& budget);

  std::string_view text() const { return {text_.data(), text_.size()}; }
  // In the whole text: the lines that were left out just before `position` of the short one, or else an empty
  // range there.
  Range left_out_before(uint64_t position) const;
  // From the first byte of `range` to its last, in the whole text. An empty one lies before any hole.
  Range in_whole(Range range) const;

 private:
  struct Hole {
    uint64_t position;
    Range lines;
  };

  Array<char> text_;
  Array<Hole> holes_;
};

// Turns a script for the short texts into one for the whole texts.
Array<Edit> restore_lines(std::span<const Edit> edits, const ShortenedText& file, const ShortenedText& other,
                          Budget& budget);

}  // namespace dmgrep
