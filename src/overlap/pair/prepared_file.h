#pragma once

// FILE, ready for the report on any number of OTHERs, on any number of threads. There are two ways there:
//
// - All of FILE is indexed, and each OTHER is streamed past it as it is reported on. That needs no disk, and
//   suits a pipe that never ends.
// - The OTHERs are stored too, and all the chunks are found beforehand. That is the way when the index does
//   not fit, when the OTHERs are much the smaller side, when threads share one pair, and under --max-gap.

#include <cstdint>
#include <memory>
#include <optional>

#include "driver/run.h"
#include "overlap/pair/comparer.h"

namespace dmgrep {

class PreparedFile {
 public:
  struct Wanted {
    Document::Detail detail = Document::Detail::kForm;
    bool all_occurrences = false;
    bool combined_share = false;
    bool first_chunk_only = false;
  };
  struct Others {
    uint64_t count;
    std::optional<uint64_t> size;  // on disk, unless one is a pipe
    FunctionRef<bool()>
        are_plain;  // so that their size is that of their text; it is asked only if it matters
    FunctionRef<void(StoredOthers&, const Run& with)> store;  // adds them all; perhaps on another thread
  };

  PreparedFile(Input& input, const ComparisonRules& rules, Wanted wanted, const Others& others,
               const Run& run);

  const StoredFile& file() const { return *file_; }
  IndexFacts index_facts() const { return found_ ? found_->index : whole_->facts(); }

  std::unique_ptr<Comparer> make_comparer();
  uint64_t comparer_bytes() const { return whole_ ? Coverage::bytes_for(whole_->index().text().size()) : 0; }
  // What the document of an OTHER may take.
  uint64_t document_memory() const { return document_memory_; }
  // Of FILE, that any OTHER so far has.
  double combined_share();

 private:
  bool is_worth_sharing(uint64_t file_size, Wanted wanted, const Others& others) const;
  void read_file(Input& input, const ComparisonRules& rules, Document::Detail detail);
  void read_side_by_side(Input& input, const ComparisonRules& rules, Document::Detail detail,
                         const Others& others);

  const Run& run_;
  std::optional<StoredFile> file_;
  std::unique_ptr<IndexedPart> whole_;
  std::unique_ptr<CombinedCoverage> combined_;
  std::optional<StoredOthers> others_;
  std::optional<FoundChunks> found_;
  uint64_t document_memory_ = 0;
};

}  // namespace dmgrep
