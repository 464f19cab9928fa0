// Any bytes, as CSV or JSON Lines, give the values that a plain parser finds, however the reads fall.
#include <regex>

#include "base/text.h"
#include "fuzz/fuzz.h"
#include "record/record_reader.h"
#include "run/diagnostic.h"
#include "unit/memory_source.h"

namespace dmgrep::fuzzing {
namespace {

struct Reading {
  std::vector<std::string> values;
  bool is_refused = false;

  bool operator==(const Reading&) const = default;
};

Reading read_records(std::string_view text, const RecordRules& rules, size_t piece_size) {
  Budget budget;
  RecordReader reader(rules, budget);
  MemorySource source(text, piece_size);
  std::vector<Diagnostic> notes;
  const NoteCollector collector(notes);
  Reading reading;
  try {
    reader.open(source, "text", [] { return true; });
    for (Block block; !block.last;) {
      block = reader.next();
      size_t next = reading.values.size();
      reader.cut_spans([&](std::span<const SpanPiece> spans) {
        for (const SpanPiece& span : spans) reading.values.emplace_back(span.bytes);
        return true;
      });
      reader.cut_values({block.offset, block.end()}, [&](std::span<const Value> values) {
        for (const Value& value : values) {
          std::string decoded;
          ValueCursor cursor(value);
          for (size_t at = 0; at < value.size; ++at)
            cursor.take(1, [&](std::string_view /*raw*/, std::string_view bytes) { decoded += bytes; });
          std::ranges::replace(decoded, RecordRules::kValueEnd, RecordRules::kForValueEnd);
          require(decoded == reading.values.at(next++), "a cursor decodes as the reader does");
        }
        return true;
      });
    }
  } catch (const InputError&) {
    reading.is_refused = true;
  }
  return reading;
}

Reading plain_csv(std::string_view text, char delimiter) {
  Reading reading;
  for (size_t at = 0; at < text.size();) {
    std::vector<std::string> cells;
    do {
      std::string& cell = cells.emplace_back();
      for (bool in_quotes = at < text.size() && text[at] == '"'; in_quotes;) {
        const size_t end = text.find('"', ++at);
        if (end == std::string_view::npos) return {reading.values, true};
        cell += text.substr(at, end - at);
        at = end + 1;
        in_quotes = at < text.size() && text[at] == '"';
        if (in_quotes) cell += '"';
      }
      for (; at < text.size() && text[at] != delimiter && text[at] != '\n'; ++at) cell += text[at];
      std::ranges::replace(cell, RecordRules::kValueEnd, RecordRules::kForValueEnd);
    } while (at++ < text.size() && text[at - 1] == delimiter);
    reading.values.insert(reading.values.end(), cells.begin(), cells.end());
  }
  return reading;
}

// Whether a line is JSON, by replacing each token with a letter and then each innermost bracket with a value.
bool is_json(std::string line) {
  static const std::regex kString(R"("([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*")");
  static const std::regex kScalar(R"(true|false|null|NaN|-?Infinity|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)");
  static const std::regex kInnermost(
      R"(\[([\x01\x02](,[\x01\x02])*)?\]|\{(\x01:[\x01\x02](,\x01:[\x01\x02])*)?\})");
  if (line.find_first_of("\x01\x02") != std::string::npos) return false;
  line = std::regex_replace(std::regex_replace(line, kString, "\x01"), kScalar, "\x02");
  std::erase_if(line, [](char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; });
  for (size_t before = 0; std::exchange(before, line.size()) != line.size();)
    line = std::regex_replace(line, kInnermost, "\x02");
  return line == "\x01" || line == "\x02";
}

void check_json_lines(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    constexpr size_t kLongestForRegex = 200;  // which takes stack for each byte
    if (line.empty() || line.size() > kLongestForRegex) continue;
    bool is_rejected = false;
    const std::string padded = std::string(line) + std::string(kBlockPadding, '\n');
    JsonLines(".").cut_values(
        {padded.data(), line.size()}, [](std::span<const Value> /*values*/) { return true; },
        [&](std::string_view /*line*/, const char* /*cause*/) { is_rejected = true; });
    require(is_rejected != is_json(std::string(line)), "just the lines that are not JSON are rejected");
  }
}

}  // namespace

void fuzz(Choices& choices) {
  pick_matcher_options(choices);
  RecordRules rules{.tidy = choices.ConsumeBool(),
                    .delimiter = choices.PickValueInArray({',', ';', '\t'}),
                    .format = choices.PickValueInArray({RecordFormat::kCsv, RecordFormat::kJsonLines})};
  const bool is_csv = rules.format == RecordFormat::kCsv;
  if (is_csv && choices.ConsumeBool()) {
    rules.guesses_delimiter = rules.header = true;
    rules.columns = choices.PickValueInArray({"", "a", "2", "a,3"});
  }
  if (!is_csv) rules.json_path = choices.PickValueInArray({".", "a", "a.b"});
  const auto piece_size = choices.ConsumeIntegralInRange<size_t>(1, 70);
  const std::string text = choices.ConsumeRemainingBytesAsString();

  const Reading whole = read_records(text, rules, SIZE_MAX);
  require(whole == read_records(text, rules, piece_size), "the size of reads changes nothing");
  if (!is_csv) return check_json_lines(text);
  if (!rules.tidy && !rules.header && text.find('=') > sizeof "\"sep")
    require(whole == plain_csv(text, rules.delimiter), "the cells are those of a plain parser");
}

}  // namespace dmgrep::fuzzing
