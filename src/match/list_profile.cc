#include "match/list_profile.h"

#include <algorithm>

namespace dmgrep {
namespace {

constexpr size_t kSampleBytes = 64 * kKiB;
constexpr size_t kSampleBytesPerPiece = 1024;

class LengthTally {
 public:
  void add(uint64_t length) {
    if (length < common_.size()) {
      ++common_[length];
      return;
    }
    lengths_.push_back({length, 1});
    if (lengths_.size() > 2 * merged_size_ + common_.size()) merge();
  }

  std::vector<LengthCount> finish() {
    for (size_t length = 1; length < common_.size(); ++length) {
      if (common_[length] != 0) lengths_.push_back({length, common_[length]});
    }
    merge();
    lengths_.shrink_to_fit();
    return std::move(lengths_);
  }

 private:
  void merge() {
    std::sort(lengths_.begin(), lengths_.end(), [](auto a, auto b) { return a.length < b.length; });
    merged_size_ = 0;
    for (const LengthCount& next : lengths_) {
      if (merged_size_ != 0 && lengths_[merged_size_ - 1].length == next.length) {
        lengths_[merged_size_ - 1].count += next.count;
      } else {
        lengths_[merged_size_++] = next;
      }
    }
    lengths_.resize(merged_size_);
  }

  std::array<uint64_t, 512> common_{};
  std::vector<LengthCount> lengths_;
  size_t merged_size_ = 0;
};

}  // namespace

ListProfile::ListProfile(const KeySource& keys) {
  LengthTally tally;
  uint64_t length = 0;
  size_t sampled = 0;
  keys.read([&](std::span<const KeyPiece> pieces) {
    for (const KeyPiece& piece : pieces) {
      length += piece.bytes.size();
      if (sampled < kSampleBytes) {
        const std::string_view sample = piece.bytes.substr(0, kSampleBytesPerPiece);
        for (const char byte : sample) ++byte_share[static_cast<uint8_t>(byte)];
        sampled += sample.size();
      }
      if (piece.last) tally.add(std::exchange(length, 0));
    }
    if (!pieces.empty()) id_limit = uint64_t{index_of(pieces.back().pattern)} + 1;
  });
  lengths = tally.finish();
  for (const LengthCount& group : lengths) {
    key_count += group.count;
    total_bytes += group.count * group.length;
  }
  for (double& share : byte_share) share /= static_cast<double>(std::max<size_t>(sampled, 1));
}

}  // namespace dmgrep
