"""--fasta gives the same answer however the work is divided."""
import gzip
import random

import sequence_oracle as oracle
from support import CommandTest, starts_no_thread


class Dividing(CommandTest):
    def make_inputs(self, sizes, fastq):
        rng = random.Random(len(sizes))
        self.sequences = [oracle.noise(rng, size, "ACGTacgt") for size in sizes]
        longest = max(self.sequences, key=len)
        self.motifs = ["ACGTTG", "GAATTC", longest[3:143], longest[-20:] + longest[:20]]
        self.texts = oracle.record_texts(rng, self.sequences, fastq)
        self.write("list", oracle.named(self.motifs))
        self.write("text", "".join(self.texts))

    def expect_however_divided(self, args, want):
        args = ["--fasta", "-f", "list", *args, "text"]
        for threads in (1, 3):
            self.expect([*args, "-j", threads], want)
        parts = [self.run_command(*args, "--shard", f"{part}/3").stdout for part in (1, 2, 3)]
        self.assertEqual(b"".join(parts), want.encode(), args)
        self.assertNotIn(want.encode(), parts)

    def check_every_report(self):
        rows = oracle.locate(self.sequences, self.motifs)
        self.expect_however_divided(["--format", "tsv"], oracle.as_tsv(rows, self.sequences, self.motifs))
        self.expect_however_divided(["--excerpt", 50], oracle.as_excerpts(rows, self.sequences, 50))
        with_hits = {row.record for row in rows}
        self.expect_however_divided(["--records"], "".join(self.texts[number] for number in sorted(with_hits)))
        self.expect(["--fasta", "-j3", "-vc", "-f", "list", "text"], f"{len(self.texts) - len(with_hits)}\n")
        self.expect(["--fasta", "-j3", "--count-patterns", "-f", "list", "text"],
                    "".join(f"{sum(row.motif == number for row in rows)}:m{number}\n" for number in range(4)))
        self.expect_however_divided(["--circular", "--format", "bed"],
                                    oracle.as_bed(oracle.locate(self.sequences, self.motifs, circular=True)))
        matches = oracle.locate(self.sequences, self.motifs, find=oracle.find_expression)
        self.expect_however_divided(["-E", "--excerpt", 3], oracle.as_excerpts(matches, self.sequences, 3))

    def test_chromosomes(self):
        self.make_inputs([1_100_000, 0, 40, 700_000, 20_000, 300_000], fastq=False)
        self.check_every_report()

    def test_reads(self):
        self.make_inputs([150] * 9000 + [200_000, 0] + [20] * 9000, fastq=True)
        self.check_every_report()

    def test_mismatches_within_one_record(self):
        self.make_inputs([2_000_000], fastq=False)
        self.write("list", oracle.named(self.sequences[0][at:at + 24] for at in range(0, 2_000_000, 5000)))
        args = ["--mismatches", 3, "--format", "bed"]
        want = self.run_command("--fasta", "-j1", "-f", "list", *args, "text").stdout.decode()
        self.assertGreaterEqual(want.count("\t0\t+\n"), 400)
        self.expect_however_divided(args, want)

    def test_motifs_longer_than_a_seam(self):
        self.make_inputs([400_000] * 4, fastq=False)
        self.motifs = [sequence[at:at + 150_000] for sequence in self.sequences for at in (0, 120_000, 250_000)]
        self.write("list", oracle.named(self.motifs))
        rows = [oracle.Row(number // 3, at + 150_000, at, "+", number, 0)
                for number, at in enumerate([0, 120_000, 250_000] * 4)]
        self.expect_however_divided(["--excerpt", 9], oracle.as_excerpts(rows, self.sequences, 9))
        self.expect_however_divided(["--mismatches", 2, "--format", "bed"], oracle.as_bed(rows))

    def test_a_circular_record_is_declared_once_wherever_a_chunk_ends(self):
        motif = "A" * 400 + "C"
        self.write("text", "".join(f">r{n}\n{'A' * 190}C{'A' * 200}G{'A' * (400 + n % 7)}\n" for n in range(4000)))
        self.write("list", oracle.named([motif, motif[:200] + "C" + motif[:200] + "G"]))
        args = ["--fasta", "-f", "list", "--circular", "--format", "gff3", "text"]
        want = self.run_command(*args, "-j1").stdout
        self.assertEqual([row.split(b"\t")[2] for row in want.splitlines()[1:]],
                         [b"region", b"sequence_motif", b"sequence_motif"] * 4000)
        self.expect([*args, "-j3"], want)

    @starts_no_thread
    def test_a_seam_at_every_byte(self):
        for text in ("title\n>a x\r\nAAC\r\nGTT\n>\n>c\nCGTTAA", "@a\nAAC\nG\n+\n@@\n@@\n@b\nCGTT\n+\n@AAC\n"):
            self.write("text", text)
            for report in (["--excerpt", 2], ["--records"], ["--circular", "-E"]):
                args = ["--fasta", *report, "AACG", "text"]
                parts = [self.run_command(*args, "--shard", f"{part + 1}/{len(text)}") for part in range(len(text))]
                self.assertEqual({part.returncode for part in parts}, {0, 1})
                self.expect(args, b"".join(part.stdout for part in parts))

    def test_hits_before_damage_in_an_archive(self):
        self.make_inputs([150] * 12000, fastq=True)
        self.write("text", gzip.compress(("".join(self.texts) + "@cut\nAC").encode(), 1))
        self.expect(["--fasta", "-j3", "--format", "bed", "-f", "list", "text"],
                    oracle.as_bed(oracle.locate(self.sequences, self.motifs)), 2)
