#include "search/text/text_search.h"

#include <algorithm>

#include "base/utf8_check.h"
#include "driver/driver.h"
#include "match/hex_keys.h"
#include "match/regex/expression_lines.h"
#include "match/rules/span_matcher.h"
#include "report/line_writer.h"
#include "search/search.h"
#include "search/text/heading.h"
#include "search/text/searchers.h"

namespace dmgrep {
namespace {

// Holding a long line from a pipe in memory only saves a temporary file, so it gets a small share.
constexpr uint64_t kBacklogShare = 16;
constexpr uint64_t kMostBacklogMemory = 64 * kMiB;
// Besides a block: what is read back, and the queues of text, rows and matches before they spill.
constexpr uint64_t kPrinterBuffers = 384 * kKiB;
constexpr uint64_t kExpressionBuffers = 384 * kKiB;

void refuse_value_ends(const PatternList& list) {
  std::optional<PatternId> found;
  list.for_each_piece([&](const KeyPiece& piece) {
    const auto is_reserved = [](char byte) {
      return byte == RecordRules::kValueEnd || byte == RecordRules::kForValueEnd;
    };
    if (!found && std::ranges::any_of(piece.bytes, is_reserved)) found = piece.pattern;
  });
  if (!found) return;
  throw Error(list.origin(*found),
              "--csv and --json-field cannot search for the bytes FE and FF, which are not UTF-8; "
              "--encoding NAME decodes the list and the text");
}

class TextSearch {
 public:
  TextSearch(const SearchOptions& options, Run& run)
      : options_(options),
        run_(run),
        report_(run.options.report),
        rules_(options.matcher.rules),
        list_(read_patterns(options, run)) {
    if (!options.save_path && !has_lines_ && list_->has_empty_pattern()) {
      throw Error("an empty pattern has no end to report; with --lines it selects every line");
    }
    if (rules_.records.decodes_values()) refuse_value_ends(*list_);
    if (report_.replacement) replacement_.emplace(*report_.replacement, *list_);
    // Plain strings give the same lines either way, but their rows in the ends report would overlap.
    has_expressions_ =
        options.syntax != Syntax::kFixed && !(has_lines_ && are_plain_strings(*list_, options.syntax));
    hits_cross_lines_ = is_hex_ || (!has_expressions_ && has_pattern_with_line_end());
  }

  Outcome search() {
    const Outcome outcome =
        run_search(options_, run_, *list_, recipe(), [this](const Matcher& matcher, Inputs& inputs) {
          if (cannot_select(matcher)) return Outcome{};
          return has_lines_ ? report_lines(matcher, inputs) : report_ends(matcher, inputs);
        });
    const bool has_hit = report_.invert ? outcome.has_hit : outcome.found;
    if (!has_hit && !outcome.failed && options_.list.pattern_column.empty()) list_->note_if_tables();
    return outcome;
  }

 private:
  MatcherRecipe recipe() const {
    MatcherRecipe recipe;
    recipe.records = rules_.records;
    recipe.options = options_.matcher;
    recipe.options.rules.records = rules_.records.for_matcher();
    if (has_expressions_) {
      recipe.build = [this](const KeySource& /*keys*/, const MatcherOptions& options, Budget& budget) {
        return build_line_expressions(
            *list_, options_.syntax, options,
            has_lines_ ? ExpressionHits::kOfAllTogether : ExpressionHits::kOfEachExpression, budget);
      };
      return recipe;
    }
    recipe.keys = is_hex_ ? static_cast<const KeySource*>(&hex_keys_) : list_.get();
    recipe.key_kind = is_hex_ ? "hex" : "text";
    recipe.id_limit = [this] { return list_->size(); };
    const bool shows_no_hits = has_lines_ ? !report_.only_matching && !report_.color && !replacement_
                                          : report_.tally == Tally::kCount;
    recipe.wanted = shows_no_hits && !hits_cross_lines_ ? Wanted::kOnePerLine : Wanted::kEveryHit;
    recipe.nuls_end_lines = nul_rule() != Nuls::kAreText;
    recipe.log_hits = [this, wanted = recipe.wanted](const Run& pass, Inputs& inputs, DriverSettings driver,
                                                     const Matcher& part, const HitLogger& logger) {
      const TextSettings text{.matcher = part,
                              .budget = pass.budget,
                              .report = report_,
                              .records = rules_.records,
                              .needs_whole_lines = reads_by_lines() || wanted == Wanted::kOnePerLine,
                              .nuls = std::min(nul_rule(), Nuls::kEndLines)};
      driver.seam_bytes = ends_seam_bytes(text);
      search_inputs(pass, inputs, describe(text, driver),
                    [&] { return make_ends_searcher(text, {.logger = &logger, .wanted = wanted}); });
    };
    return recipe;
  }

  bool reads_by_lines() const { return rules_.records.picks_spans() || rules_.records.header; }

  Nuls nul_rule() const {
    if (!has_lines_ || rules_.records.line_end == '\0' || options_.binary_files == BinaryFiles::kText)
      return Nuls::kAreText;
    return report_.prints_hits() || skips_binary_files_ ? Nuls::kEndLinesAndMarkBinary : Nuls::kEndLines;
  }

  // When the command line shows that no line can be selected, grep reads nothing and prints no counts.
  bool cannot_select(const Matcher& matcher) const {
    if (report_.tally == Tally::kFilesWithout || report_.tally == Tally::kCountPatterns) return false;
    if (report_.hit_limit() == 0) return true;
    if (report_.passthru || rules_.records.header || rules_.records.parses_records()) return false;
    if (report_.is_json() || !has_lines_ || matcher.pattern_count() != 0)
      return false;  // JSON gives each file its 0
    if (!list_->has_empty_pattern()) return !report_.invert;
    return report_.invert && rules_.boundary == Boundary::kNone;
  }

  // Only under -z, as a newline would have ended the pattern.
  bool has_pattern_with_line_end() const {
    if (rules_.records.for_matcher().line_end != '\0') return false;
    bool has_nul = false;
    list_->for_each_piece(
        [&](const KeyPiece& piece) { has_nul |= piece.bytes.find('\0') != std::string_view::npos; });
    return has_nul;
  }

  // A hit that holds a line end is never shown, but an engine would let it hide others. And hits that split a
  // character may overlap otherwise in the folded text than in the real one.
  bool may_nest_within_lines(const Matcher& matcher) const {
    constexpr uint64_t kMostPatterns = 1'000'000;  // a longer list is not worth reading again
    const bool shows_hits = has_lines_ && (report_.only_matching || report_.color || replacement_);
    if (!shows_hits || has_expressions_ || hits_cross_lines_ || rules_.boundary != Boundary::kNone)
      return false;
    if (!rules_.ignore_case || !rules_.utf8) return true;
    if (matcher.pattern_count() > kMostPatterns) return false;
    bool is_utf8 = true;
    list_->for_each_piece(
        [&](const KeyPiece& piece) { is_utf8 &= valid_utf8_length(piece.bytes) == piece.bytes.size(); });
    return is_utf8;
  }

  TextSettings settings_for(const Matcher& matcher, bool holds_text) const {
    const uint64_t spare =
        run_.budget.available() - std::min(run_.budget.available(), matcher.bytes_to_scan());
    // Expressions need their lines whole, and those come first.
    const bool has_backlog = holds_text && !(has_expressions_ && options_.matcher.prefer_aho_corasick);
    return {.matcher = matcher,
            .budget = run_.budget,
            .report = report_,
            .records = rules_.records,
            .limit = report_.hit_limit(),
            .leaves_input_at_limit = report_.max_count == report_.hit_limit(),
            .needs_whole_lines = has_expressions_ || reads_by_lines(),
            .hits_cross_lines = hits_cross_lines_,
            .hints_at_fasta = !has_lines_,
            .backlog_memory =
                has_backlog ? std::min(spare / kBacklogShare / run_.threads.limit(), kMostBacklogMemory) : 0,
            .nuls = nul_rule(),
            .skips_binary_files = skips_binary_files_,
            .withholds_invalid = rules_.utf8 && options_.binary_files != BinaryFiles::kText,
            .hits_overlap = !has_expressions_,
            .hits_may_nest = holds_text && may_nest_within_lines(matcher),
            .replacement = replacement_ ? &*replacement_ : nullptr};
  }

  // Adds what the driver must know of the searchers.
  DriverSettings describe(const TextSettings& text, DriverSettings driver) const {
    const bool prints = report_.prints_hits() && !driver.is_pass;
    const RecordRules& records = rules_.records;
    driver.cuts_files &= !text.skips_binary_files;
    driver.searcher_bytes = text.matcher.bytes_to_scan() + text.backlog_memory;
    driver.searcher_buffer_bytes = BlockReader::kBlockSize + Window::kBlockSize +
                                   (prints ? kPrinterBuffers : 0) +
                                   (has_expressions_ ? kExpressionBuffers : 0) +
                                   (records.parses_records() ? 2 * RecordReader::kFreeBytes : 0);
    driver.searcher_grows = has_expressions_ || records.parses_records();
    if ((prints && report_.line_number) || records.parses_records())
      driver.numbered_line_end = records.line_end;
    if (records.format == RecordFormat::kJsonLines && records.tidy && driver.shard.count == 1)
      driver.note_without_spans = "no line has a string or number at --json-field " + records.json_path;
    if (records.format == RecordFormat::kCsv && records.field > 1 && records.tidy && driver.shard.count == 1)
      driver.note_without_spans =
          "no record has " + std::to_string(records.field) +
          " cells; --delimiter says what separates them, and --header that a number may be a name";
    return driver;
  }

  Outcome count_lines(const TextSettings& text, Inputs& inputs) const {
    DriverSettings driver = describe(text, DriverSettings(run_.options));
    driver.cuts_files &= !text.hits_cross_lines;
    return search_inputs(run_, inputs, driver, [&] {
      return text.leaves_input_at_limit ? make_line_selector(text, false) : make_line_counter(text);
    });
  }

  Outcome report_ends(const Matcher& matcher, Inputs& inputs) const {
    const TextSettings text = settings_for(matcher, report_.excerpt.has_value());
    if (report_.tally == Tally::kCount) return count_lines(text, inputs);
    DriverSettings driver = describe(text, DriverSettings(run_.options));
    driver.seam_bytes = ends_seam_bytes(text);
    std::optional<PatternCounts> counts;
    if (report_.tally == Tally::kCountPatterns) {
      const Reservation first_searcher(run_.budget, std::min(driver.searcher_bytes, run_.budget.available()),
                                       "the search");
      counts.emplace(*list_, run_.budget);
    }
    const EndsGoal goal{
        .labels = report_.prints_hits() ? list_.get() : nullptr,
        .hits_spell_labels = !has_expressions_ && !list_->has_names() && !rules_.ignore_case && !is_hex_,
        .counts = counts ? &*counts : nullptr};
    const Outcome outcome =
        search_inputs(run_, inputs, driver, [&] { return make_ends_searcher(text, goal); });
    if (counts) counts->write(run_, [&](PatternId pattern) { return matcher.is_duplicate(pattern); });
    return outcome;
  }

  Outcome report_lines(const Matcher& listed, Inputs& inputs) const {
    const bool adds_empty = !has_expressions_ && list_->has_empty_pattern();
    const std::unique_ptr<Matcher> widened = adds_empty ? with_empty_pattern(listed, rules_) : nullptr;
    const TextSettings text = settings_for(adds_empty ? *widened : listed, report_.prints_hits());
    if (!report_.prints_hits()) return count_lines(text, inputs);
    DriverSettings driver = describe(text, DriverSettings(run_.options));
    driver.group_separator = group_separator_line(report_);
    driver.follows_a_group =
        !driver.group_separator.empty() && earlier_shards_select_a_line(text, inputs, driver);
    if (rules_.records.header || (report_.passthru && rules_.records.format == RecordFormat::kCsv))
      driver.last_heading = last_heading_of_earlier_shards(text, inputs, driver);
    return search_inputs(run_, inputs, driver, [&] { return make_line_selector(text, true); });
  }

  static DriverSettings for_other_shards(DriverSettings driver) {
    driver.tally = Tally::kQuiet;
    driver.messages = Messages::kNone;
    driver.skips_streams = true;
    driver.prints_hits = false;
    driver.note_without_spans.clear();
    return driver;
  }

  std::optional<uint64_t> last_heading_of_earlier_shards(const TextSettings& text, Inputs& inputs,
                                                         const DriverSettings& own) const {
    DriverSettings driver = for_other_shards(own);
    driver.cuts_for_threads = false;
    std::optional<uint64_t> heading;
    while (!heading && driver.shard.index-- != 0)
      heading = search_inputs(run_, inputs, driver, [&] { return make_heading_finder(text); }).last_heading;
    return heading;
  }

  // Only by searching can a shard know whether its first group of lines is the first of all.
  bool earlier_shards_select_a_line(TextSettings text, Inputs& inputs, const DriverSettings& own) const {
    text.limit = 1;
    DriverSettings driver = for_other_shards(own);
    for (driver.shard.index = 0; driver.shard.index < run_.options.shard.index; ++driver.shard.index) {
      if (search_inputs(run_, inputs, driver, [&] { return make_line_counter(text); }).found) return true;
    }
    return false;
  }

  const SearchOptions& options_;
  Run& run_;
  const ReportOptions& report_;
  const MatchRules& rules_;
  std::unique_ptr<PatternList> list_;
  HexKeys hex_keys_{*list_};
  bool is_hex_ = options_.list.hex;
  bool has_lines_ = options_.report == SearchOptions::Report::kLines;
  bool skips_binary_files_ = options_.binary_files == BinaryFiles::kWithoutMatch;
  bool has_expressions_ = false;
  bool hits_cross_lines_ = false;
  std::optional<Replacement> replacement_;
};

}  // namespace

Outcome search_text(const SearchOptions& options, Run& run) { return TextSearch(options, run).search(); }

}  // namespace dmgrep
