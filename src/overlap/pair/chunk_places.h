#pragma once

#include <string_view>

#include "overlap/index/chunk.h"
#include "overlap/pair/stored_file.h"
#include "report/overlap_rows.h"

namespace dmgrep {

// A chunk as it is shown: in the original files or records, and under --words cut to whole words. Texts need
// Detail::kPlaces, and the row has a text if `other` has Detail::kOriginal.
ChunkRow describe_chunk(const Chunk& chunk, const StoredFile& file, const Document& other,
                        std::string_view other_name);

}  // namespace dmgrep
