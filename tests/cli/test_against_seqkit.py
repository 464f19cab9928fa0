"""Where docs/sequences.md names no difference, the rows and records are seqkit's."""
import random
import shutil
import unittest

import sequence_oracle as oracle
from support import ENGINES, CommandTest

# Ours, seqkit's, and the letters and lengths of the motifs.
KINDS = [([], [], "ACGT", (4, 7)), (["--iupac"], ["-d"], "ACGTACGTRYSWKMBDHVN", (6, 9)),
         (["--mismatches", 1], ["-m", 1], "ACGT", (6, 9)), (["--mismatches", 2], ["-m", 2], "ACGT", (8, 11))]


@unittest.skipUnless(shutil.which("seqkit"), "needs seqkit")
class AgainstSeqkit(CommandTest):
    def cases(self, seed, sizes):
        """Writes a list and a text for each kind of motif, and gives both programs' options for them."""
        rng = random.Random(seed)
        for ours, theirs, letters, lengths in KINDS:
            for fastq in (False, True):
                motifs = {"".join(rng.choices(letters, k=rng.randint(*lengths))) for _ in range(6)} | {"GAATTC"}
                self.write("list", oracle.named(sorted(motifs)))
                sequences = [oracle.noise(rng, rng.choice(sizes)) for _ in range(40)]
                self.write("text", "".join(f"@r{n} x\n{s}\n+\n{'I' * len(s)}\n" if fastq else f">r{n} x\n{s}\n"
                                           for n, s in enumerate(sequences)))
                yield ["--fasta", "--engine", rng.choice(ENGINES), "-f", "list", "text", *ours], theirs

    def output(self, *args, **how):
        got = self.run_command(*args, **how)
        self.assertEqual(got.returncode, 0, (args, got.stderr))
        return got.stdout.decode().splitlines()

    def compare_rows(self, ours, theirs, columns):
        got, want = ([row.split("\t") for row in rows] for rows in
                     (self.output(*ours), self.output("locate", "-f", "list", "text", *theirs, program="seqkit")))
        self.assertGreater(len(want), 3)
        self.assertEqual(*(sorted([row[at] for at in columns] for row in rows) for rows in (got, want)), ours)

    def test_tsv_and_its_header(self):
        for ours, theirs in self.cases(1, [30, 700]):
            self.compare_rows([*ours, "--format", "tsv"], theirs, range(7))

    def test_bed_but_for_the_score(self):
        for ours, theirs in self.cases(2, [30, 700]):
            self.compare_rows([*ours, "--format", "bed"], [*theirs, "--bed"], [0, 1, 2, 3, 5])

    def test_circular_records_on_the_forward_strand(self):
        for ours, theirs in self.cases(3, [30, 300]):
            self.compare_rows([*ours, "--format", "tsv", "--circular", "--strand", "forward"],
                              [*theirs, "--circular", "-P"], range(7))

    def test_selected_records(self):
        for ours, theirs in self.cases(4, [12, 400]):
            self.write("motifs", "\n".join((self.folder / "list").read_text().splitlines()[1::2]))
            for invert in ([], ["-v"]):
                want = self.output("grep", "-s", "-w", 0, "-f", "motifs", "text", *theirs, *invert, program="seqkit")
                self.assertEqual(self.output(*ours, "--records", *invert), want, ours)

    def test_records_by_id(self):
        rng = random.Random(5)
        self.write("text", "".join(f"@r{n} lane={n % 7}\nACGT\n+\nIIII\n" for n in range(300)))
        self.write("ids", "".join(f"r{n}\n" for n in rng.sample(range(400), 60)))
        for ours, theirs in ((["-f", "ids"], ["-f", "ids"]), (["-iv", "R7"], ["-ivp", "R7"]),
                             (["-E", "1 lane=[23]$"], ["-nrp", "1 lane=[23]$"])):
            self.assertEqual(self.output("--ids", *ours, "text"), self.output("grep", *theirs, "text",
                                                                              program="seqkit"))
