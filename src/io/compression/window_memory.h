#pragma once

#include <cstdint>
#include <thread>

#include "base/budget.h"

namespace dmgrep {

// Accounts for one decompressor's memory. All decompressors together have one allowance outside the
// budget, enough for an 8 MiB window; what does not fit in it is charged.
class WindowMemory {
 public:
  // An 8 MiB window, and the tables and block buffers that go with it.
  static constexpr uint64_t kAllowance = 9 * kMiB;

  // Belongs to the calling thread, even if another does the decompressing on its behalf.
  explicit WindowMemory(Budget& budget) : budget_(budget) {}
  WindowMemory(const WindowMemory&) = delete;
  WindowMemory& operator=(const WindowMemory&) = delete;
  ~WindowMemory() { release(); }

  uint64_t bytes() const { return allowed_ + charged_.bytes(); }
  // Replaces what is held. If other threads' windows are in the way, waits for them rather than fail,
  // so that the number of threads never changes a result. Throws BudgetExceeded.
  void hold(uint64_t bytes);
  void release();

 private:
  bool try_hold(uint64_t bytes);

  Budget& budget_;
  std::thread::id owner_ = std::this_thread::get_id();
  uint64_t allowed_ = 0;
  Reservation charged_;
};

// Sets part of the budget aside for windows, so that nothing else can take it before they are needed.
class WindowReserve {
 public:
  WindowReserve(Budget& budget, uint64_t bytes);
  WindowReserve(const WindowReserve&) = delete;
  WindowReserve& operator=(const WindowReserve&) = delete;
  // No window may be held by then.
  ~WindowReserve();

 private:
  Reservation charged_;
};

// True while some thread waits in WindowMemory::hold(). Whoever holds a window must then not wait for it.
bool some_decoder_waits_for_memory();

}  // namespace dmgrep
