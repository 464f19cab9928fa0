// One key. The simple idea is to compare it at every place. The departures:
//  - A vector scan first tests two of its bytes, those that are rarest in a sample of the text, and the key
//    is compared only where both agree. While false positives are frequent, a byte at which one failed is
//    added, up to four.
//  - That is still quadratic on repetitive text, such as "aaaa...b" in a run of a's. So each byte of text
//    that is passed pays for some comparing, and when the comparisons get too far ahead, the search goes over
//    to Knuth-Morris-Pratt, which is Aho-Corasick for one key, for a stretch.

#include <algorithm>
#include <cassert>
#include <cstring>

#include "base/bytes.h"
#include "base/unicode.h"
#include "match/aho_corasick/byte_scan.h"
#include "match/borders.h"
#include "match/engines.h"
#include "match/hit_buffer.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr const char* kSingleKeyMemory = "Aho-Corasick for this pattern";
// All of these are round choices, with no recorded measurement.
constexpr size_t kTextSampleBytes = 4 * kKiB;
constexpr uint64_t kBytesBetweenSamples = 4 * kMiB;
constexpr size_t kProbedKeyBytes = 256;
// A false positive costs about as much as testing one more byte at this many places.
constexpr uint64_t kPlacesPerFalsePositive = 4 * kKiB;
constexpr uint64_t kFalsePositivesPerReview = 16;
// Comparing is vectorised, so an AVX2 vector of it is taken to cost one step of Knuth-Morris-Pratt.
constexpr uint64_t kComparedPerStep = 32;
constexpr uint64_t kFallbackBytes = 16 * kKiB;

struct Key {
  Array<char> bytes;
  Array<uint32_t> borders;
  PatternId pattern;
};

ByteProbes choose_probes(const Key& key, std::string_view sample) {
  std::array<uint64_t, 256> seen{};
  for (const char byte : sample) ++seen[static_cast<uint8_t>(byte)];
  const auto times_seen = [&](size_t offset) { return seen[static_cast<uint8_t>(key.bytes[offset])] + 1; };

  // From both ends of a long key, since a run of one byte often has what is rare at an edge.
  std::vector<size_t> offsets;
  const size_t size = key.bytes.size();
  for (size_t index = 0; index < std::min(size, kProbedKeyBytes); ++index) {
    offsets.push_back(index % 2 == 0 ? index / 2 : size - 1 - index / 2);
  }
  std::ranges::stable_sort(offsets, {}, times_seen);
  ByteProbes probes;
  for (size_t index = 0; index < ByteProbes::kMost; ++index) {
    probes.offsets[index] = offsets[index % offsets.size()];
    probes.bytes[index] = static_cast<uint8_t>(key.bytes[probes.offsets[index]]);
  }
  return probes;
}

class SingleKeyScanner : public Scanner {
 public:
  SingleKeyScanner(const Key& key, std::optional<char> skip_to) : key_(key), skip_to_(skip_to) {}

  void reset(uint64_t offset) override {
    next_start_ = fallback_until_ = offset;
    matched_ = 0;
    compared_ = 0;
  }

  bool scan(const Block& block, HitSink sink) override {
    if (until_sample_ <= block.size) {
      probes_ = choose_probes(key_, block.view().substr(0, kTextSampleBytes));
      until_sample_ = block.size + (block.size < kTextSampleBytes ? kTextSampleBytes : kBytesBetweenSamples);
    }
    until_sample_ -= block.size;
    HitBuffer hits(sink);
    while (next_start_ + size() <= block.end()) {
      if (next_start_ < fallback_until_) {
        step_through(block, hits);
      } else {
        skip_through(block, hits);
      }
    }
    return hits.flush();
  }

 private:
  size_t size() const { return key_.bytes.size(); }

  void skip_through(const Block& block, HitBuffer& hits) {
    matched_ = 0;
    const uint64_t from = next_start_;
    assert(from + block.history >= block.offset);
    const char* text = block.at(from);
    const size_t count = block.end() - size() + 1 - from;
    size_t place = 0;
    while (place < count) {
      const size_t found = find_bytes(probes_, text, place, count);
      compared_ -= std::min(compared_, (found - place + 1) * kComparedPerStep);
      place = found;
      if (place == count) break;
      const size_t agreeing = common_prefix_length(text + place, key_.bytes.data(), size());
      compared_ += agreeing + 2 * kComparedPerStep;
      ++place;
      if (agreeing == size()) {
        const uint64_t end = from + place - 1 + size();
        hits.add({end - size(), end, key_.pattern});
        if (skip_to_) place = past_line_of_hit(block, end, *skip_to_) - from;
      } else {
        note_false_positive(from + place, agreeing);
      }
      if (compared_ > (size() + kFallbackBytes / 16) * kComparedPerStep) {
        fallback_until_ = from + place + size() + kFallbackBytes;
        compared_ = 0;
        break;
      }
    }
    next_start_ = from + place;
  }

  void note_false_positive(uint64_t position, size_t differing) {
    if (++false_positives_ % kFalsePositivesPerReview != 0) return;
    const uint64_t places = position - std::exchange(reviewed_, position);
    if (places >= kFalsePositivesPerReview * kPlacesPerFalsePositive) return;
    probes_.count = std::min(probes_.count + 1, ByteProbes::kMost);
    probes_.offsets[probes_.count - 1] = differing;
    probes_.bytes[probes_.count - 1] = static_cast<uint8_t>(key_.bytes[differing]);
  }

  void step_through(const Block& block, HitBuffer& hits) {
    uint64_t position = next_start_ + matched_;
    size_t matched = matched_;
    while (position < block.end() && position - matched < fallback_until_) {
      matched = extend_match(key_.bytes.data(), key_.borders.data(), matched, *block.at(position++));
      if (matched != size()) continue;
      hits.add({position - size(), position, key_.pattern});
      matched = key_.borders[matched - 1];
    }
    matched_ = matched;
    next_start_ = position - matched;
  }

  const Key& key_;
  std::optional<char> skip_to_;
  ByteProbes probes_;
  uint64_t until_sample_ = 0;
  uint64_t false_positives_ = 0;
  uint64_t reviewed_ = 0;
  uint64_t next_start_ = 0;  // the first place not yet ruled out
  size_t matched_ = 0;       // bytes from there that are known to agree, during the fallback
  uint64_t compared_ = 0;    // beyond what the text passed has paid for
  uint64_t fallback_until_ = 0;
};

class SingleKey : public Matcher {
 public:
  SingleKey(Array<char> bytes, PatternId pattern, char line_end, Budget& budget)
      : key_{std::move(bytes), Array<uint32_t>(budget, kSingleKeyMemory), pattern}, line_end_(line_end) {
    key_.borders.resize(key_.bytes.size());
    find_borders({key_.bytes.data(), key_.bytes.size()}, key_.borders.data());
    facts_ = {.lookbehind = key_.bytes.size() + kMaxUtf8Length,
              .longest_hit = key_.bytes.size(),
              .bytes = key_.bytes.bytes() + key_.borders.bytes()};
  }

  std::unique_ptr<Scanner> make_scanner(Budget& /*budget*/, Wanted wanted) const override {
    return std::make_unique<SingleKeyScanner>(
        key_, wanted == Wanted::kOnePerLine ? std::optional(line_end_) : std::nullopt);
  }

  void save(Output& tables) const override {
    write_value(tables, key_.pattern);
    write_array(tables, key_.bytes);
  }

 private:
  Key key_;
  char line_end_;
};

}  // namespace

std::unique_ptr<Matcher> build_single_key(const EngineRequest& request) {
  const uint64_t size = request.profile.longest();
  request.budget.require(size * (1 + sizeof(uint32_t)) + Window::charge_for(size + kMaxUtf8Length),
                         kSingleKeyMemory);
  Array<char> bytes(request.budget, kSingleKeyMemory);
  bytes.reserve(size);
  PatternId pattern{};
  request.keys.for_each_piece([&](const KeyPiece& piece) {
    bytes.append(piece.bytes);
    if (!piece.bytes.empty()) pattern = piece.pattern;
  });
  if (bytes.size() != size) throw_list_changed();
  return std::make_unique<SingleKey>(std::move(bytes), pattern, request.options.rules.records.line_end,
                                     request.budget);
}

std::unique_ptr<Matcher> load_single_key(TableReader& tables, const MatcherOptions& options) {
  const auto pattern = tables.value<PatternId>();
  Array<char> bytes = tables.array<char>();
  check_tables(tables.is_listed(pattern) && !bytes.empty() && bytes.size() < UINT32_MAX);
  return std::make_unique<SingleKey>(std::move(bytes), pattern, options.rules.records.line_end,
                                     tables.budget());
}

}  // namespace dmgrep
