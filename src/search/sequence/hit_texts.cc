#include "search/sequence/hit_texts.h"

#include <algorithm>

#include "sequence/aligner.h"
#include "sequence/motif_keys.h"

namespace dmgrep {
namespace {

constexpr size_t kBufferSize = 16 * kKiB;
constexpr size_t kRecentMotifs = 2048;

bool has_letter(std::string_view text, char capital) {
  return std::ranges::any_of(text, [capital](char letter) { return (letter & ~0x20) == capital; });
}

}  // namespace

HitTexts::HitTexts(const SequencePlan& plan)
    : plan_(plan),
      ids_(*plan.list, plan.kmers),
      codes_(plan.rules.alphabet, plan.rules.iupac),
      buffer_(kBufferSize, '\0') {}

// A hit carries no count, so that it is the same whichever matcher or pass found it.
uint64_t HitTexts::count_mismatches() {
  if (plan_.rules.edits != 0) return count_edits();
  uint64_t count = 0;
  uint64_t done = plan_.rules.pam5.size();
  motif([&](std::string_view listed) {
    for (size_t at = 0; at < listed.size(); at += kBufferSize) {
      const size_t size = fold_motif(listed.substr(at, kBufferSize), plan_.rules, buffer_.data());
      if (is_reverse()) reverse_complement(buffer_.data(), size);
      const uint64_t start = is_reverse() ? hit_->end - done - size : hit_->start + done;
      count += codes_.count_mismatches({buffer_.data(), size}, block_->letters.at(start));
      done += size;
    }
  });
  return count;
}

uint64_t HitTexts::count_edits() {
  const MotifRules& rules = plan_.rules;
  std::string listed;
  motif([&](std::string_view piece) { listed += piece; });
  listed.resize(fold_motif(listed, rules, listed.data()));
  std::string letters;
  forward([&](std::string_view piece) { letters += piece; });
  fold_letters(letters, rules.alphabet, letters.data());
  if (is_reverse()) reverse_complement(letters.data(), letters.size());
  letters.resize(letters.size() - rules.pam.size());
  return edit_distance(listed, std::string_view(letters).substr(rules.pam5.size()), codes_, rules.edits);
}

void HitTexts::label(TextVisitor visit) { plan_.list->visit_label(listed(), visit); }

void HitTexts::motif(TextVisitor visit) {
  if (plan_.kmers != nullptr) return plan_.kmers->visit_kmer(ids_.motif(hit_->pattern), visit);
  if (!plan_.list->has_names()) return label(visit);
  if (recent_motifs_.empty()) recent_motifs_.resize(kRecentMotifs);
  RecentMotif& recent = recent_motifs_[index_of(listed()) % kRecentMotifs];
  if (recent.size != 0 && recent.id == listed()) return visit({recent.letters, recent.size});
  uint64_t size = 0;
  recent.size = 0;
  plan_.list->visit_pattern(listed(), [&](std::string_view piece) {
    if (size + piece.size() <= sizeof recent.letters) std::ranges::copy(piece, recent.letters + size);
    size += piece.size();
    visit(piece);
  });
  recent.id = listed();
  if (size <= sizeof recent.letters) recent.size = static_cast<uint8_t>(size);
}

void HitTexts::matched(TextVisitor visit) {
  if (!is_reverse()) return forward(visit);
  const bool rna = is_rna();
  for (uint64_t to = hit_->end; to > hit_->start;) {
    const std::span<char> letters = load(to - std::min<uint64_t>(to - hit_->start, kBufferSize), to);
    reverse_complement(letters.data(), letters.size());
    if (rna) {
      std::ranges::replace(letters, 'T', 'U');
      std::ranges::replace(letters, 't', 'u');
    }
    visit({letters.data(), letters.size()});
    to -= letters.size();
  }
}

void HitTexts::forward(TextVisitor visit) { visit_letters(hit_->start, hit_->end, visit); }

void HitTexts::flank(Flank side, TextVisitor visit) {
  if (side == Flank::kBefore) {
    visit_letters(hit_->start - std::min(hit_->start - record_->start, plan_.flank()), hit_->start, visit);
  } else {
    visit_letters(hit_->end, std::min({hit_->end + plan_.flank(), record_->end, block_->spelled.end()}),
                  visit);
  }
}

// Whether A pairs with U: as the hit's own letters show or, where they do not, its motif's.
bool HitTexts::is_rna() {
  bool has_t = false;
  bool has_u = false;
  const auto look = [&](std::string_view letters) {
    has_t = has_t || has_letter(letters, 'T');
    has_u = has_u || has_letter(letters, 'U');
  };
  forward(look);
  if (!has_t && !has_u && !plan_.expressions) motif(look);
  return has_u && !has_t;
}

std::span<char> HitTexts::load(uint64_t from, uint64_t to) {
  const Block& spelled = block_->spelled;
  const uint64_t in_memory = std::clamp(spelled.offset - spelled.history, from, to);
  if (from < in_memory) {
    block_->earlier_letters->read_at(from - record_->start, {buffer_.data(), in_memory - from});
  }
  if (in_memory < to) std::copy_n(spelled.at(in_memory), to - in_memory, &buffer_[in_memory - from]);
  return {buffer_.data(), to - from};
}

void HitTexts::visit_letters(uint64_t from, uint64_t to, TextVisitor visit) {
  for (; from < to; from += kBufferSize) {
    const std::span<char> letters = load(from, std::min(to, from + kBufferSize));
    visit({letters.data(), letters.size()});
  }
}

}  // namespace dmgrep
