#include "match/dictionary.h"

#include "io/input.h"

namespace dmgrep {
namespace {

// The high byte and the line ends detect a transfer that treated the file as text.
constexpr std::string_view kMagic{
    "\x89"
    "DMGREP DICT\r\n\x1A\n",
    16};
constexpr uint64_t kVersion = 1;
constexpr uint64_t kHeaderSize = kMagic.size() + sizeof kVersion;
constexpr uint64_t kLargestOptions = 64 * kKiB;
// Up to this size, verifying the whole file at once takes a few milliseconds.
constexpr uint64_t kVerifiedWholeUpTo = 16 * kMiB;

// Ends the body.
struct Contents {
  uint64_t list_begin;
  uint64_t tables_begin;
};

void write_string(std::string_view text, Output& output) {
  output.write(text);
  output.put('\0');
}

std::string read_start(const Storage& storage, uint64_t size) {
  std::string start(size, '\0');
  start.resize(storage.read_at(0, start));
  return start;
}

// Stops early on what is no dictionary, however long that is.
std::unique_ptr<Storage> spool(Source& source) {
  auto copy = std::make_unique<SpillFile>();
  std::string start(kMagic.size(), '\0');
  start.resize(read_fully(source, start));
  copy->append(start);
  if (start == kMagic) copy->append_all(source);
  return copy;
}

}  // namespace

void write_dictionary(Output& file, const std::vector<SavedOption>& options, const PatternList& list,
                      const std::string& key_kind, const Matcher* matcher) {
  CheckedOutput body(file);
  body.write(kMagic);
  body.write(bytes_of(kVersion));
  for (const SavedOption& option : options) {
    write_string(option.name, body);
    write_string(option.value, body);
  }
  Contents contents{};
  contents.list_begin = body.size();
  list.save(body);
  contents.tables_begin = body.size();
  if (matcher != nullptr) {
    write_string(key_kind, body);
    matcher->save(body);
  }
  body.write(bytes_of(contents));
  body.finish();
}

Dictionary::Dictionary(const std::string& path, uint64_t memory) : budget_(memory) {
  auto input = std::make_unique<Input>(path, InputOptions{.binary = true}, budget_);
  name_ = input->name();
  file_ = input->is_plain_file() ? std::move(input) : spool(*input);
  open();
}

Dictionary::Dictionary(std::unique_ptr<Storage> file, std::string name)
    : name_(std::move(name)), file_(std::move(file)) {
  open();
}

void Dictionary::open() {
  check_header();
  const CheckedStorage& body = body_.emplace(*file_, complaint());
  if (body.size() < kHeaderSize + sizeof(Contents)) throw Error(complaint());
  if (body.size() <= kVerifiedWholeUpTo) body.verify_all();
  const uint64_t end = body.size() - sizeof(Contents);
  const auto [list_begin, tables_begin] = body.value_at<Contents>(end);
  if (list_begin - kHeaderSize > kLargestOptions || list_begin > tables_begin || tables_begin > end) {
    throw Error(complaint());
  }
  read_options(Slice(body, kHeaderSize, list_begin));
  list_.emplace(body, list_begin, tables_begin);
  tables_.emplace(body, tables_begin, end);
}

void Dictionary::check_header() const {
  if (read_start(*file_, kMagic.size()) != kMagic) {
    throw Error(name_, "not a saved dictionary; --save-dict makes one, and -f reads a list");
  }
  const auto version = file_->value_at<uint64_t>(kMagic.size());
  if (version == 0) throw Error(complaint());
  if (version > kVersion) {
    throw Error(name_, "the dictionary has format version " + std::to_string(version) +
                           " and needs a newer dmgrep; this one reads up to version " +
                           std::to_string(kVersion));
  }
}

void Dictionary::read_options(const Storage& section) {
  const std::string text = read_start(section, section.size());
  // Each name and each value ends in a NUL.
  const std::vector<std::string_view> strings = split(text, '\0');
  if (strings.size() % 2 == 0 || !strings.back().empty()) throw Error(complaint());
  for (size_t at = 1; at < strings.size(); at += 2)
    options_.push_back({std::string(strings[at - 1]), std::string(strings[at])});
}

std::string Dictionary::complaint() const {
  return name_ + ": the dictionary is damaged or truncated; save it again";
}

std::unique_ptr<PatternList> Dictionary::open_list(const ListOptions& options, Budget& budget) const {
  return std::make_unique<PatternList>(*list_, name_, options, budget);
}

std::unique_ptr<Matcher> Dictionary::load_matcher(const std::string& key_kind, const MatcherOptions& options,
                                                  uint64_t id_limit, Budget& budget) const {
  const std::string expected = key_kind + '\0';
  if (tables_->size() <= expected.size() || read_start(*tables_, expected.size()) != expected) return nullptr;
  return dmgrep::load_matcher(Slice(*tables_, expected.size(), tables_->size()), options, id_limit, budget);
}

}  // namespace dmgrep
