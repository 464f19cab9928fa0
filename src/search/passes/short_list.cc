#include "search/passes/short_list.h"

#include "match/tokens/text_index.h"
#include "run/diagnostic.h"
#include "search/passes/fields.h"

namespace dmgrep {
namespace {

[[noreturn]] void refuse_changed_input(const std::string& path) {
  throw Error(path, "changed during the search, so hits may be missing; search a copy, or pipe it in");
}

}  // namespace

std::vector<ShortList::FileVersion> ShortList::versions_of(Inputs& inputs, uint64_t most_bytes) {
  constexpr size_t kMostFiles =
      1000;  // the search of a large tree must not wait for a walk through all of it
  std::vector<Diagnostic> notes;
  const NoteCollector silence(notes);
  std::vector<FileVersion> versions;
  const std::optional<FileId> output = FileOutput().regular_file_id();
  bool suits = true;
  inputs.rewind();
  for (std::optional<WalkEntry> entry; suits && (entry = inputs.next());) {
    const std::optional<uint64_t> size = inputs.size_of(*entry);
    suits = size && *size <= most_bytes && versions.size() < kMostFiles;
    if (!suits) break;
    most_bytes -= *size;
    try {
      const std::unique_ptr<Input> input = inputs.open(*entry, versions.size(), {});
      suits = input->is_plain_file() && input->id() != output;
      versions.push_back({entry->path, input->id(), input->version()});
    } catch (const InputError&) {
      suits = false;
    }
  }
  inputs.rewind();
  if (!suits) versions.clear();
  return versions;
}

std::unique_ptr<ShortList> ShortList::make(const Run& run, Inputs& inputs, const MatcherRecipe& recipe,
                                           uint64_t list_bytes) {
  // A shorter list is built in a few milliseconds. The ratios are about where the index pays for itself.
  constexpr uint64_t kLeastListBytes = kMiB;
  constexpr uint64_t kRatioForSpans = 2;
  constexpr uint64_t kRatioForSubstrings = 8;
  const MatchRules& rules = recipe.options.rules;
  const bool fills_span = rules.boundary == Boundary::kLine;
  const bool may_cross_lines = !fills_span && recipe.records.line_end != '\n';
  if (list_bytes < kLeastListBytes || may_cross_lines || !run.options.input.pre.empty()) return nullptr;
  const uint64_t most_bytes = list_bytes / (fills_span ? kRatioForSpans : kRatioForSubstrings);
  std::unique_ptr<ShortList> list(new ShortList(inputs, recipe.keys->has_identities()));
  list->versions_ = versions_of(inputs, most_bytes);
  if (list->versions_.empty()) return nullptr;
  try {
    TextIndex index(InputFields(run, inputs, recipe, "indexing the input"), rules, run.budget);
    run.progress.begin("reading the patterns");
    const auto keep = [&](const KeyPiece& piece) { list->keys_.append(piece); };
    recipe.keys->read([&](std::span<const KeyPiece> pieces) {
      // The first key stays, since an empty list is reported in its own way.
      const size_t first = list->keys_.key_count() == 0 && !pieces.empty() ? 1 : 0;
      if (first != 0) keep(pieces[0]);
      index.sift(pieces.subspan(first), keep);
    });
  } catch (const Error&) {
    list.reset();  // if memory or disk space was not the cause, the search meets the error again
  }
  if (list && versions_of(inputs, most_bytes) != list->versions_) list.reset();
  inputs.rewind();
  return list;
}

void ShortList::check_opened(const WalkEntry& entry, const Input& input) const {
  const FileVersion opened{entry.path, input.id(), input.version()};
  if (std::ranges::find(versions_, opened) == versions_.end()) refuse_changed_input(entry.path);
}

void ShortList::check_unchanged() const {
  std::vector<Diagnostic> notes;
  const NoteCollector silence(notes);
  for (const FileVersion& indexed : versions_) {
    WalkEntry entry;
    entry.path = indexed.path;
    if (!inputs_.size_of(entry)) continue;
    try {
      const std::unique_ptr<Input> input = inputs_.open(entry, 0, {});
      if (input->id() == indexed.id) check_opened(entry, *input);
    } catch (const InputError&) {
      continue;  // it has gone since
    }
  }
}

}  // namespace dmgrep
