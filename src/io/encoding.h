#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/lookahead.h"

namespace dmgrep {

// Throws Error unless iconv knows the encoding.
void check_encoding(const std::string& encoding);

// The encoding to decode `text` from, or nothing for UTF-8: what its byte-order mark says, or else `named`.
// Takes a UTF-16 or UTF-32 mark out of the stream.
std::string detect_encoding(Lookahead& text, const std::string& named);

// "UTF-16LE" or "UTF-16BE" if the start of a text without a mark looks like it, and otherwise nothing.
std::string_view guess_utf16(std::string_view start);

// Decodes to UTF-8. What is not valid in `encoding` becomes U+FFFD, with one note on stderr.
std::unique_ptr<Source> transcode(std::unique_ptr<Source> text, const std::string& encoding,
                                  const std::string& name);

}  // namespace dmgrep
