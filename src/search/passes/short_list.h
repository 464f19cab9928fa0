// Where the list is far larger than the text, most patterns cannot occur. So the text is indexed, the list is
// streamed past the index once, and a matcher is built only for the keys that remain.
#pragma once

#include <memory>
#include <vector>

#include "search/matcher_recipe.h"
#include "search/passes/key_file.h"

namespace dmgrep {

class ShortList {
 public:
  // Null unless the inputs are plain files that are small beside `list_bytes`, and hold still. The keys must
  // be found in the text as they are, or folded.
  static std::unique_ptr<ShortList> make(const Run& run, Inputs& inputs, const MatcherRecipe& recipe,
                                         uint64_t list_bytes);

  // Under their own ids. Whether another pattern is a duplicate is unknown.
  const KeySource& keys() const { return keys_; }
  // These throw Error if an input is not what was indexed, as patterns that it gained were not looked for.
  void check_opened(const WalkEntry& entry, const Input& input) const;
  // After the search, when a pipeline may already have removed or replaced the files that it was told of.
  void check_unchanged() const;

 private:
  struct FileVersion {
    std::string path;
    FileId id;
    uint64_t version;

    bool operator==(const FileVersion&) const = default;
  };

  ShortList(Inputs& inputs, bool has_identities) : inputs_(inputs), keys_(has_identities) {}

  // Empty if the inputs do not suit.
  static std::vector<FileVersion> versions_of(Inputs& inputs, uint64_t most_bytes);

  Inputs& inputs_;
  std::vector<FileVersion> versions_;
  KeyFile keys_;
};

}  // namespace dmgrep
