#include "fuzz/fuzz.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "base/simd.h"
#include "run/diagnostic.h"

namespace dmgrep::fuzzing {

void require(bool holds, std::string_view property) {
  if (holds) return;
  note(std::string("failed: ").append(property));
  std::abort();
}

MatcherOptions pick_matcher_options(Choices& choices) {
  static const std::vector<SimdLevel> levels = supported_simd_levels();
  set_simd_level(levels[choices.ConsumeIntegralInRange<size_t>(0, levels.size() - 1)]);

  MatcherOptions options;
  options.engine = choices.PickValueInArray({Engine::kAhoCorasick, Engine::kFingerprint, Engine::kAuto});
  options.seed = choices.ConsumeIntegral<uint8_t>();
  options.fingerprint_window = choices.PickValueInArray<size_t>({0, 16, 17, 32, 64});
  if (choices.ConsumeBool()) options.dense_states = choices.ConsumeIntegralInRange<size_t>(1, 20);
  if (choices.ConsumeBool()) options.spare_steps = choices.ConsumeIntegralInRange(0, 20);
  MatchRules& rules = options.rules;
  rules.ignore_case = choices.ConsumeBool();
  rules.utf8 = choices.ConsumeBool();
  rules.records.tidy = choices.ConsumeBool();
  rules.records.line_end = choices.PickValueInArray({'\n', '\0'});
  rules.boundary = choices.PickValueInArray({Boundary::kNone, Boundary::kWord, Boundary::kLine});
  if (rules.boundary == Boundary::kLine) rules.records.field = choices.ConsumeIntegralInRange<uint32_t>(0, 3);
  return options;
}

std::string pick_repetitive_text(Choices& choices, size_t most_bytes) {
  std::string text;
  for (int parts = choices.ConsumeIntegralInRange(1, 12); parts > 0; --parts) {
    text += choices.ConsumeRandomLengthString(64);
    if (text.empty()) continue;
    const size_t distance = choices.ConsumeIntegralInRange<size_t>(1, text.size());
    for (size_t copied = choices.ConsumeIntegral<uint8_t>(); copied > 0; --copied) {
      text += text[text.size() - distance];
    }
  }
  return text.substr(0, most_bytes);
}

std::vector<std::string> pick_patterns(Choices& choices, std::string_view text, char line_end) {
  std::vector<std::string> patterns(choices.ConsumeIntegralInRange<size_t>(1, 24));
  for (std::string& pattern : patterns) {
    const size_t start = choices.ConsumeIntegralInRange<size_t>(0, text.size());
    pattern = text.substr(start, choices.ConsumeIntegral<uint8_t>() + 1);
    if (!pattern.empty() && choices.ConsumeBool()) {
      const size_t changed = choices.ConsumeIntegralInRange<size_t>(0, pattern.size() - 1);
      pattern[changed] = choices.ConsumeIntegral<char>();
    }
    pattern = pattern.substr(0, pattern.find_first_of({'\n', line_end}));
  }
  return patterns;
}

MemoryFile::MemoryFile(std::string_view content) : descriptor_(memfd_create("fuzz", 0)) {
  require(write(descriptor_, content.data(), content.size()) == static_cast<ssize_t>(content.size()),
          "a file in memory can be written");
}

MemoryFile::~MemoryFile() { close(descriptor_); }

}  // namespace dmgrep::fuzzing

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  dmgrep::fuzzing::Choices choices(data, size);
  dmgrep::fuzzing::fuzz(choices);
  return 0;
}
