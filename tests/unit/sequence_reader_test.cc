#include "record/sequence_reader.h"

#include <doctest/doctest.h>

#include <optional>
#include <random>

#include "base/simd.h"
#include "record/circular_source.h"
#include "unit/memory_source.h"

namespace dmgrep {
namespace {

// Spells out what a source gives: NAME=LETTERS/TEXT| for each record, and then any error.
std::string describe(LetterSource& source, size_t room) {
  std::string letters;
  std::string text;
  std::string described;
  std::string buffer(room, '\0');
  try {
    for (RecordBatch batch; !batch.last;) {
      letters.append(buffer, 0, source.read(buffer, batch));
      CHECK(batch.text_offset == text.size());
      text += batch.text;
      for (const Record& record : batch.records) {
        if (!record.is_complete()) continue;
        described.append(batch.name(record)).append("=");
        described += letters.substr(record.start, letters.find('\n', record.end) - record.start) + "/";
        described += text.substr(record.text_start, record.text_end - record.text_start) + "|";
      }
    }
  } catch (const InputError& error) {
    described += error.what();
  }
  return described;
}

void check_reading(std::string_view file, std::string_view wanted, uint64_t overlap = 0) {
  const SimdLevel widest = simd_level();
  for (const SimdLevel level : supported_simd_levels()) {
    set_simd_level(level);
    for (const size_t piece_size : {1, 2, 3, 71, 100000}) {
      for (const size_t room : {1, 5, 100000}) {
        MemorySource source(file, piece_size);
        SequenceReader reader(source, "f", 100000);
        CircularSource circular(reader, overlap);
        CHECK(describe(overlap == 0 ? static_cast<LetterSource&>(reader) : circular, room) == wanted);
      }
    }
  }
  set_simd_level(widest);
}

TEST_CASE("FASTA as people write it") {
  check_reading("", "");
  check_reading(" \n\n", "");
  check_reading(">a x\nAC\ngu\n>\n>c", "a=ACgu/>a x\nAC\ngu\n|=/>\n|c=/>c|");
  check_reading("\xEF\xBB\xBF> a\tx\r\nA C \r\n\r\n-*\r\n", "a=AC-*/> a\tx\r\nA C \r\n\r\n-*\r\n|");
  check_reading("A title\n# note\n>a\n;x\nAC\n!y\n#z\nGT", "a=ACGT/>a\n;x\nAC\n!y\n#z\nGT|");
  check_reading(">a\rAC\rGT\r>b\rA", "a=ACGT/>a\rAC\rGT\r|b=A/>b\rA|");
}

TEST_CASE("FASTQ as people write it") {
  check_reading("@a\nAC\n+a\n@>\n\n@b\nG\n+\n+", "a=AC/@a\nAC\n+a\n@>\n|b=G/@b\nG\n+\n+|");
  check_reading("@a\r\nAC\r\nG\r\n+\r\n@\r\n@@ \r\n", "a=ACG/@a\r\nAC\r\nG\r\n+\r\n@\r\n@@ \r\n|");
  check_reading("@a\n\n+\n\n@b\n+\n@c\r\n\r\n+\r\n\r\n", "a=/@a\n\n+\n\n|b=/@b\n+\n|c=/@c\r\n\r\n+\r\n\r\n|");
  check_reading("@a\rA\r+\rI\r@b\r\r+\r\r@c\n+", "a=A/@a\rA\r+\rI\r|b=/@b\r\r+\r\r|c=/@c\n+|");
}

TEST_CASE("damage is named by line and record, after the records before it") {
  const std::string length = "the quality is not as long as the sequence, which has 2 letters";
  check_reading("@a\nA\n+\nI\n@b\nAC\n+\nIII\n", "a=A/@a\nA\n+\nI\n|f: line 8, record 'b': " + length);
  check_reading("@a\nAC\n+\nI\n@b\nAC\n+\nII\n", "f: line 5, record 'a': " + length);
  check_reading("@a\nAC\n+\nI I\n", "f: line 4, record 'a': " + length);
  check_reading("@a\nAC\n+\nI", "f: line 4, record 'a': the file is truncated, or the quality is too short");
  check_reading("@a\nAC", "f: line 2, record 'a': the file is truncated: it ends before the quality");
  check_reading("@a\nAC\n@b\n", "f: line 3, record 'a': the + line and the quality are missing");
  check_reading(">a\nAC>b\nAC\n", "f: line 2, record 'a': '>' is no part of a sequence");
  check_reading(">a\nAC\xC3\xA9\n", "f: line 2, record 'a': byte 0xC3 is no part of a sequence");
  const std::string other = "f: line 1: not FASTA or FASTQ: expected a header that begins with > or @";
  check_reading("some\nwords\n", other);
  check_reading("ACGTACGTACGTACGT\n>a\nAC\n", other);
}

TEST_CASE("a circular record is followed by its own first letters") {
  check_reading(">a\nACGT\nT\n>b\n>c\nG", "a=ACGTTACG/>a\nACGT\nT\n|b=/>b\n|c=GG/>c\nG|", 3);
}

TEST_CASE("another format is named, however little of it the first read gives") {
  using namespace std::string_view_literals;
  check_reading("r\0\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n"sv,
                "f: not FASTA or FASTQ, but SAM; 'samtools fastq' converts it");
  check_reading("ACGTACGTACGT\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n",
                "f: not FASTA or FASTQ, but SAM; 'samtools fastq' converts it");
}

TEST_CASE("any line width gives the same letters") {
  std::mt19937 random(1);
  std::string file;
  std::string wanted;
  for (size_t width = 1; width < 140; width += 1 + width / 8) {
    std::string letters(random() % 400, 'A');
    for (char& letter : letters) letter = "ACGTacgtN-"[random() % 10];
    const char* line_end = width % 3 == 0 ? "\r\n" : "\n";
    std::string text = ">r " + std::string(width, 'x') + line_end;
    for (size_t at = 0; at < letters.size(); at += width) text.append(letters, at, width).append(line_end);
    file += text;
    wanted.append("r=").append(letters).append("/").append(text).append("|");
  }
  check_reading(file, wanted);
}

TEST_CASE("plain FASTQ is read alike by the vector kernel and the state machine, even with a byte changed") {
  std::mt19937 random(2);
  const SimdLevel widest = simd_level();
  for (int round = 0; round < 1000; ++round) {
    std::string file;
    for (int record = 0; record < 6; ++record) {
      const size_t size = random() % 2 == 0 ? random() % 4 : random() % 140;
      file.append("@r").append(random() % 70, 'x').append(random() % 2 == 0 ? "\n" : "\tx y\n");
      file.append(size, 'A').append(random() % 2 == 0 ? "\n+\n" : "\n+r\n").append(size, '@').append("\n");
    }
    constexpr std::string_view kOddBytes("\n\r \t@+>#-z{\x7F\xC3\0", 14);
    file[random() % file.size()] = kOddBytes[random() % kOddBytes.size()];
    std::optional<std::string> first;
    for (const SimdLevel level : supported_simd_levels()) {
      set_simd_level(level);
      MemorySource source(file, file.size());
      SequenceReader reader(source, "f", file.size());
      const std::string described = describe(reader, file.size());
      if (!first) first = described;
      REQUIRE(described == *first);
    }
  }
  set_simd_level(widest);
}

}  // namespace
}  // namespace dmgrep
