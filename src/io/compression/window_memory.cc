#include "io/compression/window_memory.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "platform/platform.h"

namespace dmgrep {
namespace {

constexpr std::string_view kWhat = "its decompression window";

struct Ledger {
  Ledger() { platform::release_freed_blocks_from(256 * kKiB); }

  std::mutex mutex;
  std::condition_variable released;
  uint64_t allowance_left = WindowMemory::kAllowance;
  std::vector<std::thread::id> holders;
  unsigned waiters = 0;
};

Ledger& ledger() {
  static Ledger instance;
  return instance;
}

}  // namespace

bool WindowMemory::try_hold(uint64_t bytes) {
  if (bytes <= ledger().allowance_left) {
    ledger().allowance_left -= bytes;
    allowed_ = bytes;
  } else if (bytes <= budget_.available()) {
    charged_ = Reservation(budget_, bytes, kWhat);
  } else {
    return false;
  }
  ledger().holders.push_back(owner_);
  return true;
}

void WindowMemory::hold(uint64_t bytes) {
  release();
  std::unique_lock lock(ledger().mutex);
  const auto& holders = ledger().holders;
  while (!try_hold(bytes)) {
    // A thread that holds a window never waits, so no two can wait for each other.
    if (holders.empty() || std::ranges::count(holders, owner_) != 0) {
      throw BudgetExceeded(kWhat, budget_.used() + bytes);
    }
    ++ledger().waiters;
    ledger().released.wait(lock);
    --ledger().waiters;
  }
}

void WindowMemory::release() {
  if (bytes() == 0) return;
  const std::lock_guard lock(ledger().mutex);
  ledger().allowance_left += std::exchange(allowed_, 0);
  charged_ = Reservation();
  ledger().holders.erase(std::ranges::find(ledger().holders, owner_));
  ledger().released.notify_all();
}

WindowReserve::WindowReserve(Budget& budget, uint64_t bytes) : charged_(budget, bytes, kWhat) {
  const std::lock_guard lock(ledger().mutex);
  ledger().allowance_left += bytes;
}

WindowReserve::~WindowReserve() {
  const std::lock_guard lock(ledger().mutex);
  ledger().allowance_left -= charged_.bytes();
}

bool some_decoder_waits_for_memory() {
  const std::lock_guard lock(ledger().mutex);
  return ledger().waiters != 0;
}

}  // namespace dmgrep
