#include "overlap/gram_hash.h"

#include <random>

namespace dmgrep {

GramHash::GramHash(size_t length) : length_(length) {
  static const Keys keys_of_this_run = draw_keys();
  keys_ = keys_of_this_run;
}

GramHash::Keys GramHash::draw_keys() {
  std::random_device device;
  std::uniform_int_distribution<uint64_t> any;
  return {any(device), any(device)};
}

}  // namespace dmgrep
