#pragma once

#include <cstddef>
#include <cstdint>

namespace dmgrep {

// A FASTQ record as sequencers write it: four lines that end in LF, with a name and only letters.
struct PlainFastq {
  size_t size = 0;  // of its text; 0 if the record is not plain, or ends too near the end of the text
  uint32_t name_size = 0;
  uint32_t letters = 0;
};

// Reads the record whose @ starts `text`, and copies its letters. May write to all of `size` bytes of `out`.
using PlainFastqKernel = PlainFastq (*)(const char* text, size_t size, char* out);

PlainFastqKernel plain_fastq_kernel();

}  // namespace dmgrep
