// Lists of motifs in FASTA or FASTQ, which are rewritten as lines.

#include "match/list/part_reader.h"
#include "record/sequence_reader.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

static_assert(SequenceReader::kMaxNameLength <= kMaxNameBytes);

class ListRecords {
 public:
  explicit ListRecords(const ListPart& list)
      : bytes_(*list.storage, list.begin, list.begin + list.size), reader_(bytes_, list.name) {
    reader_.allow_any_character();
  }

  const SequenceReader& reader() const { return reader_; }

  // Visits the letters of each record of the next batch. Returns false after the last.
  bool read(FunctionRef<void(const Record&, std::string_view name, std::string_view letters)> visit) {
    const uint64_t begin = position_;
    position_ += reader_.read(buffer_, batch_);
    for (const Record& record : batch_.records) {
      const uint64_t from = std::max(record.start, begin);
      visit(record, batch_.name(record), {&buffer_[from - begin], std::min(record.end, position_) - from});
    }
    return !batch_.last;
  }

 private:
  RangeSource bytes_;
  SequenceReader reader_;
  Array<char> buffer_{Window::kBlockSize};
  RecordBatch batch_;
  uint64_t position_ = 0;  // in the stream of letters
};

// A lone word may be a motif, as where a plain list and a FASTA one were joined.
bool starts_with_title(const ListPart& list) {
  std::string start = list.start(kKiB);
  start.erase(0, start.find_first_not_of(" \t\r\n"));
  start.erase(std::min(start.find_first_of("\r\n"), start.size()));
  start.erase(start.find_last_not_of(' ') + 1);
  return start.find_first_of(" #;") != std::string::npos;
}

}  // namespace

// Under --named a line may start with any name, so a title is not allowed for, and @ needs a whole record.
bool is_fasta(const ListPart& list) {
  ListRecords records(list);
  const SequenceReader& reader = records.reader();
  bool has_whole_record = false;
  const auto is_settled = [&] { return has_whole_record || reader.header_mark() == '>'; };
  try {
    while (!is_settled() && records.read([&](const Record& record, auto... /*texts*/) {
      has_whole_record |= record.is_complete();
    })) {
    }
  } catch (const InputError&) {
    return false;  // the list's lines are its patterns, and are judged as such
  }
  return is_settled() && (reader.title_lines() == 0 || (!list.named && starts_with_title(list)));
}

ListPart unwrap_fasta(const ListPart& list, SpillFile& spool) {
  const uint64_t begin = spool.size();
  ListRecords records(list);
  bool line_has_begun = false;
  uint64_t empty_records = 0;
  const auto append = [&](const Record& record, std::string_view name, std::string_view letters) {
    if (!letters.empty() && !std::exchange(line_has_begun, true) && !name.empty()) {
      spool.append(name);
      spool.append("\t");
    }
    spool.append(letters);
    if (!record.is_complete()) return;
    spool.append("\n");
    empty_records += std::exchange(line_has_begun, false) ? 0 : 1;
  };
  while (records.read(append)) continue;
  if (empty_records != 0) {
    if (empty_records == spool.size() - begin)
      throw Error(list.name, "no record has a sequence below its header; if these are ids, add --ids");
    note(list.name + ": note: records without a sequence are skipped: " + std::to_string(empty_records));
  }
  if (records.reader().title_lines() != 0) {
    note(list.name + ": note: the text above the first header is taken for a title, not for motifs");
  }
  return {.name = list.name,
          .kind = ListPart::Kind::kFasta,
          .named = true,
          .storage = &spool,
          .begin = begin,
          .size = spool.size() - begin};
}

}  // namespace dmgrep
