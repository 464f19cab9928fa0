// Linked into the program under AddressSanitizer. Its search for leaks at exit reads megabytes of its own
// tables, and takes longer than most of the tests' runs. It is left out when every block has been freed.

#include <sanitizer/allocator_interface.h>
#include <sanitizer/lsan_interface.h>

#include <atomic>

// These free what glibc and libstdc++ keep until the end, and exist for leak checkers.
extern "C" void __libc_freeres();
namespace __gnu_cxx {
void __freeres();
}

namespace {
std::atomic<size_t> blocks_allocated;
std::atomic<size_t> blocks_freed;
}  // namespace

void __sanitizer_malloc_hook(const volatile void* /*ptr*/, size_t /*size*/) { ++blocks_allocated; }
void __sanitizer_free_hook(const volatile void* /*ptr*/) { ++blocks_freed; }

int __lsan_is_turned_off() {
  __gnu_cxx::__freeres();
  __libc_freeres();
  return blocks_allocated != 0 && blocks_allocated == blocks_freed ? 1 : 0;
}
