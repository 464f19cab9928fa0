#include "overlap/parts/part_finder.h"

#include "io/value_reader.h"
#include "overlap/parts/part_scan.h"
#include "overlap/parts/seam.h"
#include "overlap/sorter.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

using ChunkSorter = Sorter<Chunk, is_reported_before>;

// These are round choices, not measured.
constexpr uint64_t kShortestSievedChunk = 12;  // shorter ones occur by chance
constexpr uint64_t kSievedSizeRatio = 4;
constexpr uint64_t kManyParts = 20;
constexpr uint64_t kSlowScanBytes = 8 * kGiB;
constexpr uint64_t kPartsPerSeam = 16;  // a longer seam occurs in fewer places

// A seam holds two stretches of the minimum length, so that each byte has all of its stretches in one part.
uint64_t least_seam(uint64_t min_length) { return 2 * min_length; }
uint64_t least_part(uint64_t min_length, uint64_t largest = UINT64_MAX) {
  return std::max(std::min(2 * kKiB, largest), 4 * least_seam(min_length)) + IndexedPart::kRangeWeight;
}

class PartFinder {
 public:
  PartFinder(const StoredPair& pair, const ComparisonRules& rules, const Run& run)
      : pair_(pair), rules_(rules), run_(run) {}

  FoundChunks find() {
    found_.memory = {run_.budget, run_.budget.available() / 16, "the chunks"};
    if (!pair_.is_self && is_worth_sieving(segments_->total(), pair_.others.segments.total(), rules_))
      sieve();
    note_if_slow();
    go_through_parts();
    if (pair_.all_occurrences && !has_all_places_) {
      lists_places_ = true;
      go_through_parts();
    }
    Cover in_others;
    found_.count_rows(pair_, [&](const Chunk& chunk, FoundChunks::OfOther& other) {
      in_others.add(chunk.in_other());
      other.in_other += std::exchange(in_others.total, 0);
    });
    return std::move(found_);
  }

 private:
  // Where the next part begins.
  struct Bookmark {
    uint64_t segment = 0;
    Range divided;  // what the last part had of that segment
  };
  struct Plan {
    Array<Range> ranges;
    std::optional<SeamSearch::Place> seam;
    Bookmark next;
  };

  // Chunks wait in a buffer for each slice and strand, and in three while they are merged.
  size_t buffer_size() const {
    return std::max<uint64_t>(found_.memory.bytes() / (2 * team_.slice_count() + 3),
                              SpillFile::kDefaultBufferSize);
  }

  void sieve() {
    const auto smaller = IndexedPart::of_whole(pair_.others, min_length_, false, segments_->total(),
                                               run_.progress, run_.budget);
    if (smaller == nullptr) return;
    run_.progress.begin("finding what can match");
    Range covered;
    scan_past_part({*smaller, pair_.file, buffer_size()}, rules_, team_, run_.budget,
                   [&](const Chunk& chunk) {
                     if (chunk.other_begin >= covered.end)
                       sieved_.add(std::exchange(covered, chunk.in_other()), min_length_);
                     covered.end = std::max(covered.end, chunk.in_other().end);
                   });
    sieved_.add(covered, min_length_);
    segments_ = &sieved_;
    found_.index = smaller->facts();
    found_.index.parts = 0;
  }

  void note_if_slow() const {
    const uint64_t parts = IndexedPart::weight_of(*segments_) / std::max(weight_that_fits(), least_part_) + 1;
    if (parts < kManyParts || pair_.others.segments.total() < kSlowScanBytes / parts) return;
    const auto lock = run_.progress.make_way();
    note("in this budget the index takes about " + std::to_string(parts) +
             " parts, and each needs a pass over the other text; a larger --memory is quicker",
         "many parts");
  }

  // A part that turns out not to fit is tried again smaller, and later ones grow back slowly.
  void go_through_parts() {
    uint64_t weight = Budget::kUnlimited;
    for (Bookmark bookmark; bookmark.segment < segments_->end();) {
      std::optional<ChunkSorter> across_seam;
      if (!bookmark.divided.empty()) across_seam.emplace(run_.budget, 4 * kPartsPerSeam);
      weight = std::max(std::min(weight + weight / 8, weight_that_fits()), least_part_);
      Plan plan;
      std::optional<IndexedPart> part;
      while (!try_part(bookmark, weight, plan, part)) weight = std::max(weight / 8 * 5, least_part_);
      compare(*part, plan, across_seam);
      bookmark = plan.next;
    }
  }

  IndexedPart::Design design_for(uint64_t weight, bool is_whole) const {
    return {min_length_, RootShape::fastest(min_length_, weight, pair_.others.segments.total(), run_.budget),
            lists_places_ || (pair_.all_occurrences && is_whole), pair_.is_self};
  }

  uint64_t weight_that_fits() const {
    constexpr uint64_t kSample = 16 * kMiB;
    const IndexedPart::Design design{min_length_, RootShape::smallest(min_length_), pair_.all_occurrences};
    const bool is_in_place = segments_ != &sieved_ && pair_.file.text.holds({});
    const uint64_t bytes =
        design.bytes_for(kSample, is_in_place) + SeamSearch::bytes_for(kSample / kPartsPerSeam);
    return std::min({std::min(run_.budget.available(), 64 * kGiB) * kSample / bytes, IndexedPart::kMaxBytes,
                     pair_.largest_part});
  }

  bool try_part(Bookmark bookmark, uint64_t& weight, Plan& plan, std::optional<IndexedPart>& part) {
    try {
      plan = {};
      plan = plan_part(bookmark, weight);
      const bool is_whole = bookmark.segment == 0 && !plan.seam && plan.next.segment == segments_->end();
      const IndexedPart::Design design = design_for(total_size(plan.ranges), is_whole);
      run_.progress.begin(is_whole ? "indexing" : "indexing part " + std::to_string(found_.index.parts + 1));
      const Reservation for_seam(run_.budget, plan.seam ? SeamSearch::bytes_for(plan.seam->seam.size()) : 0,
                                 kIndexMemory);
      part.emplace(pair_.file.text, plan.ranges, design, run_.progress, run_.budget);
      has_all_places_ = design.all_occurrences;
      return true;
    } catch (const BudgetExceeded& failure) {
      if (weight > least_part_) return false;
      const uint64_t worst =
          least_part_bytes(weight, rules_, pair_.all_occurrences) + SuffixVector::most_box_bytes(weight);
      throw BudgetExceeded("indexing it in parts",
                           std::max(failure.needed(), 2 * (run_.budget.used() + worst)));
    }
  }

  uint64_t seam_size(uint64_t part_size) const {
    return std::max(least_seam(min_length_), part_size / kPartsPerSeam);
  }

  // Cuts `weight` down to what the part has, if it is the last.
  Plan plan_part(Bookmark bookmark, uint64_t& weight) const {
    Plan plan{{run_.budget, kIndexMemory}, {}, {bookmark.segment, {}}};
    uint64_t room = weight;
    for (uint64_t& number = plan.next.segment; number < segments_->end(); ++number) {
      Range range = (*segments_)[number];
      if (plan.ranges.empty() && !bookmark.divided.empty()) {
        const uint64_t size = seam_size(std::min(bookmark.divided.size(), weight));
        plan.seam = {{bookmark.divided.end - size, bookmark.divided.end}, range, bookmark.divided.begin};
        range.begin = plan.seam->seam.begin;
      }
      if (pair_.is_self && !plan.ranges.empty()) room -= std::min(room, range.begin - plan.ranges.back().end);
      if (range.size() + IndexedPart::kRangeWeight > room) {
        if (room < least_part_) return plan;
        plan.ranges.push_back(
            plan.next.divided = {range.begin, range.begin + room - IndexedPart::kRangeWeight});
        return plan;
      }
      plan.ranges.push_back(range);
      room -= range.size() + IndexedPart::kRangeWeight;
    }
    weight -= room;
    return plan;
  }

  // The bytes whose share is counted in this part, in the positions of its index.
  Range counted_in(const IndexedPart& part, const Plan& plan) const {
    return {plan.seam ? plan.seam->seam.size() - min_length_ : 0,
            part.index().text().size() - (plan.next.divided.empty() ? 0 : min_length_)};
  }

  void compare(const IndexedPart& part, const Plan& plan, std::optional<ChunkSorter>& across_seam) {
    SpillFile matches(buffer_size());
    const auto keep_crossing = [&](const Chunk& match) { across_seam->add(match); };
    std::optional<SeamSearch> seam;
    if (plan.seam) seam.emplace(pair_, *plan.seam, min_length_, run_.budget);
    FileShares shares(*this, part, counted_in(part, plan));
    ValueReader<Chunk> wanted(found_.rows);
    Array<uint32_t> places(run_.budget, "--all");

    run_.progress.begin("comparing");
    PartScan scan{part, pair_.others, buffer_size(), pair_.is_self};
    if (plan.seam && !lists_places_) scan.first_seam = plan.seam->seam.size();
    if (!plan.next.divided.empty() && !lists_places_) scan.last_seam = seam_size(plan.next.divided.size());
    scan_past_part(scan, rules_, team_, run_.budget, [&](const Chunk& chunk) {
      if (seam) seam->add(chunk, keep_crossing);
      if (!lists_places_) shares.add(chunk);
      if (lists_places_ && !skip_to_place_of(chunk, wanted)) return;
      part.visit_places(chunk, places, [&](const Chunk& match) {
        if (!pair_.is_self || as_later_copy(match) == match) matches.append_value(match);
      });
    });
    shares.finish();
    SpillFile crossing;
    if (seam) {
      seam->finish(keep_crossing);
      across_seam->visit_in_order([&](const Chunk& match) { crossing.append_value(match); });
    }
    merge(std::move(matches), crossing);
    const uint64_t parts = found_.index.parts + (lists_places_ ? 0 : 1);
    if (part.facts().bytes > found_.index.bytes) found_.index = part.facts();
    found_.index.parts = parts;
  }

  static bool skip_to_place_of(const Chunk& chunk, ValueReader<Chunk>& rows) {
    for (; rows.peek() != nullptr; rows.skip()) {
      if (std::pair(rows.peek()->other_begin, rows.peek()->reverse) >=
          std::pair(chunk.other_begin, chunk.reverse))
        return rows.peek()->has_place_of(chunk);
    }
    return false;
  }

  void merge(SpillFile matches, const SpillFile& crossing) {
    if (matches.size() + crossing.size() == 0) return;
    if (found_.rows.size() + crossing.size() != 0) {
      SpillFile merged(buffer_size());
      Outermost outermost(has_all_places_);
      merge_sorted(std::vector{ValueReader<Chunk>(found_.rows), ValueReader<Chunk>(matches),
                               ValueReader<Chunk>(crossing)},
                   is_reported_before, [&](const Chunk& match) {
                     if (outermost.admits(match)) merged.append_value(match);
                   });
      matches = std::move(merged);
    }
    found_.rows = std::move(matches);
  }

  // Adds what each OTHER, and all together, cover of one part. FILE has no share of its own against itself.
  class FileShares {
   public:
    FileShares(PartFinder& finder, const IndexedPart& part, Range counted)
        : pair_(finder.pair_),
          found_(finder.found_),
          counted_(counted),
          counter_(part.repeats(), finder.run_.budget),
          by_any_(part.repeats(), finder.run_.budget) {}

    void add(const Chunk& chunk) {
      if (pair_.is_self) return;
      if (chunk.other_begin >= pair_.extents[other_].end) end_other();
      while (chunk.other_begin >= pair_.extents[other_].end) ++other_;
      counter_.add(chunk);
      has_chunks_ = true;
    }
    void finish() {
      end_other();
      found_.in_file_by_any += by_any_.measure(counted_);
    }

   private:
    void end_other() {
      if (!std::exchange(has_chunks_, false)) return;
      found_.of_other[other_].in_file += counter_.file_coverage().measure(counted_);
      if (pair_.extents.size() > 1 && pair_.is_whole(other_)) by_any_.add(counter_.file_coverage());
      counter_.reset();
    }

    const StoredPair& pair_;
    FoundChunks& found_;
    Range counted_;
    ShareCounter counter_;
    Coverage by_any_;
    size_t other_ = 0;
    bool has_chunks_ = false;
  };

  const StoredPair& pair_;
  const ComparisonRules& rules_;
  const Run& run_;
  uint64_t min_length_ = rules_.min_length;
  FoundChunks found_{pair_, run_.budget};
  uint64_t least_part_ = least_part(min_length_, pair_.largest_part);
  ScanTeam team_{pair_, run_.threads, run_.budget};
  SegmentList sieved_{run_.budget, run_.budget.available() / 16};
  const SegmentList* segments_ = &pair_.file.segments;  // of FILE, that are to be indexed
  bool lists_places_ = false;                           // the second time through the parts
  bool has_all_places_ = false;                         // the latest part lists them
};

}  // namespace

bool is_worth_sieving(uint64_t file_size, uint64_t others_size, const ComparisonRules& rules) {
  return rules.min_length >= kShortestSievedChunk && others_size <= file_size / kSievedSizeRatio;
}

uint64_t least_part_bytes(uint64_t file_size, const ComparisonRules& rules, bool all_occurrences) {
  const uint64_t weight = std::min(file_size, least_part(std::min(rules.min_length, IndexedPart::kMaxBytes)));
  const IndexedPart::Design design{rules.min_length, RootShape::smallest(rules.min_length), all_occurrences};
  return design.bytes_for(weight, false) +
         (weight == file_size ? 0 : SeamSearch::bytes_for(weight / 4) + ChunkSorter::kLeastBytes);
}

FoundChunks find_chunks_in_parts(const StoredPair& pair, const ComparisonRules& rules, const Run& run) {
  return PartFinder(pair, rules, run).find();
}

}  // namespace dmgrep
