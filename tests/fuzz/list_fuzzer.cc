// Any bytes, as a list, are either refused or give the same patterns when streamed and when looked up.
#include <map>

#include "fuzz/fuzz.h"
#include "io/input.h"
#include "match/hex_keys.h"

namespace dmgrep::fuzzing {
namespace {

using Texts = std::map<uint32_t, std::string>;

Texts streamed(const PatternList& list, void (PatternList::*read)(KeyVisitor) const) {
  Texts texts;
  (list.*read)([&](std::span<const KeyPiece> pieces) {
    for (const KeyPiece& piece : pieces) texts[index_of(piece.pattern)] += piece.bytes;
  });
  return texts;
}

void check_look_ups(const PatternList& list, const Texts& texts,
                    void (PatternList::*visit)(PatternId, TextVisitor) const) {
  for (const auto& [id, text] : texts) {
    require(id < list.size(), "ids are below the list's size");
    std::string found;
    (list.*visit)(PatternId{id}, [&](std::string_view piece) { found += piece; });
    require(found == text, "a look-up gives what streaming did");
  }
}

void check_hosts(const PatternList& list, const Texts& patterns, Budget& budget) {
  const std::unique_ptr<Matcher> matcher =
      build_matcher(list, {.rules = {.ignore_case = true, .hosts = true}}, budget);
  const std::string padding(kBlockPadding, ' ');
  for (const auto& [id, pattern] : patterns) {
    const std::string text = (padding + pattern.substr(0, pattern.find('/'))).append(padding);
    bool is_found = false;
    matcher->make_scanner(budget)->scan({&text[kBlockPadding], text.size() - 2 * kBlockPadding, 0, 0, true},
                                        [&](std::span<const Hit> /*hits*/) { return is_found = true; });
    require(is_found, "a listed host, or the address that names a range, is found");
  }
}

}  // namespace

void fuzz(Choices& choices) {
  const ListOptions options{.named = choices.ConsumeBool(),
                            .fasta = choices.ConsumeBool(),
                            .keep_blank_lines = choices.ConsumeBool(),
                            .utf8 = choices.ConsumeBool(),
                            .trim = choices.ConsumeBool(),
                            .hosts = choices.ConsumeIntegralInRange(0, 3) == 3,
                            .pattern_column = choices.PickValueInArray({"", "", "1", "a"}),
                            .name_column = choices.PickValueInArray({"", "2"})};
  InputOptions input;
  input.binary = choices.ConsumeBool();
  const std::string typed = choices.ConsumeBool() ? choices.ConsumeRandomLengthString(40)
                            : options.named       ? "x\ty"
                                                  : "y";
  const MemoryFile file(choices.ConsumeRemainingBytesAsString());

  Budget budget(16 * kMiB);
  std::optional<PatternList> list;
  Texts patterns;
  try {
    patterns = streamed(list.emplace(std::vector{file.as_list(), {false, typed}}, options, input, budget),
                        &PatternList::read);
  } catch (const Error&) {
    return;
  }
  check_look_ups(*list, patterns, &PatternList::visit_pattern);
  check_look_ups(*list, streamed(*list, &PatternList::read_labels), &PatternList::visit_label);
  try {
    HexKeys(*list).for_each_piece([&](const KeyPiece& key) {
      require(2 * key.bytes.size() <= patterns.at(index_of(key.pattern)).size(), "a byte takes two digits");
    });
  } catch (const Error&) {
    // Most lists are not hexadecimal.
  }
  if (options.hosts) check_hosts(*list, patterns, budget);
}

}  // namespace dmgrep::fuzzing
