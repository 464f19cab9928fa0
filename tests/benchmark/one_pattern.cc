// The textbook ways to count one pattern's occurrences, to set beside dmgrep's vector scan.
// Prints the count, and on stderr the time taken to read and search FILE, as dmgrep's --stats does.
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <string_view>
#include <vector>

namespace {

uint64_t count_naively(std::string_view pattern, std::string_view text) {
  uint64_t count = 0;
  for (size_t start = 0; start + pattern.size() <= text.size(); ++start) {
    size_t matched = 0;
    while (matched < pattern.size() && text[start + matched] == pattern[matched]) ++matched;
    count += matched == pattern.size() ? 1 : 0;
  }
  return count;
}

uint64_t count_knuth_morris_pratt(std::string_view pattern, std::string_view text) {
  std::vector<size_t> border(pattern.size() + 1);
  const auto advance = [&](size_t matched, char byte) {
    while (matched > 0 && (matched == pattern.size() || pattern[matched] != byte)) matched = border[matched];
    return matched + (pattern[matched] == byte ? 1 : 0);
  };
  for (size_t i = 1; i < pattern.size(); ++i) border[i + 1] = advance(border[i], pattern[i]);
  uint64_t count = 0;
  size_t matched = 0;
  for (const char byte : text) {
    matched = advance(matched, byte);
    count += matched == pattern.size() ? 1 : 0;
  }
  return count;
}

}  // namespace

int main(int argc, char** argv) {
  std::string pattern;
  if (argc == 4) std::getline(std::ifstream(argv[2]), pattern);
  if (pattern.empty()) {
    std::cerr << "usage: one_pattern {naive|kmp} LIST FILE\n";
    return 2;
  }
  const auto search = std::string_view(argv[1]) == "naive" ? count_naively : count_knuth_morris_pratt;

  constexpr size_t kBlock = size_t{1} << 18;
  const auto start = std::chrono::steady_clock::now();
  std::ifstream file(argv[3], std::ios::binary);
  std::string buffer(pattern.size() + kBlock, '\0');
  uint64_t count = 0;
  for (size_t kept = 0; file;) {
    file.read(buffer.data() + kept, kBlock);
    const size_t size = kept + file.gcount();
    count += search(pattern, {buffer.data(), size});
    kept = std::min(size, pattern.size() - 1);
    std::char_traits<char>::move(buffer.data(), buffer.data() + size - kept, kept);
  }
  std::cout << count << '\n';
  std::cerr << "scan-seconds: "
            << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() << '\n';
}
