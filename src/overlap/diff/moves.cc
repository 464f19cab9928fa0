#include "overlap/diff/moves.h"

#include "overlap/diff/move_growth.h"

namespace dmgrep {
namespace {

// These limits are round choices, not measured.
// Two moved runs this close in both texts are one passage with an edit.
constexpr uint32_t kMaxEditInMove = 40;
// A passage of this many times --min-length is worth telling wherever it lies.
constexpr uint64_t kNoScrapFactor = 3;

// Whether the free tokens on its two sides are at least half as many as its own.
bool is_buried(const Pairing::Side& side, uint32_t begin, uint32_t end) {
  const uint32_t wanted = (end - begin + 1) / 2;
  uint32_t count = 0;
  for (uint32_t token = begin - 1; count < wanted && side.is_free(token); --token) ++count;
  for (uint32_t token = end; count < wanted && side.is_free(token); ++token) ++count;
  return count == wanted;
}

}  // namespace

void MoveFinder::claim_cores() {
  uint32_t seen = 0;
  for (const SharedRun& next : shared_) {
    if (!next.is_unique || next.is_in_order) continue;
    const TokenRun whole = pairing_.trimmed(next.tokens);
    const TokenRun run = longest_free_part(whole.without_first(seen - std::min(seen, whole.other)));
    seen = std::max(seen, whole.other_end());
    if (run.count == 0) continue;
    const uint32_t last = pairing_.blocks.size() - 1;
    if (last == 0 || !continues(pairing_.blocks[last].end, run)) {
      begin_move(run);
      continue;
    }
    take_in(pairing_.blocks[last].end, TokenCut::before(run), last);
    pairing_.claim(run, last);
    pairing_.enclose(TokenCut::before(run), TokenCut::after(run), last);
    pairing_.blocks[last].end = TokenCut::after(run);
  }
}

TokenRun MoveFinder::longest_free_part(TokenRun run) const {
  TokenRun longest;
  for (uint32_t at = 0, length = 0; at < run.count; ++at) {
    length = pairing_.file.is_free(run.file + at) && pairing_.other.is_free(run.other + at) ? length + 1 : 0;
    if (length > longest.count) longest = {run.file + at + 1 - length, run.other + at + 1 - length, length};
  }
  return longest;
}

bool MoveFinder::continues(TokenCut last, TokenRun next) const {
  return next.file >= last.file && next.file - last.file <= kMaxEditInMove &&
         next.other - last.other <= kMaxEditInMove && pairing_.file.are_free(last.file, next.file) &&
         pairing_.other.are_free(last.other, next.other);
}

void MoveFinder::begin_move(TokenRun run) {
  const uint32_t number = pairing_.blocks.size();
  pairing_.blocks.push_back({TokenCut::before(run), TokenCut::after(run), false});
  pairing_.claim(run, number);
  pairing_.enclose(TokenCut::before(run), TokenCut::after(run), number);
}

void MoveFinder::take_in(TokenCut begin, TokenCut end, uint32_t number) {
  pairing_.release(begin, end);
  pairing_.align_between(begin, end, number);
  pairing_.enclose(begin, end, number);
}

void MoveFinder::settle_moves() {
  for (uint32_t number = 1; number < pairing_.blocks.size(); ++number) settle(number);
  // Text that FILE has several times was moved too, if it has left its first place.
  visit_free_parts([this](TokenRun part) {
    part = pairing_.trimmed(part);
    if (!pairing_.file.are_free(part.file, part.file_end())) return;
    begin_move(part);
    settle(pairing_.blocks.size() - 1);
  });
}

void MoveFinder::settle(uint32_t number) {
  Pairing::Block& block = pairing_.blocks[number];
  const bool has_long_core = matched_weight(block) >= min_length_;
  const TokenCut begin = grown_edge(pairing_, block.begin, Growth::kBackwards);
  take_in(begin, std::exchange(block.begin, begin), number);
  const TokenCut end = grown_edge(pairing_, block.end, Growth::kForwards);
  take_in(std::exchange(block.end, end), end, number);
  const bool is_long = weights_.of(begin.file, end.file - begin.file) >= min_length_;
  if (!(has_long_core || (is_long && is_mostly_matched(block))) || is_scrap(block))
    pairing_.release(begin, end);
}

uint64_t MoveFinder::matched_weight(const Pairing::Block& block) const {
  uint64_t weight = 0;
  for (uint32_t token = block.begin.file; token < block.end.file; ++token) {
    if (pairing_.file.has_partner(token)) weight += weights_.of(token);
  }
  return weight;
}

// Two thirds of the tokens in both texts.
bool MoveFinder::is_mostly_matched(const Pairing::Block& block) const {
  uint64_t matched = 0;
  for (uint32_t token = block.begin.file; token < block.end.file; ++token) {
    if (pairing_.file.has_partner(token)) ++matched;
  }
  return 3 * matched >= uint64_t{block.end.file - block.begin.file} + (block.end.other - block.begin.other);
}

// A phrase, or a line or two of code, which new text happens to share with old.
bool MoveFinder::is_scrap(const Pairing::Block& block) const {
  return weights_.of(block.begin.file, block.end.file - block.begin.file) / kNoScrapFactor < min_length_ &&
         std::min(pairing_.break_at(block.begin), pairing_.break_at(block.end)) < Break::kSentence &&
         is_buried(pairing_.other, block.begin.other, block.end.other) &&
         (block.is_copy || is_buried(pairing_.file, block.begin.file, block.end.file));
}

// The stretches of shared runs that are free in OTHER, and long enough.
void MoveFinder::visit_free_parts(FunctionRef<void(TokenRun)> visit) {
  uint32_t seen = 0;
  for (const SharedRun& next : shared_) {
    const TokenRun run = next.tokens;
    if (weights_.of(run.file, run.count) < min_length_) continue;
    const auto is_usable = [&](uint32_t token) {
      return pairing_.other.is_free(token) && pairing_.are_equal(run.file + (token - run.other), token);
    };
    for (uint32_t end = std::max(seen, run.other); end < run.other_end(); ++end) {
      if (!is_usable(end)) continue;
      uint32_t begin = end;
      while (begin > run.other && seen - std::min(seen, begin) < kMaxEditInMove && is_usable(begin - 1))
        --begin;
      while (end < run.other_end() && is_usable(end)) ++end;
      const TokenRun part{run.file + (begin - run.other), begin, end - begin};
      if (weights_.of(part.file, part.count) >= min_length_) visit(part);
    }
    seen = std::max(seen, run.other_end());
  }
}

// Where a copy meets added text, it ends with a sentence or a line, so that no edit is torn from its context.
TokenRun MoveFinder::without_ragged_ends(TokenRun run) const {
  const auto is_ragged = [this](TokenCut cut) { return pairing_.break_at(cut) < Break::kLine; };
  if (pairing_.other.is_free(run.other - 1)) {
    while (run.count != 0 && is_ragged(TokenCut::before(run))) run = run.without_first(1);
  }
  if (pairing_.other.is_free(run.other_end())) {
    while (run.count != 0 && is_ragged(TokenCut::after(run))) --run.count;
  }
  return run;
}

void MoveFinder::find_copies() {
  visit_free_parts([this](TokenRun part) {
    part = without_ragged_ends(part);
    const Pairing::Block copy{TokenCut::before(part), TokenCut::after(part), true};
    if (weights_.of(part.file, part.count) < min_length_ || is_scrap(copy)) return;
    if (pairing_.file.are_free(part.file, part.file_end())) return begin_move(part);
    pairing_.blocks.push_back(copy);
    pairing_.claim(part, pairing_.blocks.size() - 1);
  });
}

}  // namespace dmgrep
