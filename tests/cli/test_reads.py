"""Pairs, ids, output files, and the other ways of selecting and counting reads, by example."""
import gzip
import os
import random
import subprocess

import sequence_oracle as oracle
from reads_support import fastq
from support import DMGREP, CommandTest, measures_memory, starts_no_thread, stat

FIRSTS = [fastq("r1/1 CCCCCCC"), fastq("r11/1 x CCCC"), fastq("r2/1 TGTAATC")]
SECONDS = [fastq("r1/2 AGATTACAG"), fastq("r11/2 y GGGG"), fastq("r2/2 A")]
PAIRS = [first + second for first, second in zip(FIRSTS, SECONDS)]


class ReadsTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("1.fq", "".join(FIRSTS))
        self.write("2.fq", "".join(SECONDS))
        self.write("both.fq", "".join(PAIRS))

    def shell(self, script):
        return self.run_command("-c", script, DMGREP, program="bash")


@starts_no_thread
class PairTest(ReadsTest):
    def test_a_hit_in_either_mate_selects_both(self):
        for files in (["1.fq", "2.fq"], ["both.fq"], []):
            for options, want in (([], PAIRS[0] + PAIRS[2]), (["-v"], PAIRS[1]), (["-c"], "2\n"), (["-vc"], "1\n"),
                                  (["-m1"], PAIRS[0]), (["--strand", "forward"], PAIRS[0])):
                self.expect(["--paired", *options, "GATTACA", *files], want, stdin="".join(PAIRS))

    def test_each_two_files_have_the_name_of_the_first(self):
        files = ["1.fq", "2.fq", "2.fq", "2.fq"]
        self.expect(["--paired", "-c", "GATTACA", *files], "1.fq:2\n2.fq:1\n")
        self.expect(["--paired", "-L", "TGTAATC", "--strand", "forward", *files], "2.fq\n", 0)

    def test_mates_may_differ_in_compression_and_lack_a_last_line_end(self):
        self.write("1.gz", gzip.compress("".join(FIRSTS)[:-1].encode()))
        self.expect(["--paired", "-v", "TTTTT", "1.gz", "-"], "".join(PAIRS), stdin="".join(SECONDS)[:-1])

    def test_mates_out_of_step_are_named_after_the_pairs_before_them(self):
        for mark, form in (("@", fastq), (">", lambda read: ">" + read.replace(" ", "\n") + "\n")):
            a1, a2, b1, c2 = map(form, ["a/1 AC", "a/2 AC", "b/1 AC", "c/2 AC"])
            for texts, phrases in (([a1 + b1, a2 + c2], ["y: record 2 is 'c/2'", "in x it is 'b/1'"]),
                                   ([a1 + b1, a2], ["y: ends without a mate for record 2, 'b/1', of x"]),
                                   ([a1, a2 + c2], ["x: ends without a mate for record 2, 'c/2', of y"]),
                                   ([a1 + a2 + b1 + c2], ["x: record 4, 'c/2', is no mate of 'b/1'"]),
                                   ([a1 + a2 + b1], ["x: ends without a mate for record 3, 'b/1'"])):
                files = [self.write(name, text).name for name, text in zip("xy", texts)]
                self.assertEqual(self.expect_error(["--paired", "AC", *files], *phrases).stdout.decode(), a1 + a2, mark)

    def test_damage_is_reported_with_its_own_file_and_line(self):
        self.write("cut.fq", "".join(SECONDS)[:-4])
        self.expect_error(["--paired", "A", "1.fq", "cut.fq"], "cut.fq: line 11, record 'r2/2'", "truncated")
        self.write("2.fa", ">r1/2\nA\n")
        self.expect_error(["--paired", "A", "1.fq", "2.fa"], "2.fa: one mate is FASTA")
        self.expect_error(["--paired", "A", "1.fq", "none"], "none: No such file")
        self.assertIn(b"2.fq: input file is also the output", self.shell('"$0" --paired A 1.fq 2.fq >>2.fq').stderr)

    def test_one_program_may_write_both_mates_to_pipes(self):
        for name in "xy":
            os.mkfifo(self.folder / name)
        with subprocess.Popen([DMGREP, "--paired", "-c", "GATTACA", "x", "y"], cwd=self.folder,
                              stdout=subprocess.PIPE) as search:
            with open(self.folder / "x", "w") as first, open(self.folder / "y", "w") as second:
                for _ in range(20_000):
                    first.write(FIRSTS[0])
                    second.write(SECONDS[0])
            self.assertEqual(search.communicate(timeout=600)[0], b"20000\n")

    def test_options_that_cannot_go_together(self):
        for line, phrase in {"--paired A 1.fq 2.fq both.fq": "both.fq: has no file of mates",
                             "--paired A - -": "only once", "--paired -r A .": "-r", "--paired -w A": "--paired",
                             "--paired --format bed A": "--paired", "--paired --out2 o A": "needs --out1",
                             "--out1 a --out2 b A": "needs --paired", "--out1 o -c A": "-c",
                             "--out1 o --shard auto A": "--shard auto", "--ids --iupac A": "--iupac",
                             "--ids --best A": "--best", "--min-hits 0 A": "--min-hits", "--min-hits 101% A": "50%",
                             "--min-hits 5% -E A": "percentage", "--anchored --circular A": "--circular",
                             "--edits 1 --mismatches 1 ACG": "--edits", "--edits 1 -E ACG": "-E", "--pam NXG A": "NGG",
                             "--fastq -v --count-patterns A": "-v", "--kmers 0 A": "--kmers",
                             "--best --overlap a b": "--best"}.items():
            self.assertEqual(self.expect_error(line.split(), phrase).stdout, b"", line)

    def test_a_second_pam_or_output_is_not_taken_for_the_only_one(self):
        for option, one, other in (("--pam", "NGG", "NAG"), ("--pam5", "TTTA", "TTTC"), ("--out1", "a", "b")):
            self.expect_error([option, one, option, other, "GATTACA"], f"{option} takes one", stdin="")

    def test_a_default_applies_only_to_sequences(self):
        env = {"DMGREP_CONFIG": str(self.write("config", "anchored = true\nmin-hits = 2\n"))}
        self.expect(["GG"], "2:GG\n", stdin="AGG", env=env)
        self.expect(["--fasta", "GG"], "a:1:+:GG\n", stdin=">a\nGGG\n", env=env)


@starts_no_thread
class OutputFileTest(ReadsTest):
    def test_plain_and_compressed(self):
        for suffix, reader in (("fq", "cat"), ("gz", "zcat"), ("zst", "zstdcat")):
            one, two = f"a.{suffix}", f"b.{suffix}"
            for args, status, wants in ((["--paired", "GATTACA", "1.fq", "2.fq"], 0, [FIRSTS[::2], SECONDS[::2]]),
                                        (["--paired", "-v", "GATTACA", "both.fq"], 0, [FIRSTS[1], SECONDS[1]]),
                                        (["--paired", "GATTACA", "1.fq", "2.fq"], 0, [PAIRS[::2]]),
                                        (["GATTACA", "1.fq", "2.fq"], 0, [FIRSTS[2] + SECONDS[0]]),
                                        (["--paired", "TTTTT", "both.fq"], 1, ["", ""])):
                self.expect([*args, *["--out1", one, "--out2", two][:2 * len(wants)]], "", status)
                for name, want in zip((one, two), wants):
                    self.expect([name], "".join(want), 0, program=reader)

    def expect_nothing_written(self, command, phrase):
        self.write("a.gz", "old")
        before = sorted(self.folder.iterdir())
        got = self.shell(command)
        self.assertEqual(got.returncode, 2, command)
        self.assertIn(phrase, got.stderr.decode())
        self.assertEqual(sorted(self.folder.iterdir()), before)
        self.assertEqual((self.folder / "a.gz").read_text(), "old")

    def test_no_file_appears_after_a_failure(self):
        search = '"$0" --paired --out1 a.gz --out2 b.fq -v TTTTT'
        self.write("short.fq", "".join(SECONDS[:2]))
        self.write("cut.gz", gzip.compress("".join(SECONDS).encode())[:-9])
        self.write("long.fq", fastq("r/1 A", f"r/2 {'C' * 5000}"))
        self.expect_nothing_written(f"{search} 1.fq short.fq", "a.gz and b.fq: not written")
        self.expect_nothing_written(f"{search} 1.fq cut.gz", "cut.gz")
        self.expect_nothing_written(f"{search} 1.fq 2.fq 1.fq none", "none")
        self.expect_nothing_written(f"ulimit -f 4; {search} long.fq", "b.fq: File too large")
        self.expect_nothing_written(f"{search} --out2 /dev/full both.fq", "/dev/full: No space left")
        self.expect_nothing_written(f"{search} --out2 none/b.fq both.fq", "none/b.fq: No such file")
        self.expect_nothing_written(f"{search} --out2 ./a.gz both.fq", "is --out1 too")
        self.expect_nothing_written(f"{search} --out2 b.xz both.fq", "only .gz and .zst")

    def test_an_input_is_not_replaced(self):
        (self.folder / "link").symlink_to("a.gz")
        for rest in ("A a.gz", "A link", "A <a.gz", "-f a.gz 1.fq", "-r A .", "--paired A 1.fq a.gz"):
            self.expect_nothing_written(f'"$0" --out1 a.gz {rest}', "a.gz: is also an input")


@starts_no_thread
class IdTest(ReadsTest):
    def test_an_id_is_whole_with_or_without_its_mate_number(self):
        for listed in ("r1", "r1/1", "@r1", ">r1/1 a comment", "r1\tx", "r1 \r\n\n", "@r1\nr1\nr1/1\n"):
            self.write("ids", listed)
            self.expect(["--ids", "-f", "ids", "1.fq"], FIRSTS[0])
        for pattern in ("r", "1", "R1", "r1/2", "r1/", "x", "CCCC"):
            self.expect(["--ids", pattern, "1.fq"], "")
        self.expect(["--ids", "-i", "R1", "1.fq"], FIRSTS[0])
        self.expect(["--ids", "-v", "r1", "1.fq"], FIRSTS[1] + FIRSTS[2])
        self.expect(["--ids", "--paired", "r1/2", "1.fq", "2.fq"], PAIRS[0])
        self.expect(["--ids", "--count-patterns", "-e", "r1", "-e", "r3", "-e", "r2/2", "both.fq"],
                    "2:r1\n0:r3\n1:r2/2\n")

    def test_expressions_meet_the_whole_header(self):
        for expression, want in (("^r1+/1 x$", FIRSTS[1]), ("^r1", FIRSTS[0] + FIRSTS[1]), ("C", ""), ("X", ""),
                                 ("$", "".join(FIRSTS))):
            self.expect(["--ids", "-E", expression, "1.fq"], want)
        long = f">a {'x' * 300_000}y\r\nAC\r\n"
        self.expect(["--ids", "-E", "-e", "xy$", "-e", "^$"], long + ">\nA\n", stdin=long + ">b\nxy\n>\nA\n")

    def test_an_expression_that_starts_with_the_mark_of_a_header_gets_a_note(self):
        for expression, text in (("^@r", fastq("r1 ACGT")), (">r.", ">r1\nACGT\n")):
            self.assertIn(b"without its leading", self.expect(["--ids", "-E", expression], "", stdin=text).stderr)

    def test_ids_from_a_table_or_a_dictionary(self):
        self.write("ids.csv", "score,read\n5,r2\n")
        self.expect(["--ids", "--list-field", "read", "-f", "ids.csv", "--save-dict", "saved"], "", 0)
        self.expect(["--dict", "saved", "1.fq"], FIRSTS[2])
        self.expect(["--fasta", "A", "--save-dict", "motifs"], "", 0)
        self.expect_error(["--ids", "--dict", "motifs", "1.fq"], "saved without --ids")

    def test_a_motif_that_looks_like_an_id(self):
        for motif in ("r1", "@SRR001666.1", "A00123:8:H5KYLDSXX:1:1101:1000:2000"):
            self.assertIn(b"--ids", self.run_command("--fastq", motif, "1.fq").stderr)


@starts_no_thread
class ReportTest(ReadsTest):
    def test_min_hits_counts_places(self):
        read = fastq("r AACGTTACGT")
        for wanted, count in (("2", 1), ("3", 0), ("28%", 1), ("29%", 0)):  # a palindrome, at 2 of 7 places
            self.expect(["--min-hits", wanted, "-c", "-e", "ACGT", "-e", "TACGT"], f"{count}\n", 1 - count, stdin=read)
        self.expect(["--min-hits", "7%", "-c", "C"], "1\n", stdin=fastq(f"r {'C' * 7}{'A' * 93}"))
        self.expect(["--min-hits", 2, "--paired", "GATTACA"], "", stdin=fastq("r GATTACA", "r GATTACA"))

    def test_file_column(self):
        self.write("a\tb", FIRSTS[2])
        self.expect(["--fasta", "-H", "--format", "tsv", "GATTACA", "a\tb"],
                    "file\tseqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\n"
                    "a b\tr2/1\tGATTACA\tGATTACA\t-\t1\t7\tGATTACA\n")

    def test_count_table(self):
        table = ["--fasta", "--format", "tsv", "--count-patterns", "-e", "CCC", "-e", "TTT", "-e", "CCC"]
        self.expect([*table, "1.fq", "-"], "patternName\t1.fq\t(standard input)\nCCC\t7\t2\nTTT\t0\t0\n",
                    stdin=SECONDS[1])
        self.expect([*table, "--records", "1.fq", "2.fq"], "patternName\t1.fq\t2.fq\nCCC\t2\t1\nTTT\t0\t0\n")
        self.expect([*table, "--paired", "1.fq", "2.fq"], "patternName\t1.fq\nCCC\t2\nTTT\t0\n")

    def test_edits_take_the_place_of_mismatches(self):
        search = ["--edits", 1, "--strand", "forward", "ACGTTGCAAG", "--format"]
        for form, part in (("tsv", "\tmatched\tedits\n"), ("tsv", "\tACGTGCAAG\t1\n"), ("json", '"edits":1}'),
                           ("bed", "ACGTTGCAAG\t1\t+"), ("gff3", "\t3\t11\t1\t+")):
            self.assertIn(part, self.run_command(*search, form, stdin=">r\nTTACGTGCAAGTTT\n").stdout.decode())

    def test_other_formats_are_refused_by_name(self):
        alignment = "r1\t4\t*\t0\t0\t*\t*\t0\t0\tGATTACA\tIIIIIII\n"
        for name, text in (("GenBank", "LOCUS       X 7 bp DNA\nORIGIN\n        1 gattaca\n//\n"),
                           ("EMBL", "ID   X; SV 1; linear\n" + "XX\n" * 20), ("SAM", "@HD\tVN:1.6\n" + alignment),
                           ("SAM", alignment * 20), ("BAM", gzip.compress(b"BAM\1\0\0\0\0"))):
            got = self.expect_error(["--fasta", "-sc", "GATTACA"], f"not FASTA or FASTQ, but {name}", stdin=text)
            self.assertEqual(got.stdout, b"")

    def test_digits_and_gaps_in_the_text_get_a_note(self):
        for letters, word in (("1 GATT\n5 ACA", b"digits"), ("GATT--ACA", b"gaps"), ("GATT.ACA", b"gaps")):
            got = self.expect(["--fasta", "GATTACA", "-", "-"], "", stdin=f">r\n{letters}\n")
            self.assertEqual(got.stderr.count(word), 1)
            self.assertEqual(self.expect(["--fasta", "-U", "GATTACA"], "", stdin=f">r\n{letters}\n").stderr, b"")
        self.assertEqual(self.expect(["--fasta", "-c", "T--A"], "1\n", stdin=">r-1\nGATT--ACA\n").stderr, b"")

    @measures_memory
    def test_ten_times_the_reads_take_no_more_memory(self):
        rng = random.Random(1)
        reads = fastq(*(f"r{number} {oracle.noise(rng, 150)}" for number in range(5000)))
        peaks = []
        for copies in (1, 10):
            self.write("reads", reads * copies)
            got = self.expect(["--paired", "-j1", "--stats", "--min-hits", 2, "-v", "ACGT", "reads", "reads",
                               "--out1", "a.gz", "--out2", "b.zst"], "", 0)
            peaks.append(stat(got, "peak-rss-bytes"))
        self.assertLess(peaks[1], peaks[0] + 2**20)
