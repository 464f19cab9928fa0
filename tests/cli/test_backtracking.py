"""The expressions that go to PCRE2, against GNU grep, RE2 and known answers."""
import gzip
import random
import re
import subprocess
import unittest

from support import DMGREP, ENGINES, CommandTest, measures_memory
from test_expressions import ATOMS, HAS_GNU_GREP, WORDS, random_expression, random_lines

HAS_GREP_P = HAS_GNU_GREP and subprocess.run(["grep", "-P", "a"], input=b"", capture_output=True).returncode == 1
# Whether grep -P knows Unicode's classes depends on its release.
ASCII_WORDS = [word for word in WORDS if word.isascii()]
ASCII_ATOMS = [atom for atom in ATOMS if atom.isascii()]
RUNAWAY = r"^(a+)+\1b$"
ENDLESS_LINE = "a" * 60 + "bb\n"


@unittest.skipUnless(HAS_GREP_P, "needs GNU grep with -P")
class BacktrackingAgainstGrepTest(CommandTest):
    def check(self, args, text):
        *flags, expression = args
        if "P" in "".join(flags):
            # Without the shortcuts that PCRE2 gets wrong. Under grep's -w, the settings would not come first.
            whole = rf"(?<!\w)(?:{expression})(?!\w)" if "-ow" in flags else expression
            expression = "(*NO_JIT)(*NO_AUTO_POSSESS)" + whole
            flags = ["-o" if flag == "-ow" else flag for flag in flags]
        want = self.run_command(*flags, expression, program="grep", stdin=text)
        with self.subTest(args=args):
            self.expect(args, want.stdout, want.returncode, stdin=text)

    def test_random_perl_expressions(self):
        for seed in range(120):
            rng = random.Random(seed)

            def part(depth=0):
                return random_expression(rng, ASCII_ATOMS, [], ["*", "+", "?", "+?", "*+", "?+"], depth)

            behind = "|".join(rng.sample(ASCII_ATOMS, 2))
            special = rng.choice([f"(?={part()})", f"(?!{part()})", f"(?<={behind})", f"(?<!{behind})", r"\K", r"\1",
                                  f"(?>{part()})", "(?1)", f"(?(?={behind})a|.)", "(*SKIP)(*F)|", r"\b\K"])
            flags = rng.choice([[], ["-i"]]) + [rng.choice(["-ob", "-ob", "-n", "-v", "-x", "-ow", "-ozb"])]
            self.check(["-P", *flags, "-e", f"({part(1)}){special}(?:{part()})?"], random_lines(rng, ASCII_WORDS))

    def test_random_back_references_take_the_longest_match(self):
        for seed in range(80):
            rng = random.Random(seed)
            first, last = ("|".join(rng.sample(["a", "ab", "b", "[ab]", "b.", "7+", "é", "a?b"], 2)) for _ in range(2))
            expression = rf"({first}){rng.choice(['', ' ', '.', '-?'])}\1({last})?"
            syntax = rng.choice(["-E", "-G"])
            if syntax == "-G":
                expression = re.sub(r"[()|+?]", r"\\\g<0>", expression)
            self.check([syntax, rng.choice(["-ob", "-obi", "-n", "-x", "-w"]), expression], random_lines(rng))

    def test_random_loops_that_can_match_nothing(self):
        for seed in range(100):
            rng = random.Random(seed)
            body = random_expression(rng, ["a", "b", "c", "()"], [], ["*", "?", "??", "*?"], depth=0)
            text = "".join("".join(rng.choices("aabbc ", k=rng.randint(1, 5))) + "\n" for _ in range(60))
            repeat = rng.choice(["*", "+", "+?", "{2,}", "{0,3}"])
            self.check(["-obP", f"(?:{body}){repeat}{rng.choice(['', 'c'])}"], text)

    def test_each_piece_of_syntax(self):
        text = "abab aA a(b(c))d 'q' \"r' a.b\naa ab ba\x01 a8 abcdefghijj x\ty\n"
        for expression in r"""(?<n>a)b\k<n> (?'n'a)\k'n' (?P<n>a)(?P=n) (?<n>a)\k{n} (a)\g1 (a)\g{-1} (a)\g-1 (a)\g<1>
                (a)(?i)\1 (?i)(a)(?-i)\1 (?n)(a)(?<n>b)a\1 (?|(a)|(b))\1 (?|(?:(a)|(b)))\2 \((?:[^()]|(?R))*\)
                (a)b(?-1) (?+1)(b) (?<n>a)(?&n) (?<n>a)(?P>n) (')?q(?(1)'|z) (a)?(?(1)(?:b|A)) (?(DEFINE)(?<d>b))a(?&d)
                a(*ACCEPT)zzz (?:x(*ACCEPT))?zzz a(*COMMIT)b (*pla:ab)a (*atomic:a+)b (?*a). \Ga. \R \X a(?C1)b
                (a)\01 \1(a) (.)(.)(.)(.)(.)(.)(.)(.)(.)(.)\10 x\11y (a)\1\x38? (?xx)[a~]+ \N{U+61}b (*UTF)a.b
                (?<=a|bc)\w (?<!^)a(?!$) a\K a++a (?=a)*b (?J)(?<n>a)\k<n>|(?<n>b)
                (a)\2 \k<no> (?1) (?<=a+)b (*NOPE) (?(1)a|b|c)(d) (?P=n \g (?=a \8""".split():
            self.check(["-obP", "-e", expression.replace("~", " ")], text)

    def test_newlines_within_a_line(self):
        for expression in (r"b\Z", r"(?m)^b\b", r"(?m)\ba$", r"a\R\K.", "(?s)(?<=a).", r"b(?=$)"):
            self.check(["-zobP", expression], "a\nb\n\0b\na\0ab\0")


class BacktrackingTest(CommandTest):
    def test_pcre2_and_re2_agree_on_classes_case_boundaries_and_stray_bytes(self):
        for seed in range(50):
            rng = random.Random(seed)
            is_perl = rng.random() < 0.5
            edges = ["^", "$", r"\b", r"\B"] + ([] if is_perl else [r"\<", r"\>"])
            plain = random_expression(rng, ATOMS, edges, ["*", "+", "?", "{1,2}"], depth=1)
            text = random_lines(rng).encode().replace(b"x", rng.choice([b"x", b"\xff", b"\x80", b"\xe2\x82"]))
            args = ["-aP" if is_perl else "-aE", rng.choice(["-ob", "-obi", "-obw", "-nx"]), "-e"]
            locale = rng.choice(["C", "C.UTF-8", "C.UTF-8"])
            want = self.run_command(*args, plain, stdin=text, locale=locale).stdout
            self.assertEqual(self.run_command(*args, f"(?=)(?:{plain})" if is_perl else rf"()({plain})\1", stdin=text,
                                              locale=locale).stdout, want, seed)

    def test_known_answers(self):
        self.expect(["-oP", r"id=\K\d+"], "42\n", stdin="id=42 x\n")
        self.expect(["-oP", r"(?:\d*|,)+"], "12\n34\n", stdin="12,34\n")
        self.expect(["-oiE", r"\<(\w+) \1\>"], "Öl öL\n", stdin="xöl öl, Öl öL\n")
        self.expect(["-oP", r"\b\w\b " * 9 + r"\K\w+"], "ölé\n", stdin="é " * 9 + "ölé\n")
        self.expect(["-oP", r"(*UCP)\d+"], "4٢\n", stdin="4٢\n")
        self.expect(["-oP", r"(?<=^a)b$"], "b\nb\n", stdin="\ufeffab\r\nab\r\n")
        self.expect(["-aoP", r".*(?=x)"], "a\n", stdin=b"b\xffax\n")
        self.expect(["-zcP", "-e", r"(?m)^\w{2}$", "-e", r"\b\W{9}"], "0\n", 1, stdin="é ab c\0")

    def test_the_shortcuts_that_pcre2_gets_wrong_are_not_taken(self):
        for expression, line, want in [
                (r"(.+?)(*SKIP)(*F)|b.", "abbc bc", ""), (r"x(?:\Wa|.).*(?=ab)", "x abc", "x \n"),
                (r"(?>.+?)(?=bc)", "bdaabc", "a\n"), (r"(?>a*|c*)(?=ab)", "acab", ""),
                (r"(?J)(?<n>a)\k<n>|(?<n>b)", "aA", ""), (r"a(?>c|(?:a+?))(?!a)b", "aaab", "aab\n"),
                (r"b{0,2}(?>(a[ab]{1,2})?)(?!a)b", "babaa", "b\nb\n")]:
            self.assertEqual(self.run_command("-oP", expression, stdin=line).stdout.decode(), want, expression)

    def test_a_loop_that_can_match_nothing_selects_lines_without_backtracking(self):
        self.expect(["-cP", r"^(?:a*|,)+$"], "1\n", stdin=ENDLESS_LINE + "a,a\n")

    def test_every_report_takes_both_kinds_in_one_list(self):
        self.write("list", "a+\n(?<=id=)\\d+\n(\\w)\\1{2}\n")
        self.write("text", "id=42 aa\n7\nx\t555\n")
        self.expect(["-Pf", "list", "--save-dict", "saved"], "", 0)
        for patterns in [["--dict", "saved"]] + [["-Pf", "list", "--engine", engine] for engine in ENGINES]:
            for args, want in [(["-nb", "--pattern-number"], "1:3:4:2\n1:6:7:1\n3:13:15:3\n"), (["-v"], "7\n"),
                               (["-o"], "42\naa\n555\n"), (["--count-matches"], "3\n")]:
                self.expect([*patterns, *args, "text"], want)
        self.expect(["-Pf", "list", "--field", "2", "text"], "x\t555\n")

    def test_stats_name_the_engine_and_literals_in_a_look_around_count(self):
        for expression, engine in [(r"(\w)\1", b"pcre2"), (r"(?:\w*|,)+", b"re2"), (r"(?<=id=)\w+", b"fingerprint")]:
            got = self.run_command("--stats", "--engine", "fingerprint", "-P", expression)
            self.assertIn(b"engine: " + engine, got.stderr)

    def test_a_long_line_is_seen_whole(self):
        self.expect(["--ends", "-P", "--pattern-number", "a(?=.*z)"], "0:1\n", stdin="a" + "." * 10**6 + "za")

    def test_a_line_cut_short_has_no_hit_that_its_rest_could_undo(self):
        text = b"a\na" + random.Random(1).randbytes(9000).hex().replace("a", "").encode() + b"z\n"
        self.expect(["-oP", "a(?!.*z)"], "a\n", 2, stdin=gzip.compress(text)[:-900])

    def test_motifs(self):
        self.write("reads.fa", ">one\nGGAUGAC\nACTT\n>two\nAAGTGT\n")
        self.expect(["--fasta", "-bP", "--pattern-number", "-e", r"(?<=atg)(..)\1", "-e", r"AC\KTT", "reads.fa"],
                    "one:5:8:+:1\none:9:10:+:2\ntwo:0:1:-:2\n")

    def test_a_runaway_is_an_error_that_names_expression_file_and_line(self):
        filler = "." * 99 + "\n"
        text = self.write("text", filler * 30_000 + "aab\n" + filler + ENDLESS_LINE + "aab\n" + filler * 30_000)
        self.write("other", "aaab\n")
        for args, want in [(["-j1"], "aab\n"), (["-j4"], "aab\n"), (["-o"], "aab\n"), (["-c"], ""), (["-s"], "aab\n"),
                           (["--field", "1"], "aab\n"), (["--pattern-number"], "3000002:1\n"),
                           (["-v"], filler * 30_001), (["--shard", "2/3"], "aab\n")]:
            got = self.expect(["-P", RUNAWAY, *args, "text"], want, 2)
            self.assertRegex(got.stderr.decode(), rf"(?m)^dmgrep: text:30003: .*'{re.escape(RUNAWAY)}'.*limit.*\n\Z")
        self.expect_error(["-E", RUNAWAY], "(standard input):30003: ", stdin=gzip.compress(text.read_bytes()))
        self.expect(["-hP", RUNAWAY, "text", "other"], "aab\naaab\n", 2)
        self.expect(["-m1", "-P", RUNAWAY, "text"], "aab\n")
        for letter in "AT":
            self.expect_error(["--fasta", "-P", r"(A+)+\1[CG]{2}$"], "record bad: ", "limit",
                              stdin=f">good\nACGT\n>bad\nCCC{letter * 60}GGG\n>last\nAC\n")

    def test_what_pcre2_cannot_take_is_refused_with_its_place(self):
        for syntax, expression, cause in [
                ("-E", rb"(a\1)", "back-reference"), ("-G", rb"a\1", "back-reference"),
                ("-P", b"(?<=a*)b", "lookbehind"), ("-P", rb"\C", "LC_ALL=C"), ("-P", b"\xff(?=a)", "LC_ALL=C"),
                ("-P", rb"(ab){30000}\1", "too large")]:
            self.write("list", b"fine\n" + expression + b"\n")
            self.expect_error([syntax, "-f", "list"], "dmgrep: list:2: ", cause)

    @measures_memory
    def test_programs_and_the_stack_keep_within_the_budget(self):
        self.write("list", "".join(rf"id{n}x\K(\w+) \1" + "\n" for n in range(600)))
        self.write("text", "".join(f"id{n}xé {'é' if n % 2 else 'e'}\n" for n in range(600)))
        self.expect(["-qo", "peak", "-f", "%M", DMGREP, "--memory", "4M", "-cPf", "list", "text"], "300\n",
                    program="/usr/bin/time")
        self.assertLess(int((self.folder / "peak").read_text()), (4 + 16) * 1024)
        deep = ["-cP", r"^(a|b)*\1$"]
        self.expect(deep, "1\n", stdin="ab" * 100_000 + "b\n")
        self.expect_error(["--memory", "1M", *deep], "needs --memory", stdin="ab" * 100_000 + "b\n")


if __name__ == "__main__":
    unittest.main()
