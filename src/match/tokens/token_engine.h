#pragma once

#include <memory>
#include <span>

#include "match/hit_buffer.h"
#include "match/match_rules.h"
#include "match/tokens/token_table.h"

namespace dmgrep {

// An engine (match/engines.h) for -w, -x and --field, all of whose hits keep the boundary rule. It looks up
// each word or line of the text in `table`. The keys that the table cannot hold are left to `others`, which
// may be null, and must keep the rule too.
std::unique_ptr<Matcher> make_token_engine(std::shared_ptr<const TokenTable> table,
                                           std::unique_ptr<Matcher> others, const MatchRules& rules);

// Reads what the save() of an engine without `others` wrote. Throws UnusableTables.
std::shared_ptr<const TokenTable> load_token_table(TableReader& tables, const MatchRules& rules);

// Adds a hit for each whole span that is a key, with or without the BOM or CR that `rules` tidy away.
void look_up_spans(const TokenTable& table, std::span<const SpanPiece> pieces, const RecordRules& rules,
                   HitBuffer& hits);

}  // namespace dmgrep
