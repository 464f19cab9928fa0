#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "io/compression/codec.h"

namespace dmgrep {

// Gives the bytes and the errors that a Decompressor would, but decodes ahead of the reader on other
// threads: on one for any archive, and on up to `threads` for BGZF and multi-frame zstd if the budget has
// plenty of room. `position` is kept at how far into `archive` the reader has come.
// Returns null if no thread can be started.
std::unique_ptr<Source> decompress_in_threads(const Compression& format, const Storage& archive,
                                              const std::string& name, unsigned threads, Budget& budget,
                                              std::atomic<uint64_t>& position);

}  // namespace dmgrep
