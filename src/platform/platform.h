#pragma once

// All that dmgrep asks of the system beyond POSIX. One folder beside this file implements it: `linux`, or
// `posix`, which makes do without. A port to another system is a copy of posix/platform.cc.

#include <sys/stat.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

namespace dmgrep::platform {

// Processors and memory

// Both allow for a container's limits. Only tests set `root`, which is put before /proc and /sys.
unsigned available_cores(const std::string& root = "");
uint64_t available_memory(const std::string& root = "");
uint64_t peak_resident_bytes();
// The size of the second-level cache, or a common one if the system does not say.
uint64_t core_cache_bytes();

// Threads that start from now on get at least this much stack.
void require_thread_stacks(size_t bytes);
// Freed blocks of this size or more leave the resident set.
void release_freed_blocks_from(size_t bytes);
void prefer_huge_pages(void* mapping, size_t bytes);
// Resizes an anonymous mapping without copying it. Returns null, having changed nothing, if it cannot.
void* resize_mapping(void* mapping, size_t old_bytes, size_t new_bytes);

// Files. Descriptors are closed on exec.

// A file for reading and writing that has no name, and so cannot be left behind. Returns -1 if the folder
// cannot hold such a file or, with `will_be_named`, if name_file() would not work.
int open_unnamed_file(const std::string& folder, mode_t mode, bool will_be_named);
// These return false with errno set.
bool name_file(int unnamed, const std::string& path);
bool open_pipe(std::array<int, 2>& ends);
// Gives `file` the access control list of the file at `path`, or none if that has none.
bool copy_access_list(const std::string& path, int file);

// Whether the files of this directory are quicker to read in the order of their inodes.
bool favours_inode_order(int directory);
timespec modification_time(const struct stat& status);

// Other

// For at most 256 bytes. Returns false with errno set.
bool fill_with_random_bytes(void* bytes, size_t size);
// The last place of `byte`, or null.
const char* find_last_byte(const char* text, char byte, size_t size);
char** environment();

}  // namespace dmgrep::platform
