#include "match/aho_corasick/trie_walker.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"

namespace dmgrep {
namespace {

// So many of a key's last bytes are compared without a branch.
constexpr size_t kTailBytes = 16;
// Comparing is vectorised, so this many bytes are taken to cost a step.
constexpr size_t kComparedPerTrieStep = 64;

}  // namespace

void TrieWalker::start(const char* text, size_t count, size_t history) {
  ends_ = text + 1;
  reach_ = history + 1;
  hit_count_ = 0;
  std::fill_n(hit_places_.begin(), words_for(count), 0);
}

bool TrieWalker::walk(size_t stub_length, std::span<const uint16_t> places, int64_t& credit) {
  const HashedTrie::View trie = trie_.view();
  while (!places.empty()) {
    const size_t count = std::min(places.size(), kBatch);
    with_fixed_hash(stub_length, [&, stubs = ends_ - stub_length](auto hash_of) {
      for (size_t index = 0; index < count; ++index) {
        walks_[index] = {trie.first_edge(stub_length, hash_of(stubs + places[index])), places[index]};
        __builtin_prefetch(&trie.nodes[walks_[index].edge.home]);
      }
    });
    if (!finish_walks(count, credit)) return false;
    places = places.subspan(count);
  }
  return true;
}

bool TrieWalker::finish_walks(size_t count, int64_t& credit) {
  const HashedTrie::View trie = trie_.view();
  const char* ends = ends_;
  const size_t reach = reach_;
  while (count != 0) {
    if ((credit -= static_cast<int64_t>(count)) < 0) return false;
    size_t met_count = 0;
    size_t going_count = 0;
    for (const Walk& walk : std::span(walks_).first(count)) {
      const HashedTrie::Slot slot = trie.find(walk.edge);
      const HashedTrie::Node node = trie.nodes[slot];
      keys_.prefetch(node.key);
      met_[met_count] = {node.key, walk.place};
      met_count += node.key != StoredKeys::kNone ? 1 : 0;
      // A distance of 0 wraps round, so one comparison asks for edges and for text to follow them in.
      going_on_[going_count] = {slot, walk.place};
      going_count += size_t{node.distance} - 1 < reach + walk.place ? 1 : 0;
    }
    count = going_count;
    for (size_t index = 0; index < count; ++index) {
      const auto [slot, place] = going_on_[index];
      walks_[index] = {trie.edge(slot, HashedTrie::word_before(ends + place, trie.nodes[slot].distance)),
                       place};
      __builtin_prefetch(&trie.nodes[walks_[index].edge.home]);
    }
    if (!confirm(std::span(met_).first(met_count), credit)) return false;
  }
  return true;
}

bool TrieWalker::confirm(std::span<Stop> met, int64_t& credit) {
  const char* ends = ends_;
  const size_t reach = reach_;
  size_t likely = 0;
  for (const Stop stop : met) {
    const std::string_view key = keys_.key(stop.id);
    const char* mask = mask_of_last(std::min(key.size(), kTailBytes));
    const auto differences = [&](size_t at) {
      return load_word<uint64_t>(mask + at) &
             (load_word<uint64_t>(ends + stop.place - kTailBytes + at) ^
              load_word<uint64_t>(key.data() + key.size() - kTailBytes + at));
    };
    met[likely] = stop;
    likely += (differences(0) | differences(8) | (key.size() > reach + stop.place ? 1 : 0)) == 0 ? 1 : 0;
  }
  if (hit_count_ + likely > kMostHits) return false;
  size_t hit_count = hit_count_;
  for (const auto [id, place] : met.first(likely)) {
    if (const std::string_view key = keys_.key(id); key.size() > kTailBytes) {
      if ((credit -= static_cast<int64_t>(key.size() / kComparedPerTrieStep)) < 0) return false;
      if (std::memcmp(ends + place - key.size(), key.data(), key.size() - kTailBytes) != 0) continue;
    }
    hits_[hit_count] = {id, has_bit(hit_places_, place) ? latest_[place] : kNoHit};
    latest_[place] = static_cast<uint16_t>(hit_count++);
    set_bit(hit_places_, place);
  }
  hit_count_ = hit_count;
  return true;
}

}  // namespace dmgrep
