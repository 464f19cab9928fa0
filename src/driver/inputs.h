#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/function_ref.h"
#include "io/input.h"
#include "io/walk.h"

namespace dmgrep {

// The inputs of a search, in order.
class Inputs {
 public:
  virtual ~Inputs() = default;

  virtual bool has_several_operands() const = 0;
  // Starts the list anew. It is gone through more than once to weigh it, for shards and progress.
  virtual void rewind() = 0;
  virtual std::optional<WalkEntry> next() = 0;
  // The size on disk, if the entry is a regular file that can be opened any number of times.
  virtual std::optional<uint64_t> size_of(const WalkEntry& entry) const = 0;
  // `number` is the entry's place in the list, from 0. Safe from any thread.
  virtual std::unique_ptr<Input> open(const WalkEntry& entry, uint64_t number, Decoding decoding) = 0;
};

// The files that the operands stand for.
class OperandInputs : public Inputs {
 public:
  OperandInputs(std::vector<std::string> operands, WalkOptions walk, InputOptions input, Budget& budget)
      : operands_(std::move(operands)),
        walk_options_(std::move(walk)),
        input_options_(std::move(input)),
        budget_(budget) {}

  bool has_several_operands() const override { return operands_.size() > 1; }
  void rewind() override { walk_.reset(); }
  std::optional<WalkEntry> next() override;
  std::optional<uint64_t> size_of(const WalkEntry& entry) const override;
  std::unique_ptr<Input> open(const WalkEntry& entry, uint64_t number, Decoding decoding) override;

  // Shows `check` each input as it is opened, from any thread. It may throw.
  void watch(std::function<void(const WalkEntry&, const Input&)> check) { check_ = std::move(check); }

  // Lets `look` read the start of the first input, if that can be opened. The search still gets all of it.
  void preview(FunctionRef<void(Source&)> look);

  // Matchers, threads and caches make do with what there is, but a decompressor cannot, and it asks last. So
  // this sets aside the largest window that the first files start with.
  void set_window_aside();
  void give_window_back();

 private:
  std::vector<std::string> operands_;
  WalkOptions walk_options_;
  InputOptions input_options_;
  Budget& budget_;
  std::optional<Walk> walk_;
  Reservation window_;
  std::function<void(const WalkEntry&, const Input&)> check_;
  std::unique_ptr<Input> previewed_;  // if it cannot be opened again
};

}  // namespace dmgrep
