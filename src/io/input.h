#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/budget.h"
#include "io/compression/window_memory.h"
#include "io/encoding.h"
#include "io/file.h"
#include "io/source.h"
#include "run/thread_pool.h"

namespace dmgrep {

struct InputOptions {
  bool decompress = true;
  bool binary = false;      // -U: UTF-16 is not decoded
  std::string encoding{};   // an iconv name; a BOM in the input overrules it
  std::string pre{};        // each file is read through `pre FILE`
  bool documents = false;   // Word, OpenDocument and PDF files are read as their text
  bool utf16_hint = true;   // one hint per run on what looks like UTF-16 without a BOM
  bool packed_hint = true;  // and on an archive or the like, for which there is --pre
  uint64_t free_window_bytes = WindowMemory::kAllowance;  // outside the budget, or set aside in it
  std::string stdin_label = "(standard input)";
};

// How an input is decompressed when there are threads. One of these is set.
struct Decoding {
  // Waits for the input's turn, and gives the threads that decode a large file ahead of its reader.
  std::function<ThreadPool&()> wait_for_helpers{};
  // The input is decoded beside others.
  WindowMemory::ClaimAhead claim_ahead{};
};

// A file, or standard input for "-", decompressed and converted or decoded to UTF-8. A UTF-8 BOM stays in the
// stream; a UTF-16 one is dropped. All errors, from opening on, are thrown as InputError.
class Input : public Source, public Storage {
 public:
  // Does not wait for a pipe's first bytes. A decompression window over 8 MiB is charged to `budget`.
  Input(const std::string& path, const InputOptions& options, Budget& budget, Decoding decoding = {});
  // Replays a text that was decoded before, as if it came down a pipe.
  Input(std::string name, std::unique_ptr<Source> text);
  ~Input() override;

  const std::string& name() const;
  FileId id() const;
  // Differs once a regular file has been changed or replaced.
  uint64_t version() const;
  // A regular file, compressed or not, which can be opened and read again.
  bool is_regular_file() const;
  // Whether the text is that of a Word, OpenDocument or PDF file. Known once it has been read from.
  bool is_document() const;

  size_t read(std::span<char> buffer) override;
  // Copies bytes of the text from `offset` on, and leaves them to be read. Only before the first read(), and
  // with no gaps. Returns 0 at the end, at damage, or after the first 64 KiB.
  size_t peek(size_t offset, std::span<char> buffer);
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

// The decoded text of a file of up to 1 MiB, without its BOM. `kind` is such as "a file of globs".
std::string read_short_file(const std::string& path, std::string_view kind);

}  // namespace dmgrep
