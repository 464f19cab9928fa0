"""Options that shape the output, or quieten it, never change the answer."""
import json
import lzma
import random

from compressors import zstd
from support import CommandTest


class Formats(CommandTest):
    def test_an_empty_match_counts_in_json(self):
        self.expect(["--json", "-cE", "^$"], '{"file":"(standard input)","count":1}\n', stdin="a\n\nb\n")
        self.expect(["--json", "--ends", "-cE", "^$"], '{"file":"(standard input)","count":0}\n', 1, stdin="a\n\nb\n")

    def test_counts_names_and_statuses_of_a_search(self):
        rng = random.Random(1)
        for _ in range(25):
            for name in "one", "two":
                self.write(name, "".join(rng.choices(["a", "b", "\n", "\n", "\0", "\r\n", " "], k=rng.randint(0, 8))))
            self.write("list", "".join(line + "\n" for line in rng.sample(["a", "", "^$", "b*", "ab"], 2)))
            args = [rng.choice(["-F", "-E", "-G", "-P"]), *rng.choice([["-f", "list"], ["-e", ""], ["^$"], ["a"]]),
                    *rng.sample(["-x", "-w", "-U", "-a", "-m1"], rng.randint(0, 2)), "one", "two"]
            for tally in "-c", "-l", "-L":
                want, got = self.run_command(tally, *args), self.run_command(tally, "--json", *args)
                rows = [":".join(map(str, json.loads(row).values())) for row in got.stdout.splitlines()]
                if want.stdout or tally != "-c":  # like grep, -c prints nothing if there is no pattern at all
                    self.assertEqual(rows, want.stdout.decode().splitlines(), (tally, args))
                self.assertEqual(got.returncode, want.returncode, (tally, args))
            status = self.run_command("-q", *args).returncode
            self.expect(["-q", rng.choice(["--json", "--excerpt=2", "--pattern-number"]), *args], "", status)

    def test_statuses_of_motifs_and_comparisons(self):
        words = [f"word{number}" for number in range(40)]
        self.write("text", " ".join(words) + "\n")
        versions = [" ".join(words) + "\r\n", " ".join(words).upper() + "\n", ", ".join(words), "",
                    "\ufeff" + " ".join(words) + "\n", " ".join(words[20:] + words[:20]) + "\n"]
        for version, rule in zip(versions, ["-U", "-i", "--words", "-i", "-U", "--words"]):
            self.write("other", version)
            for report in [], ["--diff"], ["--summary", "--min-share=99"]:
                for args in [*report, "text", "other"], [rule, *report, "text", "other"]:
                    forms = ([], ["--json"], ["--format=html"])
                    statuses = {self.run_command("--overlap", *args, *form).returncode for form in forms}
                    self.assertIn(statuses, ({0}, {1}), (args, version))
        for motif, status in ("ACGG", 0), ("AAAA", 1):
            for form in "json", "tsv", "bed", "gff3":
                got = self.run_command("--fasta", "--circular", "--format", form, motif, stdin=">s\nGGTAC\n")
                self.assertEqual(got.returncode, status)


class NoMessages(CommandTest):
    def expect_refusal(self, args, want, phrase="needs --memory"):
        for silence in [], ["-s"]:
            self.assertIn(phrase.encode(), self.expect([*silence, *args], want, 2).stderr, args)

    def test_unreadable_files_are_hidden(self):
        self.write("cut", lzma.compress(b"pin")[:-4])
        self.assertEqual(self.expect(["-sc", "pin", "missing", "cut"], "cut:1\n", 2).stderr, b"")

    def test_a_refused_file_is_named_and_gets_no_count(self):
        self.write("wide", zstd(b"pin\n", "--long=27"))
        self.write("long", "p" + "i" * 3_000_000 + "n\n")
        self.write("small", "pin\n")
        self.write("list", "pin\n" + "".join(f"absent{number}\n" for number in range(60_000)))
        for search in ["pin", "wide"], ["-E", "pi+n", "long"], ["-f", "list", "wide"]:
            for tally, want in ("-c", "small:1\n"), ("-l", "small\n"), ("-L", ""):
                self.expect_refusal(["--memory=512K", tally, *search, "small"], want)
        self.expect_refusal(["--pre", "no-such-program", "-c", "pin", "small"], "", "no-such-program")

    def test_a_refused_comparison_is_named(self):
        self.write("small", ">s\nACGT\n")
        self.write("large", ">s\n" + "ACGT " * 1_000_000)
        self.expect_refusal(["--memory=2M", "--overlap", "--diff", "small", "large"], "")
        self.expect_refusal(["--memory=2M", "--overlap", "--ignore-lines", "x", "small", "large"], "")


class Engines(CommandTest):
    def test_stats_name_one_that_ran(self):
        rng = random.Random(1)
        self.write("guides", "".join("".join(rng.choices("ACGT", k=20)) + "\n" for _ in range(3000)))
        self.write("empty", "")
        self.write("text", ">s\nACGT\n")
        for run, engine in (("-e ACG -e T", "aho-corasick"), ("--engine fingerprint ACG", "fingerprint"),
                            ("--engine fingerprint -E ACGT+", "fingerprint"), ("-E .+", "re2"),
                            ("--engine fingerprint -E .+", "re2"), ("--fasta -E .+", "re2"), ("-f empty", "none"),
                            ("--fasta --mismatches 2 ACGT", "bit-parallel"),
                            ("--fasta --mismatches 3 -f guides", "gapped-seeds"),
                            ("--overlap --all-pairs empty", "none"), ("--overlap text", "suffix-vector")):
            self.assertIn(f"engine: {engine}\n".encode(), self.run_command("--stats", *run.split(), "text").stderr, run)
        got = self.run_command("--stats", "--memory=16K", "-f", "guides", "--save-dict", "saved")
        self.assertIn(b"engine: none\n", got.stderr)
