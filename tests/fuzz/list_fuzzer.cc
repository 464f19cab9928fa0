// Any bytes, as a list, are either refused or give the same patterns when streamed and when looked up.
#include <map>

#include "fuzz/fuzz.h"
#include "io/input.h"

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

}  // namespace

void fuzz(Choices& choices) {
  const ListOptions options{.named = choices.ConsumeBool(),
                            .fasta = choices.ConsumeBool(),
                            .keep_blank_lines = choices.ConsumeBool(),
                            .utf8 = choices.ConsumeBool()};
  InputOptions input;
  input.binary = choices.ConsumeBool();
  const std::string typed = choices.ConsumeBool() ? choices.ConsumeRandomLengthString(40) : "x\ty";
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
}

}  // namespace dmgrep::fuzzing
