#include "overlap/pair/comparer.h"

#include "io/value_reader.h"

namespace dmgrep {
namespace {

// One OTHER's chunks, as its document grows.
class Comparison {
 public:
  Comparison(const ComparisonRules& rules, const OtherFile& other, Comparer::Sink sink)
      : rules_(rules), other_(other), sink_(sink) {}
  Comparison(const Comparison&) = delete;
  virtual ~Comparison() = default;

  void read(Source& source) {
    Document& document = other_.document;
    try {
      read_document(source, other_.name, rules_.form, document, [&](bool last) {
        advance(rules_.form.sequences && !last ? document.records_end() : document.form().end(), last);
        // Trimming to words looks one byte back.
        if (!other_.is_kept) document.release_before(std::max<uint64_t>(needed_from(), 1) - 1);
        return is_wanted_;
      });
    } catch (const InputError&) {
      damage_ = document.form().end();
      if (rules_.form.sequences) advance(damage_, true);
      throw;
    }
  }

 protected:
  // The form before `end` can be described; `last` says that no more will come.
  virtual void advance(uint64_t end, bool last) = 0;
  virtual uint64_t needed_from() const = 0;

  // A chunk that reaches the damage may not end there, so it is left out.
  void report(const Chunk& chunk) {
    is_wanted_ = is_wanted_ && (chunk.in_other().end == damage_ || sink_(chunk));
  }

  const ComparisonRules& rules_;
  const OtherFile& other_;
  bool is_wanted_ = true;

 private:
  Comparer::Sink sink_;
  uint64_t damage_ = UINT64_MAX;
};

class StreamingComparer : public Comparer {
 public:
  StreamingComparer(const StoredFile& file, const IndexedPart& whole, CombinedCoverage* combined,
                    Budget& budget)
      : file_(file),
        whole_(whole),
        combined_(combined),
        budget_(budget),
        counter_(whole.repeats(), budget),
        places_(budget, "--all") {}

  Shares compare(const OtherFile& other, Sink sink) override {
    counter_.reset();
    Streamed streamed(*this, other, sink);
    streamed.read(other.source);
    const Shares shares =
        counter_.shares(file_.length(), other.document.length() - streamed.cutter.bytes_left_out());
    if (combined_ != nullptr) {
      const std::lock_guard lock(combined_->mutex);
      combined_->coverage.add(counter_.file_coverage());
    }
    return shares;
  }

 private:
  // The document is cut into segments, and those are scanned for chunks.
  struct Streamed : Comparison {
    Streamed(StreamingComparer& owner, const OtherFile& other, Sink sink)
        : Comparison(owner.file_.rules(), other, sink), comparer(owner) {}

    void advance(uint64_t end, bool last) override {
      cutter.cut(other_.document.stored_form(), end, last,
                 [this](Range segment, bool complete) { scan(segment, complete); });
    }

    uint64_t needed_from() const override {
      if (!in_segment) return cutter.done();
      return other_.document.detail() == Document::Detail::kForm ? scanner.reading_from()
                                                                 : scanner.pending_from();
    }

    void scan(Range segment, bool complete) {
      const SuffixVector& index = comparer.whole_.index();
      if (index.text().empty()) return;
      const auto take = [this](const Chunk& chunk) {
        if (!is_wanted_) return;
        comparer.counter_.add(chunk);
        comparer.whole_.visit_places(chunk, comparer.places_,
                                     [this](const Chunk& placed) { report(placed); });
      };
      const StoredText form = other_.document.stored_form();
      if (rules_.form.sequences)
        return find_chunks(index, rules_.min_length, form, segment, rules_.strands, comparer.budget_, take);
      if (!std::exchange(in_segment, !complete)) scanner.restart(segment.begin);
      StrandReader reader({form, segment}, comparer.budget_);
      scanner.scan(reader, segment.end, complete, take);
    }

    StreamingComparer& comparer;
    SegmentCutter cutter{rules_, comparer.budget_};
    ChunkScanner scanner{comparer.whole_.index(), rules_.min_length};
    bool in_segment = false;
  };

  const StoredFile& file_;
  const IndexedPart& whole_;
  CombinedCoverage* combined_;
  Budget& budget_;
  ShareCounter counter_;
  Array<uint32_t> places_;
};

class ReplayingComparer : public Comparer {
 public:
  ReplayingComparer(const StoredFile& file, const StoredOthers& others, const FoundChunks& found)
      : file_(file), others_(others), found_(found) {}

  Shares compare(const OtherFile& other, Sink sink) override {
    const StoredOthers::Member& member = others_.member(other.number);
    if (!member.is_added) refuse_changed(other.name);
    if (member.memory_needed != 0) throw BudgetExceeded("reading it", member.memory_needed);
    Replayed replayed(*this, other, sink);
    if (member.is_uneventful && !other.is_kept && other.document.detail() == Document::Detail::kForm) {
      replayed.report_before(UINT64_MAX);
    } else {
      // A file that has only grown, as a log does, is taken as it was.
      CountedSource as_stored(other.source, member.damage == UINT64_MAX ? member.bytes_read : UINT64_MAX);
      replayed.read(as_stored);
    }
    return found_.shares_of(other.number, file_.length(), member.length);
  }

 private:
  [[noreturn]] static void refuse_changed(const std::string& name) {
    throw Error(name, "changed while it was being compared; compare a copy of it");
  }

  struct Replayed : Comparison {
    Replayed(const ReplayingComparer& comparer, const OtherFile& other, Sink sink)
        : Comparison(comparer.file_.rules(), other, sink),
          rows(comparer.found_.rows, comparer.found_.of_other[other.number].rows.begin,
               comparer.found_.of_other[other.number].rows.end),
          stored{comparer.others_.text().text, comparer.others_.extents()[other.number]},
          damage(comparer.others_.member(other.number).damage) {}

    void advance(uint64_t end, bool last) override {
      const uint64_t fresh = end - checked;
      const Strand read{other_.document.stored_form(), {0, end}};
      if ((last ? end != stored.extent.size() : end > stored.extent.size()) ||
          agreement_after(stored, stored.extent.begin + checked, read, checked, fresh) != fresh) {
        refuse_changed(other_.name);
      }
      checked = end;
      report_before(last ? UINT64_MAX : end);  // trimming to words looks at the byte after a chunk
      next_begin =
          rows.peek() == nullptr ? end : std::min(rows.peek()->other_begin - stored.extent.begin, end);
    }

    void report_before(uint64_t end) {
      for (; is_wanted_ && rows.peek() != nullptr; rows.skip()) {
        Chunk chunk = *rows.peek();
        chunk.other_begin -= stored.extent.begin;
        if (chunk.in_other().end >= end) return;
        if (chunk.in_other().end != damage) report(chunk);
      }
    }

    uint64_t needed_from() const override { return next_begin; }

    ValueReader<Chunk> rows;
    Strand stored;
    uint64_t damage;
    uint64_t next_begin = 0;
    uint64_t checked = 0;
  };

  const StoredFile& file_;
  const StoredOthers& others_;
  const FoundChunks& found_;
};

}  // namespace

std::unique_ptr<Comparer> streaming_comparer(const StoredFile& file, const IndexedPart& whole,
                                             CombinedCoverage* combined, Budget& budget) {
  return std::make_unique<StreamingComparer>(file, whole, combined, budget);
}

std::unique_ptr<Comparer> replaying_comparer(const StoredFile& file, const StoredOthers& others,
                                             const FoundChunks& found) {
  return std::make_unique<ReplayingComparer>(file, others, found);
}

}  // namespace dmgrep
