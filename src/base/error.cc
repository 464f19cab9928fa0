#include "base/error.h"

#include <cstdio>
#include <system_error>

namespace dmgrep {
namespace {

std::string without_nuls(std::string text) {
  for (size_t at = 0; (at = text.find('\0', at)) != std::string::npos;) text.replace(at, 1, "\\x00");
  return text;
}

}  // namespace

Error::Error(const std::string& what) : std::runtime_error(without_nuls(what)) {}

Error::Error(std::string_view subject, std::string_view cause)
    : Error(std::string(subject).append(": ").append(cause)) {}

Error Error::from_errno(std::string_view subject, int number) {
  return {subject, std::generic_category().message(number)};
}

void print_diagnostic(std::string_view message) {
  const std::string line = std::string("dmgrep: ").append(message).append("\n");
  std::fwrite(line.data(), 1, line.size(), stderr);
}

void ErrorList::add(const Error& error) {
  if (++count_ <= kMostShown) shown_.emplace_back(error.what());
}

void ErrorList::throw_if_any() const {
  if (count_ == 0) return;
  const bool shows_all = count_ == shown_.size();
  for (size_t index = 0; index + (shows_all ? 1 : 0) < shown_.size(); ++index)
    print_diagnostic(shown_[index]);
  throw Error(shows_all ? shown_.back()
                        : "and " + std::to_string(count_ - shown_.size()) + " more such errors");
}

}  // namespace dmgrep
