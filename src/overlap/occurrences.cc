#include "overlap/occurrences.h"

#include <algorithm>
#include <numeric>

namespace dmgrep {
namespace {

constexpr const char* kOccurrencesMemory = "the index for --all";

}  // namespace

Occurrences::Occurrences(const SuffixVector& index, uint64_t min_length, Budget& budget)
    : index_(index),
      first_child_(budget, kOccurrencesMemory, index.text().size() + 1),
      children_(budget, kOccurrencesMemory) {
  index.visit_links(min_length, [&](LinkRun run) {
    for (uint32_t child = run.begin; child < run.end; ++child) ++first_child_[child - run.distance];
  });
  std::partial_sum(first_child_.begin(), first_child_.end(), first_child_.begin());
  children_.resize(first_child_.back());
  index.visit_links(min_length, [&](LinkRun run) {
    for (uint32_t child = run.begin; child < run.end; ++child) {
      children_[--first_child_[child - run.distance]] = child;
    }
  });
  const auto deeper = [&](uint32_t one, uint32_t other) {
    return index.link(one).depth > index.link(other).depth;
  };
  for (size_t parent = 0; parent < index.text().size(); ++parent) {
    std::sort(children_.begin() + first_child_[parent], children_.begin() + first_child_[parent + 1], deeper);
  }
}

void Occurrences::find(const Chunk& chunk, Array<uint32_t>& begins) const {
  const uint32_t to_end = chunk.length - 1;
  begins.clear();
  begins.push_back(chunk.file_begin);
  for (size_t next = 0; next < begins.size(); ++next) {
    const uint32_t end = begins[next] + to_end;
    for (uint32_t at = first_child_[end]; at < first_child_[end + 1]; ++at) {
      if (index_.link(children_[at]).depth < chunk.length) break;
      begins.push_back(children_[at] - to_end);
    }
  }
  std::sort(begins.begin(), begins.end());
}

}  // namespace dmgrep
