"""Motifs as people write them, the choice of alphabet, and --overlapping."""
import gzip
import random
import re
import select
import subprocess

import sequence_oracle as oracle
from support import DMGREP, CommandTest

DNA = ">s\nGAGACCTT\n"
PROTEIN = ">p\nMLEFQYAAFE\n"


class Lists(CommandTest):
    def test_a_primer_sheet(self):
        sheet = "\ufeffName;Sequence;Note\r\nfwd ;5'-gag acc-3';\"a;b\"\r\n;;\r\n# old;;\r\nrev; 5′–AAGGT–3′ ;\r\n"
        for delimiter in ";,\t":
            self.write("sheet.csv", sheet.replace(";", delimiter))
            self.expect(["--fasta", "-f", "sheet.csv", "--list-field", "sequence", "--name-field", "name"],
                        "s:5:+:fwd\ns:7:-:rev\n", stdin=DNA)
        self.expect_error(["--fasta", "-f", "sheet.csv", "--list-field", 2], "'Sequence' (sheet.csv:1)", stdin=DNA)
        self.write("list", "fwd,GAGACC\n")
        self.expect_error(["--fasta", "-f", "list"], "--list-field", stdin=DNA)

    def test_comments_and_blank_lines_keep_their_numbers(self):
        for how, listed in (([], "# sites\n \t\n  # more\nGAGA\n"), (["-E"], "#\n\n#(\nGAGA\n"),
                            (["--named"], "# sites\n \n#name\tsequence\nx\tGAGA\n")):
            self.write("list", listed)
            got = self.expect(["--fasta", *how, "-f", "list", "--count-patterns", "--pattern-number"], "1:4\n",
                              stdin=DNA)
            self.assertEqual(got.stderr, b"")
        for motif in ("GAGA", "gagn", "GAG ACC", "MLEF"):
            self.write("list", f"#1\t{motif}\n")
            got = self.expect(["--fasta", "--named", "-f", "list"], "", stdin=DNA)
            self.assertIn(b"list:1: note: skipped", got.stderr)

    def test_a_list_of_headers_is_for_ids(self):
        self.write("list", ">s \n>t\n")
        self.expect_error(["--fasta", "-f", "list"], "add --ids", stdin=DNA)
        self.assertEqual(self.expect(["--ids", "-f", "list"], DNA, stdin=DNA).stderr, b"")

    def test_the_ends_of_a_primer_are_dropped(self):
        for motif in ("5'-GAGA-3'", "5'GAGA3'", " 5’ - GAGA - 3’ ", "5′-GAGA", "GAGA‐3′"):
            for how in ([], ["-E"]):
                self.expect(["--fasta", *how, motif], "s:3:+:GAGA\n", stdin=DNA)
            self.write("list", f">x\n{motif}\n")
            self.expect(["--fasta", "-f", "list"], "s:3:+:x\n", stdin=DNA)
        self.expect_error(["--fasta", "3'-AGAG-5'"], "opposite order", stdin=DNA)
        self.expect_error(["--fasta", "5'--3'"], "empty", stdin=DNA)

    def test_other_notations_are_told_how_to_be_written(self):
        for motif, advice in (("GTG-CCA-GCA", "'GTGCCAGCA'"), ("G^AATTC", "'GAATTC'"), ("G↓AATTC", "'GAATTC'"),
                              ("GGTCTC(1/5)", "'GGTCTC'"), ("(8/13)GAGNNNNNCTC(13/8)", "'GAGNNNNNCTC'"),
                              ("N-{P}-[ST]-{P}", "-E 'N[^P][ST][^P]'"), ("<C-x(2,4)-C>.", "-E '^C.{2,4}C$'"),
                              ("R-x-D", "-E 'R.D'"), ("5-GAATTC-3", "as 'GAATTC'"),
                              ("/5Phos/GAAT*T*C/3Bio/", "as 'GAATTC'")):
            for how in ([], ["-E"]):
                got = self.run_command("--fasta", *how, motif, stdin=PROTEIN if "-E" in advice else DNA)
                self.assertIn(advice.encode(), got.stderr, (how, motif))
                self.assertEqual(got.stdout, b"")

    def test_signs_that_can_match_nothing_get_a_note(self):
        for args, advice in ((["G.GACC"], b"add -E"), (["GAGA*C*C"], b"leave them out"),
                             (["-E", "GAG ACC"], b"as 'GAGACC'")):
            self.assertIn(advice, self.expect(["--fasta", *args], "", stdin=DNA).stderr)

    def test_ids_of_the_usual_shapes_are_told_of_ids(self):
        for listed in ("9606", "35", "3f5a9c-11e5", "SRR001.1 1 length=50", "sp|P04637|P53_HUMAN", "m64011_19/1/ccs",
                       "HWI-ST:1#ACGT/1", "Otu1;size=12", "chr1:100-200(+)", "HLA-A*01:01", "gene=abc", "chrX",
                       "chrM", "contig-a", "bad", "1_2"):
            got = self.run_command("--fasta", listed, stdin=">x\nGAGACCTT\n>bad/1\nGAGACCTT\n")
            self.assertIn(b"add --ids", got.stderr, listed)
        for listed in ("GA{2}", "GAG|ACC", "1 gagacctt", "fwd1,GAGA", "GAGA"):
            self.assertNotIn(b"--ids", self.run_command("--fasta", listed, stdin=">GAGA\nGAGACCTT\n").stderr, listed)

    def test_a_reference_in_another_format_is_refused_by_name(self):
        for name, text in (("GenBank", "LOCUS       X 7 bp DNA\nORIGIN\n        1 gattaca\n//\n"),
                           ("EMBL", "ID   X; SV 1; linear\nXX\n"), ("BAM", gzip.compress(b"BAM\1\0\0\0\0")),
                           ("SAM", "r1\t4\t*\t0\t0\t*\t*\t0\t0\tGATTACA\tIIIIIII\n")):
            self.write("list", text)
            self.expect_error(["--kmers", 4, "-f", "list"], f"list:1: not a list of motifs, but {name}", stdin=DNA)

    def test_what_is_meant_gets_no_advice(self):
        for args, text in ((["GA-C"], "GGA-CT"), (["-E", "GA-+C"], "GGA-CT"), (["-E", "^GAG"], "GAGC"),
                           (["-E", "N+"], "ANNT"), (["-E", "^N{2,}|[ACGT]N$"], "NNAT"), (["-E", "G[A-C]G"], "GAGC"),
                           (["GA.C"], "GGA.CT"), (["LEF*"], "MLEF*"), (["-P", "(?x) GA GC"], "GAGC")):
            got = self.run_command("--fasta", *args, stdin=f">s\n{text}\n")
            self.assertEqual((got.returncode, got.stderr), (0, b""), args)


class Alphabets(CommandTest):
    def test_a_stray_word_is_an_error(self):
        self.write("list", "GGTCTC\nSequence\n")
        for how in ([], ["-c"], ["-v"], ["-s"], ["--iupac"], ["--mismatches", 1], ["--strand", "reverse"]):
            got = self.expect_error(["--fasta", *how, "-f", "list"], "'Sequence' (list:2)", stdin=DNA)
            self.assertEqual(got.stdout, b"")
        self.expect(["--fasta", "--alphabet", "dna", "-f", "list"], "s:5:-:GGTCTC\n", stdin=DNA)
        self.expect(["--fasta", "--alphabet", "protein", "-f", "list"], "", stdin=DNA)

    def test_dna_motifs_in_protein(self):
        self.expect_error(["--fasta", "GAATTC"], "'GAATTC' (pattern 1)", "--alphabet protein", stdin=PROTEIN)
        for peptide in ("RGD", "CAT", "GATC"):
            got = self.run_command("--fasta", peptide, stdin=f">p\nMLEF{peptide}QP\n")
            self.assertIn(f"p:{3 + len(peptide)}:+:{peptide}\n".encode(), got.stdout)
            self.assertIn(b"--alphabet protein", got.stderr)

    def test_i_is_inosine_in_dna_under_iupac(self):
        for how in ([], ["-E"], ["--alphabet", "dna"]):
            self.expect(["--fasta", "--iupac", *how, "GGiCTC"], "s:5:-:GGiCTC\n", stdin=DNA)
        self.expect(["--fasta", "--iupac", "--mismatches", 1, "--format", "bed", "GGICTA"], "s\t0\t6\tGGICTA\t1\t-\n",
                    stdin=DNA)
        self.expect(["--fasta", "--iupac", "KIK"], "p:4:+:KIK\n", stdin=">p\nMLKIKAKEFM\n")
        self.expect_error(["--fasta", "GGICTC"], "--iupac", stdin=DNA)

    def test_expressions_take_the_alphabet_of_the_text(self):
        self.write("protein.gz", gzip.compress(PROTEIN.encode()))
        for files in ([], ["protein.gz"], ["--pre", "zcat", "protein.gz"]):
            self.assertEqual(self.expect(["--fasta", "-E", "[ST].[RK]", *files], "", stdin=PROTEIN).stderr, b"")
            self.expect(["--fasta", "-E", "A+", *files], "p:7:+:A+\n", stdin=PROTEIN)
        self.expect(["--fasta", "-E", "A+"], "p:7:+:A+\n", stdin=gzip.compress(PROTEIN.encode()))
        self.expect(["--fasta", "-cE", "A+"], "20000\n", stdin=PROTEIN * 20_000)
        self.expect(["--fasta", "-E", "AAG+|LEF"], "s:7:-:AAG+|LEF\n", stdin=DNA)
        self.expect(["--fasta", "-hE", "A+", "missing", "protein.gz", "--alphabet", "protein"], "p:7:+:A+\n", 2)
        self.expect_error(["--fasta", "-E", "A+", "missing"], "missing")
        self.expect_error(["--fasta", "-E", "A+"], "not FASTA", stdin="ACGTACGTACGTACGT\n")

    def test_the_choice_does_not_hold_up_a_slow_pipe(self):
        with subprocess.Popen([DMGREP, "--fasta", "-E", "AAC+"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              bufsize=0) as process:
            process.stdin.write(b"@s\nAACC\n+\nIIII\n")
            self.assertTrue(select.select([process.stdout], [], [], 120)[0])
            self.assertEqual(process.stdout.readline(), b"s:3:+:AAC+\n")


def find_every_start(expression, text):
    return [(*found.span(1), 0) for found in re.finditer(f"(?=({expression}))", text) if found.group(1)]


class Overlapping(CommandTest):
    def test_every_start(self):
        self.expect(["--overlapping", "-bE", "A+T?"], "s:0:2:+:A+T?\ns:1:2:+:A+T?\ns:1:2:-:A+T?\n", stdin=">s\nAAT\n")

    def test_against_the_oracle(self):
        rng = random.Random(1)
        expressions = ["AA", "A[CG]{2,5}T", "^.{3}", "G.$", "(CA){2}", "ATG(...)*?T(AA|AG|GA)", "CC+", "G?",
                       "A.{9}C|A", "(?<=C)A.", "T.{0,50}GG"]
        for _ in range(30):
            sequences = [oracle.noise(rng, rng.choice([0, 9, 200, 4097, 9000]), "ACGTacgt") for _ in range(3)]
            motifs, circular = rng.sample(expressions, 2), rng.random() < 0.3
            rows = oracle.locate(sequences, motifs, "+-", circular, find_every_start)
            self.write("list", oracle.named(motifs))
            self.expect(["--overlapping", "-Pf", "list", "--format", "bed", *["--circular"] * circular],
                        oracle.as_bed(rows), stdin="".join(oracle.record_texts(rng, sequences, fastq=False)))
