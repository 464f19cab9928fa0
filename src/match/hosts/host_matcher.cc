#include <vector>

#include "match/hosts/host_rule.h"
#include "match/hosts/range_table.h"
#include "match/rules/boundaries.h"

namespace dmgrep {
namespace {

class NameKeys : public KeySource {
 public:
  explicit NameKeys(const KeySource& all) : all_(all) {}

  void read(KeyVisitor visit) const override {
    std::vector<KeyPiece> names;
    all_.read([&](std::span<const KeyPiece> keys) {
      names.clear();
      std::ranges::remove_copy_if(keys, std::back_inserter(names), RangeTable::is_range);
      if (!names.empty()) visit(names);
    });
  }
  bool has_identities() const override { return all_.has_identities(); }

 private:
  const KeySource& all_;
};

// Merges the hits of ranges with those of names.
class RangeScanner : public Scanner {
 public:
  RangeScanner(std::unique_ptr<Scanner> names, const RangeTable& ranges)
      : names_(std::move(names)), ranges_(ranges) {}

  void reset(uint64_t offset) override { names_->reset(origin_ = offset); }

  bool scan(const Block& block, HitSink sink) override {
    uint64_t scanned = block.offset;
    bool goes_on = true;
    const auto merge_up_to = [&](uint64_t end) {
      std::span<const Hit> rest = addresses_;
      goes_on = goes_on &&
                names_->scan(block.slice(std::exchange(scanned, end), end),
                             [&](std::span<const Hit> hits) { return merge_hits(rest, hits, sink); }) &&
                (rest.empty() || sink(rest));
      addresses_.clear();
    };
    ranges_.find(block, origin_, [&](const Hit& hit) {
      if (addresses_.size() >= kBatch && hit.end != addresses_.back().end) merge_up_to(addresses_.back().end);
      addresses_.push_back(hit);
    });
    merge_up_to(block.end());
    return goes_on;
  }

 private:
  static constexpr size_t kBatch = 1024;

  std::unique_ptr<Scanner> names_;
  const RangeTable& ranges_;
  uint64_t origin_ = 0;
  std::vector<Hit> addresses_;
};

class HostMatcher : public Matcher {
 public:
  HostMatcher(std::unique_ptr<Matcher> names, RangeTable ranges)
      : names_(std::move(names)), ranges_(std::move(ranges)) {
    facts_ = names_->facts();
    facts_.longest_hit = std::max<uint64_t>(facts_.longest_hit, RangeTable::kLookbehind) + HostRule::kReach;
    facts_.lookbehind = std::max<size_t>(facts_.lookbehind, facts_.longest_hit) + 2 * kMaxHitDelay;
    facts_.bytes += ranges_.bytes();
    facts_.pattern_count += ranges_.size();
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted /*wanted*/) const override {
    std::unique_ptr<Scanner> scanner = names_->make_scanner(budget, Wanted::kEveryHit);
    if (ranges_.size() != 0) scanner = std::make_unique<RangeScanner>(std::move(scanner), ranges_);
    return std::make_unique<BoundaryScanner<HostRule>>(std::move(scanner), HostRule());
  }

  bool is_duplicate(PatternId pattern) const override {
    return ranges_.is_duplicate(pattern) || names_->is_duplicate(pattern);
  }

  void save(Output& tables) const override {
    if (ranges_.size() == 0) names_->save(tables);
  }

 private:
  std::unique_ptr<Matcher> names_;
  RangeTable ranges_;
};

}  // namespace

std::unique_ptr<Matcher> build_host_matcher(const KeySource& keys, BuildNames build_names, Budget& budget) {
  RangeTable ranges(keys, budget);
  std::unique_ptr<Matcher> names = ranges.size() == 0 ? build_names(keys) : build_names(NameKeys(keys));
  return std::make_unique<HostMatcher>(std::move(names), std::move(ranges));
}

std::unique_ptr<Matcher> with_host_boundary(std::unique_ptr<Matcher> names) {
  return std::make_unique<HostMatcher>(std::move(names), RangeTable());
}

}  // namespace dmgrep
