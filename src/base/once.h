#pragma once

#include <atomic>
#include <mutex>

namespace dmgrep {

// Runs some work on the first call from any thread, and again on the next if it throws. The standard
// library's way goes through the C library, where an exception aborts a program whose unwinder is linked
// statically.
class Once {
 public:
  template <class Work>
  void run(Work work) {
    if (is_done_.load(std::memory_order_acquire)) return;
    const std::lock_guard lock(mutex_);
    if (is_done_.load(std::memory_order_relaxed)) return;
    work();
    is_done_.store(true, std::memory_order_release);
  }

 private:
  std::mutex mutex_;
  std::atomic<bool> is_done_ = false;
};

}  // namespace dmgrep
