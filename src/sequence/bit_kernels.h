#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "match/keys.h"

namespace dmgrep {

// A bit for each of kTileSize neighbouring places in the text.
inline constexpr size_t kTileWords = 8;
inline constexpr size_t kTileSize = 64 * kTileWords;

struct TileMotif {
  uint32_t length;
  uint32_t step_count;  // its steps follow those of the motif before
  PatternId pattern;
};

// The inner loops of BitParallelMotifs, for the vector instructions in force.
struct BitKernels {
  // Sets a bit for each byte of `text`, whose size is a multiple of 64, that is none of `accepted`.
  void (*mark_refused)(std::string_view text, std::string_view accepted, uint64_t* plane);
  // Each row is the tile of `planes` that begins at its bit offset.
  void (*cut_rows)(const uint64_t* planes, std::span<const uint64_t> offsets, uint64_t* rows);
  // Each step names a row of mismatches. Keeps, for every motif that has any, the places where at most
  // `mismatches` of its rows are set. Returns how many motifs that is.
  size_t (*match_tile)(const uint64_t* rows, std::span<const TileMotif> motifs, const uint32_t* steps,
                       uint32_t mismatches, uint32_t* found_motifs, uint64_t* found_places);
};

BitKernels bit_kernels();

}  // namespace dmgrep
