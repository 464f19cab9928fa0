#include "overlap/commands/pair_linker.h"

#include "overlap/pair/chunk_places.h"

namespace dmgrep {

PageView page_view_for(const OverlapOptions& options) {
  if (options.summary) return PageView::kSummary;
  return options.rules.form.sequences ? PageView::kSequences : PageView::kText;
}

void write_page_source(Output& output, const OverlapOptions& options, uint64_t source,
                       const Document& document) {
  if (page_view_for(options) == PageView::kText) {
    write_page_text(output, source, [&](TextVisitor visit) {
      visit_blocks(document.original(), {0, document.original_size()}, visit);
    });
  }
  if (page_view_for(options) != PageView::kSequences) return;
  write_page_records(output, source, [&](AddRecord add) {
    for (uint64_t number = 0; number < document.records().end; ++number) {
      const Document::SequenceRecord record = document.record(number);
      add(record.name, record.letters);
    }
  });
}

void add_page_link(const Chunk& chunk, const StoredFile& file, const Document& other, AddLink add) {
  const LinkKind kind = chunk.reverse ? LinkKind::kReverse : LinkKind::kChunk;
  if (file.rules().form.sequences) return add(kind, chunk.in_file(), chunk.in_other());
  const ChunkRow row = describe_chunk(chunk, file, other, {});
  add(kind, {row.in_file.start, row.in_file.end + 1}, {row.in_other.start, row.in_other.end + 1});
}

PairLinker::PairLinker(const OverlapOptions& options, PreparedFile& file, uint64_t file_source,
                       Budget& budget)
    : view_(page_view_for(options)),
      file_(file.file()),
      file_source_(file_source),
      comparer_(file.make_comparer()),
      other_(file_.document().detail(), budget, file.document_memory()) {}

Shares PairLinker::compare(Source& other, const std::string& name, uint64_t number) {
  other_name_ = name;
  links_.clear();
  if (view_ == PageView::kSummary) {
    return shares_ =
               comparer_->compare({other, name, number, other_}, [](const Chunk& /*chunk*/) { return true; });
  }
  write_page_links(links_, [&](AddLink add) {
    shares_ = comparer_->compare({other, name, number, other_, true}, [&](const Chunk& chunk) {
      add_page_link(chunk, file_, other_, add);
      return true;
    });
  });
  return shares_;
}

void PairLinker::write_pair(Output& output, uint64_t other_source, bool with_links) {
  if (with_links) links_.move_to(output);
  write_page_pair(output, with_links ? view_ : PageView::kSummary, file_source_, other_source,
                  {file_.name(), other_name_, shares_});
}

}  // namespace dmgrep
