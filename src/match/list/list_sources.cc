// Makes patterns readable again and again: plain files where they are, and all else from a decoded copy.

#include "base/unicode.h"
#include "match/pattern_list.h"

namespace dmgrep {

ListPart PatternList::open_file(const std::string& path, const InputOptions& input) {
  constexpr size_t kMaxOpenFiles = 16;  // further lists are copied, to spare descriptors
  auto file = std::make_unique<Input>(path, input, budget_);
  ListPart part{.name = file->name(), .drops_cr = !input.binary};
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
                                 InputOptions input) {
  input.pre.clear();
  input.packed_hint = false;  // which would name --pre
  for (const PatternArgument& argument : arguments) {
    if (argument.is_file) {
      ListPart part = open_file(argument.text, input);
      part.named = options.named;
      parts_.push_back(options.fasta && is_fasta(part) ? unwrap_fasta(part, spool_) : part);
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
}

}  // namespace dmgrep
