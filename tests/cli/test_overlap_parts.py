"""--overlap in any budget and on any number of threads. The engines have their oracle among the unit tests."""
import gzip
import random
import subprocess
import unittest

import overlap_model as model
from support import DMGREP, CommandTest, measures_memory, stat

UNITS = ["a", "b", "The ", "tide", " ", "\n", "\r\n", ", ", "é", "Ж", "語", "7", "q", "z", "x", "-"]


class Parts(CommandTest):
    def check_same(self, args, *settings, **how):
        """Returns the most parts that FILE was in."""
        want = self.run_command("--overlap", "-j1", *args, **how)
        parts = 0
        for setting in settings:
            got = self.expect(["--overlap", "--stats", *setting, *args], want.stdout, want.returncode, **how)
            self.assertTrue(got.stderr.startswith(want.stderr), (args, got.stderr, want.stderr))
            parts = max(parts, stat(got, "parts") if b"parts: " in got.stderr else 0)
        return parts

    def write_texts(self, rng, size):
        first = model.patchwork(rng, UNITS, 40) + rng.choices(UNITS, k=size)
        first += model.patchwork(rng, UNITS, size // 3, [first])
        self.write("one", "".join(first))
        for name, length in (("two", size), ("d/a", size // 9), ("d/b", 0), ("d/c", size // 30), ("form", size // 50)):
            self.write(name, "".join(model.patchwork(rng, UNITS, length, [first])))

    def test_every_report_is_that_of_one_index(self):
        rng = random.Random(1)
        reports = [[], ["-no"], ["--all"], ["--summary"], ["--json", "-o"], ["--format", "html"], ["-l"],
                   ["--min-share", 20], ["--summary", "--json"], ["--shard", "1/2"]]
        for report in reports:
            self.write_texts(rng, 60_000)
            rules = rng.choice([[], ["-i"], ["--words"]]) + rng.choice([[], ["--ignore", "form"]])
            rules += ["--min-length", rng.choice([14, 20, 60, 200])]
            for files in (["one", "two"], ["-r", "one", "d"], ["one"]):
                parts = self.check_same([*report, *rules, *files], ["--memory", "200K"], ["-j3", "--memory", "1M"])
                self.assertTrue(parts > 1 or "-r" in files or "--shard" in report, (report, rules, files))

    def test_small_parts_agree_with_the_model(self):
        rng = random.Random(2)
        for minimum in (8, 25, 60):
            first = model.patchwork(rng, "abcdefgh", 600) * 3 + rng.choices("abcdefgh", k=9000)
            one, two = "".join(first).encode(), "".join(model.patchwork(rng, "abc", 1500, [first]) +
                                                        first[-4000:]).encode()
            self.write("one", one)
            self.write("two", two)
            want = "".join(f"one\t{places[0]}\t{places[0] + length - 1}\ttwo\t{start}\t{start + length - 1}\t{length}\n"
                           for start, length, places in model.chunks([(0, one)], [(0, two)], minimum))
            budget = "160K" if minimum < 20 else "112K"
            got = self.run_command("--overlap", "--all", "--format=tsv", "--min-length", minimum, "--memory", budget,
                                   "--stats", "one", "two")
            firsts = {}
            for line in got.stdout.decode().splitlines(True)[1:]:
                firsts.setdefault(line.split("\t")[4], line)
            self.assertEqual("".join(firsts.values()), want)
            self.assertGreater(stat(got, "parts"), 1)

    def test_pipes_errors_and_notes(self):
        self.write_texts(random.Random(3), 60_000)
        two = (self.folder / "two").read_bytes()
        self.write("cut.gz", gzip.compress(two)[:-4000])
        self.write("latin", two.decode().encode("latin1", "replace"))
        for rules in ([], ["--words", "--summary"], ["--ignore", "form"]):
            self.assertGreater(
                self.check_same([*rules, "one", "cut.gz", "lost", "-", "d", "latin"], ["--memory", "200K"], stdin=two),
                1)
        self.assertGreater(self.check_same(["-", "two"], ["--memory", "200K"], stdin=two), 1)

    def test_storing_the_others_shows_in_nothing(self):
        """Plain files much smaller than FILE are stored, and those that come down a pipe are not."""
        noise = random.Random(8).randbytes(1_500_000).hex()
        self.write("one", noise)
        for name, text in (("d/a", noise[:30_000]), ("long", "x" * 4_000_000), ("copy", noise[::-1] + noise[:200_000])):
            self.write(name, text)
        self.write("cut.gz", gzip.compress(noise[-600_000:].encode())[:-9])
        self.write("many", "-".join(noise[at:at + 60] for at in range(0, 1_400_000, 70)))
        for budget in ("1G", "2M"):
            got = self.run_command("--overlap", "--summary", "--json", "--memory", budget, "one", "d/a", "cut.gz")
            self.assertIn(b'"combined_share":1.0,"others":1}', got.stdout)
        got = self.expect(["--overlap", "--summary", "--memory", "3M", "--ignore-lines", "^y", "-", "long", "d/a"],
                          "(standard input):12.0:d/a:100.0:1\n", 2, stdin=noise[:125_000] + "\n" + noise[-124_999:])
        self.assertIn(b"long: ", got.stderr)
        for other in ("many", "cut.gz", "copy"):
            got = self.run_command("--overlap", "-j2", "one", other, env={"TMPDIR": "/nonexistent"})
            self.assertNotIn(b"temporary", got.stderr)
        got = self.run_command("-c", f"'{DMGREP}' --overlap -r one d > d/out", program="sh")
        self.assertEqual((got.returncode, (self.folder / "d/out").read_text().count("\n")), (2, 1))

    def test_an_other_may_grow_between_its_readings_but_not_change(self):
        """The rows of the first OTHER fill the pipe, so the second is not read again until they are taken."""
        noise = random.Random(9).randbytes(1_500_000).hex()
        self.write("one", noise)
        self.write("many", "-".join(noise[at:at + 60] for at in range(0, 700_000, 70)))
        for later, status in ((noise[:900], 0), ("x" + noise[1:100], 2), (noise[:99], 2)):
            self.write("log", noise[:100])
            with subprocess.Popen([DMGREP, "--overlap", "-j1", "one", "many", "log"], cwd=self.folder,
                                  stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
                run.stdout.read(1)
                self.write("log", later)
                rows, errors = run.stdout.read(), run.stderr.read()
            self.assertEqual((run.returncode, b":log:0-99:100:" in rows, b"log: changed" in errors),
                             (status, not status, bool(status)))

    def test_sequences_and_threads_on_one_pair(self):
        rng = random.Random(4)
        genome = bytes(rng.choices(b"ACGT", k=1_100_000))
        copy = bytearray(genome[:600_000] + model.reverse_complement(genome[500_000:]))
        for at in rng.sample(range(200_000, len(copy)), 900):
            copy[at] = rng.choice(b"ACGTN")
        self.write("one", b">a\n" + genome[:700_000] + b"\n>b\n" + genome[650_000:])
        self.write("two", b">c\n" + copy)
        self.write("few", b">d\n" + copy[590_000:640_000])
        self.write("cut", gzip.compress(b">c\n" + copy[:300_000])[:-900])
        for args in (["one", "two"], ["--all", "one", "few", "cut"], ["--summary", "one", "two"], ["two"]):
            self.check_same(["--fasta", *args], ["-j4"], ["-j2", "--memory", "1M"])
        self.assertEqual(stat(self.run_command("--overlap", "--fasta", "-j2", "--stats", "one", "two"), "threads"), 2)

    def test_only_what_can_match_is_indexed(self):
        noise = random.Random(5).randbytes(4_000_000)
        self.write("one", noise + noise[:100])
        self.write("two", noise[:100])
        got = self.expect(["--overlap", "-U", "--all", "--format=tsv", "--stats", "one", "two"],
                          "file\tfile_start\tfile_end\tother\tother_start\tother_end\tlength\n"
                          "one\t0\t99\ttwo\t0\t99\t100\none\t4000000\t4000099\ttwo\t0\t99\t100\n")
        self.assertLess(stat(got, "index-bytes"), 10_000)

    def test_very_many_parts_get_a_note_at_once(self):
        self.write("one", random.Random(6).randbytes(12_000_000))
        with subprocess.Popen([DMGREP, "--overlap", "-U", "--memory", "32K", "one", "one"], cwd=self.folder,
                              stderr=subprocess.PIPE) as run:
            said = run.stderr.readline()
            run.kill()
        self.assertIn(b"parts, and each needs a pass", said)

    def test_a_collection_need_not_fit(self):
        self.write_texts(random.Random(6), 200_000)
        for report in ([], ["--format", "html"]):
            self.check_same(["--all-pairs", "-r", *report, "one", "two", "d"], ["--memory", "300K"], ["--memory", "1M"])

    @measures_memory
    def test_the_budget_holds(self):
        noise = random.Random(7).randbytes(24_000_000)
        self.write("one", noise)
        got = self.expect(["--overlap", "-U", "--summary", "--memory", "8M", "--stats", "one", "one"],
                          "one:100.0:one:100.0:1\n")
        self.assertLessEqual(stat(got, "peak-rss-bytes"), (8 + 16) << 20)


if __name__ == "__main__":
    unittest.main()
