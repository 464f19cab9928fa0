#pragma once

#include <string>

#include "overlap/commands/overlap.h"
#include "overlap/pair/prepared_file.h"
#include "report/page/page_writer.h"

namespace dmgrep {

// Puts a document on the HTML page, under the number `source`, as far as the page shows it.
void write_page_source(Output& output, const OverlapOptions& options, uint64_t source,
                       const Document& document);

// What the page shows of a chunk.
void add_page_link(const Chunk& chunk, const StoredFile& file, const Document& other, AddLink add);
PageView page_view_for(const OverlapOptions& options);

// Compares one text after another with FILE, for the HTML page. The links between them wait until it is known
// whether the pair is wanted.
class PairLinker {
 public:
  PairLinker(const OverlapOptions& options, PreparedFile& file, uint64_t file_source, Budget& budget);

  Shares compare(Source& other, const std::string& name, uint64_t number);
  const Document& other() const { return other_; }
  void write_pair(Output& output, uint64_t other_source, bool with_links);

 private:
  PageView view_;
  const StoredFile& file_;
  uint64_t file_source_;
  std::unique_ptr<Comparer> comparer_;
  Document other_;
  std::string other_name_;
  HeldOutput links_;
  Shares shares_;
};

}  // namespace dmgrep
