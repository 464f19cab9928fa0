#pragma once

#include <algorithm>
#include <cstdint>

#include "overlap/diff/breaks.h"
#include "overlap/diff/common_subsequence.h"
#include "overlap/diff/stages.h"

namespace dmgrep {

// A place before a token of each text.
struct TokenCut {
  uint32_t file = 0;
  uint32_t other = 0;

  static TokenCut before(TokenRun run) { return {run.file, run.other}; }
  static TokenCut after(TokenRun run) { return {run.file_end(), run.other_end()}; }
};

// An alignment in the making: for each token, the equal one in the opposite text, if it has one yet.
class Pairing {
 public:
  // In place of a partner: none yet, and none because the token is part of an edit within a move.
  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr uint32_t kEditedInMove = UINT32_MAX - 1;

  struct Side {
    Side(const Tokens& text, Budget& budget);

    bool is_free(uint32_t token) const { return partners[token] == kFree; }
    bool has_partner(uint32_t token) const { return partners[token] < kEditedInMove; }
    bool are_free(uint32_t begin, uint32_t end) const {
      return std::all_of(&partners[begin], &partners[end], [](uint32_t partner) { return partner == kFree; });
    }

    const Tokens& tokens;
    Array<uint32_t> partners;
  };

  // A passage that was moved or copied. Number 0 stands for all that was kept.
  struct Block {
    TokenCut begin;
    TokenCut end;
    bool is_copy;
  };

  Pairing(const Tokens& file_tokens, const Tokens& other_tokens, Budget& budget);

  bool are_equal(uint32_t in_file, uint32_t in_other) const {
    return file.tokens.folded(in_file) == other.tokens.folded(in_other);
  }
  bool is_kept(const Side& side, uint32_t token) const {
    return side.has_partner(token) && block_of_[&side == &other ? token : side.partners[token]] == 0;
  }
  // The worse of the two.
  Break break_at(TokenCut cut) const {
    return std::min(break_before(file.tokens, cut.file), break_before(other.tokens, cut.other));
  }
  // Without a few tokens at each end, if it then ends at better breaks: the last few often match by chance.
  TokenRun trimmed(TokenRun run) const;

  // These pair free tokens: those of a run that are equal, and those of a longest common subsequence.
  void claim(TokenRun run, uint32_t block);
  void align_between(TokenCut begin, TokenCut end, uint32_t block);
  // Makes the tokens that are still free into edits of a move.
  void enclose(TokenCut begin, TokenCut end, uint32_t block);
  // Frees the tokens, and their partners wherever those are. None may be part of a copy.
  void release(TokenCut begin, TokenCut end);
  // A move that passes no kept text is none, so its tokens become kept. There may be no copies yet.
  void keep_idle_moves();

  Array<AlignedRun> collect_runs() const;

  Side file;
  Side other;
  Array<Block> blocks;

 private:
  Budget& budget_;
  Array<uint32_t> block_of_;  // for each token of OTHER
  Array<uint32_t> file_hashes_{budget_, kDiffMemory};
  Array<uint32_t> other_hashes_{budget_, kDiffMemory};
  Array<bool> file_openers_{budget_, kDiffMemory};  // for each hash, whether its token starts a paragraph
  Array<bool> other_openers_{budget_, kDiffMemory};
  CommonSubsequence subsequence_{budget_};
};

}  // namespace dmgrep
