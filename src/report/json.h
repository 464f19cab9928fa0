#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "base/text.h"
#include "io/output.h"

namespace dmgrep {

// Writes a JSON string, with its quotes, or {"base64":"..."} when the text is not UTF-8.
// All control characters are escaped, so the result is safe on a terminal.
void write_json_text(Output& output, std::string_view text);
// The same in constant memory; reads the text twice.
void write_json_stream(Output& output, TextStream text);
// Escapes what may not stand between the quotes of a JSON string, and no more.
void escape_json(std::string_view text, TextVisitor visit);

// Writes the members of one object. Keys need no escapes.
class JsonObject {
 public:
  // The start of objects that all have the same first member.
  static std::string opening(std::string_view key, std::string_view value);

  explicit JsonObject(Output& output, std::string_view opening = "{") : output_(output) {
    output.write(opening);
  }

  // The value must be written next.
  Output& key(std::string_view name) {
    char* next = output_.reserve(name.size() + sizeof R"(,"":)");
    if (std::exchange(has_member_, true)) *next++ = ',';
    *next++ = '"';
    next = std::copy(name.begin(), name.end(), next);
    output_.commit(std::copy_n("\":", 2, next));
    return output_;
  }
  void number(std::string_view name, uint64_t value) { key(name).write_number(value); }
  void text(std::string_view name, std::string_view value) { write_json_text(key(name), value); }
  void stream(std::string_view name, TextStream value) { write_json_stream(key(name), value); }
  void end(std::string_view closing = "}\n") { output_.write(closing); }

 private:
  Output& output_;
  bool has_member_ = false;
};

}  // namespace dmgrep
