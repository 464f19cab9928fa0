#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "base/function_ref.h"
#include "base/text.h"
#include "report/diff.h"
#include "report/overlap_rows.h"

namespace dmgrep {

enum class PageView { kText, kSequences, kDiff, kSummary };
enum class LinkKind { kChunk, kReverse, kKeep, kEdit, kMove, kCopy, kInnerEdit, kMovedAway };

// The ranges are of bytes in a text, or of letters in all the records of a file.
using AddRecord = FunctionRef<void(std::string_view name, Range letters)>;
using AddLink = FunctionRef<void(LinkKind kind, Range in_file, Range in_other)>;

// The markup, style and scripts. All that follows is data, and nothing closes the page, so that it can be
// written as it is found, by any number of threads or shards.
void write_page_head(Output& output);
// What the page was made with.
void write_page_options(Output& output, std::span<const std::string> options, bool is_diff);

// A source is written once, anywhere.
void write_page_text(Output& output, uint64_t source, TextStream text);
void write_page_records(Output& output, uint64_t source, FunctionRef<void(AddRecord)> list_records);

// A pair comes straight after its links.
void write_page_links(Output& output, FunctionRef<void(AddLink)> list_links);
void write_page_pair(Output& output, PageView view, uint64_t file_source, uint64_t other_source,
                     const PairRow& row);

// The two texts, which take the numbers from `first_source` on, with their links and their pair.
void write_page_diff(Output& output, uint64_t first_source, const Diff& diff);
// A row of the table for files that have no diff to show.
void write_page_notice(Output& output, std::string_view file, std::string_view other,
                       std::string_view sentence);

}  // namespace dmgrep
