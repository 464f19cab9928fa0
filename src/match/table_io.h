#pragma once

#include <bit>
#include <exception>
#include <type_traits>

#include "base/array.h"
#include "match/tables.h"

namespace dmgrep {

// Saved tables that cannot be trusted. They are only a cache, so the matcher is then built anew.
class UnusableTables : public std::exception {};

inline void check_tables(bool sound) {
  if (!sound) throw UnusableTables();
}

template <class T>
void write_value(TableWriter& tables, const T& value) {
  static_assert(std::has_unique_object_representations_v<T>, "padding would be saved");
  tables.write({reinterpret_cast<const char*>(&value), sizeof value});
}

template <class T>
T read_value(TableReader& tables) {
  T value;
  check_tables(tables.remaining() >= sizeof value);
  tables.read({reinterpret_cast<char*>(&value), sizeof value});
  return value;
}

template <class T>
void write_array(TableWriter& tables, const Array<T>& values) {
  write_value(tables, uint64_t{values.size()});
  if (!values.empty())
    tables.write({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
}

template <class T>
Array<T> read_array(TableReader& tables, Budget& budget) {
  const auto size = read_value<uint64_t>(tables);
  check_tables(size <= tables.remaining() / sizeof(T));
  Array<T> values(budget, "the saved matcher", size);
  if (size != 0) tables.read({reinterpret_cast<char*>(values.data()), size * sizeof(T)});
  return values;
}

}  // namespace dmgrep
