#pragma once

#include <string>

#include "record/alphabet_sniffer.h"
#include "search/sequence/letter_feed.h"

namespace dmgrep {

// Compares the start of an input with the motifs, for signs that the search is not the one that was meant.
class TextCheck {
 public:
  TextCheck(const SequencePlan& plan, std::string name) : plan_(plan), name_(std::move(name)) {}

  // Takes the input's blocks in order. Sets or clears the hint of `findings`, and may make notes. Throws
  // InputError if the text is plainly of one alphabet, and the motifs of the other.
  void look_at(const LetterBlock& block, Findings& findings);

 private:
  std::string check_alphabet(std::string_view letters) const;
  void check_signs(const Block& letters) const;
  void check_hyphens(std::string_view letters) const;
  void check_dots_and_stars(std::string_view letters) const;
  void check_ids(const RecordBatch& batch) const;
  void check_lengths(const LetterBlock& block) const;

  const SequencePlan& plan_;
  std::string name_;
  AlphabetSniffer sniffer_;
  bool has_seen_letters_ = false;
};

}  // namespace dmgrep
