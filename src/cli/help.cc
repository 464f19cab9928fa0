#include "cli/help.h"

#include <string_view>

#include "cli/option_table.h"

namespace dmgrep {
namespace {

constexpr std::string_view kOpening =
    R"(dmgrep searches and compares files, within the memory that you give it.

Search text for a list of patterns, however long:
  dmgrep -wFf ids.txt table.tsv             print lines, as grep would
  dmgrep --memory 1M -f long.txt dna.zst    list every occurrence, in 1 MiB

Find motifs in FASTA or FASTQ, on both strands:
  dmgrep --fasta -f motifs.fa genome.fa.gz  list their places
  dmgrep --fastq --records GAATTC reads.fq  print the reads that hold one

Compare files:
  dmgrep --diff old.txt new.txt             show edits and moved passages
  dmgrep --overlap source.txt essay.txt     list the passages that they share

Usage:
  dmgrep [OPTION]... PATTERN [FILE]...
  dmgrep [OPTION]... {-e PATTERN | -f LIST}... [FILE]...
  dmgrep [OPTION]... --dict SAVED [FILE]...
  dmgrep --overlap [OPTION]... FILE [OTHER]...
  dmgrep --diff [OPTION]... OLD NEW
)";

constexpr std::string_view kClosing = R"(
No FILE, or -, is standard input. Compressed files are detected by content.
Exit status: 0 if something was found, 1 if not, 2 on an error.
The full manual is 'man dmgrep'.
)";

constexpr size_t kHelpColumn = 32;

// Such as "  -m, --max-count=N".
std::string synopsis(const OptionSpec& option) {
  std::string text = option.spellings.starts_with("--") ? "      " : "  ";
  std::string_view separator;
  for (const std::string_view spelling : option.all_spellings()) {
    text.append(separator).append(spelling);
    separator = ", ";
  }
  if (option.value_is_optional()) return text.append("[=").append(option.value.substr(1));
  return option.takes_value() ? text.append("=").append(option.value) : text;
}

}  // namespace

std::string help_text() {
  std::string text(kOpening);
  for (const OptionGroup& group : option_groups()) {
    text.append("\n").append(group.title).append(":\n");
    for (const OptionSpec& option : group.options) {
      const std::string left = synopsis(option);
      const bool fits = left.size() + 2 <= kHelpColumn;
      text.append(left).append(fits ? "" : "\n").append(kHelpColumn - (fits ? left.size() : 0), ' ');
      text.append(option.help).append("\n");
    }
  }
  return text.append(kClosing);
}

}  // namespace dmgrep
