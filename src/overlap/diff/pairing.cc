#include "overlap/diff/pairing.h"

#include <cassert>

#include "report/diff_layout.h"

namespace dmgrep {
namespace {

constexpr uint32_t kMaxTrim = 12;  // tokens; a round choice

// Whether this is the first word of a paragraph, be it wrapped or a single line. A clause number says too
// little.
bool starts_paragraph(const Tokens& tokens, uint32_t token) {
  return has_line_end(tokens.view(tokens.gap_before(token))) && !tokens.is_punctuation(token) &&
         tokens.folded(token).find_first_of("0123456789") != 0 &&
         break_before(tokens, token) >= Break::kSentenceAndLine;
}

// Counts through the tokens that were free in a stretch, as they are claimed one after another.
class FreeTokens {
 public:
  FreeTokens(const Pairing::Side& side, uint32_t begin, uint32_t end, Array<uint32_t>& hashes,
             Array<bool>& openers)
      : side_(side), token_(begin - 1) {
    hashes.clear();
    openers.clear();
    for (uint32_t token = begin; token < end; ++token) {
      if (!side.is_free(token)) continue;
      hashes.push_back(side.tokens.hash(token) << 1 | (side.tokens.is_punctuation(token) ? 1 : 0));
      openers.push_back(starts_paragraph(side.tokens, token));
    }
  }

  // Each call must ask for a later one.
  uint32_t operator[](uint32_t index) {
    while (passed_ <= index) passed_ += side_.is_free(++token_) ? 1 : 0;
    return token_;
  }

 private:
  const Pairing::Side& side_;
  uint32_t token_;
  uint32_t passed_ = 0;
};

}  // namespace

Pairing::Side::Side(const Tokens& text, Budget& budget)
    : tokens(text), partners(budget, kDiffMemory, text.size()) {
  std::ranges::fill(partners, kFree);
}

Pairing::Pairing(const Tokens& file_tokens, const Tokens& other_tokens, Budget& budget)
    : file(file_tokens, budget),
      other(other_tokens, budget),
      blocks(budget, kDiffMemory, 1),
      budget_(budget),
      block_of_(budget, kDiffMemory, other_tokens.size()) {}

TokenRun Pairing::trimmed(TokenRun run) const {
  const auto best_of = [&](uint32_t from, int step) {
    uint32_t best = from;
    Break best_break = Break::kWithinWord;
    for (uint32_t trim = 0, at = from; trim <= std::min(kMaxTrim, run.count / 3); ++trim, at += step) {
      if (const Break here = break_at({run.file + at, run.other + at}); here > best_break) {
        best = at;
        best_break = here;
      }
    }
    return best;
  };
  return TokenRun{run.file, run.other, best_of(run.count, -1)}.without_first(best_of(0, 1));
}

void Pairing::claim(TokenRun run, uint32_t block) {
  const bool is_copy = blocks[block].is_copy;
  for (; run.count != 0; run = run.without_first(1)) {
    assert(other.is_free(run.other) && (is_copy || file.is_free(run.file)));
    if (!are_equal(run.file, run.other)) continue;
    other.partners[run.other] = run.file;
    block_of_[run.other] = block;
    if (!is_copy) file.partners[run.file] = run.other;
  }
}

void Pairing::align_between(TokenCut begin, TokenCut end, uint32_t block) {
  if (begin.file == end.file || begin.other == end.other) return;
  FreeTokens in_file(file, begin.file, end.file, file_hashes_, file_openers_);
  FreeTokens in_other(other, begin.other, end.other, other_hashes_, other_openers_);
  const auto is_punctuation = [this](uint32_t at) { return (file_hashes_[at] & 1) != 0; };
  // Paragraphs that open alike stay paired, however much they were rewritten.
  const auto opens_paragraphs = [this](TokenRun run) {
    while (run.count != 0 && !(file_openers_[run.file] && other_openers_[run.other]))
      run = run.without_first(1);
    return run.count != 0;
  };
  for (const TokenRun& run :
       subsequence_.find(file_hashes_, other_hashes_, is_punctuation, opens_paragraphs)) {
    for (uint32_t at = 0; at < run.count; ++at)
      claim({in_file[run.file + at], in_other[run.other + at], 1}, block);
  }
}

void Pairing::enclose(TokenCut begin, TokenCut end, uint32_t block) {
  std::replace(&file.partners[begin.file], &file.partners[end.file], kFree, kEditedInMove);
  std::replace(&other.partners[begin.other], &other.partners[end.other], kFree, kEditedInMove);
  std::fill(&block_of_[begin.other], &block_of_[end.other], block);
}

void Pairing::release(TokenCut begin, TokenCut end) {
  for (uint32_t token = begin.file; token < end.file; ++token) {
    if (file.has_partner(token)) other.partners[file.partners[token]] = kFree;
    file.partners[token] = kFree;
  }
  for (uint32_t token = begin.other; token < end.other; ++token) {
    if (other.has_partner(token)) file.partners[other.partners[token]] = kFree;
    other.partners[token] = kFree;
    block_of_[token] = 0;
  }
}

void Pairing::keep_idle_moves() {
  uint32_t file_begin = 0;  // just after the last kept token
  for (uint32_t token = 0, next_kept = 0; token < block_of_.size(); ++token) {
    while (next_kept < token || !is_kept(other, next_kept)) ++next_kept;
    if (token == next_kept) file_begin = other.partners[token] + 1;
    const Block& move = blocks[block_of_[token]];
    if (block_of_[token] == 0 || move.begin.file < file_begin || move.end.file > other.partners[next_kept])
      continue;
    std::replace(&file.partners[move.begin.file], &file.partners[move.end.file], kEditedInMove, kFree);
    std::replace(&other.partners[token], &other.partners[move.end.other], kEditedInMove, kFree);
    std::fill(&block_of_[token], &block_of_[move.end.other], 0);
    file_begin = move.end.file;
    token = move.end.other - 1;
  }
}

Array<AlignedRun> Pairing::collect_runs() const {
  using Kind = AlignedRun::Kind;
  Array<AlignedRun> runs(budget_, kDiffMemory);
  for (uint32_t token = 0; token < block_of_.size(); ++token) {
    const uint32_t number = block_of_[token];
    const Block& block = blocks[number];
    const bool is_move = number != 0 && !block.is_copy;
    if (is_move && token == block.begin.other) {
      runs.push_back({{block.begin.file, token, 0}, number, false, Kind::kStartOfMove});
    }
    if (other.has_partner(token)) {
      const uint32_t partner = other.partners[token];
      if (runs.empty() || runs.back().kind != Kind::kTokens || runs.back().block != number ||
          runs.back().tokens.other_end() != token || runs.back().tokens.file_end() != partner) {
        runs.push_back({{partner, token, 0}, number, block.is_copy});
      }
      ++runs.back().tokens.count;
    }
    if (is_move && token + 1 == block.end.other) {
      runs.push_back({{block.end.file, token + 1, 0}, number, false, Kind::kEndOfMove});
    }
  }
  return runs;
}

}  // namespace dmgrep
