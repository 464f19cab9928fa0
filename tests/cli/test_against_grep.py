"""Random command lines mean the same to dmgrep -U as to GNU grep. $DMGREP_TEST_SEED picks other ones."""
import os
import random
import subprocess
import unittest

from support import DMGREP, ENGINES, SANITIZED, CommandTest

SEED = os.environ.get("DMGREP_TEST_SEED", "1")
ROUNDS = 40 if SANITIZED else 160
WORDS = "a ab abc b ba cab Ab ABC a_b 7 77 a.c öl ÖL straße naïve".split()
EXPRESSIONS = {
    "-E": ["a.c", "^ab", "b$", "a+b*", "(ab|ba)+", "7{2,}", r"\<ab", r"c\>", "x*", "^$", "ab?c?", "a|ab|abc"],
    "-G": ["a.c", "^ab", "b$", r"a\+b*", r"\(ab\|ba\)", r"7\{2\}", "x*", "^", "ab", "a+"],
}
PREFIXES = [["-n"], ["-b"], ["-H"], ["-h"], ["-Z"], ["-T"], ["--line-number"], ["--byte-offset"], ["--null"],
            ["--label=piped"], ["--line-buffered"], ["-s"]]
CASES = [[], [], ["-i"], ["-y"], ["-i", "--no-ignore-case"]]
CONTEXTS = [["-A1"], ["-B", "2"], ["-1"], ["-C0"], ["-A0"], ["--context=3"], ["-A2", "-B1"], ["-12"], ["-B3", "-1"]]
SEPARATORS = [[], [], ["--group-separator=**"], ["--no-group-separator"], ["--group-separator="]]
TALLIES = [["-c"], ["-l"], ["-L"], ["-q"], ["-cl"], ["-l", "-L"], ["--count"]]
COLORS = ["", "", "sl=1:cx=2", "mt=4:ne", "ms=:mc=5:sl=7:rv:cx=33", "fn=:ln=:bn=1:se=", "sl=1:ms=x:cx=2", "mc=:cx=3"]
BINARY_RULES = [[], [], ["-a"], ["-I"], ["--binary-files=text"], ["--binary-files=without-match"]]


def is_gnu_grep():
    version = subprocess.run(["grep", "--version"], capture_output=True, text=True).stdout.split()
    return version[1:3] == ["(GNU", "grep)"] and [int(part) for part in version[3].split(".")[:2]] >= [3, 8]


def sometimes(rng, chance, choices):
    return rng.choice(choices) if rng.random() < chance else []


def random_text(rng, lines, line_ends=("\n",)):
    def line():
        words = (rng.choice(WORDS) + rng.choice([" ", " ", "", "-", "\t"]) for _ in range(rng.randint(0, 4)))
        return "".join(words).strip() + rng.choice(line_ends)

    return ("".join(line() for _ in range(rng.randint(0, lines))) + rng.choice(["", "", "ab"])).encode()


@unittest.skipUnless(is_gnu_grep(), "needs GNU grep 3.8 or later")
class AgainstGrep(CommandTest):
    def setUp(self):
        super().setUp()
        self.rng = random.Random(SEED + self.id())

    def patterns(self, syntaxes=("-F", "-F", "-F", "-E", "-G")):
        rng = self.rng
        syntax = rng.choice(syntaxes)
        chosen = rng.sample(EXPRESSIONS.get(syntax, WORDS), rng.randint(1, 3))
        chosen = rng.choice([chosen] * 12 + [chosen + [""], [""], []])
        # grep runs an empty list as the opposite search for '', which shows in reversed colours.
        self.colors = rng.choice([colors for colors in COLORS if chosen or "rv" not in colors])
        self.write("list", "".join(pattern + "\n" for pattern in chosen))
        given = [word for pattern in chosen for word in ("-e", pattern)]
        return [syntax, *(given if given and rng.random() < 0.5 else ["-f", "list"])]

    def options(self, contexts=CONTEXTS):
        rng = self.rng
        groups = [*rng.sample(PREFIXES, rng.randint(0, 4)), rng.choice(CASES), sometimes(rng, 0.3, [["-v"]]),
                  sometimes(rng, 0.25, [["-o"]]), sometimes(rng, 0.4, contexts), rng.choice(SEPARATORS),
                  sometimes(rng, 0.25, TALLIES), sometimes(rng, 0.25, [["-m0"], ["-m1"], ["-m", "2"], ["-m99"]]),
                  sometimes(rng, 0.3, [["--color=always"]])]
        rng.shuffle(groups)
        return [word for group in groups for word in group]

    def compare(self, args, stdin=b"", locale=None):
        how = {"stdin": stdin, "locale": locale or self.rng.choice(["C", "C.UTF-8"]),
               "env": {"GREP_COLORS": self.colors}}
        want = self.run_command("-U", *args, program="grep", **how)
        got = self.run_command("-U", "--engine", self.rng.choice(ENGINES), *args, **how)
        self.assertEqual((got.stdout, got.returncode, got.stderr.replace(b"dmgrep:", b"grep:")),
                         (want.stdout, want.returncode, want.stderr), (args, how))

    def test_options_in_any_mixture(self):
        self.write("folder/inside", "ab\n")
        for _ in range(2 * ROUNDS):
            texts = [random_text(self.rng, 25, self.rng.choice([["\n"], ["\n", "\r\n"]])) for _ in range(3)]
            self.write("one", texts[0])
            self.write("two", texts[1])
            files = self.rng.choice([["one"], [], ["one", "two"], ["one", "absent", "-", "two"], ["folder", "two"]])
            self.compare([*self.patterns(), *sometimes(self.rng, 0.2, [["-x"]]), *self.options(), *files], texts[2])

    def test_whole_words(self):
        for _ in range(ROUNDS):
            self.write("one", random_text(self.rng, 25))
            # In the C locale, grep skips the boundary test straight after a match.
            self.compare([*self.patterns(["-F"]), "-w", *self.options(), "one"], locale="C.UTF-8")

    def test_lines_that_end_in_nul(self):
        for _ in range(ROUNDS // 2):
            self.write("one", random_text(self.rng, 25, ["\0", "\0", "\n"]))
            self.compare([*self.patterns(["-F"]), "-z", *self.options(), "one"])

    def test_files_with_nul(self):
        for _ in range(ROUNDS):
            texts = [random_text(self.rng, 8, self.rng.choice([["\n"], ["\n", "\n", "\0"]])) for _ in range(2)]
            self.write("one", texts[0])
            args = [*self.patterns(), *self.rng.choice(BINARY_RULES), *self.options()]
            self.compare([*args, "one", "-"], texts[1])

    def test_lines_that_are_not_utf8(self):
        for _ in range(ROUNDS // 2):
            self.write("one", random_text(self.rng, 12).replace("ï".encode(), b"\xef"))
            # After such a line, grep's context depends on where its buffer starts.
            args = [*self.patterns(["-F"]), *self.rng.choice(BINARY_RULES), *self.options(contexts=[[]])]
            self.compare([*args, "one"])

    def test_texts_of_many_blocks(self):
        for _ in range(ROUNDS // 10):
            parts = [random_text(self.rng, 200) * self.rng.choice([1, 20]) for _ in range(6)]
            parts += [b"-" * self.rng.choice([5000, 140_000]), b"-\n" * 70_000, b"xab " * 3000]
            parts.append((random_text(self.rng, 40, [" "]) + b"." * 2000) * 140)
            self.rng.shuffle(parts)
            self.write("one", b"".join(parts))
            self.compare([*self.patterns(), *self.options(), "one", "-"], b"".join(parts), locale="C")

    def test_recursion_and_globs(self):
        for name in ["a.c", "a.h", "sub/b.c", "sub/deep/c.txt", "other/b.h"]:
            self.write("tree/" + name, random_text(self.rng, 5))
        (self.folder / "tree/link").symlink_to("sub")
        self.write("globs", "*.txt\nb.*\n")
        filters = ["--include=*.c", "--include=b*", "--exclude=*.h", "--exclude-dir=sub", "--exclude-from=globs"]
        for _ in range(ROUNDS // 2):
            walk = self.rng.choice([["-r"], ["-R"], ["-d", "recurse"], ["-d", "skip"], ["-r", "-D", "skip"]])
            operands = self.rng.choice([["tree"], ["tree/"], ["tree/a.c"], ["tree/sub", "tree/a.h"], ["tree/link"]])
            chosen = self.rng.sample(filters, self.rng.randint(0, 2))
            self.compare([*self.patterns(["-F"]), *walk, *chosen, *self.options(), *operands])

    def test_what_is_left_of_standard_input(self):
        for _ in range(ROUNDS // 4):
            self.write("one", random_text(self.rng, 25))
            manner = sometimes(self.rng, 0.6, [["-v"], ["-c"], ["-A2"]])
            args = [*self.patterns(), f"-m{self.rng.randint(1, 3)}", *manner]
            want, got = (self.run_command("-c", '{ "$@"; echo rest; cat; } <one', "sh", program, "-U", *args,
                                          program="sh").stdout for program in ("grep", DMGREP))
            self.assertEqual(got, want, args)
