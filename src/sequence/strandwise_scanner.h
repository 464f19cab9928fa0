#pragma once

// For motifs that cannot be turned round, because their hits depend on the direction of reading. The reverse
// strand is searched as text of its own, and a record's hits are reported once it has ended. A long record
// waits in a temporary file.

#include <cstdint>
#include <optional>
#include <span>

#include "base/array.h"
#include "io/spill_file.h"
#include "io/value_reader.h"
#include "match/matcher.h"
#include "record/letters.h"

namespace dmgrep {

// Orders the hits of a text's two strands. Those of the reverse strand are all found first, from the far end,
// and so are stacked on disk.
class StrandHitMerger {
 public:
  explicit StrandHitMerger(Budget& budget) : hits_(budget, "ordering the hits of the two strands") {}

  void clear();
  // In falling order of their starts.
  void add_reverse(const Hit& hit) { stack_.append_value(hit); }
  void add_forward(std::span<const Hit> hits) { hits_.append(hits); }
  // Reports the hits that end at or before `limit`, which must all have been added.
  bool release(uint64_t limit, HitSink sink);

 private:
  bool report(uint64_t limit, HitSink sink);

  SpillFile stack_;
  std::optional<ValueReader<Hit>> unstacked_;
  Array<Hit> hits_;
};

class StrandwiseScanner : public Scanner {
 public:
  // Short records are searched in stretches of up to this size.
  static constexpr size_t kStretchSize = 4 * kKiB;

  StrandwiseScanner(Strands strands, Budget& budget) : strands_(strands), hits_(budget) {}

  void reset(uint64_t /*offset*/) final { open_record_.clear(); }
  bool scan(const Block& block, HitSink sink) final;

 protected:
  // These give the hits on one strand in HitOrder, as if that strand began at the offset.
  // `letters` are whole records, with a separator before the first and after the last.
  virtual bool search_records(bool reverse, const Block& letters, HitSink sink) = 0;
  virtual bool search_long_record(bool reverse, uint64_t offset, uint64_t size, HitSink sink) = 0;

  void read_long_record(bool reverse, uint64_t from, std::span<char> letters) const;

 private:
  using StrandSearch = FunctionRef<bool(bool reverse, uint64_t offset, HitSink sink)>;

  char* stretch() { return &stretch_[kBlockPadding]; }
  bool search_open_record(uint64_t offset, HitSink sink);
  bool search_stretch(uint64_t offset, size_t size, HitSink sink);
  bool search_strands(uint64_t offset, uint64_t size, HitSink sink, StrandSearch search);

  Strands strands_;
  SpillFile open_record_;
  Array<char> stretch_{kStretchSize + 2 * kBlockPadding};
  StrandHitMerger hits_;
};

}  // namespace dmgrep
