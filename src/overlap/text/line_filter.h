#pragma once

#include "base/array.h"
#include "io/source.h"
#include "overlap/text/ignored_lines.h"

namespace dmgrep {

// Parts a text into the lines that --ignore-lines keeps and those that it leaves out. It holds a whole line.
class LineFilter {
 public:
  struct Piece {
    std::string_view bytes;  // valid until the next call; empty at the end of the text
    bool is_ignored = false;
  };

  LineFilter(Source& source, const IgnoredLines& ignored, Budget& budget)
      : source_(source), ignored_(ignored), budget_(budget), held_(budget, kWhat) {}

  // The next bytes, at most `limit` of them, all of one kind.
  Piece next(size_t limit);

 private:
  static constexpr const char* kWhat = "a line for --ignore-lines";

  void judge_lines();
  [[noreturn]] void refuse(std::span<char> buffer);
  size_t line_end(size_t from) const;
  bool is_ignored(size_t begin, size_t end) const {
    return ignored_.matches({held_.data() + begin, end - begin});
  }

  Source& source_;
  const IgnoredLines& ignored_;
  const Budget& budget_;
  Array<char> held_;
  size_t given_ = 0;
  size_t judged_ = 0;  // the lines from given_ to here are of one kind
  bool is_ignoring_ = false;
};

}  // namespace dmgrep
