"""--fasta: small cases for each option, and random ones against the naive search."""
import json
import random
import select
import subprocess

import sequence_oracle as oracle
from support import DMGREP, ENGINES, CommandTest, measures_memory

GENE = ">s\nTTAACGGTCCGTTAA\n"
READS = "@a 1\nAACGT\n+\nIIIII\n@b\nGGGGG\n+\nAACGT\n@c\nTCGTT\n+c\n@IIII"


class Rows(CommandTest):
    def test_both_strands_in_order(self):
        self.expect(["--fasta", "AACG"], "s:5:+:AACG\ns:12:-:AACG\n", stdin=GENE)
        self.expect(["--fastq", "-bH", "--strand", "reverse", "AACG"], "(standard input):s:9:12:-:AACG\n", stdin=GENE)
        self.expect(["--fasta", "-e", "AT", "-e", "GAATTC", "-e", "TC", "-e", "GA"],
                    "s:1:+:GA\ns:1:-:TC\ns:3:+:AT\ns:3:-:AT\ns:5:+:GAATTC\ns:5:-:GAATTC\ns:5:+:TC\ns:5:-:GA\n",
                    stdin=">s\nGAA\nTTC\n")

    def test_hits_stay_within_records_and_sequences(self):
        self.expect(["--fasta", "AACG"], "", stdin=">AACG AACG\nAA\n>b\nCG\n")
        self.expect(["--fasta", "--mismatches", 1, "AAACG"], "", stdin=">a\nAA\n>b\nCG\n")
        self.expect(["--fasta", "AACG"], "a:3:+:AACG\nc:4:-:AACG\n", stdin=READS)

    def test_case_and_u(self):
        self.expect(["--fasta", "--strand", "forward", "-e", "acu", "-e", "ACT", "-e", "acu", "-e", "A CT"],
                    "s:2:+:acu\ns:2:+:ACT\ns:2:+:A CT\n", stdin=">s\naCU\n")

    def test_repeats_and_names(self):
        self.write("list", "x\tAACG\ny\tAACG\nx\tAACG\n")
        for extra in ([], ["--mismatches", 1], ["-E"]):
            self.expect(["--fasta", "--named", "-f", "list", "--count-patterns", *extra], "1:x\n1:y\n",
                        stdin=">s\nAACG")
        self.expect(["--fasta", "--named", "-f", "list", "--pattern-number"], "s:3:+:1\ns:3:+:2\n", stdin=">s\nAACG")

    def test_counts(self):
        self.expect(["--fasta", "--strand", "forward", "--count-patterns", "-e", "AC", "-e", "CA", "-e", "GG"],
                    "3:AC\n2:CA\n0:GG\n", stdin=">s\nACACAC\n")
        self.expect(["--fasta", "--strand", "reverse", "--count-patterns", "-e", "GT", "-e", "GT"], "3:GT\n",
                    stdin=">s\nACACAC\n")
        self.expect(["--fasta", "--count-matches", "AACG"], "2\n", stdin=GENE)
        self.expect(["--fasta", "-c", "AACG"], "1\n", stdin=GENE)
        self.expect(["--fasta", "-m1", "AACG"], "s:5:+:AACG\n", stdin=GENE)
        self.expect(["--fasta", "-l", "AACG"], "(standard input)\n", stdin=GENE)

    def test_codes_must_allow_all_that_the_text_may_be(self):
        forward = ["--fasta", "--strand", "forward", "--iupac", "--count-patterns"]
        self.expect([*forward, "-e", "N", "-e", "A", "-e", "R", "-e", "D"], "3:N\n1:A\n2:R\n2:D\n", stdin=">s\nARN-\n")

    def test_protein(self):
        text = ">p\nMKLUTDNBX\n"
        self.expect(["--fasta", "-e", "KL", "-e", "T", "-e", "A"], "p:2:+:KL\np:4:+:T\n", stdin=text)
        self.expect(["--fasta", "--iupac", "--count-patterns", "-e", "B", "-e", "X", "-e", "J"], "3:B\n9:X\n1:J\n",
                    stdin=text)
        self.expect(["--fasta", "--alphabet", "protein", "-E", "[UK]+"], "p:1:+:[UK]+\np:3:+:[UK]+\n", stdin=text)
        self.expect_error(["--fasta", "--strand", "reverse", "KL"], "protein", stdin=text)

    def test_circular(self):
        self.expect(["--fasta", "--circular", "AACG"], "s:11:+:AACG\n", stdin=">s\nCGATTTTTAA\n")

    def test_expressions_read_each_strand_in_its_own_direction(self):
        self.expect(["--fasta", "-bE", "aa"], "s:1:2:-:aa\n", stdin=">s\nUUU\n")
        self.expect(["--fasta", "-bE", "--iupac", "^GR+U"], "s:0:3:+:^GR+U\n", stdin=">s\nGAGTGAT\n")

    def test_long_matches_tile_a_long_record(self):
        rows = "".join(f"s:{start}:{start + 899}:+:A{{1,900}}\n" for start in range(0, 270_000, 900))
        self.expect(["--fasta", "-bE", "A{1,900}"], rows, stdin=">s\n" + "A" * 270_000)
        self.expect(["-oE", "A{1,900}"], ("A" * 900 + "\n") * 300, stdin="A" * 270_000)

    def test_a_slow_pipe_gets_its_hits_at_once(self):
        with subprocess.Popen([DMGREP, "--fasta", "--mismatches", "1", "AACGG"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, bufsize=0) as process:
            process.stdin.write(b">s\nAACGG")
            self.assertTrue(select.select([process.stdout], [], [], 120)[0])
            self.assertEqual(process.stdout.readline(), b"s:4:+:AACGG\n")


class Formats(CommandTest):
    def test_bed(self):
        self.expect(["--fasta", "--format", "bed", "AACG"], "s\t2\t6\tAACG\t0\t+\ns\t9\t13\tAACG\t0\t-\n", stdin=GENE)

    def test_tsv_shows_the_letters_as_spelt(self):
        header = "seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\n"
        self.expect(["--fasta", "--format", "tsv", "AACT"], header + "r\tAACT\tAACT\t-\t1\t4\tAacu\n",
                    stdin=">r\naguU\n")
        self.expect(["--fasta", "--format", "tsv", "AACT"], header, 1, stdin=">r\n")

    def test_gff3_escapes(self):
        self.write("list", "a;b=c,100% d\tAACG\n")
        self.expect(["--fasta", "--format", "gff3", "--named", "-f", "list"],
                    "##gff-version 3\n%23s|1\tdmgrep\tsequence_motif\t1\t4\t.\t-\t.\tName=a%3Bb%3Dc%2C100%25 d\n",
                    stdin=">#s|1\nCGTT\n")

    def test_a_record_without_a_name_leaves_no_column_empty(self):
        self.write("text", ">\nAACGGTCA\n")
        self.expect(["--fasta", "--format", "bed", "AACG", "text"], ".\t0\t4\tAACG\t0\t+\n")
        self.expect(["--overlap", "--fasta", "--min-length", 8, "--format", "paf", "text", "text"],
                    ".\t8\t0\t8\t+\t.\t8\t0\t8\t8\t8\t255\n")

    def test_gff3_declares_a_record_circular_before_a_feature_crosses_its_origin(self):
        self.expect(["--fasta", "--format", "gff3", "--circular", "-e", "AACG", "-e", "TAAC", "--strand", "forward"],
                    "##gff-version 3\n"
                    "a%3B\tdmgrep\tregion\t1\t8\t.\t+\t.\tID=a%3B;Is_circular=true\n"
                    "a%3B\tdmgrep\tsequence_motif\t6\t9\t.\t+\t.\tName=TAAC\n"
                    "a%3B\tdmgrep\tsequence_motif\t7\t10\t.\t+\t.\tName=AACG\n"
                    "b\tdmgrep\tsequence_motif\t1\t4\t.\t+\t.\tName=AACG\n", stdin=">a;\nCGTTTTAA\n>b\nAACG\n")

    def test_json(self):
        got = self.run_command("--fasta", "--json", "--mismatches", 1, "--excerpt", 1, "AACGA", stdin='>"\nTAACGGAA\n')
        self.assertEqual(json.loads(got.stdout),
                         {"file": "(standard input)", "start": 1, "end": 5, "pattern": 1, "label": "AACGA",
                          "record": '"', "strand": "+", "mismatches": 1, "excerpt": "TAACGGA"})

    def test_records(self):
        self.expect(["--fasta", "--records", "AACG"], "@a 1\nAACGT\n+\nIIIII\n@c\nTCGTT\n+c\n@IIII\n", stdin=READS)
        self.expect(["--fasta", "-v", "AACG"], "@b\nGGGGG\n+\nAACGT\n", stdin=READS)
        self.expect(["--fasta", "-vc", "AACG"], "1\n", stdin=READS)
        self.expect(["--fasta", "--records", "-m1", "AACG"], "@a 1\nAACGT\n+\nIIIII\n", stdin=READS)

    def test_what_a_format_cannot_show_is_refused(self):
        for args in (["--format", "bed", "-H"], ["--records", "-H"], ["-v", "-Z"], ["--records", "--color=always"]):
            self.expect_error(["--fasta", *args, "AACG"], "cannot be combined", stdin=GENE)


class Lists(CommandTest):
    def test_a_list_may_be_whatever_a_text_may(self):
        for listed in (">x\rAA\rCG\r>y\rGGTC\r", "# sites\n  >x\nAACG\n! more\n\ufeff>y\nGG TC",
                       "Our sites\n\n>x\nAACG\n>empty\n>y\nGGTC\n", "@x 1\nAACG\n+\n>III\n@y\nGGTC\n+\nIIII\n"):
            self.write("list", listed)
            got = self.expect(["--fasta", "-f", "list", "--count-patterns"], "2:x\n1:y\n", stdin=GENE)
            self.assertEqual(b"title" in got.stderr, listed.startswith("Our"))
            self.expect(["--fasta", "-f", "list", "--strand", "forward", "list"], "x:3:+:x\ny:3:+:y\n")

    def test_a_nameless_motif_is_its_own_label_and_an_empty_one_is_counted(self):
        self.write("list", ">empty\n>\nGGTC\n")
        self.expect(["--fasta", "-f", "list", "--save-dict", "saved"], "", 0)
        for patterns in (["-f", "list"], ["--dict", "saved"]):
            self.expect(["--fasta", *patterns], "s:8:+:GGTC\n", stdin=GENE)
            self.expect(["--fasta", *patterns, "--pattern-number"], "s:8:+:2\n", stdin=GENE)

    def test_a_list_loses_no_motif_in_silence(self):
        for listed, phrase in ((">x AACG\n>y GGTC\n", "no record has a sequence"), ("AACG\n>y\nGGTC\n", "list:2")):
            self.write("list", listed)
            self.expect_error(["--fasta", "-f", "list"], phrase, stdin=GENE)
        self.write("list", ">x AACG\n>y\nGGTC\n")
        self.assertIn(b"without a sequence", self.expect(["--fasta", "-f", "list"], "s:8:+:y\n", stdin=GENE).stderr)

    def test_expressions_and_names_may_hold_the_marks_of_headers(self):
        self.write("list", ">x\n(?P<n>GG)TC\n")
        self.expect(["--fasta", "-Pf", "list"], "s:8:+:x\n", stdin=GENE)
        for listed in ("@x\tGGTC\n", "y\tAAAA\n@x\tGGTC\n", "y\tAAAA\n>z\tAAAAA\n@x\tGGTC\n"):
            self.write("list", listed)
            self.expect(["--fasta", "--named", "-f", "list"], "s:8:+:@x\n", stdin=GENE)

    def test_every_bad_motif_is_reported(self):
        self.write("list", "AA?G\nAACG\nAC\tGT?\nA\n")
        got = self.expect_error(["--fasta", "--mismatches", 1, "-f", "list"], stdin=GENE)
        self.assertEqual([row.split(b": ")[1] for row in got.stderr.splitlines()], [b"list:1", b"list:3", b"list:4"])


class Trouble(CommandTest):
    def test_hits_come_before_the_error(self):
        self.write("cut.fq", "@a\nAACG\n+\nIIII\n@b\nAACGT")
        self.write("good.fa", ">g\nAACG\n")
        got = self.expect(["--fasta", "-h", "--excerpt", 9, "AACG", "cut.fq", "good.fa"],
                          "a:3:+:AACG:AACG\nb:3:+:AACG:AACGT\ng:3:+:AACG:AACG\n", 2)
        self.assertIn(b"cut.fq: line 6, record 'b': the file is truncated", got.stderr)
        self.expect(["--fasta", "--records", "AACG", "cut.fq"], "@a\nAACG\n+\nIIII\n", 2)

    def test_no_sequence_file(self):
        self.write("notes.txt", "AACG is a motif\n")
        self.expect_error(["--fasta", "AACG", "notes.txt"], "notes.txt: line 1: not FASTA or FASTQ")

    def test_bad_motifs(self):
        self.write("list", "AACG\nAC\n")
        self.expect_error(["--fasta", "--mismatches", 2, "-f", "list"], "list:2", "--mismatches 2", stdin=GENE)
        self.expect_error(["--fasta", "A[CT]G"], "'['", "-E", stdin=GENE)
        self.expect_error(["--fasta", "EcoRI\tGAATTC"], "tab", "--named", stdin=GENE)
        self.expect_error(["--fasta", "AACG\rGAATTC"], "CR", stdin=GENE)
        self.expect_error(["--fasta", "-e", ""], "empty", stdin=GENE)

    def test_hints(self):
        for args, text, hint in ((["AACG"], GENE, b"--fasta"), (["--fasta", "AANG"], GENE, b"--iupac"),
                                 (["--fasta", "MK"], ">p\nMKLVEEQIPF\n", b"--alphabet protein"),
                                 (["--fasta", "AAIG"], GENE * 2, b"--alphabet dna")):
            self.assertEqual(self.run_command(*args, stdin=text).stderr.count(hint), 1)
        self.assertEqual(self.run_command("--fasta", "--iupac", "AANG", stdin=GENE).stderr, b"")

    def test_expressions_with_codes_get_the_hint(self):
        for expression, is_hinted in (("GCCN{5}GGC", True), ("[AC]r", True), ("A[^N]+G", False), (r"(?s)A\w", False),
                                      ("K.VE", False)):
            got = self.run_command("--fasta", "-P", expression, stdin=GENE)
            self.assertEqual(b"--iupac" in got.stderr, is_hinted, expression)


class AgainstTheOracle(CommandTest):
    def test_motifs(self):
        rng = random.Random(1)
        for _ in range(60):
            letters = rng.choice(["AC", "ACGTacgt", "ACGTACGTACGTNRY"])
            sequences = [oracle.noise(rng, rng.choice([0, 5, 300]), letters) for _ in range(4)]
            motifs = [oracle.noise(rng, rng.randint(3, 8), letters) for _ in range(rng.randint(1, 5))]
            how = {"iupac": rng.random() < 0.5, "mismatches": rng.randint(0, 2), "circular": rng.random() < 0.4}
            rows = oracle.locate(sequences, motifs, **how)
            texts = oracle.record_texts(rng, sequences, fastq=rng.random() < 0.5)
            self.write("list", oracle.named(motifs))
            self.write("text", "".join(texts))
            args = ["--fasta", "-f", "list", "text", "--engine", rng.choice(ENGINES), "--mismatches",
                    how["mismatches"], *["--iupac"] * how["iupac"], *["--circular"] * how["circular"]]
            self.expect([*args, "--format", "tsv"], oracle.as_tsv(rows, sequences, motifs, True), int(not rows))
            self.expect([*args, "--records"], "".join(texts[n] for n in sorted({row.record for row in rows})))

    def test_expressions(self):
        rng = random.Random(2)
        expressions = ["AA", "A[CG]{2,5}T", "^.{3}", "G.$", "(CA){2}", "ATG(...)*?T(AA|AG|GA)", "CC+", "G?"]
        for _ in range(25):
            sequences = [oracle.noise(rng, rng.choice([0, 9, 200, 4096, 20_000]), "ACGTacgt") for _ in range(4)]
            motifs = rng.sample(expressions, 2)
            circular = rng.random() < 0.3
            strand, strands = rng.choice([("both", "+-"), ("both", "+-"), ("forward", "+"), ("reverse", "-")])
            rows = oracle.locate(sequences, motifs, strands, circular, oracle.find_expression)
            self.write("list", oracle.named(motifs))
            self.expect(["--fasta", "-P", "-f", "list", "--format", "tsv", "--strand", strand,
                         *["--circular"] * circular], oracle.as_tsv(rows, sequences, motifs), int(not rows),
                        stdin="".join(oracle.record_texts(rng, sequences, fastq=False)))


class Scale(CommandTest):
    def test_passes_and_dictionaries_change_nothing(self):
        rng = random.Random(4)
        sequences = [oracle.noise(rng, size) for size in [150] * 300 + [150_000]]
        motifs = [oracle.noise(rng, 24) for _ in range(30_000)]
        for number in range(0, 30_000, 100):
            found = rng.choice(sequences)[rng.randrange(99):][:24]
            motifs[number] = rng.choice([found, oracle.reverse_complement(found), found[:9] + "N" + found[10:]])
        self.write("list", oracle.named(motifs) + f">m0\n{motifs[0]}\n")
        text = self.write("text", "".join(oracle.record_texts(rng, sequences, fastq=True))).read_bytes()
        for matching in ([], ["--iupac"], ["--mismatches", 2]):
            self.expect(["--fasta", *matching, "-f", "list", "--save-dict", "saved"], "", 0)
            for report in (["--format", "tsv", "--circular"], ["-v"], ["--count-patterns"]):
                args = ["--fasta", *matching, "-f", "list", *report]
                want = self.run_command(*args, "text").stdout
                self.assertGreater(want.count(b"\n"), 100)
                self.expect(["--dict", "saved", *report, "text"], want)
                got = self.expect([*args, "--memory", "1M", "--stats"], want, stdin=text)
                self.assertNotIn(b"passes: 1\n", got.stderr)
        args = ["--fasta", "-f", "list", "text"]
        parts = [self.run_command(*args, "--memory", "1M", "--shard", f"{part}/3").stdout for part in (1, 2, 3)]
        self.expect(args, b"".join(parts))

    def expect_within_a_megabyte(self, args, want):
        got = self.expect(["--fasta", "--memory", "1M", "--stats", *args], want)
        self.assertLess(int(got.stderr.split(b"peak-rss-bytes: ")[1].split()[0]), 17 << 20)

    @measures_memory
    def test_neither_a_chromosome_nor_an_exact_motif_is_held(self):
        chromosome = oracle.noise(random.Random(3), 24_000_000)
        motifs = [oracle.reverse_complement(chromosome[5:20_000_000]), chromosome[-19_000_000:] + chromosome[:9]]
        self.write("list", oracle.named(motifs))
        text = self.write("text", f">r0\n{chromosome}\n").read_text()
        rows = [oracle.Row(0, 20_000_000, 5, "-", 0, 0), oracle.Row(0, 24_000_009, 5_000_000, "+", 1, 0)]
        self.expect_within_a_megabyte(["--circular", "--format", "tsv", "-f", "list", "text"],
                                      oracle.as_tsv(rows, [chromosome], motifs))
        self.expect_within_a_megabyte(["--iupac", "-f", "list", "-e", "N" + chromosome[1:30], "--pattern-number",
                                       "text"], "r0:29:+:3\nr0:19999999:-:1\n")
        self.expect_within_a_megabyte(["--records", chromosome[-30:], "text"], text)
        self.expect_within_a_megabyte(["-E", "--pattern-number", chromosome[:30] + ".{2}", "text"], "r0:31:+:1\n")
        self.expect_error(["--fasta", "--memory", "1M", "-E", "AC+", "text"], "unbounded", "--memory")
        self.expect_error(["--fasta", "--memory", "1M", "--mismatches", 1, "-f", "list", "text"], "--memory")
