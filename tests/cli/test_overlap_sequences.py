"""--overlap --fasta."""
import gzip
import random
import re
import shutil
import unittest

import overlap_model as model
from support import CommandTest, stat


def fasta(records, width=11):
    return "".join(f">r{number} note\n" + "".join(text[i:i + width] + "\n" for i in range(0, len(text), width))
                   for number, text in enumerate(records))


def related_records(rng, letters, size):
    """Three lists of records; the later two hold stretches of the first from both strands."""
    first = [model.patchwork(rng, letters, rng.choice([0, size, size])) for _ in range(3)]
    sources = first + [list(model.reverse_complement("".join(record).upper().encode()).decode()) for record in first]
    later = [[model.patchwork(rng, letters, length, sources) for _ in range(2)] for length in (size, size // 5)]
    return [["".join(record) for record in records] for records in (first, *later)]


class SequenceOverlapTest(CommandTest):
    def overlap(self, minimum, *options):
        return ["--overlap", "--fasta", "--min-length", minimum, *options, "one", "two"]

    def table(self, minimum, *options):
        got = self.run_command(*self.overlap(minimum, "--format", "tsv", *options))
        rows = [line.split("\t") for line in got.stdout.decode().splitlines()[1:]]
        return [(row[8], int(row[4]), row[9], row[7], int(row[1]), int(row[6])) for row in rows]

    def test_chunks_stay_within_records(self):
        self.write("one", ">a\nAAAACCCC\n>b\nGGGGTTAT\n")
        self.write("two", ">q\nTCCCCGGGGA\n")
        self.expect(self.overlap(4, "--strand", "forward"), "one:a:4-7:two:q:1-4:+:4\none:b:0-3:two:q:5-8:+:4\n")

    def test_formats_on_the_reverse_strand(self):
        self.write("one", ">a x\nTTaacGG\nUCANN\n")
        self.write("two", "@q\nNGACCGTTC\n+\nACCGTTACG\n")
        self.expect(self.overlap(6), "one:a:2-8:two:q:1-7:-:7\n")
        self.expect(self.overlap(6, "--strand", "forward"), "")
        self.expect(self.overlap(6, "--summary"), "one:58.3:two:77.8:1\n")
        self.expect(self.overlap(6, "--format", "paf"), "q\t9\t1\t8\t-\ta\t12\t2\t9\t7\t7\t255\n")
        self.expect(self.overlap(6, "--format", "tsv"),
                    "file\tfile_start\tfile_end\tother\tother_start\tother_end\tlength\t"
                    "file_record\tother_record\tstrand\none\t2\t8\ttwo\t1\t7\t7\ta\tq\t-\n")

    def test_chunks_before_damage_are_reported(self):
        self.write("one", ">a\nAAACCAGA\n")
        self.write("two", gzip.compress(b">q\nAAACCAGANAAACCAGA", compresslevel=0)[:-9])
        got = self.expect(self.overlap(6), "one:a:0-7:two:q:0-7:+:8\n", 2)
        self.assertIn(b"dmgrep: two: ", got.stderr)

    def test_against_the_model(self):
        rng = random.Random(1)
        for _ in range(50):
            files = related_records(rng, rng.choice(["AT", "ACGT", "ACGTacgt" * 5 + "N"]), 100)
            minimum, ignoring = rng.choice([3, 8, 20]), rng.random() < 0.4
            for name, records in zip(("one", "two", "form"), files):
                self.write(name, fasta(records))
            # A place is a thousand times its record's number plus its offset.
            runs = [[(1000 * number + run.start(), run[0]) for number, record in enumerate(records)
                     for run in re.finditer(b"[ACGT]+", record.upper().encode())] for records in files]

            def both_strands(pieces):
                return [strand for _, text in pieces for strand in (text, model.reverse_complement(text))]

            templates = both_strands(runs[2]) * ignoring
            ours, theirs = ([piece for run in side for piece in model.cut(*run, templates, minimum)]
                            for side in runs[:2])
            chunks = sorted([(start, "+", *rest) for start, *rest in model.chunks(ours, theirs, minimum)] + [
                (start, "-", *rest) for start, *rest in model.chunks(ours, theirs, minimum, model.reverse_complement)])
            options = ["--ignore", "form"] * ignoring
            self.assertEqual(self.table(minimum, "--all", *options), [
                (f"r{start // 1000}", start % 1000, strand, f"r{place // 1000}", place % 1000, length)
                for start, strand, length, places in chunks for place in places])

            shares = []
            for records, whole, pieces, others in zip(files, runs, (ours, theirs), (theirs, ours)):
                ignored = sum(len(text) for _, text in whole) - sum(len(text) for _, text in pieces)
                shares.append(model.share(pieces, both_strands(others), minimum, sum(map(len, records)) - ignored))
            self.expect(self.overlap(minimum, "--summary", *options),
                        f"one:{shares[0]}:two:{shares[1]}:{len(chunks)}\n", int(not chunks))

    def test_records_longer_than_a_block_and_many_to_a_block(self):
        genome = bytes(random.Random(2).choices(b"ACGT", k=200_000))
        starts = range(0, 199_000, 50)
        self.write("one", fasta([genome.decode()], 70))
        reads = [genome[at:at + 40].decode() for at in starts]
        self.write("two", fasta([model.reverse_complement(genome).decode(), *reads]))
        self.assertEqual(self.table(40), [("r0", 0, "-", "r0", 0, len(genome))] + [
            (f"r{number}", 0, "+", "r0", at, 40) for number, at in enumerate(starts, 1)])

    @unittest.skipUnless(shutil.which("mummer"), "needs mummer")
    def test_all_agrees_with_mummer(self):
        """Its maximal matches are our rows, and also those that lie within a longer one in the query."""
        one, two, _ = related_records(random.Random(3), "ACGT", 3000)
        self.write("one", fasta(one))
        self.write("two", fasta(two))
        matches = []
        got = self.run_command("-maxmatch", "-b", "-c", "-n", "-F", "-l", 20, "one", "two", program="mummer")
        for words in map(str.split, got.stdout.decode().splitlines()):
            if words[0] == ">":
                query, strand = words[1], "-" if "Reverse" in words else "+"
            else:
                place, start, length = map(int, words[1:])
                matches.append((query, start - (length if strand == "-" else 1), strand, words[0], place - 1, length))
        spans = {(query, strand, start, start + length) for query, start, strand, _, _, length in matches}
        outermost = {span for span in spans if not any(
            other != span and other[:2] == span[:2] and other[2] <= span[2] and span[3] <= other[3] for other in spans)}
        want = sorted(match for match in matches if (match[0], match[2], match[1], match[1] + match[5]) in outermost)
        self.assertEqual({match[2] for match in want}, {"+", "-"})
        for budget in ("1G", "80K"):
            self.assertEqual(self.table(20, "--all", "--memory", budget), want)
        self.assertGreater(stat(self.run_command(*self.overlap(20, "--all", "--memory", "80K", "--stats")), "parts"),
                           1)


if __name__ == "__main__":
    unittest.main()
