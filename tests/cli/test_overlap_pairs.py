"""Collections: --all-pairs, and one FILE against a directory, with threads, shards and budgets."""
import gzip
import json
import random
import re
import sys
import unittest

import overlap_model as model
from support import ROOT, CommandTest, measures_memory

sys.path.append(str(ROOT / "tests"))
from benchmark.documents import write_collection  # noqa: E402

ALL_PAIRS = ["--overlap", "--all-pairs", "-r"]


class CollectionTest(CommandTest):
    def lines(self, *args):
        got = self.run_command(*args)
        self.assertEqual(got.stderr, b"")
        return got.stdout.decode().splitlines()


class AllPairs(CollectionTest):
    def test_order_filter_and_trouble(self):
        for name, text in (("a", "abcd......"), ("b", "abcdefgh"), ("c", "efgh"), ("d", "nothing"), ("e", "")):
            self.write(f"d/{name}", text)
        args = [*ALL_PAIRS, "--min-length", 4, "d"]
        self.expect(args, "d/b:50.0:d/c:100.0:1\nd/a:40.0:d/b:50.0:1\n")
        self.expect([*args, "--min-share", 50], "d/b:50.0:d/c:100.0:1\nd/a:40.0:d/b:50.0:1\n")
        self.expect([*args, "--min-share", 51, "-l"], "d/b\nd/c\n")
        self.expect([*args, "-q"], "", 0)
        self.expect([*args, "--exclude", "b"], "")
        got = self.expect([*ALL_PAIRS, "--min-length", 4, "d/c", "absent", "-"],
                          "d/c:100.0:(standard input):80.0:1\n", 2, stdin=gzip.compress(b"efghi"))
        self.assertIn(b"absent: No such file", got.stderr)

    def test_picking_candidates_loses_nothing(self):
        """The rows are those of comparing every pair whole, for chunks that are only just long enough too."""
        rng = random.Random(1)
        for _ in range(45):
            mode = rng.choice(["-U", "--words", "--fasta"])
            units = "ACGT" if mode == "--fasta" else rng.choice(["ab ", "etaoin shrdlu\n"])
            minimum = rng.choice([3, 10, 11, 12, 25, 60, 61, 150])
            texts = []
            for _ in range(7):
                text = rng.choices(units, k=rng.choice([0, 300, 5000])) + model.patchwork(rng, units, 200, texts)
                for source in rng.sample(texts, len(texts) // 2):
                    start, at = rng.randrange(len(source)), rng.randrange(len(text))
                    planted = "".join(source[start:start + minimum]).encode()
                    text[at:at] = rng.choice([planted, model.reverse_complement(planted)]).decode()
                texts.append(text)
            names = [str(number) for number in range(len(texts))]
            for name, text in zip(names, texts):
                self.write(name, ">r\n" * (mode == "--fasta") + "".join(text))
            options = [mode, "--min-length", minimum, "--min-share", rng.choice([0, 0, 2, 20])]
            options += ["--ignore", names.pop()] if rng.random() < 0.3 else []
            options += ["--strand", rng.choice(["both", "forward", "reverse"])] if mode == "--fasta" else []
            want = [row for at in range(len(names) - 1)
                    for row in self.lines("--overlap", "--summary", *options, *names[at:]) if not row.endswith(":0")]
            got = self.lines(*ALL_PAIRS, *options, *names)
            self.assertEqual(sorted(got), sorted(want), options)
            highest = [max(map(float, row.split(":")[1:4:2])) for row in got]
            self.assertEqual(highest, sorted(highest, reverse=True))


class Planted(CollectionTest):
    def test_every_planted_chunk_is_found(self):
        plants = write_collection(self.folder / "d", 30, 6000)
        found = set()
        for name in sorted({plant.file for plant in plants}):
            for row in map(json.loads, self.lines("--overlap", "--json", "-r", f"d/{name}", "d")[:-1]):
                if row["other"] > row["file"]:
                    found.add((name, row["file_start"], row["other"][2:], row["other_start"], row["length"]))
        self.assertEqual(found, set(plants))
        for options in ([], ["--words"]):
            pairs = [tuple(row.split(":")[0:3:2]) for row in self.lines(*ALL_PAIRS, *options, "d")]
            self.assertEqual(sorted(pairs), sorted({(f"d/{plant.file}", f"d/{plant.other}") for plant in plants}))

    def test_only_promising_pairs_are_compared(self):
        plants = write_collection(self.folder / "d", 100, 8000, boilerplate=200)
        self.write("form", (self.folder / "d/000000.txt").read_bytes()[:200])
        for options in (["--ignore", "form"], ["--min-share", 50]):
            got = self.run_command(*ALL_PAIRS, "--stats", *options, "d")
            self.assertLess(int(re.search(rb"pairs-compared: (\d+)", got.stderr)[1]), 2 * len(plants))

    def test_threads_and_shards_change_nothing(self):
        write_collection(self.folder / "d", 80, 30_000, boilerplate=100)
        for args in ([*ALL_PAIRS, "d"], ["--overlap", "-r", "d/000007.txt", "d"]):
            args += ["--format", "tsv"]
            whole = self.lines(*args, "-j1")
            self.assertEqual(self.lines(*args, "-j4"), whole)
            parts = [self.lines(*args, "--shard", f"{part}/3") for part in (1, 2, 3)]
            self.assertTrue(all(0 < len(part) < len(whole) / 2 for part in parts))
            if "--all-pairs" in args:
                self.assertEqual(sorted(sum(parts, [])), sorted(whole))
            else:
                self.assertEqual(sum(parts, []), whole)

    def test_progress(self):
        write_collection(self.folder / "d", 3, 3000)
        for args in ([*ALL_PAIRS, "d"], ["--overlap", "-r", "d/000000.txt", "d"]):
            self.expect([*args, "--progress"], self.run_command(*args).stdout)


class Budgets(CollectionTest):
    def check_within(self, mebibytes, args, want, **how):
        got = self.run_command("--memory", f"{mebibytes}M", "--stats", *args, **how)
        self.assertEqual((got.returncode, got.stdout), (0, want), got.stderr)
        self.assertLessEqual(int(re.search(rb"peak-rss-bytes: (\d+)", got.stderr)[1]), (mebibytes + 16) << 20)

    def test_the_size_that_a_refusal_names_will_do(self):
        write_collection(self.folder / "d", 3, 700_000)
        text = (self.folder / "d/000000.txt").read_bytes()
        twice = ["d/000000.txt"] * 2
        for options in (["--summary", *twice], ["--min-length", 50_000, "--all", *twice], ["-", "d/000000.txt"],
                        ["--max-gap", 9, *twice], ["--min-length", 20_000, "d/000000.txt", "--summary"],
                        ["--all-pairs", "-r", "d", *twice], ["--format", "html", "--ignore", "d/000001.txt", *twice]):
            args = ["--overlap", *options]
            refusal = self.expect_error([*args, "--memory", "4K"], "needs --memory", stdin=text)
            self.assertEqual(refusal.stdout, b"")
            named, unit = re.search(rb"needs --memory (\d+)([KM])", refusal.stderr).groups()
            want = self.run_command(*args, stdin=text)
            self.expect([*args, "--memory", named + unit], want.stdout, want.returncode, stdin=text)

    @measures_memory
    def test_chunks_of_the_reverse_strand_wait_on_disk(self):
        rng = random.Random(2)
        self.write("one", ">a\n" + "".join(rng.choices("ACGT", k=2000)))
        bases = "".join(rng.choices("ACGT", k=300_000))
        self.write("two", ">b\n" + bases)
        self.write("turned", ">b\n" + bases[::-1].translate(str.maketrans("ACGT", "TGCA")))
        args = ["--overlap", "--fasta", "--min-length", 4, "--summary", "one"]
        forward = self.run_command(*args, "--strand", "forward", "turned").stdout
        self.check_within(2, [*args, "--strand", "reverse", "two"], forward.replace(b"turned", b"two"))

    @measures_memory
    def test_a_chunk_of_many_lines_need_not_fit(self):
        self.write("one", "\n" * 3_000_000)
        self.check_within(1, ["--overlap", "-no", "one", "one"],
                          b"one:1-3000000:one:1-3000000:3000000:" + b" " * 3_000_000 + b"\n")

    @measures_memory
    def test_a_record_need_not_fit(self):
        self.write("one", ">a\n" + "AAACCAGA" * 9)
        self.write("two", ">b\n" + "T" * 20_000_000 + "AAACCAGA" * 9)
        self.check_within(1, ["--overlap", "--fasta", "one", "two"], b"one:a:0-71:two:b:20000000-20000071:+:72\n")

    @measures_memory
    def test_others_are_streamed(self):
        self.write("one", "a needle that is long enough")
        self.check_within(1, ["--overlap", "--min-length", 20, "-n", "one", "-"],
                          b"one:1-1:(standard input):5000001-5000001:28:a needle that is long enough\n",
                          stdin=b"haystack\r\n" * 5_000_000 + b"a needle that is long enough")

    @measures_memory
    def test_pairs_that_outgrow_the_budget_are_sorted_on_disk(self):
        write_collection(self.folder / "d", 400, 2100, boilerplate=100)
        want = self.run_command(*ALL_PAIRS, "d").stdout
        self.assertEqual(want.count(b"\n"), 400 * 399 // 2)
        self.check_within(1, [*ALL_PAIRS, "d"], want)


if __name__ == "__main__":
    unittest.main()
