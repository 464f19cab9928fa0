// Makes patterns readable again and again: plain files where they are, and all else from a decoded copy.

#include "base/unicode.h"
#include "match/list/list_notes.h"
#include "match/pattern_list.h"

namespace dmgrep {

ListPart PatternList::open_file(const std::string& path, const ListOptions& options, InputOptions input) {
  constexpr size_t kMaxOpenFiles = 16;  // further lists are copied, to spare descriptors
  input.pre.clear();
  input.packed_hint = false;  // which would name --pre
  // -U is for the text of a list, but these are not text to be matched as it stands.
  input.binary &= !options.hex && !options.trim && options.pattern_column.empty() && options.encoding.empty();
  if (!options.encoding.empty()) input.encoding = options.encoding;
  auto file = std::make_unique<Input>(path, input, budget_);
  if (options.encoding.empty() && !input.encoding.empty()) note_if_utf8(path, input.encoding);
  ListPart part{.name = file->name(), .named = options.named, .drops_cr = !input.binary};
  if (file->is_plain_file() && files_.size() < kMaxOpenFiles) {
    part.storage = file.get();
    part.size = file->size();
    if (path == "-") file->leave_at(part.size);
    files_.push_back(std::move(file));
  } else {
    part.storage = &spool_;
    part.begin = spool_.size();
    spool_.append_all(*file);
    part.size = spool_.size() - part.begin;
  }
  if (!input.binary && part.start(kUtf8Bom.size()) == kUtf8Bom) {
    part.begin += kUtf8Bom.size();
    part.size -= kUtf8Bom.size();
  }
  return part;
}

void PatternList::open_arguments(const std::vector<PatternArgument>& arguments, const ListOptions& options,
                                 const InputOptions& input) {
  for (const PatternArgument& argument : arguments) {
    if (argument.is_file) {
      const ListPart part = open_file(argument.text, options, input);
      parts_.push_back(!options.pattern_column.empty()   ? unwrap_table(part, options, spool_, budget_)
                       : options.fasta && is_fasta(part) ? unwrap_fasta(part, spool_)
                       : options.trim && !options.hosts  ? trim_list(part, spool_)
                                                         : part);
      continue;
    }
    if (parts_.empty() || parts_.back().kind != ListPart::Kind::kArguments) {
      parts_.push_back({.name = "patterns",
                        .kind = ListPart::Kind::kArguments,
                        .named = options.named,
                        .storage = &spool_,
                        .begin = spool_.size()});
    }
    spool_.append(argument.text);
    spool_.append("\n");
    parts_.back().size = spool_.size() - parts_.back().begin;
  }
  for (ListPart& part : parts_) {
    if (options.hosts) part = unwrap_hosts(part, spool_);
    if (options.fasta) part = tidy_motifs(part, spool_);
  }
}

}  // namespace dmgrep
