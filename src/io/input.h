#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/budget.h"
#include "io/encoding.h"
#include "io/file.h"
#include "io/source.h"

namespace dmgrep {

struct InputOptions {
  bool decompress = true;
  bool binary = false;     // -U: UTF-16 is not decoded
  std::string encoding;    // an iconv name; a byte-order mark in the input overrules it
  std::string pre;         // each file is read through `pre FILE`
  bool utf16_hint = true;  // one hint per run on what looks like UTF-16 without a mark
  unsigned threads = 1;    // above 1, a large archive is decompressed by other threads than the reader's
  std::string stdin_label = "(standard input)";
};

// A file, or standard input for "-", decompressed and decoded to UTF-8. A UTF-8 mark stays in the
// stream; a UTF-16 one is dropped. All trouble, from opening on, is thrown as InputError.
class Input : public Source, public Storage {
 public:
  // Does not wait for a pipe's first bytes. A decompression window over 8 MiB is charged to `budget`.
  Input(const std::string& path, const InputOptions& options, Budget& budget);
  // Replays a text that was decoded before, as if it came down a pipe.
  Input(std::string name, std::unique_ptr<Source> text);
  ~Input() override;

  const std::string& name() const;
  FileId id() const;
  // Differs once a regular file has been changed or replaced.
  uint64_t version() const;
  // A regular file, compressed or not, which can be opened and read again.
  bool is_regular_file() const;

  size_t read(std::span<char> buffer) override;
  bool would_block() const override;
  // False if the input is a pipe or terminal that stays silent for this long.
  bool wait_for_bytes(int milliseconds) const;

  // A regular file whose bytes are the text. Only then may size() and read_at() be called, and so
  // RangeSource(input, begin, end) be used; they leave read()'s place alone. read_at() throws if the
  // file has shrunk.
  bool is_plain_file() const;
  uint64_t size() const override;
  size_t read_at(uint64_t offset, std::span<char> buffer) const override;
  // Leaves a plain file on standard input at `offset`, for the next program, as grep -m does.
  void leave_at(uint64_t offset);

  // For progress, from any thread: the bytes that read() has taken from the file before any decoding,
  // and how many there are, or 0 if that is not known.
  uint64_t raw_position() const;
  uint64_t raw_size() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dmgrep
