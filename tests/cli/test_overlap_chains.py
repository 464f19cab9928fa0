"""--max-gap. The chains themselves have their oracle among the unit tests."""
import itertools
import json
import random
import re
import unittest

from support import CommandTest

PIECES = ["abcdefghijkl", "mnopqrstuvwx", "ABCDEFGHIJKL"]
VOCABULARY = ["".join(random.Random(seed).choices("etaoinshrdlu", k=2 + seed % 7)) for seed in range(3000)]


def prose(rng, count):
    return rng.choices(VOCABULARY, [1 / rank for rank in range(1, 3001)], k=count)


def reworded(rng, words):
    return [new if at % 8 == 7 else word for at, (word, new) in enumerate(zip(words, prose(rng, len(words))))]


class Chains(CommandTest):
    def rows(self, one, two, *options):
        self.write("one", one)
        self.write("two", two)
        got = self.run_command("--overlap", "--json", "--min-length", 36, "--max-gap", 5, *options, "one", "two")
        return [(row["file_start"], row["file_end"], row["other_start"], row["other_end"], row["length"])
                for row in map(json.loads, got.stdout.splitlines())]

    def shares(self, *args):
        rows = self.run_command("--overlap", "--summary", "--words", *args).stdout.decode().splitlines()
        return [(float(row.split(":")[1]), float(row.split(":")[3])) for row in rows]

    def test_the_limits_are_exact(self):
        one = ".....".join(PIECES)
        self.assertEqual(self.rows(one, "".join(PIECES)), [(0, 45, 0, 35, 36)])
        self.assertEqual(self.rows(one, "------".join(PIECES)), [])
        self.assertEqual(self.rows(one, "".join(PIECES[::-1])), [])
        self.assertEqual(self.rows(one, "".join(PIECES), "--min-length", 37), [])
        self.assertEqual(self.rows(one, "".join(PIECES).replace("m", ""), "--min-length", 30), [])

    def test_a_piece_is_matched_where_the_chain_is(self):
        one = PIECES[1] + "-" + " " * 9 + ".".join(PIECES)
        self.assertEqual(self.rows(one, "-".join(PIECES)), [(22, 59, 0, 37, 36)])
        self.assertEqual(self.rows(one * 2, "-".join(PIECES), "--all"), [(22, 59, 0, 37, 36), (82, 119, 0, 37, 36)])

    def test_a_space_that_two_pieces_have_counts_once(self):
        self.assertEqual(self.rows(" ".join(PIECES), " big ".join(PIECES)), [(0, 37, 0, 45, 38)])

    def test_either_piece_may_give_way(self):
        long = "".join(PIECES[:2]) + " "
        self.assertEqual(self.rows(long + "0123456789!", long + "big 0123456789!"), [(0, 35, 0, 39, 36)])
        self.assertEqual(self.rows("!9876543210 " + long, "!9876543210 big " + long), [(0, 36, 0, 40, 37)])

    def test_an_exact_chunk_in_a_gap_keeps_its_row(self):
        copy = "0123456789" * 4
        self.assertEqual(
            self.rows(".".join(PIECES) + "#" * 61 + copy, f"{PIECES[0]}-{copy}-{PIECES[1]}-{PIECES[2]}", "--max-gap",
                      50), [(0, 37, 0, 78, 36), (99, 138, 13, 52, 40)])

    def test_reworded_text_is_found_and_unrelated_text_is_not(self):
        rng = random.Random(1)
        words = prose(rng, 1500)
        for name, text in (("one", words), ("two", reworded(rng, words)), ("far", prose(rng, 1500))):
            self.write(name, " ".join(text))
        self.assertLess(max(self.shares("one", "two")[0]), 5)
        near, far = self.shares("--max-gap", 30, "one", "two", "far")
        self.assertGreater(min(near), 80)
        self.assertLess(max(far), 1)
        self.write("both", " ".join(words + reworded(rng, words)))
        self.assertGreater(self.shares("--max-gap", 30, "both")[0][0], 40)

    def test_all_pairs_and_the_page_have_the_chains(self):
        rng = random.Random(2)
        sources = [prose(rng, 60) for _ in range(3)]
        names = [f"d/{number}" for number in range(6)]
        for name in names:
            self.write(name, " ".join(prose(rng, 50) + reworded(rng, rng.choice(sources)[rng.randrange(8):])))
        args = ["--overlap", "--words", "--max-gap", 30, "--min-length", 150]
        rows = [self.run_command(*args, "--summary", *pair).stdout for pair in itertools.combinations(names, 2)]
        want = sorted(row for row in rows if not row.endswith(b":0\n"))
        self.assertGreater(len(want), 2)
        for options in (["-j1"], ["-j3"], ["--memory", "400K"], ["--ignore-common", 6]):
            self.assertEqual(sorted(self.run_command(*args, "--all-pairs", *options, *names).stdout.splitlines(True)),
                             want)
        page = self.run_command(*args, "--all-pairs", "--format", "html", *names).stdout
        self.assertEqual(len(re.findall(rb'\["chunk",\d', page)), sum(int(row.split(b":")[-1]) for row in want))

    def test_sequences(self):
        bases = "".join(random.Random(3).choices("ACGT", k=40))
        self.write("one", f">a\n{bases[:20]}AAA{bases[20:]}\n")
        self.write("two", f">b\n{bases[:20]}C{bases[20:]}\n>c\n{bases[:20]}N{bases[20:]}\n")
        self.expect(["--overlap", "--fasta", "--max-gap", 3, "--min-length", 40, "--format", "paf", "one", "two"],
                    "b\t41\t0\t41\t+\ta\t43\t0\t43\t40\t43\t255\n")

    def test_refusals(self):
        self.expect_error(["--max-gap", 3, "a", "b"], "--max-gap needs --overlap")
        self.expect_error(["--diff", "--max-gap", 3, "a", "b"], "--max-gap cannot be combined with --diff")
        self.expect_error(["--overlap", "--max-gap", 1_000_001, "a", "b"], "--max-gap")


if __name__ == "__main__":
    unittest.main()
