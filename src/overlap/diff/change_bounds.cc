// A passage that was only added, or only removed, slides: in "He ran. He sat." the addition is "He sat." and
// not ". He sat". An edited line keeps its own end, or start, when lines are added beside it:
//
//   f([-a-]{+b);        becomes   f([-a-]{+b+});
//   g(+});                        {+g();+}

#include "overlap/diff/change_bounds.h"

#include "report/diff_layout.h"

namespace dmgrep {
namespace {

using Side = Pairing::Side;

// In tokens; round choices.
constexpr uint32_t kMaxSlide = 200;
constexpr uint32_t kMaxLineEdge = 4;

// For free tokens between two that are neighbours in the opposite text. Returns how far they went.
int slide(const Pairing& pairing, Side& side, Side& opposite, uint32_t begin, uint32_t end) {
  const Tokens& tokens = side.tokens;
  const auto score = [&](int shift) {
    return static_cast<int>(break_before(tokens, begin + shift)) +
           static_cast<int>(break_before(tokens, end + shift));
  };
  const bool is_ragged = std::min(break_before(tokens, begin), break_before(tokens, end)) < Break::kLine;
  int best = 0;
  bool has_joined = false;
  for (const int step : {1, -1}) {
    const uint32_t edge = step > 0 ? end : begin - 1;
    const uint32_t far_edge = step > 0 ? begin : end - 1;
    for (int shift = 0; !has_joined && std::abs(shift) < static_cast<int>(kMaxSlide); shift += step) {
      const uint32_t passed = edge + shift;
      if (!pairing.is_kept(side, passed) || side.partners[passed] != side.partners[edge] + shift ||
          tokens.folded(passed) != tokens.folded(far_edge + shift)) {
        break;
      }
      // One change is better than two.
      has_joined =
          is_ragged && (side.is_free(passed + step) || opposite.is_free(side.partners[passed] + step));
      if (has_joined || score(shift + step) > score(best)) best = shift + step;
    }
  }
  for (int shift = 0; shift != best; shift += best > 0 ? 1 : -1) {
    const uint32_t to = (best > 0 ? begin : end - 1) + shift;
    std::swap(side.partners[to], side.partners[(best > 0 ? end : begin - 1) + shift]);
    opposite.partners[side.partners[to]] = to;
  }
  return best;
}

// A place between two tokens, which walks one way.
struct Walker {
  Side& side;
  uint32_t cut;
  int step;

  uint32_t ahead() const { return step > 0 ? cut : cut - 1; }
  uint32_t behind(uint32_t count) const { return step > 0 ? cut - count : cut + count - 1; }
  bool is_at_line_end() const {
    return side.tokens.is_edge(ahead()) || has_line_end(side.tokens.view(side.tokens.gap_before(cut)));
  }
  // Over free tokens, as far as the end of the line. Returns how many.
  uint32_t walk_line() {
    uint32_t count = 0;
    for (; side.is_free(ahead()) && !is_at_line_end(); cut += step) ++count;
    return count;
  }
};

// `longer` and `shorter` enter the same change, which may go on over several lines for the first, and end
// with its line, or a few kept tokens before that, for the second. `far` is where the first leaves it.
void pair_line_edges(const Pairing& pairing, Walker longer, Walker shorter, Walker far) {
  const uint32_t longer_count = longer.walk_line();
  if (longer_count == 0 || !longer.is_at_line_end() ||
      break_before(longer.side.tokens, longer.cut) < Break::kLine) {
    return;
  }
  const uint32_t shorter_count = shorter.walk_line();
  if (!pairing.is_kept(far.side, far.ahead()) || far.side.partners[far.ahead()] != shorter.ahead()) return;
  uint32_t kept = 0;
  for (; !shorter.is_at_line_end(); ++kept, shorter.cut += shorter.step, far.cut += far.step) {
    if (kept == kMaxLineEdge || far.side.partners[far.ahead()] != shorter.ahead()) return;
  }
  if (!far.is_at_line_end() || far.cut == longer.cut) return;

  uint32_t equal = 0;
  while (equal < std::min(longer_count, shorter_count + kept) &&
         longer.side.tokens.folded(longer.behind(equal + 1)) ==
             shorter.side.tokens.folded(shorter.behind(equal + 1))) {
    ++equal;
  }
  if (equal < kept) return;
  for (uint32_t count = 1; count <= kept; ++count) far.side.partners[far.behind(count)] = Pairing::kFree;
  for (uint32_t count = 1; count <= equal; ++count) {
    longer.side.partners[longer.behind(count)] = shorter.behind(count);
    shorter.side.partners[shorter.behind(count)] = longer.behind(count);
  }
}

// `improve` gets each stretch of free tokens between two kept ones, and says by how much its end has shifted.
void visit_changes(const Pairing& pairing, const Side& side,
                   FunctionRef<int(uint32_t begin, uint32_t end)> improve) {
  for (uint32_t begin = 1, end = 1; begin < side.tokens.size(); begin = ++end) {
    while (side.is_free(end)) ++end;
    if (begin != end && pairing.is_kept(side, begin - 1) && pairing.is_kept(side, end))
      end += improve(begin, end);
  }
}

void improve_side(const Pairing& pairing, Side& side, Side& opposite) {
  visit_changes(pairing, side, [&](uint32_t begin, uint32_t end) {
    return side.partners[begin - 1] + 1 == side.partners[end] ? slide(pairing, side, opposite, begin, end)
                                                              : 0;
  });
  visit_changes(pairing, side, [&](uint32_t begin, uint32_t end) {
    pair_line_edges(pairing, {side, begin, 1}, {opposite, side.partners[begin - 1] + 1, 1}, {side, end, 1});
    return 0;
  });
  visit_changes(pairing, side, [&](uint32_t begin, uint32_t end) {
    pair_line_edges(pairing, {side, end, -1}, {opposite, side.partners[end], -1}, {side, begin, -1});
    return 0;
  });
}

}  // namespace

void improve_change_bounds(Pairing& pairing) {
  improve_side(pairing, pairing.other, pairing.file);
  improve_side(pairing, pairing.file, pairing.other);
}

}  // namespace dmgrep
