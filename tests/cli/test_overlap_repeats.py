"""--overlap FILE, with no OTHER."""
import json
import random
import unittest

import overlap_model as model
from support import CommandTest


def repeats(text, minimum):
    """Yields (later start, length, every earlier start)."""
    end = 0
    for start in range(len(text)):
        reached = end = max(end, start)
        while end < len(text) and text.find(text[start:end + 1]) < start:
            end += 1
        if end > reached and end - start >= minimum:
            yield start, end - start, [at for at in range(start) if text.startswith(text[start:end], at)]


class Repeats(CommandTest):
    def test_against_the_model(self):
        rng = random.Random(1)
        for _ in range(25):
            text, minimum = "".join(model.patchwork(rng, rng.choice(["ab", "etaoin \n"]), 400)), rng.choice([3, 12, 25])
            self.write("one", text)
            found = list(repeats(text, minimum))
            args = ["--overlap", "--min-length", minimum, "one"]
            for options, most in (([], 1), (["--all"], None)):
                rows = map(json.loads, self.run_command(*args, "--json", *options).stdout.splitlines())
                self.assertEqual([(row["file_start"], row["other_start"], row["length"]) for row in rows],
                                 [(place, start, length) for start, length, places in found for place in places[:most]])
            share = 100 * len({at for start, length, _ in found for at in range(start, start + length)}) / len(text)
            self.expect([*args, "--summary"], f"one:{share:.1f}:one:{share:.1f}:{len(found)}\n", int(not found))

    def test_words_templates_and_tallies(self):
        self.write("one", "The tide turns at six. Mind the rocks!\nTHE TIDE, turns at six\n")
        self.write("form", "the tide turns at six")
        args = ["--overlap", "--words", "--min-length", 12]
        self.expect([*args, "-n", "one"], "one:1-1:one:2-2:23:THE TIDE, turns at six\n")
        self.expect([*args, "-l", "one"], "one\n")
        self.expect([*args, "-q", "one"], "", 0)
        self.expect([*args, "--ignore", "form", "one"], "")
        self.expect([*args, "--min-share", 50, "one"], "")
        self.expect([*args, "--summary", "-"], "(standard input):0.0:(standard input):0.0:0\n", 1, stdin="once")

    def test_inverted_repeats_and_palindromes(self):
        self.write("one", ">a\nAACCAGATN\n>b\nATCTGGTT\n>c\nGGAGAGCTCTCC\n")
        self.expect(["--overlap", "--fasta", "--min-length", 6, "one"],
                    "one:a:0-7:one:b:0-7:-:8\none:c:0-5:one:c:6-11:-:6\n")
        self.expect(["--overlap", "--fasta", "--min-length", 6, "--strand", "forward", "one"], "")

    def test_what_is_no_single_file(self):
        self.write("d/one", "text")
        self.expect_error(["--overlap"], "--overlap needs a FILE")
        self.expect_error(["--overlap", "-r", "d"], "or --all-pairs")
        self.expect_error(["--overlap", "d"], "d: Is a directory")
        self.expect_error(["--overlap", "lost"], "lost: No such file")


if __name__ == "__main__":
    unittest.main()
