#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "report/report_options.h"

namespace dmgrep {

// What a diff says of a file as a whole, in one line.
struct FileNotice {
  enum class Kind : uint8_t {
    kOnly,  // one of two directories has it
    kBinary,
    kUnlike,  // the details are kinds of file, which cannot be compared
    kLinks,   // the details are their targets
    // What git tells of.
    kCreated,
    kDeleted,
    kRenamed,
    kCopied,
    kMode,  // the details are in octal
    kUnmerged,
  };

  Kind kind;
  // A name is empty on a side that lacks the file.
  std::string_view file;
  std::string_view other;
  std::string_view file_detail{};
  std::string_view other_detail{};

  // Holds the names as they are, whatever their bytes.
  std::string sentence() const;
};

// As text or JSON.
void write_file_notice(Output& output, const FileNotice& notice, const ReportOptions& options);

}  // namespace dmgrep
