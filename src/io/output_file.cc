#include "io/output_file.h"

namespace dmgrep {
namespace {

std::unique_ptr<Compressor> compressor_for(const std::string& path) {
  if (path.ends_with(".xz") || path.ends_with(".bz2"))
    throw Error(path, "only .gz and .zst are written; for another format, pipe the output to its program");
  return path.ends_with(".gz")    ? make_gzip_compressor()
         : path.ends_with(".zst") ? make_zstd_compressor()
                                  : nullptr;
}

}  // namespace

OutputFile::OutputFile(const std::string& path)
    : compressor_(compressor_for(path)),
      file_(path),
      written_(file_.descriptor(), path == "-" ? FileOutput::kStandardName : path) {}

void OutputFile::finish() {
  flush();
  if (compressor_) compressor_->compress("", /*is_last=*/true, written_);
  written_.flush();
  file_.finish();
}

void OutputFile::deliver(std::string_view bytes) {
  if (compressor_) return compressor_->compress(bytes, /*is_last=*/false, written_);
  written_.write(bytes);
  written_.flush();
}

}  // namespace dmgrep
