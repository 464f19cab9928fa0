#include "io/compression/decompressor.h"

#include <algorithm>
#include <new>

#include "run/diagnostic.h"

namespace dmgrep {
namespace {

constexpr size_t kInputBufferSize = 128 * kKiB;
// Some of the libraries count in 32 bits.
constexpr size_t kLargestRead = kGiB;

}  // namespace

const Compression* detect_compression(Lookahead& input) {
  for (const Compression* format : {&kZstd, &kGzip, &kXz, &kBzip2}) {
    if (format->starts_frame(input)) return format;
  }
  return nullptr;
}

uint64_t first_window_bytes(const Storage& file) {
  constexpr size_t kMagicSize = 64;
  auto start = std::make_unique<Lookahead>(std::make_unique<RangeSource>(file), kMagicSize);
  const Compression* format = detect_compression(*start);
  if (format != &kZstd && format != &kXz) return 0;
  Budget unlimited;  // of a window, only the part that is written becomes resident
  Decompressor decompressor(*format, std::move(start), "", WindowMemory(unlimited, 0));
  std::vector<Diagnostic> unwanted;  // the search will note them again
  const NoteCollector collector(unwanted);
  char first = 0;
  decompressor.read({&first, 1});
  return decompressor.memory_bytes();
}

Decompressor::Decompressor(const Compression& format, std::unique_ptr<Source> compressed, std::string name,
                           WindowMemory memory, bool ends_file)
    : format_(format),
      input_(std::move(compressed), kInputBufferSize),
      name_(std::move(name)),
      memory_(std::move(memory)),
      codec_(format.make_codec(memory_)),
      ends_file_(ends_file) {}

size_t Decompressor::read(std::span<char> buffer) {
  if (next_byte_) {
    buffer[0] = *std::exchange(next_byte_, std::nullopt);
    return 1 + (buffer.size() > 1 ? try_to_decode(buffer.subspan(1), /*may_wait=*/false) : 0);
  }
  const size_t count = try_to_decode(buffer, /*may_wait=*/true);
  if (count != 0) return count;
  const std::string_view doubt = codec_ && ends_file_ ? codec_->doubt_at_end() : "";
  codec_.reset();
  memory_.release();
  input_.check();
  if (failure_) throw InputError(*failure_);
  if (!doubt.empty()) note(describe(doubt));
  return 0;
}

// The libraries do not say whether they have more to give, so one byte is asked for.
bool Decompressor::holds_bytes() {
  char byte = 0;
  if (!next_byte_ && try_to_decode({&byte, 1}, /*may_wait=*/false) != 0) next_byte_ = byte;
  return next_byte_ || failure_ || (in_frame_ ? input_.source_holds_bytes() : input_.holds_bytes());
}

size_t Decompressor::try_to_decode(std::span<char> buffer, bool may_wait) {
  try {
    if (codec_) return decode(buffer.first(std::min(buffer.size(), kLargestRead)), may_wait);
  } catch (const BudgetExceeded& error) {
    failure_ = InputError::refusal(name_, error.what());
  } catch (const std::bad_alloc&) {
    failure_ = InputError::refusal(name_, "not enough memory for its decompression window");
  }
  return 0;
}

size_t Decompressor::decode(std::span<char> buffer, bool may_wait) {
  while (!failure_ && (in_frame_ || (may_wait && find_frame()))) {
    const Codec::Step step = codec_->step(input_.bytes(), buffer);
    input_.skip(step.consumed);
    in_frame_ = !step.frame_ended;
    if (!step.damage.empty()) fail("is corrupt (" + std::string(step.damage) + ")");
    if (!step.refusal.empty()) failure_ = InputError::refusal(describe(step.refusal));
    if (!step.note.empty() && !std::exchange(has_noted_, true)) note(describe(step.note));
    if (step.produced != 0) return step.produced;
    if (failure_ || !in_frame_ || step.consumed != 0) continue;
    if (!may_wait) break;
    if (!input_.fill()) fail("is truncated");
  }
  return 0;
}

bool Decompressor::find_frame() {
  do {
    input_.skip(std::min(input_.bytes().find_first_not_of('\0'), input_.bytes().size()));
  } while (input_.bytes().empty() && input_.fill());
  if (input_.bytes().empty()) return false;
  if (!format_.starts_frame(input_)) {
    fail("is followed by bytes that are no part of it; --no-decompress reads the file as it is");
  } else if (!codec_->begin_frame(input_)) {
    fail("is truncated");
  }
  return !failure_;
}

std::string Decompressor::describe(std::string_view predicate) const {
  return (name_ + ": ").append(format_.name).append(" data ").append(predicate);
}

}  // namespace dmgrep
