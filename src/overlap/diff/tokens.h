#pragma once

#include <cstdint>
#include <string_view>

#include "base/array.h"
#include "base/range.h"
#include "overlap/text/document_reader.h"

namespace dmgrep {

inline constexpr const char* kDiffMemory = "--diff";

struct DiffRules {
  FormRules form;
  uint64_t min_length = 0;  // of a move or a copy
  bool ignore_space = false;

  bool gaps_count() const { return !form.words && !ignore_space; }
  bool folds() const { return form.words || form.ignore_case; }
};

// A text cut into tokens and the gaps between them. A token is a word, an ideograph, or any other character
// but white space; under --words the others belong to the gaps. The first and last tokens stand for the
// ends of the text, and the first holds any BOM.
class Tokens {
 public:
  // `text` must outlive the tokens, and be shorter than 4 GiB.
  Tokens(std::string_view text, const DiffRules& rules, Budget& budget);

  uint32_t size() const { return begins_.size(); }
  bool is_edge(uint32_t token) const { return token == 0 || token + 1 == size(); }
  // As it is compared.
  std::string_view folded(uint32_t token) const;
  // The same on every system, as the report may depend on it.
  uint32_t hash(uint32_t token) const;
  bool is_punctuation(uint32_t token) const;

  // In the text, from the start of `first` to the end of the last.
  Range extent(uint32_t first, uint32_t count = 1) const {
    return {begins_[first], end_of(first + count - 1)};
  }
  Range gap_before(uint32_t token) const { return {end_of(token - 1), begins_[token]}; }
  std::string_view text() const { return text_; }
  std::string_view view(Range range) const { return text_.substr(range.begin, range.size()); }

 private:
  // One that is too long for `lengths_`, or is not compared as it is spelt.
  struct UnusualToken {
    uint64_t folded_end;
    uint32_t token;
    uint32_t end;
  };
  static constexpr uint8_t kUnusual = 0;

  void add(Range place, std::string_view folded);
  const UnusualToken* find_unusual(uint32_t token) const;
  uint32_t end_of(uint32_t token) const {
    return lengths_[token] != kUnusual ? begins_[token] + lengths_[token] : find_unusual(token)->end;
  }

  std::string_view text_;
  Array<uint32_t> begins_;
  Array<uint8_t> lengths_;
  Array<UnusualToken> unusual_;
  Array<char> folded_;  // the unusual tokens, end to end
};

// Equal tokens in FILE and OTHER.
struct TokenRun {
  uint32_t file = 0;
  uint32_t other = 0;
  uint32_t count = 0;

  uint32_t file_end() const { return file + count; }
  uint32_t other_end() const { return other + count; }
  TokenRun without_first(uint32_t dropped) const {
    dropped = std::min(dropped, count);
    return {file + dropped, other + dropped, count - dropped};
  }
};

}  // namespace dmgrep
