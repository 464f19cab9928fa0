"""--edits, --pam and --pam5, against the naive oracle, edlib and bowtie."""
import random
import re
import shutil
import unittest

import sequence_oracle as oracle
from support import CommandTest, stat


def edited(rng, letters, count):
    for _ in range(count):
        at = rng.randrange(len(letters))
        letters = letters[:at] + oracle.noise(rng, rng.randint(0, 1)) + letters[at + rng.randint(0, 1):]
    return letters


def planted(rng, motifs, count, most_edits, gap):
    copies = (edited(rng, rng.choice(motifs), rng.randint(0, most_edits)) for _ in range(count))
    return "".join(oracle.noise(rng, rng.randint(0, gap)) + rng.choice([copy, oracle.reverse_complement(copy)])
                   for copy in copies)


def fasta(sequences):
    return "".join(f">r{number}\n{sequence}\n" for number, sequence in enumerate(sequences))


class InexactTest(CommandTest):
    def output(self, *args, **how):
        got = self.run_command(*args, **how)
        self.assertEqual(got.returncode, 0, (args, got.stderr))
        return got.stdout.decode()


class Examples(InexactTest):
    def test_a_read_with_a_deletion_gets_one_row(self):
        self.write("text", fasta(["TTACGTTGCAAGTT", "TTACGTGCAAGTTT"]))
        self.expect(["--edits", 1, "-b", "ACGTTGCAAG", "text"], "r0:2:11:+:ACGTTGCAAG\nr1:2:10:+:ACGTTGCAAG\n")
        self.expect(["--edits", 1, "--format", "tsv", "-e", "ACGTTGCAAG", "text"],
                    "seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\tedits\n"
                    "r0\tACGTTGCAAG\tACGTTGCAAG\t+\t3\t12\tACGTTGCAAG\t0\n"
                    "r1\tACGTTGCAAG\tACGTTGCAAG\t+\t3\t11\tACGTGCAAG\t1\n")

    def test_an_anchored_barcode_may_lose_or_change_its_first_letter(self):
        self.write("text", fasta(["TCGTTGCAAGTT", "CGTTGCAAGTT", "GACGTTGCAAGTT", "GGACGTTGCAAGTT"]))
        self.expect(["--edits", 1, "--anchored", "-b", "ACGTTGCAAG", "text"],
                    "r0:0:9:+:ACGTTGCAAG\nr1:0:8:+:ACGTTGCAAG\nr2:0:10:+:ACGTTGCAAG\n")

    def test_protein(self):
        self.expect(["--edits", 1, "-b", "--iupac", "MLEXQY"], "p:1:5:+:MLEXQY\n", stdin=b">p\nFMLFQYPE\n")
        self.expect_error(["--pam", "NGG", "MLEFQY"], "PAM needs DNA", stdin=b">p\nMLEFQY\n")

    def test_a_pam_allows_no_difference(self):
        self.write("text", fasta(["GATTACATGG", "GATTACATGC", "CCATGTTATC"]))
        for option in ("--mismatches", "--edits"):
            self.expect([option, 1, "--pam", "NGG", "-b", "GATTACA", "text"], "r0:0:9:+:GATTACA\nr2:0:9:-:GATTACA\n")
        self.expect(["--kmers", 4, "--pam", "NGG", "-b", "GATTACA", "text"], "r0:3:9:+:GATTACA\n")

    def test_a_motif_listed_twice_is_reported_once(self):
        self.expect(["--edits", 1, "--count-patterns", "-e", "GATTACA", "-e", "GATTACA"], "1:GATTACA\n",
                    stdin=b">r\nCCGATACACC\n")


class AtRandom(InexactTest):
    def test_rows_are_the_oracles(self):
        rng = random.Random(1)
        for case in range(48):
            iupac, circular, has_edits = case % 3 == 0, case % 4 == 1, case % 6 != 5
            limit = rng.randint(1, 3) if has_edits else rng.randint(0, 2)
            how = {"edits" if has_edits else "mismatches": limit, "pam": rng.choice(["", "", "NG", "R"]),
                   "pam5": rng.choice(["", "", "", "Y"])}
            args = [word for name, value in how.items() if value for word in (f"--{name}", value)]
            args += ["--iupac"] * iupac + ["--circular"] * circular
            if has_edits and case % 8 == 2:
                how["anchored"] = True
                args.append("--anchored")
            motifs = [oracle.noise(rng, rng.randint(limit + 4, 14), "ACGT" * 4 + "RN" * iupac) for _ in range(2)]
            sequences = [planted(rng, motifs, rng.randint(0, 3), limit, 5) for _ in range(4)] + ["AC" * 9, "ACG"]
            if circular:
                sequences = [sequence[6:] + sequence[:6] for sequence in sequences]
            self.write("list", oracle.named(motifs))
            self.write("text", "".join(oracle.record_texts(rng, sequences, fastq=case % 2 == 0)))
            find = oracle.find_edited_on_circle if circular else oracle.find_edited
            rows = oracle.locate(sequences, motifs, circular=circular, iupac=iupac,
                                 find=find if has_edits else oracle.find_with_pam, **how)
            args += ["--fasta", "-f", "list", "text"]
            self.expect([*args, "--format", "bed"], oracle.as_bed(rows))
            self.expect([*args, "-c"], f"{len({row.record for row in rows})}\n", status=0 if rows else 1)
            if case % 4 == 0:
                best = [row for row in rows if all(row.mismatches <= r.mismatches for r in rows if r[0] == row[0])]
                self.expect([*args, "--best", "--format", "bed"], oracle.as_bed(best))


class Dividing(InexactTest):
    def setUp(self):
        super().setUp()
        rng = random.Random(2)
        self.motifs = [oracle.noise(rng, 24) for _ in range(3000)]
        self.write("list", oracle.named(self.motifs + ["A" * 23 + "C"]))
        # The run of A is one edit from the last motif at every place, and is longer than any block.
        long_record = planted(rng, self.motifs, 600, 2, 1000) + "G" + "A" * 140_000 + "GG"
        reads = [planted(rng, self.motifs, 1, 2, 400) for _ in range(2000)]
        self.sequences = [long_record, *reads, oracle.reverse_complement(long_record), *reads[:500]]
        self.write("text", fasta(self.sequences))

    def test_threads_shards_passes_and_dictionaries_change_nothing(self):
        for rules in (["--edits", 1], ["--mismatches", 1, "--pam", "NG"]):
            report = ["--format", "bed", "text"]
            args = [*rules, "-f", "list", *report]
            want = self.output("-j1", *args)
            self.assertGreater(want.count("\n"), 200)
            self.expect(["-j3", *args], want)
            self.assertEqual("".join(self.output(*args, "--shard", f"{part}/3") for part in (1, 2, 3)), want)
            in_passes = self.run_command("--memory", "640K", "--stats", *args)
            self.assertEqual(in_passes.stdout.decode(), want, in_passes.stderr)
            self.assertGreater(stat(in_passes, "passes"), 1)
            self.output(*rules, "-f", "list", "--save-dict", "saved")
            self.expect(["--dict", "saved", *report], want)

    def test_a_long_level_run_gives_one_row_at_its_last_place(self):
        size = len(self.sequences[0])
        rows = self.output("--edits", 1, "-b", "-e", "A" * 23 + "C", "text").splitlines()
        self.assertEqual([row.rsplit(":", 1)[0] for row in rows], [f"r0:{size - 25}:{size - 2}:+", "r2001:1:24:-"])


class AgainstPeers(InexactTest):
    @unittest.skipUnless(shutil.which("edlib-aligner"), "needs edlib-aligner")
    def test_the_best_rows_end_where_edlibs_runs_of_best_ends_do(self):
        rng = random.Random(3)
        motifs = [oracle.noise(rng, rng.choice([18, 30, 150])) for _ in range(60)]
        self.write("list", oracle.named(motifs))
        self.write("text", fasta([planted(rng, motifs, 150, 6, 400)]))
        theirs = set()
        printed = self.output("-m", "HW", "-k", 4, "list", "text", program="edlib-aligner")
        for number, edits, places in re.findall(r"^#(\d+): (\d+) .*\[(.*)\]", printed, re.MULTILINE):
            ends = {int(end) + 1 for end in re.findall(r"(\d+)\)", places)}
            theirs |= {(f"m{number}", int(edits), end) for end in ends if end + 1 not in ends}
        bed = self.output("--edits", 4, "--strand", "forward", "--format", "bed", "-f", "list", "text")
        rows = [(name, int(edits), int(end)) for _, _, end, name, edits, _ in map(str.split, bed.splitlines())]
        self.assertEqual({row for row in rows if row[1] == min(r[1] for r in rows if r[0] == row[0])}, theirs)
        self.assertGreater(len(theirs), 20)

    @unittest.skipUnless(shutil.which("bowtie"), "needs bowtie")
    def test_three_mismatches_find_what_bowtie_does(self):
        rng = random.Random(4)
        guides = [oracle.noise(rng, 20) for _ in range(1000)]
        self.write("list", oracle.named(guides))
        self.write("text", fasta([planted(rng, guides, 2000, 5, 20)]))
        self.output("-q", "text", "index", program="bowtie-build")
        printed = self.output("--quiet", "-f", "-v", 3, "-a", "-x", "index", "list", program="bowtie")
        theirs = [line.split("\t")[:4] for line in printed.splitlines()]
        bed = self.output("--fasta", "--mismatches", 3, "--format", "bed", "-f", "list", "text")
        ours = [[name, strand, record, start] for record, start, _, name, _, strand in map(str.split, bed.splitlines())]
        self.assertEqual(sorted(ours), sorted(theirs))
        self.assertGreater(len(ours), 500)
