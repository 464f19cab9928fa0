#include "overlap/index/suffix_vector.h"

#include <cassert>
#include <numeric>
#include <tuple>

namespace dmgrep {
namespace {

std::string_view within_limit(std::string_view text) {
  if (text.size() > SuffixVector::kMaxTextSize) throw Error("the text is too large to index");
  return text;
}

}  // namespace

template <class FindEdge>
Locus SuffixVector::turn_with(Locus from, char byte, FindEdge find) const {
  assert(from.depth >= root_depth_ && !is_followed_by(from.end, byte));
  while (true) {
    const Edge edge = find(from, byte);
    if (edge.deepest != 0) return {edge.target, std::min(from.depth, edge.deepest) + 1};
    from = link(from.end);
    if (from.depth == 0) return {};
    if (is_followed_by(from.end, byte)) return {from.end + 1, from.depth + 1};
  }
}

// Builds on-line: the text is matched against the part of itself already indexed, the locus reached at each
// position becomes its link, and each box that the match has to leave gains an edge. As every new edge
// shortens the match, there are fewer edges than bytes. They wait in a hash table until the end.
class SuffixVector::Builder {
 public:
  Builder(SuffixVector& index, Budget& budget, const FunctionRef<void(uint64_t)>& reached)
      : index_(index),
        reached_(reached),
        text_(index.text_),
        edges_(budget, kIndexMemory),
        chains_(budget, kIndexMemory, kFirstChainCount) {}

  // Rounded up from a LooseEdge with spare room (24), two chains (8), a packed edge (6), box (4) and link
  // (5).
  static constexpr uint64_t kMostBytesPerEdge = 48;

  void add_segment(uint32_t begin, uint32_t end) {
    assert(added_until_ <= begin && end <= text_.size());
    close_gap(begin);
    const uint32_t depth = index_.root_depth_;
    for (uint32_t from = begin, position = begin; position < end;) {
      const Root::Found known = add_new_grams(from, end);
      const uint32_t linked = known.exists() ? known.position + depth - 1 : end;
      if (linked > position) start_run(position, {});
      if (linked == end) break;
      position = follow_repeat({known.start + depth - 1, depth}, linked, end);
      from = position + 1 - depth;
    }
    added_until_ = end;
  }

  void finish() {
    close_gap(text_.size());
    index_.link_starts_.extend_to(text_.size());
    index_.links_.shrink_to_fit();
    assert(edges_.size() <= text_.size());
    chains_.release();
    pack_boxes();
  }

 private:
  struct LooseEdge {
    uint32_t source;
    uint32_t target;
    uint32_t deepest;
    uint32_t next;  // in its chain, counted from 1; when packing, the byte
  };

  static constexpr size_t kFirstChainCount = 64;

  // A MiB at a time, to show progress.
  Root::Found add_new_grams(uint64_t start, uint64_t end) {
    for (;;) {
      report_progress(start);
      const uint64_t next = (start / kMiB + 1) * kMiB;
      const uint64_t until = std::min(end, next + index_.root_depth_ - 1);
      const Root::Found found = index_.root_.add_until_known(cursor_, {start, until});
      if (found.exists() || until == end) return found;
      start = next;
    }
  }

  // `match` is the link of `position`. Returns the first position where it is lost, or `end`.
  uint32_t follow_repeat(Locus match, uint32_t position, uint32_t end) {
    while (match.depth != 0) {
      start_run(position, match);
      if (++position == end) break;
      const auto run =
          static_cast<uint32_t>(index_.natural_run(match.end, text_.substr(position, end - position)));
      position += run;
      if (position == end) break;
      index_.link_starts_.extend_to(position);
      match = index_.turn_with({match.end + run, match.depth + run}, text_[position],
                               [&](Locus from, char byte) { return find_or_add_edge(from, byte, position); });
    }
    return position;
  }

  void report_progress(uint32_t position) {
    if (position >= reported_ + kMiB) reached_(reported_ = position);
  }

  // Positions outside the segments have no links.
  void close_gap(uint32_t position) {
    if (added_until_ < position) start_run(added_until_, {});
  }

  void start_run(uint32_t position, Locus link) {
    assert(link.depth == 0 || (link.end < position && link.depth >= index_.root_depth_));
    report_progress(position);
    index_.links_.push_back(position - link.end, link.depth);
    index_.link_starts_.add(position);
  }

  // Fibonacci hashing: the top bits of the key times 2^64 over the golden ratio.
  uint32_t& chain(uint32_t source, char byte) {
    const uint64_t key = uint64_t{source} << 8 | static_cast<uint8_t>(byte);
    return chains_[key * 0x9E3779B97F4A7C15 >> std::countl_zero(uint64_t{chains_.size() - 1})];
  }

  // A chain is in the order of addition, in which the edges for one box and byte get deeper.
  Edge find_or_add_edge(Locus from, char byte, uint32_t position) {
    if (edges_.size() == chains_.size()) double_chains();
    Edge found;
    uint32_t* next = &chain(from.end, byte);
    while (*next != 0) {
      LooseEdge& edge = edges_[*next - 1];
      if (edge.source == from.end && text_[edge.target] == byte) {
        found = {edge.target, edge.deepest};
        if (edge.deepest >= from.depth) return found;
      }
      next = &edge.next;
    }
    *next = edges_.size() + 1;
    edges_.push_back({from.end, position, from.depth, 0});
    return found;
  }

  void double_chains() {
    const size_t count = 2 * chains_.size();
    chains_.release();
    chains_.resize(count);
    for (size_t number = edges_.size(); number > 0; --number) {
      LooseEdge& edge = edges_[number - 1];
      edge.next = std::exchange(chain(edge.source, text_[edge.target]), number);
    }
  }

  void pack_boxes() {
    edges_.shrink_to_fit();
    for (LooseEdge& edge : edges_) edge.next = static_cast<uint8_t>(text_[edge.target]);
    std::sort(edges_.begin(), edges_.end(), [](const LooseEdge& one, const LooseEdge& other) {
      return std::tie(one.source, one.next, one.deepest) < std::tie(other.source, other.next, other.deepest);
    });
    for (size_t i = 0; i < edges_.size(); ++i) {
      const LooseEdge& edge = edges_[i];
      if (i == 0 || edge.source != edges_[i - 1].source) {
        index_.box_positions_.add(edge.source);
        index_.box_starts_.push_back(i);
      }
      index_.edges_.push_back(uint64_t{edge.target} << 8 | edge.next, edge.deepest);
    }
    index_.box_starts_.push_back(edges_.size());
    index_.box_positions_.extend_to(text_.size());
    index_.box_starts_.shrink_to_fit();
    index_.edges_.shrink_to_fit();
  }

  SuffixVector& index_;
  const FunctionRef<void(uint64_t)>& reached_;
  uint32_t reported_ = 0;
  std::string_view text_;
  Array<LooseEdge> edges_;
  Array<uint32_t> chains_;
  Root::Cursor cursor_;
  uint32_t added_until_ = 0;  // the end of the last segment
};

SuffixVector::SuffixVector(std::string_view text, std::span<const Range> segments, RootShape shape,
                           Budget& budget, FunctionRef<void(uint64_t)> reached)
    : text_(within_limit(text)),
      root_depth_(shape.depth),
      root_(text, segments, shape, budget),
      link_starts_(text.size(), budget),
      links_(std::bit_width(text.size()), budget),
      box_positions_(text.size(), budget),
      box_starts_(std::bit_width(text.size()), budget),
      edges_(std::bit_width(text.size()) + 8, budget) {
  Builder builder(*this, budget, reached);
  for (const Range& segment : segments) {
    if (!segment.empty()) builder.add_segment(segment.begin, segment.end);
  }
  builder.finish();
}

// Round allowances that are meant to leave room over English, source code and genomes; not measurements.
uint64_t SuffixVector::ordinary_box_bytes(uint64_t size, RootShape shape) {
  constexpr uint32_t kRareBoxesDepth = 28;
  constexpr uint32_t kFewBoxesDepth = 16;
  constexpr uint64_t kRareBoxesBytes = 2;  // for each byte of text
  constexpr uint64_t kFewBoxesBytes = 10;
  constexpr uint64_t kManyBoxesBytes = 32;
  if (shape.depth >= 2 * kRareBoxesDepth) return size / 2;
  if (shape.depth >= kRareBoxesDepth) return size * kRareBoxesBytes;
  return size * (shape.depth >= kFewBoxesDepth ? kFewBoxesBytes : kManyBoxesBytes);
}

uint64_t SuffixVector::most_box_bytes(uint64_t size) { return size * Builder::kMostBytesPerEdge; }

SuffixVector::Edge SuffixVector::find_edge(Locus from, char byte) const {
  if (!box_positions_.contains(from.end)) return {};
  const uint32_t box = box_positions_.last_up_to(from.end).rank;
  const size_t first = box_starts_[box];
  const size_t limit = box_starts_[box + 1];
  const auto wanted = static_cast<uint8_t>(byte);
  const auto byte_of = [this](size_t edge) { return static_cast<uint8_t>(edges_.value(edge)); };
  size_t edge = first;
  for (size_t bound = limit; edge < bound;) {
    const size_t middle = std::midpoint(edge, bound);
    if (byte_of(middle) != wanted ? byte_of(middle) < wanted : edges_.depth(middle) < from.depth) {
      edge = middle + 1;
    } else {
      bound = middle;
    }
  }
  if (edge == limit || byte_of(edge) != wanted) {
    if (edge == first || byte_of(--edge) != wanted) return {};
  }
  return {static_cast<uint32_t>(edges_.value(edge) >> 8), edges_.depth(edge)};
}

Locus SuffixVector::step(Locus from, char byte) const {
  if (is_followed_by(from.end, byte)) return {from.end + 1, from.depth + 1};
  return turn_with(from, byte, [this](Locus locus, char next) { return find_edge(locus, next); });
}

void SuffixVector::visit_links(uint64_t min_depth, FunctionRef<void(LinkRun)> visit) const {
  for (auto end = static_cast<uint32_t>(text_.size()); end != 0;) {
    const RankedSet::Member run = link_starts_.last_up_to(end - 1);
    const uint32_t depth = links_.depth(run.rank);
    const uint64_t too_shallow = min_depth - std::min<uint64_t>(depth, min_depth);
    if (depth != 0 && too_shallow < end - run.position) {
      visit({static_cast<uint32_t>(run.position + too_shallow), end,
             static_cast<uint32_t>(links_.value(run.rank))});
    }
    end = run.position;
  }
}

uint64_t SuffixVector::bytes() const {
  return root_.bytes() + link_starts_.bytes() + links_.bytes() + box_positions_.bytes() +
         box_starts_.bytes() + edges_.bytes();
}

}  // namespace dmgrep
