// Hyperscan as a peer: counts every occurrence of the lines of LIST in FILE.
#include <fcntl.h>
#include <hs/hs.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <cstdint>
#include <cstdio>
#include <fstream>
#include <numeric>
#include <set>
#include <string>
#include <vector>

namespace {

int fail(const char* message) {
  std::fprintf(stderr, "hs_count: %s\n", message);
  return 2;
}

int count_match(unsigned /*id*/, unsigned long long /*from*/, unsigned long long /*to*/, unsigned /*flags*/,
                void* count) {
  ++*static_cast<uint64_t*>(count);
  return 0;
}

hs_database_t* compile(const char* path) {
  std::set<std::string> distinct;
  std::ifstream list(path);
  for (std::string line; std::getline(list, line);) distinct.insert(line);
  std::vector<const char*> patterns;
  std::vector<size_t> lengths;
  for (const std::string& pattern : distinct) {
    patterns.push_back(pattern.data());
    lengths.push_back(pattern.size());
  }
  const std::vector<unsigned> flags(patterns.size());
  std::vector<unsigned> ids(patterns.size());
  std::iota(ids.begin(), ids.end(), 0U);

  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  hs_compile_lit_multi(patterns.data(), flags.data(), ids.data(), lengths.data(), ids.size(), HS_MODE_BLOCK,
                       nullptr, &database, &error);
  return database;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return fail("usage: hs_count LIST FILE");
  const hs_database_t* database = compile(argv[1]);
  hs_scratch_t* scratch = nullptr;
  if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) return fail("cannot compile the list");

  struct stat file {};
  const int descriptor = open(argv[2], O_RDONLY);
  if (descriptor < 0 || fstat(descriptor, &file) != 0) return fail("cannot open the file");
  const void* text = mmap(nullptr, file.st_size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
  if (text == MAP_FAILED) return fail("cannot map the file");
  uint64_t count = 0;
  const auto* bytes = static_cast<const char*>(text);
  if (hs_scan(database, bytes, file.st_size, 0, scratch, count_match, &count) != HS_SUCCESS) {
    return fail("the scan failed");
  }
  std::puts(std::to_string(count).c_str());
}
