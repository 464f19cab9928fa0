#pragma once

#include <cstdint>

#include "match/matcher.h"
#include "match/pattern_list.h"
#include "search/passes/hit_log.h"
#include "search/pattern_counts.h"
#include "search/search_options.h"
#include "sequence/kmers.h"
#include "sequence/motif_survey.h"

namespace dmgrep {

// What a search of sequences looks for and what it makes of the hits. Shared by all threads.
struct SequencePlan {
  enum class Goal : uint8_t {
    kRows,
    kCountHits,
    kCountPatterns,
    kRecords,
    kCountRecords,
    kCountPatternRecords,  // how many of the selected records have each pattern
    kLog,
  };

  // Text is searched twice where one thread or shard takes over from another, as far back as the longest
  // motif. With motifs or flanks longer than this, a record is left to one thread of one shard.
  static constexpr uint64_t kMaxSeam = 16 * kKiB;

  const PatternList* list = nullptr;
  const Kmers* kmers = nullptr;         // under --kmers
  const MotifSurvey* survey = nullptr;  // unless the patterns are ids
  const Matcher* matcher = nullptr;
  MotifRules rules;
  bool guessed_alphabet = false;
  bool expressions = false;
  uint64_t longest_motif = 0;  // of fixed motifs, with their PAM and insertions
  bool circular = false;
  bool notes_form = false;  // of the inputs; -U turns that off
  bool ids = false;
  bool best = false;  // only where that makes a difference

  bool paired = false;       // inputs are interleaved
  bool sizes_mates = false;  // see MateSize
  MinHits min_hits{};
  uint64_t shortest_hit = 0;  // for a percentage in min_hits

  Goal goal = Goal::kRows;

  uint64_t limit = UINT64_MAX;  // of hits or records in each input
  const ReportOptions* report = nullptr;
  PatternCounts* counts = nullptr;    // if it counts patterns
  const HitLogger* logger = nullptr;  // for kLog, which is a pass
  Wanted wanted = Wanted::kEveryHit;

  bool selects_records() const {
    return goal == Goal::kRecords || goal == Goal::kCountRecords || goal == Goal::kCountPatternRecords;
  }
  bool counts_patterns() const { return goal == Goal::kCountPatterns || goal == Goal::kCountPatternRecords; }
  // A RecordSelector can join what several threads have found in a record, but rows cannot wait for that.
  bool holds_best_rows() const { return best && !selects_records(); }
  // Whether the matcher reports the hits of a record only at its end.
  bool delays_hits() const { return expressions || rules.edits != 0; }
  // Whether all of a record must go to one searcher.
  bool keeps_records_whole() const { return delays_hits() || holds_best_rows(); }
  bool shows_letters() const {
    // Edits are counted in those letters.
    if (rules.edits != 0 && (best || (goal == Goal::kRows && report->format != Format::kText))) return true;
    return goal == Goal::kRows && (report->format == Format::kTsv || report->excerpt);
  }
  bool shows_landmarks() const { return circular && goal == Goal::kRows && report->format == Format::kGff3; }
  uint64_t flank() const { return goal == Goal::kRows ? report->excerpt.value_or(0) : 0; }
  bool has_short_seams() const { return longest_motif <= kMaxSeam && flank() <= kMaxSeam; }
};

}  // namespace dmgrep
