#include "search/passes/passes.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "driver/driver.h"
#include "match/rules/span_matcher.h"
#include "run/job_queue.h"
#include "search/passes/fields.h"
#include "search/passes/partition.h"

namespace dmgrep {
namespace {

// Each part holds a few open files, and a buffer while it is written or merged.
constexpr double kMaxParts = 32;
// For the ids of a part's keys, and because neither the hash nor the matcher's size is quite even.
constexpr double kSpareRoom = 1.4;
// A refusal names at least this much: with less, the parts would be too many to be of use.
constexpr uint64_t kUsefulBudget = kMiB;
// A thread with a part of its own needs buffers for keys, fields, folding and the log, and enough besides
// that those are a small part of it.
constexpr uint64_t kPartBufferBytes = 2 * kMiB;
constexpr uint64_t kLeastShare = 15 * kMiB;

// A matcher's tables grow with the highest id, so a part's keys are numbered anew from 0.
class RenumberedKeys : public KeySource {
 public:
  RenumberedKeys(const KeyFile& keys, Budget& budget) : keys_(keys), ids_(budget, "the list") {
    ids_.reserve(keys.key_count());
    keys.read([this](std::span<const KeyPiece> pieces) {
      for (const KeyPiece& piece : pieces) {
        if (piece.last) ids_.push_back(piece.pattern);
      }
    });
  }

  std::span<const PatternId> listed_ids() const { return ids_; }

  void read(KeyVisitor visit) const override {
    std::vector<KeyPiece> batch;
    uint32_t next = 0;
    keys_.read([&](std::span<const KeyPiece> pieces) {
      batch.assign(pieces.begin(), pieces.end());
      for (KeyPiece& piece : batch) piece.pattern = PatternId{piece.last ? next++ : next};
      visit(batch);
    });
  }
  bool has_identities() const override { return keys_.has_identities(); }

 private:
  const KeyFile& keys_;
  Array<PatternId> ids_;
};

// A part of the list, and what has come of it so far.
struct Part {
  KeyFile keys;
  std::optional<KeyFile> own_fields{};
  std::optional<PassRecord> record{};
  uint64_t needed = 0;  // the budget that it was refused for
};

class Passes {
 public:
  Passes(const Run& run, KeptInputs& inputs, const MatcherRecipe& recipe)
      : run_(run), inputs_(inputs), recipe_(recipe), options_(recipe.options) {
    options_.prefer_aho_corasick = false;
  }

  PassRecord make(uint64_t needed) {
    const bool has_fields = options_.rules.boundary == Boundary::kLine;
    if (has_fields)
      workers_ = std::clamp<uint64_t>(run_.budget.available() / kLeastShare, 1, run_.threads.limit());
    run_.progress.begin("dividing the list");
    Partition keys = divide(*recipe_.keys, needed);

    // The inputs are copied now, while the budget is still free for decompression.
    search_inputs(run_, inputs_, round_settings(run_, "copying the input"),
                  [] { return searcher_of([](Section&, Findings&) {}); });
    inputs_.seal();

    // An untidy key can equal a field as it stands before tidying, which has another hash.
    if (!has_fields || (options_.rules.records.tidy && keys.has_untidy_key)) {
      workers_ = 1;
      return search_parts(std::move(keys), nullptr);
    }
    options_.rules.records.tidy = false;
    const InputFields fields(run_, inputs_, recipe_, "dividing the input");
    return search_parts(std::move(keys), &fields);
  }

 private:
  uint64_t share() const {
    return workers_ == 1 ? run_.budget.available() : run_.budget.available() / workers_ - kPartBufferBytes;
  }

  // If one division cannot make enough parts, each level makes about as many as the next.
  size_t part_count(uint64_t needed) const {
    const auto excess = static_cast<double>(needed - std::min(needed, run_.budget.used())) /
                        static_cast<double>(std::max<uint64_t>(share(), 1));
    const double parts = std::max(excess * kSpareRoom, 2.0);
    const double levels = std::ceil(std::log(parts) / std::log(kMaxParts));
    return static_cast<size_t>(std::ceil(std::pow(parts, 1 / levels)));
  }

  Partition divide(const KeySource& keys, uint64_t needed) {
    const size_t count = part_count(needed);
    Partition parts = partition_by_start(keys, options_.rules, count, ++divisions_);
    if (parts.key_count <= 1) throw BudgetExceeded("this list", std::max(needed, kUsefulBudget));
    if (parts.starts_alike) parts = partition_by_whole(keys, count, divisions_);
    return parts;
  }

  // Must follow the division that made `keys`, as the fields need the same seed.
  PassRecord search_parts(Partition keys, const KeySource* fields) {
    const bool divides_fields = fields != nullptr && !keys.starts_alike;
    Partition own_fields = divides_fields
                               ? partition_by_start(*fields, options_.rules, keys.parts.size(), divisions_)
                               : Partition();
    std::vector<Part> parts;
    for (size_t index = 0; index < keys.parts.size(); ++index) {
      if (keys.parts[index].key_count() == 0) continue;
      parts.push_back({std::move(keys.parts[index])});
      if (divides_fields) parts.back().own_fields = std::move(own_fields.parts[index]);
    }
    known_passes_ += parts.size();
    if (divides_fields && workers_ > 1) try_side_by_side(parts);

    std::vector<PassRecord> records(1);
    records.front().duplicates = std::move(keys.duplicates);
    for (Part& waiting : parts) {
      Part part = std::move(waiting);  // so that its disk space is freed in turn
      const KeySource* its_fields = part.own_fields ? &*part.own_fields : fields;
      if (!part.record && part.needed <= run_.budget.limit()) try_pass(part, its_fields, run_.budget);
      if (!part.record) --known_passes_;
      records.push_back(part.record ? std::move(*part.record)
                                    : search_parts(divide(part.keys, part.needed), its_fields));
    }
    return PassRecord::merge(records);
  }

  void try_side_by_side(std::vector<Part>& parts) {
    const uint64_t each = share();
    const uint64_t used = run_.budget.used();
    const Reservation buffers(run_.budget, workers_ * kPartBufferBytes, "threads");
    JobQueue queue(run_.threads);
    while (queue.workers() < workers_ && queue.add_helper()) continue;
    for (Part& part : parts) {
      queue.submit(job_of([this, &part, each, used](unsigned /*worker*/) {
        Budget budget(each, run_.budget);
        try_pass(part, &*part.own_fields, budget);
        part.needed += used;
      }));
    }
    while (queue.take()) continue;
  }

  void try_pass(Part& part, const KeySource* fields, Budget& budget) {
    try {
      const std::string step =
          "pass " + std::to_string(passes_made_ + 1) + " of " + std::to_string(known_passes_);
      run_.progress.begin(step);
      const RenumberedKeys keys(part.keys, budget);
      part.record = make_pass(*recipe_.build(keys, options_, budget), HitLogger{keys.listed_ids()}, fields,
                              step, budget);
      ++passes_made_;
    } catch (const BudgetExceeded& refusal) {
      part.needed = refusal.needed();
    }
  }

  PassRecord make_pass(const Matcher& matcher, const HitLogger& logger, const KeySource* fields,
                       const std::string& step, Budget& budget) {
    const RecordRules& rules = recipe_.records;
    HeldOutput log;
    if (fields != nullptr) {
      match_fields(*fields, matcher, options_.rules.records, recipe_.wanted, budget,
                   [&](uint32_t input, std::span<const Hit> hits) { logger.write(log, input, hits); });
    } else {
      DriverSettings settings = round_settings(run_, step);
      settings.cuts_for_threads = settings.shard.count == 1;
      const std::unique_ptr<Matcher> of_spans = rules.picks_spans() ? match_spans(matcher, rules) : nullptr;
      recipe_.log_hits({run_.options, budget, run_.threads, run_.progress, log}, inputs_, settings,
                       of_spans ? *of_spans : matcher, logger);
    }

    PassRecord record{log.take(), SpillFile(), 1, matcher.facts()};
    for (uint32_t id = 0;
         matcher.pattern_count() != logger.listed_ids.size() && id < logger.listed_ids.size(); ++id) {
      if (matcher.is_duplicate(PatternId{id}))
        record.duplicates.append_value(LoggedHit{.pattern = logger.listed_ids[id]});
    }
    record.hits.move_to_disk();
    record.duplicates.move_to_disk();
    return record;
  }

  const Run& run_;
  KeptInputs& inputs_;
  const MatcherRecipe& recipe_;
  MatcherOptions options_;
  unsigned workers_ = 1;  // that take parts of their own
  uint64_t divisions_ = 0;
  std::atomic<uint64_t> passes_made_ = 0;
  uint64_t known_passes_ = 0;
};

}  // namespace

std::unique_ptr<ReplayMatcher> make_passes(const Run& run, KeptInputs& inputs, const MatcherRecipe& recipe,
                                           uint64_t needed) {
  return std::make_unique<ReplayMatcher>(Passes(run, inputs, recipe).make(needed));
}

}  // namespace dmgrep
