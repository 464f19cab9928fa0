#pragma once

#include <string_view>

#include "base/budget.h"
#include "base/function_ref.h"
#include "io/documents/zip_archive.h"

namespace dmgrep {

struct XmlElement {
  std::string_view space;  // the namespace's URI
  std::string_view name;
  const char* const* attributes;

  // By its name in any namespace. Empty if there is none.
  std::string_view attribute(std::string_view wanted) const;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  // Returning false skips the element's content and its close().
  virtual bool open(const XmlElement& element) = 0;
  virtual void close() {}
  // UTF-8, in any number of pieces.
  virtual void characters(std::string_view /*text*/) {}
};

// Parses the part that is open. Throws InputError if it is not XML or is past a limit, and BudgetExceeded.
void read_xml(ZipArchive& part, XmlHandler& handler, Budget& budget);
// Likewise, but without namespaces: some manifests that LibreOffice ships do not declare theirs.
void visit_xml_elements(ZipArchive& part, Budget& budget, FunctionRef<void(const XmlElement&)> visit);

inline constexpr const char* kDocumentMemory = "reading the document";

}  // namespace dmgrep
