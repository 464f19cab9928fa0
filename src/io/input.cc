#include "io/input.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>

#include "base/hash.h"
#include "base/unicode.h"
#include "io/byte_order.h"
#include "io/compression/decompressor.h"
#include "io/compression/parallel_decompressor.h"
#include "io/documents/document_text.h"
#include "io/lookahead.h"
#include "io/packed_formats.h"
#include "io/preprocessor.h"
#include "platform/platform.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// Only this much of a plain text is copied on its way to the reader.
constexpr size_t kSniffSize = 4 * kKiB;
// A smaller file is decoded before a thread would pay for its start.
constexpr uint64_t kThreadedFrom = 256 * kKiB;

constexpr std::string_view kShrank = "the file shrank while it was being read";

// The bytes as they lie in a file or come down a pipe. Offsets count from where standard input stood.
class RawFile : public Storage {
 public:
  explicit RawFile(std::string shown_name) : name(std::move(shown_name)), descriptor(-1) {}
  RawFile(const std::string& path, std::string shown_name) : name(std::move(shown_name)) {
    if (path != "-") {
      owned_ = Descriptor(open(path.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC));
      descriptor = owned_.get();
    }
    struct stat status {};
    if (descriptor < 0 || fstat(descriptor, &status) != 0) throw InputError(name, errno);
    if (S_ISDIR(status.st_mode)) throw InputError(name, EISDIR);
    id = FileId::of(status);
    modified = platform::modification_time(status);
    regular = S_ISREG(status.st_mode);
    if (!regular) return;
    if (path == "-") start_ = std::clamp<off_t>(lseek(descriptor, 0, SEEK_CUR), 0, status.st_size);
    size_ = status.st_size - start_;
  }

  uint64_t size() const override { return size_; }

  size_t read_at(uint64_t offset, std::span<char> buffer) const override {
    if (offset >= size_) return 0;
    buffer = buffer.first(std::min<uint64_t>(buffer.size(), size_ - offset));
    for (size_t filled = 0; filled < buffer.size();) {
      const int64_t count = read_fully_at(descriptor, start_ + offset + filled, buffer.subspan(filled));
      if (count < 0) throw InputError(name, errno);
      if (count == 0) throw InputError(name, kShrank);
      filled += count;
    }
    return buffer.size();
  }

  bool has_shrunk() const {
    struct stat status {};
    return regular && position < size_ && fstat(descriptor, &status) == 0 &&
           static_cast<uint64_t>(status.st_size) < start_ + size_;
  }

  bool is_whole() const { return start_ == 0; }
  void seek(uint64_t offset) const { lseek(descriptor, static_cast<off_t>(start_ + offset), SEEK_SET); }

  std::string name;
  int descriptor = STDIN_FILENO;
  FileId id;
  timespec modified{};
  bool regular = false;
  std::atomic<uint64_t> position{0};

 private:
  Descriptor owned_;
  uint64_t start_ = 0;
  uint64_t size_ = 0;
};

class RawSource : public Source {
 public:
  explicit RawSource(RawFile& file) : file_(file) {}

  size_t read(std::span<char> buffer) override {
    if (is_at_end_) return 0;
    const int64_t count = read_some(file_.descriptor, buffer);
    if (count < 0) throw InputError(file_.name, errno);
    if (count == 0 && file_.has_shrunk()) throw InputError(file_.name, kShrank);
    const uint64_t position = file_.position.fetch_add(count, std::memory_order_relaxed) + count;
    // A short read that stops at the file's size saves the call that would find nothing more.
    is_at_end_ = file_.regular && position == file_.size() && static_cast<size_t>(count) < buffer.size();
    return count;
  }
  bool would_block() const override { return !wait_until_readable(file_.descriptor, 0); }

 private:
  RawFile& file_;
  bool is_at_end_ = false;
};

class FailedSource : public Source {
 public:
  explicit FailedSource(const InputError& error) : error_(std::make_exception_ptr(error)) {}

  size_t read(std::span<char> /*buffer*/) override { std::rethrow_exception(error_); }
  bool holds_bytes() override { return true; }

 private:
  std::exception_ptr error_;
};

void hint_at_utf16(const std::string& name, std::string_view start) {
  const std::string guess(guess_utf16(start));
  if (!guess.empty())
    note(name + ": looks like UTF-16 without a byte-order mark; try --encoding " + guess, "UTF-16");
}

}  // namespace

// Stacks the stages that the bytes call for: file or --pre, then decompression, then conversion or decoding.
class Input::State {
 public:
  State(const std::string& path, const InputOptions& options, Budget& budget, Decoding decoding)
      : file(path, path == "-" ? options.stdin_label : path),
        options_(options),
        budget_(&budget),
        decoding_(std::move(decoding)) {
    altered_ = !options.pre.empty();
    unsniffed_ = std::make_unique<Lookahead>(open_bytes(path), kSniffSize);
    if (!file.regular || altered_) return;
    // Files under /proc and /sys claim sizes that they do not have.
    unsniffed_->fill();
    sized_ = unsniffed_->bytes().size() == std::min<uint64_t>(file.size(), kSniffSize);
    const bool is_compressed = options.decompress && detect_compression(*unsniffed_) != nullptr;
    if (!is_compressed && !(options.documents && may_be_document(*unsniffed_))) text();
  }

  State(std::string name, std::unique_ptr<Source> text) : file(std::move(name)), text_(std::move(text)) {}

  size_t read(std::span<char> buffer) {
    const size_t count = text().read(buffer);
    if (file.descriptor < 0) file.position.fetch_add(count, std::memory_order_relaxed);
    return count;
  }

  Source& text() {
    if (!text_) text_ = convert(decompress(std::move(unsniffed_)));
    return *text_;
  }

  size_t peek(size_t offset, std::span<char> buffer) {
    constexpr size_t kMostBytes = 64 * kKiB;
    if (peeked_ == nullptr) {
      text();
      auto lookahead = std::make_unique<Lookahead>(std::move(text_), kMostBytes);
      peeked_ = lookahead.get();
      text_ = std::move(lookahead);
    }
    if (offset >= kMostBytes || !peeked_->require(offset + 1)) return 0;
    return peeked_->bytes().copy(buffer.data(), buffer.size(), offset);
  }

  bool is_plain_file() const { return sized_ && text_ && !altered_; }

  // A decoder may need more bytes than have come, however many those are.
  bool would_block() const {
    if (file.regular && options_.pre.empty()) return false;
    return !text_ || altered_ || text_->would_block();
  }

  bool wait_for_bytes(int milliseconds) const {
    if (!would_block() || file.descriptor < 0 || (text_ && text_->holds_bytes())) return true;
    return preprocessor_ != nullptr ? preprocessor_->wait_for_output(milliseconds)
                                    : wait_until_readable(file.descriptor, milliseconds);
  }

  RawFile file;
  bool is_document = false;

 private:
  std::unique_ptr<Source> open_bytes(const std::string& path) {
    if (options_.pre.empty()) return std::make_unique<RawSource>(file);
    auto preprocessor = std::make_unique<Preprocessor>(options_.pre, path, file.descriptor, file.name);
    preprocessor_ = preprocessor.get();
    return preprocessor;
  }

  std::unique_ptr<Lookahead> decompress(std::unique_ptr<Lookahead> raw) {
    const Compression* format = options_.decompress ? detect_compression(*raw) : nullptr;
    if (format == nullptr) return raw;
    altered_ = true;
    WindowMemory memory(*budget_, options_.free_window_bytes, decoding_.claim_ahead);
    ThreadPool* helpers = decoding_.wait_for_helpers ? &decoding_.wait_for_helpers() : nullptr;
    std::unique_ptr<Source> source =
        helpers != nullptr && helpers->limit() > 1 && sized_ && file.size() >= kThreadedFrom
            ? decompress_in_parallel(*format, file, file.name, std::move(memory), *helpers, *budget_,
                                     file.position)
            : std::make_unique<Decompressor>(*format, std::move(raw), file.name, std::move(memory));
    return std::make_unique<Lookahead>(std::move(source), kSniffSize);
  }

  std::unique_ptr<Source> convert(std::unique_ptr<Lookahead> bytes) {
    if (!options_.documents || !may_be_document(*bytes)) return decode(std::move(bytes));
    const bool is_on_disk = sized_ && !altered_ && file.is_whole();
    try {
      DocumentText text =
          open_document(std::move(bytes), is_on_disk ? BytesOnDisk{&file, file.descriptor} : BytesOnDisk{},
                        file.name, *budget_);
      if (!text.is_converted) return decode(std::make_unique<Lookahead>(std::move(text.source), kSniffSize));
      altered_ = is_document = true;
      if (is_on_disk) file.seek(file.position = file.size());
      return std::move(text.source);
    } catch (const InputError& error) {
      altered_ = true;
      return std::make_unique<FailedSource>(error);
    }
  }

  std::unique_ptr<Source> decode(std::unique_ptr<Lookahead> bytes) {
    const Encoding encoding = options_.binary ? Encoding{} : detect_encoding(*bytes, options_.encoding);
    if (encoding.name.empty()) {
      if (options_.utf16_hint && !options_.binary) hint_at_utf16(file.name, bytes->bytes());
      if (wants_packed_hint()) hint_at_packed_format(file.name, bytes->bytes());
      return bytes;
    }
    altered_ = true;
    return transcode(std::move(bytes), encoding, file.name);
  }

  // -U, --no-decompress and --pre each say that the bytes are what the user wants.
  bool wants_packed_hint() const {
    return options_.packed_hint && !options_.binary && options_.decompress && options_.pre.empty();
  }

  InputOptions options_;
  Budget* budget_ = nullptr;
  Decoding decoding_;
  bool sized_ = false;                    // a regular file that holds as many bytes as it claims
  bool altered_ = false;                  // the text is not the file's bytes
  Preprocessor* preprocessor_ = nullptr;  // at the bottom of the stack
  std::unique_ptr<Lookahead> unsniffed_;
  std::unique_ptr<Source> text_;
  Lookahead* peeked_ = nullptr;  // at the top
};

Input::Input(const std::string& path, const InputOptions& options, Budget& budget, Decoding decoding)
    : state_(std::make_unique<State>(path, options, budget, std::move(decoding))) {}

Input::Input(std::string name, std::unique_ptr<Source> text)
    : state_(std::make_unique<State>(std::move(name), std::move(text))) {}

Input::~Input() = default;

const std::string& Input::name() const { return state_->file.name; }
FileId Input::id() const { return state_->file.id; }
bool Input::is_regular_file() const { return state_->file.regular; }
bool Input::is_document() const { return state_->is_document; }

uint64_t Input::version() const {
  const RawFile& file = state_->file;
  return hash_bytes(bytes_of(file.id), hash_bytes(bytes_of(file.modified), file.size()));
}

size_t Input::read(std::span<char> buffer) { return state_->read(buffer); }
size_t Input::peek(size_t offset, std::span<char> buffer) { return state_->peek(offset, buffer); }
bool Input::would_block() const { return state_->would_block(); }

bool Input::wait_for_bytes(int milliseconds) const { return state_->wait_for_bytes(milliseconds); }

bool Input::is_plain_file() const { return state_->is_plain_file(); }
uint64_t Input::size() const { return state_->file.size(); }
size_t Input::read_at(uint64_t offset, std::span<char> buffer) const {
  return state_->file.read_at(offset, buffer);
}

void Input::leave_at(uint64_t offset) {
  if (is_plain_file()) state_->file.seek(offset);
}

uint64_t Input::raw_position() const { return state_->file.position.load(std::memory_order_relaxed); }
uint64_t Input::raw_size() const { return state_->file.size(); }

std::string read_short_file(const std::string& path, std::string_view kind) {
  Budget budget;
  Input input(path, {.packed_hint = false}, budget);
  std::string text;
  std::array<char, kSniffSize> buffer;
  while (const size_t count = input.read(buffer)) {
    if (text.append(buffer.data(), count).size() > kMiB)
      throw Error(input.name(), std::string(kind) + " may hold at most 1 MiB");
  }
  return text.starts_with(kUtf8Bom) ? text.substr(kUtf8Bom.size()) : text;
}

}  // namespace dmgrep
