#pragma once

#include "driver/inputs.h"
#include "driver/run.h"

namespace dmgrep {

// The operands, two at a time. Each two are one input, which has the first's name and their records in turn.
class PairedInputs : public Inputs {
 public:
  explicit PairedInputs(const Run& run) : run_(run) {}

  bool has_several_operands() const override { return run_.options.files.size() > 2; }
  void rewind() override { next_ = 0; }
  std::optional<WalkEntry> next() override;
  std::optional<uint64_t> size_of(const WalkEntry& /*entry*/) const override { return std::nullopt; }
  std::unique_ptr<Input> open(const WalkEntry& entry, uint64_t number, Decoding decoding) override;

 private:
  std::unique_ptr<Input> open_mate(const std::string& path, const Decoding& decoding) const;

  const Run& run_;
  size_t next_ = 0;
};

}  // namespace dmgrep
