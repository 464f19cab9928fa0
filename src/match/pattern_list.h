#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/budget.h"
#include "base/once.h"
#include "base/text.h"
#include "io/input.h"
#include "match/keys.h"
#include "match/list/line_index.h"

namespace dmgrep {

class Output;

// One -e or -f.
struct PatternArgument {
  bool is_file = false;
  std::string text;  // the patterns, or the list's path
};

// All the patterns given, left on disk and read when needed. Its keys are the patterns as listed; their
// identities distinguish names (the matcher itself distinguishes keys that differ only in case).
class PatternList : public KeySource {
 public:
  PatternList(const std::vector<PatternArgument>& arguments, const ListOptions& options,
              const InputOptions& input, Budget& budget);
  // Opens what save() wrote, which must outlive the list, and reads its patterns only on demand.
  // Of the options, only keep_blank_lines has not been settled already.
  PatternList(const Storage& saved, const std::string& name, const ListOptions& options, Budget& budget);

  void save(Output& output) const;

  // Neither visits blank lines or empty patterns. A malformed line is thrown as Error.
  void read(KeyVisitor visit) const override { read_column(ListColumn::kPatterns, visit); }
  void read_labels(KeyVisitor visit) const { read_column(ListColumn::kLabels, visit); }
  bool has_identities() const override { return has_names(); }

  // One more than the highest id. Reads the list through, unless that has been done.
  uint32_t size() const;
  uint64_t text_bytes() const { return text_bytes_; }
  bool has_names() const { return has_names_; }
  bool has_empty_pattern() const;

  // For a search that has found nothing.
  void note_if_tables() const;

  // These may be called from any thread. A long text is visited in pieces, and an empty one not at all.
  void visit_pattern(PatternId id, TextVisitor visit) const;
  void visit_label(PatternId id, TextVisitor visit) const;
  // Such as "motifs.txt:12", for messages.
  std::string origin(PatternId id) const;

 private:
  static constexpr size_t kSpoolMemory = 256 * kKiB;

  struct LabelCache {
    Array<char> text;
    Array<uint32_t> starts;  // one for each id, and then the end
  };

  // In list/list_sources.cc and list/saved_list.cc.
  void open_arguments(const std::vector<PatternArgument>& arguments, const ListOptions& options,
                      const InputOptions& input);
  ListPart open_file(const std::string& path, const ListOptions& options, InputOptions input);
  void open_saved(const Storage& saved, const std::string& name);

  void measure();
  void read_column(ListColumn column, KeyVisitor visit) const;
  void read_back(PatternId id, ListColumn column, TextVisitor visit) const;
  size_t part_of(PatternId id) const;
  const std::vector<PartFacts>& facts() const;
  const LineIndex& index() const;
  void cache_labels() const;

  Budget& budget_;
  bool keeps_blank_lines_;
  bool checks_utf8_ = false;
  bool watches_form_ = false;  // not of motifs or ids, in which blanks mean nothing
  SpillFile spool_{kSpoolMemory};
  std::vector<std::unique_ptr<Input>> files_;
  std::vector<ListPart> parts_;
  uint64_t text_bytes_ = 0;
  bool has_names_ = false;
  uint64_t lookups_before_caching_ = 0;

  // Facts, the index and the cache are each made when first needed, and never change afterwards.
  mutable std::mutex publishing_;
  mutable std::vector<PartFacts> facts_;
  mutable std::atomic<bool> has_facts_ = false;
  mutable Once indexing_;
  mutable std::optional<LineIndex> index_;
  mutable std::atomic<uint64_t> lookups_ = 0;
  mutable Once caching_;
  mutable LabelCache cache_;
  mutable std::atomic<bool> has_cache_ = false;
};

}  // namespace dmgrep
