#include "io/documents/xml_reader.h"

#include <expat.h>

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

namespace dmgrep {
namespace {

// Round choices. A text box in a table in a table lies about 25 deep, and Word keeps pictures in attributes.
constexpr size_t kDeepestElement = 256;
constexpr uint64_t kMostParserBytes = 64 * kMiB;
constexpr size_t kXmlReadSize = 16 * kKiB;

// A space follows a namespace, and a colon follows a prefix that has not been resolved.
XmlElement split_name(std::string_view name, const char* const* attributes = nullptr) {
  const size_t cut = name.find_last_of(" :");
  if (cut == std::string_view::npos) return {{}, name, attributes};
  return {name.substr(0, cut), name.substr(cut + 1), attributes};
}

class XmlParser {
 public:
  XmlParser(ZipArchive& part, XmlHandler& handler, Budget& budget)
      : part_(part), handler_(handler), budget_(budget) {}

  void parse(bool resolves_prefixes) {
    current = this;
    constexpr XML_Memory_Handling_Suite kMemory{[](size_t size) { return resize(nullptr, size); }, resize,
                                                release};
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
        XML_ParserCreate_MM(nullptr, &kMemory, resolves_prefixes ? " " : nullptr), XML_ParserFree);
    parser_ = parser.get();
    if (parser_ == nullptr) fail();
    set_handlers();
    // Older releases of expat scan an unfinished tag anew for each read, so the reads grow with it.
    for (size_t size = kXmlReadSize, count = 1; count != 0;
         size = std::exchange(has_advanced_, false) ? kXmlReadSize : 2 * size) {
      char* buffer = static_cast<char*>(XML_GetBuffer(parser_, static_cast<int>(size)));
      if (buffer == nullptr) fail();
      count = read_fully(part_, {buffer, size});
      if (XML_ParseBuffer(parser_, static_cast<int>(count), count == 0 ? 1 : 0) != XML_STATUS_OK) fail();
    }
  }

 private:
  struct alignas(std::max_align_t) BlockHeader {
    size_t size;
  };

  // Nothing may be thrown through expat.
  static bool attempt(FunctionRef<void()> step) noexcept {
    try {
      if (!current->failure_) step();
    } catch (...) {
      current->failure_ = std::current_exception();
    }
    return !current->failure_;
  }

  static void handle(FunctionRef<void()> event) {
    current->has_advanced_ = true;
    if (!attempt(event)) XML_StopParser(current->parser_, XML_FALSE);
  }

  static void* resize(void* block, size_t size) {
    if (!attempt([&] { current->charge(size); })) return nullptr;
    auto* header = static_cast<BlockHeader*>(block);
    const size_t old_size = block == nullptr ? 0 : (--header)->size;
    header = static_cast<BlockHeader*>(std::realloc(header, sizeof(BlockHeader) + size));
    current->discharge(header == nullptr ? size : old_size);
    if (header == nullptr) return nullptr;
    header->size = size;
    return header + 1;
  }

  static void release(void* block) {
    if (block == nullptr) return;
    BlockHeader* header = static_cast<BlockHeader*>(block) - 1;
    current->discharge(header->size);
    std::free(header);
  }

  void charge(size_t size) {
    if (size > kMostParserBytes - held_)
      part_.refuse_part("has tags that take more than " + format_size(kMostParserBytes) + ", the limit");
    budget_.charge(size, kDocumentMemory);
    held_ += size;
  }

  void discharge(size_t size) {
    budget_.release(size);
    held_ -= size;
  }

  void set_handlers() {
    XML_SetElementHandler(
        parser_,
        [](void*, const char* name, const char** attributes) {
          handle([&] { current->open(split_name(name, attributes)); });
        },
        [](void*, const char*) { handle([] { current->close(); }); });
    XML_SetCharacterDataHandler(parser_, [](void*, const char* text, int size) {
      handle([&] { current->characters({text, static_cast<size_t>(size)}); });
    });
    // Without one there are no entities to expand. Expat itself never opens an external DTD.
    XML_SetStartDoctypeDeclHandler(parser_, [](void*, const char*, const char*, const char*, int has_dtd) {
      if (has_dtd != 0) handle([] { current->part_.refuse_part("has a DTD, which no document needs"); });
    });
  }

  void open(const XmlElement& element) {
    if (++depth_ > kDeepestElement)
      part_.refuse_part("nests elements more than " + std::to_string(kDeepestElement) + " deep, the limit");
    if (skipped_ != 0 || !handler_.open(element)) ++skipped_;
  }

  void close() {
    --depth_;
    if (skipped_ == 0) return handler_.close();
    --skipped_;
  }

  void characters(std::string_view text) {
    if (skipped_ == 0) handler_.characters(text);
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    if (parser_ == nullptr || XML_GetErrorCode(parser_) == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    part_.throw_damaged(std::string("is not XML: ") + XML_ErrorString(XML_GetErrorCode(parser_)));
  }

  static inline thread_local XmlParser* current = nullptr;  // expat passes its allocator no context

  ZipArchive& part_;
  XmlHandler& handler_;
  Budget& budget_;
  XML_Parser parser_ = nullptr;
  uint64_t held_ = 0;
  size_t depth_ = 0;
  size_t skipped_ = 0;  // of the open elements
  bool has_advanced_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::string_view XmlElement::attribute(std::string_view wanted) const {
  for (const char* const* pair = attributes; *pair != nullptr; pair += 2) {
    if (split_name(pair[0]).name == wanted) return pair[1];
  }
  return {};
}

void read_xml(ZipArchive& part, XmlHandler& handler, Budget& budget) {
  XmlParser(part, handler, budget).parse(/*resolves_prefixes=*/true);
}

void visit_xml_elements(ZipArchive& part, Budget& budget, FunctionRef<void(const XmlElement&)> visit) {
  struct Visitor : XmlHandler {
    explicit Visitor(FunctionRef<void(const XmlElement&)> each) : visit(each) {}
    bool open(const XmlElement& element) override {
      visit(element);
      return true;
    }
    FunctionRef<void(const XmlElement&)> visit;
  } visitor(visit);
  XmlParser(part, visitor, budget).parse(/*resolves_prefixes=*/false);
}

}  // namespace dmgrep
