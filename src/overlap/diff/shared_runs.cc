// The suffix vector is built on a sketch of FILE, in which each token is a byte of its hash for every four of
// its own. That makes the index a quarter of the size. The price is that about one in 256 of the tokens that
// should end a run does not, so whoever takes a run compares its tokens.

#include <algorithm>
#include <array>
#include <bit>

#include "overlap/diff/stages.h"
#include "overlap/index/chunk_scanner.h"

namespace dmgrep {
namespace {

constexpr uint64_t kBytesPerCode = 4;
// A shorter run is too often there by chance to guide the alignment. Round choices, of about five words.
constexpr uint64_t kLongEnoughCodes = 7;
constexpr uint64_t kLongEnoughBytes = 24;

uint64_t code_count(const Tokens& tokens, uint32_t token) {
  return std::min<uint64_t>((tokens.folded(token).size() - 1) / kBytesPerCode + 1, kLongEnoughCodes);
}

uint64_t sketch_size(const Tokens& tokens) {
  uint64_t size = 0;
  for (uint32_t token = 0; token < tokens.size(); ++token) size += code_count(tokens, token);
  if (size > SuffixVector::kMaxTextSize) throw Error("--diff takes up to 4G of words");
  return size;
}

struct Sketch {
  Sketch(const Tokens& tokens, Budget& budget)
      : codes(budget, kDiffMemory, sketch_size(tokens)), starts(codes.size(), budget) {
    for (uint32_t token = 0, position = 0; token < tokens.size(); ++token) {
      starts.add(position);
      uint32_t hash = tokens.hash(token);
      for (uint64_t count = code_count(tokens, token); count != 0; --count, hash = std::rotr(hash, 8)) {
        codes[position++] = static_cast<char>(hash);
      }
    }
    starts.add(codes.size());
  }

  std::string_view view() const { return {codes.data(), codes.size()}; }
  uint32_t token_at(uint64_t position) const { return starts.last_up_to(position).rank; }
  // The bounds of the tokens that lie wholly between two positions, the edges of the text aside.
  uint32_t token_from(uint64_t position) const { return position == 0 ? 1 : token_at(position - 1) + 1; }
  uint32_t token_until(uint64_t position) const { return std::min(token_at(position), starts.size() - 2); }

  Array<char> codes;
  RankedSet starts;  // of each token, and the end
};

// For each position, the longest string that first ends there and ends again later.
Array<uint32_t> longest_repeats(const SuffixVector& index, Budget& budget) {
  Array<uint32_t> longest(budget, kDiffMemory, index.text().size());
  index.visit_links(index.root_depth(), [&](LinkRun run) {
    for (uint32_t position = run.begin; position < run.end; ++position) {
      uint32_t& length = longest[position - run.distance];
      length = std::max(length, index.link(position).depth);
    }
  });
  return longest;
}

}  // namespace

Array<SharedRun> find_shared_runs(const Tokens& file, const Tokens& other, uint64_t min_length,
                                  IndexSize& size, Budget& budget) {
  // A word and the space after it have at least one code for every five bytes.
  const uint64_t least_codes = std::clamp<uint64_t>(min_length / (kBytesPerCode + 1), 1, kLongEnoughCodes);
  const Sketch of_file(file, budget);
  const SuffixVector index(of_file.view(), std::array{Range{0, of_file.codes.size()}}, least_codes, budget);
  size = {index.bytes(), index.box_count()};
  const Array<uint32_t> longest_repeat = longest_repeats(index, budget);

  const Sketch of_other(other, budget);
  Array<SharedRun> runs(budget, kDiffMemory);
  ChunkScanner(index, least_codes).scan({of_other.view()}, true, [&](const Chunk& chunk) {
    // The ends of a chunk may match by chance, even across the bounds of tokens, so its middle says which
    // tokens go together.
    const uint32_t file_middle = of_file.token_at(chunk.file_begin + chunk.length / 2);
    const uint32_t other_middle = of_other.token_at(chunk.other_begin + chunk.length / 2);
    const int64_t shift = int64_t{file_middle} - other_middle;
    const int64_t begin = std::max<int64_t>(of_other.token_from(chunk.other_begin),
                                            of_file.token_from(chunk.file_begin) - shift);
    const int64_t end = std::min<int64_t>(of_other.token_until(chunk.in_other().end),
                                          of_file.token_until(chunk.in_file().end) - shift);
    if (begin >= end) return;
    const TokenRun run{static_cast<uint32_t>(begin + shift), static_cast<uint32_t>(begin),
                       static_cast<uint32_t>(end - begin)};
    if (other.extent(run.other, run.count).size() < std::min(min_length, kLongEnoughBytes)) return;
    runs.push_back({.tokens = run, .is_unique = longest_repeat[chunk.in_file().end - 1] < chunk.length});
  });
  return runs;
}

}  // namespace dmgrep
