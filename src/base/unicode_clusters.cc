#include "base/unicode_clusters.h"

#include <utf8proc.h>

#include <algorithm>
#include <cassert>

namespace dmgrep {
namespace {

using Points = std::array<utf8proc_int32_t, ClusterFolder::kMostCodes>;

int combining_class(utf8proc_int32_t point) { return utf8proc_get_property(point)->combining_class; }

// Returns the length of the compatibility decomposition, which is in canonical order.
size_t decompose(std::string_view cluster, Points& points) {
  constexpr auto kOptions =
      static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_IGNORE);
  const auto count = utf8proc_decompose(reinterpret_cast<const utf8proc_uint8_t*>(cluster.data()),
                                        std::ssize(cluster), points.data(), std::ssize(points), kOptions);
  assert(count >= 0 && count <= std::ssize(points));
  return count;
}

size_t fold_and_compose(Points& points, size_t count) {
  // An accent on its own, often typed for an apostrophe, is a space with a mark. The mark is no letter.
  if (count > 1 && points[0] == ' ' && combining_class(points[1]) != 0) return 1;
  for (size_t index = 0; index < count; ++index)
    points[index] = static_cast<utf8proc_int32_t>(fold_case(points[index]));
  constexpr auto kOptions = static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_STABLE);
  return utf8proc_normalize_utf32(points.data(), static_cast<utf8proc_ssize_t>(count), kOptions);
}

// A mark, or the vowel or last consonant of a Korean syllable.
bool can_combine(utf8proc_int32_t point) {
  const utf8proc_category_t category = utf8proc_category(point);
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ||
         (point >= 0x1161 && point <= 0x11C2);
}

}  // namespace

inline ClusterFolder::Known ClusterFolder::know(char32_t code) {
  // The common ideographs and the Korean syllables stay as they are, and are too many to remember.
  if ((code >= 0x4E00 && code <= 0x9FFF) || (code >= 0xAC00 && code <= 0xD7A3)) return {code, code};
  Known& known = recent_[code % recent_.size()];
  return known.code == code ? known : known = learn(code);
}

ClusterFolder::Known ClusterFolder::learn(char32_t code) {
  char bytes[kMaxUtf8Length];
  Points points;
  const size_t count = decompose({bytes, encode_utf8(code, bytes)}, points);
  Known known{.code = code, .attaches = count == 0 || can_combine(points[0])};
  if (fold_and_compose(points, count) == 1) known.alone = points[0];
  return known;
}

size_t ClusterFolder::fold(std::string_view text) {
  const Character first = first_character(text, true);
  size_t length = first.length;
  for (size_t count = 1; takes_marks(first) && count < kMostCharacters && length < text.size(); ++count) {
    const Character next = first_character(text.substr(length), true);
    if (next.length == 1 || !know(next.code).attaches) break;
    length += next.length;
  }
  count_ = 1;
  codes_[0] = takes_marks(first) ? know(first.code).alone : first.code;
  if (!takes_marks(first) || (length == first.length && codes_[0] != 0)) return length;
  Points points;
  count_ = fold_and_compose(points, decompose(text.substr(0, length), points));
  std::copy_n(points.begin(), count_, codes_.begin());
  return length;
}

}  // namespace dmgrep
