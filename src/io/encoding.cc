#include "io/encoding.h"

#include <iconv.h>
#include <strings.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "base/budget.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

using namespace std::string_view_literals;

constexpr size_t kBufferSize = 32 * kKiB;
constexpr std::string_view kReplacement = "\xEF\xBF\xBD";

struct Mark {
  std::string_view bytes;
  std::string_view encoding;
};

// UTF-32LE comes first, as its mark starts with that of UTF-16LE.
constexpr std::array<Mark, 4> kMarks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                      {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                      {"\xFF\xFE", "UTF-16LE"},
                                      {"\xFE\xFF", "UTF-16BE"}}};

class Converter {
 public:
  Converter(const std::string& to, const std::string& from) : handle_(iconv_open(to.c_str(), from.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  bool is_open() const { return reinterpret_cast<intptr_t>(handle_) != -1; }

  // Advances both past what it converted, and returns 0 or why it stopped short. No input ends the text.
  int convert(std::string_view& input, std::span<char>& output) {
    char* in = const_cast<char*>(input.data());
    size_t in_left = input.size();
    char* out = output.data();
    size_t out_left = output.size();
    const size_t result = iconv(handle_, input.empty() ? nullptr : &in, &in_left, &out, &out_left);
    input.remove_prefix(input.size() - in_left);
    output = output.last(out_left);
    return result == static_cast<size_t>(-1) ? errno : 0;
  }

 private:
  iconv_t handle_;
};

// How many bytes to step over to get past an invalid unit: as many as a second space takes.
size_t unit_size(const std::string& encoding) {
  Converter encoder(encoding, "UTF-8");
  std::array<char, 16> bytes{};
  std::span<char> room;
  for (int round = 0; round < 2 && encoder.is_open(); ++round) {
    std::string_view space = " ";
    room = bytes;
    encoder.convert(space, room);
  }
  return room.empty() ? 1 : std::max<size_t>(bytes.size() - room.size(), 1);
}

class Transcoder : public Source {
 public:
  Transcoder(std::unique_ptr<Source> text, std::string encoding, std::string name)
      : input_(std::move(text), kBufferSize),
        encoding_(std::move(encoding)),
        name_(std::move(name)),
        converter_("UTF-8", encoding_) {
    if (!converter_.is_open()) throw InputError(name_, "this system cannot decode " + encoding_);
  }

  size_t read(std::span<char> buffer) override {
    while (ready_.empty() && !ended_) decode();
    if (ready_.empty()) input_.check();
    const size_t count = ready_.copy(buffer.data(), buffer.size());
    ready_.remove_prefix(count);
    return count;
  }

 private:
  void decode() {
    const bool at_end = (input_.bytes().empty() || unfinished_) && !input_.fill();
    std::span<char> room = std::span(decoded_).first(kBufferSize);
    std::string_view rest = input_.bytes();
    ended_ = rest.empty();
    const int stop = converter_.convert(rest, room);
    input_.skip(input_.bytes().size() - rest.size());
    size_t size = kBufferSize - room.size();
    unfinished_ = stop == EINVAL;
    if (stop == EILSEQ || (unfinished_ && at_end)) {
      skip_invalid();
      size += kReplacement.copy(&decoded_[size], kReplacement.size());
    }
    ready_ = {decoded_.data(), size};
  }

  void skip_invalid() {
    if (unit_size_ == 0) {
      print_diagnostic(name_ + ": some bytes are not valid " + encoding_ + " and are read as U+FFFD");
      unit_size_ = unit_size(encoding_);
    }
    input_.skip(unfinished_ ? input_.bytes().size() : std::min(unit_size_, input_.bytes().size()));
  }

  Lookahead input_;
  std::string encoding_;
  std::string name_;
  Converter converter_;
  std::array<char, kBufferSize + kReplacement.size()> decoded_{};
  std::string_view ready_;
  size_t unit_size_ = 0;     // found at the first invalid unit
  bool unfinished_ = false;  // the input stops within a character
  bool ended_ = false;
};

// Latin, Greek, Cyrillic, Hebrew and Arabic all lie below U+0700, which two bytes of 8-bit text never do.
bool reads_as_utf16(std::string_view start, size_t high_byte) {
  size_t plausible = 0;
  size_t ascii = 0;
  const size_t units = start.size() / 2;
  for (size_t index = 0; index < units; ++index) {
    const unsigned unit = static_cast<uint8_t>(start[2 * index + high_byte]) << 8 |
                          static_cast<uint8_t>(start[2 * index + 1 - high_byte]);
    if (unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r') return false;
    plausible += unit < 0x700;
    ascii += unit < 0x80;
  }
  return units >= 2 && ascii != 0 && 4 * plausible >= 3 * units;
}

}  // namespace

void check_encoding(const std::string& encoding) {
  if (encoding.empty() || !Converter("UTF-8", encoding).is_open()) {
    throw Error("unknown encoding '" + encoding + "'; iconv -l lists them");
  }
}

std::string detect_encoding(Lookahead& text, const std::string& named) {
  for (const Mark& mark : kMarks) {
    if (!text.starts_with(mark.bytes)) continue;
    text.skip(mark.bytes.size());
    return std::string(mark.encoding);
  }
  const bool utf8 = named.empty() || strcasecmp(named.c_str(), "UTF-8") == 0 ||
                    strcasecmp(named.c_str(), "UTF8") == 0 || text.starts_with(kUtf8Mark);
  return utf8 ? "" : named;
}

std::string_view guess_utf16(std::string_view start) {
  constexpr size_t kSampleSize = 256;
  start = start.substr(0, kSampleSize);
  if (start.find('\0') == std::string_view::npos) return {};
  if (reads_as_utf16(start, 1)) return "UTF-16LE";
  return reads_as_utf16(start, 0) ? "UTF-16BE" : "";
}

std::unique_ptr<Source> transcode(std::unique_ptr<Source> text, const std::string& encoding,
                                  const std::string& name) {
  return std::make_unique<Transcoder>(std::move(text), encoding, name);
}

}  // namespace dmgrep
