#include "cli/locale.h"

#include <langinfo.h>

#include <clocale>
#include <cstdlib>
#include <string>

#include "io/encoding.h"

namespace dmgrep {
namespace {

// A name is LANGUAGE[.CODESET][@MODIFIER]. macOS hands the codeset alone to the hosts that it logs in to.
std::string named_codeset() {
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const char* value = std::getenv(variable);
    if (value == nullptr || *value == '\0') continue;
    const std::string_view name = std::string_view(value).substr(0, std::string_view(value).find('@'));
    return std::string(name.substr(name.find('.') + 1));
  }
  return {};
}

}  // namespace

bool adopt_locale() {
  if (std::setlocale(LC_CTYPE, "") != nullptr) return names_utf8(nl_langinfo(CODESET));
  if (!names_utf8(named_codeset())) return false;
  std::setlocale(LC_CTYPE, "C.UTF-8");  // for the globs of --include
  return true;
}

}  // namespace dmgrep
