#include "search/passes/fields.h"

#include "driver/driver.h"
#include "match/rules/span_matcher.h"
#include "search/text/block_reader.h"

namespace dmgrep {
namespace {

void read_fields(Section& section, BlockReader& reader, const RecordRules& rules, KeyVisitor visit) {
  const std::unique_ptr<SpanCutter> cutter = make_span_cutter(rules);
  const PatternId input{static_cast<uint32_t>(section.number)};
  std::vector<KeyPiece> keys;
  const RecordRules span_rules = rules.for_matcher();
  const auto add = [&](std::span<const SpanPiece> pieces) {
    keys.clear();
    for (const SpanPiece& piece : pieces) {
      const SpanPiece tidy = piece.tidied(span_rules);
      keys.push_back({tidy.bytes, input, tidy.first, tidy.last, tidy.start});
    }
    // Damage does not end a field. With a byte more, any hit on it lies past the text and is not replayed.
    if (reader.is_cut_short()) {
      keys.back().last = false;
      keys.push_back({"x", input, false, true});
    }
    visit(keys);
    return true;
  };
  cutter->reset(reader.open_lines(section));
  for (Block block; !block.last;) {
    block = reader.next();
    rules.parses_records() ? reader.cut_spans(add) : cutter->cut(block, add);
  }
  reader.check();
}

}  // namespace

DriverSettings round_settings(const Run& run, std::string step) {
  DriverSettings settings(run.options);
  settings.tally = Tally::kNone;
  settings.messages = Messages::kNone;
  settings.prints_hits = false;
  // With context, a shard also looks at the files of earlier ones, to know whether a separator is due.
  if (run.options.report.has_context()) settings.shard = {};
  settings.cuts_files = true;
  settings.cuts_for_threads = false;
  settings.is_pass = true;
  settings.progress_step = std::move(step);
  return settings;
}

void InputFields::read(KeyVisitor visit) const {
  const RecordRules& rules = recipe_.records;
  BlockReader reader(SpanCutter::kWholeSpanBytes, rules,
                     recipe_.nuls_end_lines ? Nuls::kEndLines : Nuls::kAreText, run_.budget);
  ThreadPool alone(1);
  search_inputs(
      {run_.options, run_.budget, alone, run_.progress, run_.output}, inputs_, round_settings(run_, step_),
      [&] {
        return searcher_of([&](Section& section, Findings&) { read_fields(section, reader, rules, visit); });
      });
}

void match_fields(const KeySource& fields, const Matcher& matcher, const RecordRules& rules, Wanted wanted,
                  Budget& budget, FunctionRef<void(uint32_t, std::span<const Hit>)> log) {
  SpanJoiner joiner(matcher, rules, wanted, budget);
  PatternId input{};
  const auto log_hits = [&](std::span<const Hit> hits) {
    log(index_of(input), hits);
    return true;
  };
  fields.read([&](std::span<const KeyPiece> keys) {
    for (const KeyPiece& key : keys) {
      if (key.pattern != input) joiner.flush(log_hits, true);
      input = key.pattern;
      const SpanPiece piece{key.bytes, key.identity, key.first, key.last};
      joiner.add({&piece, 1}, log_hits);
    }
  });
  joiner.flush(log_hits, true);
}

}  // namespace dmgrep
