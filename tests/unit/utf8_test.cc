#include "base/case_folder.h"
#include "base/utf8_check.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

size_t naive_valid_length(std::string_view text) {
  size_t at = 0;
  while (at < text.size() && first_character(text.substr(at)).valid())
    at += first_character(text.substr(at)).length;
  return at;
}

TEST_CASE("valid UTF-8 ends at the first byte that is no part of a character") {
  constexpr std::string_view kEdges =
      "a\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xDF\xE0\xE1\xED\xEF\xF0\xF1\xF4\xF5\xFF";
  at_every_simd_level([&] {
    std::mt19937 random(1);
    const auto valid = [&random] {
      std::string text;
      for (size_t left = random() % 8; left != 0; --left)
        text += std::array{"a", "some plain text, and more", "é", "中", "😀"}[random() % 5];
      return text;
    };
    for (const char first : kEdges) {
      for (const char second : kEdges) {
        for (const char* rest : {"", "\x80", "\xBF\x80", "\x80\x80\x80"}) {
          const std::string text = valid() + first + second + rest + valid();
          REQUIRE(valid_utf8_length(text) == naive_valid_length(text));
        }
      }
    }
  });
}

struct FoldedText {
  std::string text;
  std::vector<std::pair<size_t, size_t>> resized;

  bool operator==(const FoldedText&) const = default;
};

FoldedText fold_naively(std::string_view text) {
  FoldedText folded;
  for (size_t at = 0; at < text.size();) {
    const Character next = first_character(text.substr(at));
    char bytes[kMaxUtf8Length] = {text[at]};
    const size_t length = next.valid() ? encode_utf8(fold_case(next.code), bytes) : 1;
    folded.text.append(bytes, length);
    at += next.length;
    if (length != next.length) folded.resized.emplace_back(at, folded.text.size());
  }
  return folded;
}

TEST_CASE("a text is folded as each of its characters is") {
  std::mt19937 random(1);
  std::string text;
  const auto add = [&text](char32_t code) {
    char bytes[kMaxUtf8Length];
    text.append(bytes, encode_utf8(code, bytes));
  };
  // Each character that folds comes after a neighbour that may not, and might be taken to speak for it.
  for (char32_t code = 0; code < 0x20000; ++code) {
    if (fold_case(code) == code && random() % 64 != 0) continue;
    add(code ^ (1 + random() % 7));
    if (random() % 8 == 0) text += static_cast<char>(0x80 + random() % 0x80);
    add(code);
  }
  const FoldedText wanted = fold_naively(text);
  at_every_simd_level([&] {
    FoldedText folded{std::string(CaseFolder::kMostGrowth * text.size(), 0), {}};
    folded.text.resize(CaseFolder(true).fold(text, folded.text.data(), [&](size_t read, size_t written) {
      folded.resized.emplace_back(read, written);
    }));
    CHECK((folded == wanted));
  });
}

}  // namespace
}  // namespace dmgrep::testing
