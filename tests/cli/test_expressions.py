"""-E, -G and -P, against GNU grep, Python's re and known answers."""
import random
import re
import shutil
import subprocess
import unittest

from support import DMGREP, ENGINES, CommandTest, measures_memory

HAS_GNU_GREP = shutil.which("grep") and b"GNU" in subprocess.run(["grep", "-V"], capture_output=True).stdout
WORDS = "a b ab ba abc cab A Ab aB 7 77 a_b é É öl aé x".split()
ATOMS = r"""a b c ab ba A 7 é ö x _ - . [ab] [^a] [a-c] [Aa] [éa] [^é]
    [[:alpha:]] [[:upper:]] [[:digit:]_] \w \W \s""".split()


def random_expression(rng, atoms, edges, repeats, depth=2):
    """In extended syntax. Assertions stand only outside repeats, where GNU grep's two engines agree on them."""
    def piece():
        is_group = depth > 0 and rng.random() < 0.25
        atom = f"({random_expression(rng, atoms, [], repeats, depth - 1)})" if is_group else rng.choice(atoms)
        return atom + rng.choice(repeats + [""] * 2 * len(repeats))

    def branch():
        pieces = [piece() for _ in range(rng.randint(1, 3))]
        for _ in range(rng.randint(0, 2) if edges else 0):
            pieces.insert(rng.choice([0, len(pieces), rng.randint(0, len(pieces))]), rng.choice(edges))
        return "".join(pieces)

    return "|".join(branch() for _ in range(rng.choice([1, 1, 2, 3])))


def random_lines(rng, words=WORDS):
    return "".join("".join(rng.choice(words) + rng.choice(["", " ", " ", "-"]) for _ in range(rng.randint(0, 5))) + "\n"
                   for _ in range(30))


@unittest.skipUnless(HAS_GNU_GREP, "needs GNU grep")
class AgainstGrepTest(CommandTest):
    def compare(self, args, **how):
        want = self.run_command(*args, program="grep", **how)
        self.expect(args, want.stdout, want.returncode, **how)

    def test_random_posix_expressions(self):
        for seed in range(200):
            rng = random.Random(seed)
            flags = rng.choice([[], [], ["-i"]]) + rng.choice([["-n"], ["-n"], ["-ob"], ["-x"], ["-v"], ["-w"]])
            edges = ["^", "$"] + ([] if "-ob" in flags else [r"\b", r"\<", r"\>"])
            expressions = [random_expression(rng, ATOMS, rng.choice([[], edges]), ["*", "+", "?", "{2}", "{1,2}"])
                           for _ in range(rng.choice([1, 1, 3]))]
            syntax = rng.choice(["-E", "-G"])
            if syntax == "-G":
                expressions = [re.sub(r"[(){}|+?]", r"\\\g<0>", expression) for expression in expressions]
            with self.subTest(seed=seed):
                self.compare(["-a", syntax, *flags, "-e", "\n".join(expressions)], stdin=random_lines(rng),
                             locale=rng.choice(["C", "C.UTF-8"]))

    def test_misplaced_operators_and_malformed_expressions(self):
        text = "\n".join(r"a *a aa a{1 {1}a { a) +a ?a a|b ^a a$ a{,} d - ] \ a{1,2 a{x} b* ^* () : {2,1}".split())
        extended = r"""*a +a { a{1 a{1,2 a{x} a{} a{,} a{,1} a{2,1} a{1,2,3} a) (a (*a) b|*a ^*a a$* (|a) () a\ [a []
            [z-a] [:alpha:] [[:foo:]] [[.a.]] [[=a=]] [[.ab.]] [a-c-e] [a-[:digit:]] [[:digit:]-a] [--/] []] [^]a]
            [a-] [\] \d a{32768} a** a+? a|{ \`a a\' [:a] [::] [[.-.]] a{0}b a\|b""".split()
        basic = r"""*a \(*a\) ^* b\|*a \+a \?a \{1\}a a\{1 a\{x\} a\{\} a\{,\} a\) \(a \(^a\) a^ ^^a a$$ \(a$\) a$\|d $a
            a\} ^\{1\}a a|b a{1 a\{2\} a\+ (  )""".split()
        for syntax, expressions in (("-E", extended), ("-G", basic)):
            for expression in expressions:
                with self.subTest(expression=expression):
                    self.compare([syntax, "-ne", expression], stdin=text)

    def test_perl_syntax(self):
        if self.run_command("-P", "a", program="grep").returncode == 2:
            self.skipTest("this grep lacks -P")
        text = "ab aab AB a.b a\tb a-b]\nx1 x22 x{2} a b\n\\ é É λόγος\n"
        for expression in r"""a|ab a+? a*?b (?i)ab a(?i)B|X (?i:a)b (?U)a+ \Qa.b\E \Qa\E+ [\Qa-\E]+ \x61\142 \x{e9} \cI
                \d{2} \D\d [\d-] [^\W\d] [[:^alpha:]] a\hb \Aab b\]\z (?<n>a)b (?P<n>a) (?|a|b) a(?#note)b
                (?x)a#b x{2 x{,} \p{Greek}+ \p{Lu} \PL [\p{Ll}.]+ []-] \N\t \\ (?s).
                a** *a (a a) [a \y [b-a] \p{Nope} (?z) [\d-a]""".split():
            with self.subTest(expression=expression):
                self.compare(["-obP", "-e", expression], stdin=text if "W" not in expression and "[:" not in expression
                             else text.encode("ascii", "ignore"))

    def test_nul_separated_lines(self):
        for syntax, expression in [("-E", "a.b"), ("-E", "^b"), ("-E", "a$"), ("-E", r"a\sb\>"), ("-E", "[Aa]"),
                                   ("-P", "a.b"), ("-P", "(?s)a.b"), ("-P", "(?m)^b$"), ("-P", r"a\nb")]:
            with self.subTest(expression=expression):
                self.compare(["-zob", syntax, expression], stdin="a\nb\0b\na\0")


class ExpressionTest(CommandTest):
    def test_perl_matches_in_the_ends_report_are_those_of_python(self):
        atoms = [atom for atom in ATOMS if "[:" not in atom]
        for seed in range(120):
            rng = random.Random(seed)
            flag = rng.choice(["-n", "-n", "-nw", "-ni"])
            expressions = [random_expression(rng, atoms, rng.choice([[], ["^", "$", r"\b", r"\B"]]), ["+", "+?", "{2}"])
                           for _ in range(rng.choice([1, 4]))]
            text, offset, rows = random_lines(rng), 0, []
            for number, line in enumerate(text.splitlines(), 1):
                for expression in dict.fromkeys(expressions):
                    whole = rf"(?<!\w)(?:{expression})(?!\w)" if flag == "-nw" else expression
                    for match in re.finditer(whole, line, re.I if flag == "-ni" else 0):
                        start, end = (offset + len(line[:at].encode()) for at in match.span())
                        rows.append((end - 1, start, expressions.index(expression) + 1, number))
                offset += len(line.encode()) + 1
            want = "".join(f"{line}:{start}:{end}:{label}\n" for end, start, label, line in sorted(rows))
            with self.subTest(seed=seed):
                self.expect(["-Pb", flag, "--pattern-number", "--engine", rng.choice(ENGINES),
                             "-e", "\n".join(expressions)], want, stdin=text)

    def test_word_boundaries_know_unicode_anywhere_in_an_expression(self):
        self.expect(["-oE", r"\<l\w*"], "lé\n", stdin="öl lé\n")
        self.expect(["-oE", r".\>.\<."], "é ö\n", stdin="café öl\n")
        self.expect(["-oE", r"f\B."], "fé\n", stdin="f é fé\n")
        self.expect(["-owE", "-e", "-?[0-9]+"], "-1\n3\n", stdin="-1 é2 a-3\n")
        self.expect(["-owE", "red( fox)?"], "red\nred\n", stdin="red foxes, red foxes\n")
        self.expect(["-oE", r"\<l"], "l\n", stdin="öl\n", locale="C")

    def test_case_is_folded_in_any_script(self):
        self.expect(["-oiE", "σ+|[ä-ö]k"], "Σςσ\nÖ\u212a\n", stdin="Σςσ Ö\u212a\n")
        self.expect(["-oiE", "\u212a+"], "kK\n", stdin="kK\n")

    def test_branches_with_a_common_start_are_all_found(self):
        self.expect(["-oE", "0A|0[aA]"], "0a\n0A\n", stdin="0a 0A\n")
        self.expect(["-oE", "éa+|éb+"], "éa\néb\n", stdin="x éa éb\n")
        self.expect(["-oE", "^(éa+|éb+)"], "éb\n", stdin="éb\n")

    def test_bytes_that_are_not_utf8(self):
        self.expect(["-caE", "^a.b$"], "1\n", stdin=b"a\xffb\na\xc3\xa9b\na\xed\xa0\x80b\n")
        self.expect(["-caE", b"a\xff+b"], "1\n", stdin=b"a\xffb\nab\n")
        self.expect(["-caE", "^a.b$"], "1\n", stdin=b"a\xffb\na\xc3\xa9b\n", locale="C")

    def test_a_mark_and_crs_do_not_defeat_anchors_unless_named(self):
        text = "\ufeffab\r\nab\r\nab\n"
        for args in (["-E", "^a.$"], ["-xE", "a+b"], ["-xE", "ab|cd"], ["-E", r"^\w+$"], ["-E", "--field", "1", "a+b"]):
            self.expect(["-c", *args], "3\n", stdin=text)
        self.expect(["-cUE", "^a.$"], "1\n", stdin=text)
        self.expect(["-cP", r"\r$"], "2\n", stdin=text)
        self.expect(["-cP", r"^\x{feff}"], "1\n", stdin=text)
        self.expect(["-cP", r"^\xef\xbb\xbf"], "1\n", stdin=text, locale="C")
        self.expect(["-obE", "^a.*"], "3:ab\n7:ab\n11:ab\n", stdin=text)

    def test_a_field_is_matched_whole(self):
        self.expect(["-E", "--field", "2", "--delimiter", ",", "a.*b"], "x,a-b,y\n",
                    stdin="x,a-b,y\nx,a,b\nab\nx,abc\n")
        self.expect(["-E", "--field", "2", "b*"], "a\t\tc\n", stdin="a\t\tc\na\n")

    def test_braces_that_newer_perls_take_for_a_repeat_stay_text_with_a_note(self):
        for expression in ("x{,2}", "x{1, 2}", "x{ 1 }"):
            got = self.expect(["-P", expression], expression + "\n", stdin=f"x\n{expression}\n")
            self.assertRegex(got.stderr, rb"\Admgrep: .*note: .*\{0,3\}.*\n\Z")
        for args in (["-P", "x{1,2} ?"], ["-P", r"x|\{,2}"], ["-P", "x|y{,}"], ["-E", "x{,2}"],
                     ["-P", "x|y[a{,2}]"], ["-P", r"x|y\Qa{1, 2}\E"], ["-P", r"x|y\Q{,2}"], ["-P", "x(?#a{,2})"]):
            self.assertEqual(self.expect(args, "x\n", stdin="x\n").stderr, b"")

    def test_listing_matches_is_linear_in_a_long_run(self):
        run = "a" * 300_000  # minutes, if each match were followed to the end of the run
        for args in (["-E", "a|a*b"], ["-P", "a*b|a"], ["-E", "-e", "a|(aa)*b", "-e", "c+"]):
            self.expect(["-o", *args], "a\n" * len(run) + "aab\n", stdin=run + " aab\n")

    def test_fields_of_a_long_text_are_matched_as_those_of_a_short_one(self):
        lines = "é1\t22\t\r\nx\t\t3\r\n44\tb5\n\t6\r\n"
        for flags in ("-c", "-o", "-v"):
            args = [flags, "-E", "--field", "2", "[0-9]*"]
            want = {"-c": "3000\n", "-o": "22\n6\n" * 1000, "-v": "44\tb5\n" * 1000}[flags]
            self.expect(args, want, stdin=lines * 1000)

    def test_counts_past_those_of_re2(self):
        text = "".join("a" * length + "\n" for length in (1499, 1500, 2500, 2501))
        for expression, count in [("a{1500,2500}", 2), ("a{2500,}", 2), ("(a{50}){50}", 1), ("(a{500}){3,4}", 1)]:
            self.expect(["-cxE", expression], f"{count}\n", stdin=text)

    def test_duplicates_count_once_and_names_each(self):
        self.write("list", "one\ta+\ntwo\ta+\none\ta+\n")
        self.expect(["--ends", "-E", "--named", "-f", "list"], "1:one\n1:two\n", stdin="aa")

    def test_what_cannot_be_done_is_refused_by_name_with_its_place(self):
        for syntax, expression, cause in [
                ("-E", "(a", "unmatched ("), ("-E", "(" * 9999, "nested"), ("-E", "a" + "*" * 9999, "nested"),
                ("-P", "(" * 9999, "nested"), ("-E", "((a{999}){999}){999}", "too large")]:
            self.write("list", f"fine\n\n{expression}\n")
            self.expect_error([syntax, "-f", "list"], "dmgrep: list:3: ", cause)
        self.expect_error(["-E", "-e", "a", "-e", "["], "pattern 2: '[': unmatched [")

    def test_every_bad_expression_is_reported_whole(self):
        self.write("list", "a(\nfine\nb\0c[\nd{2,1}\n")
        for mode in ([], ["--ends"], ["--fasta"]):
            rows = self.expect_error([*mode, "-Ef", "list"]).stderr.decode().splitlines()
            self.assertEqual([row.split(": ")[1:3] for row in rows if "list:" in row],
                             [["list:1", "'a('"], ["list:3", r"'b\x00c['"], ["list:4", "'d{2,1}'"]])
        self.write("list", "".join(f"({number}\n" for number in range(130)))
        rows = self.expect_error(["-Ef", "list"]).stderr.splitlines()
        self.assertEqual((len(rows), rows[-1]), (101, b"dmgrep: and 30 more such errors"))

    def test_a_list_that_is_not_utf8_gets_a_note(self):
        self.write("list", "fig\ncafé\n".encode("latin-1"))
        self.assertRegex(self.expect(["-f", "list"], "", stdin="café").stderr, b"list:2: .*--list-encoding")
        self.assertEqual(self.expect(["-f", "list"], "", stdin="café", locale="C").stderr, b"")

    def test_a_list_whose_lines_end_in_cr_alone_gets_a_note(self):
        self.write("list", "fig\rplum\r")
        self.assertIn(b"list: note: its lines end in CR alone", self.expect(["-f", "list"], "", stdin="fig").stderr)
        self.assertEqual(self.expect(["-Uf", "list"], "", stdin="fig").stderr, b"")
        self.write("list", "fig\r\n")
        self.assertEqual(self.expect(["-f", "list"], "2:fig\n", stdin="fig").stderr, b"")

    @measures_memory
    def test_many_expressions_run_within_a_small_budget(self):
        self.write("list", "".join(rf"id{n}x\w+ (on|off)" + "\n" for n in range(2000)))
        self.write("text", "".join(f"id{n}xyz {'on' if n % 2 else 'no'}\n" for n in range(2000)) + "id7xé on\n")
        self.expect(["-qo", "peak", "-f", "%M", DMGREP, "--memory", "2M", "-cEf", "list", "text"], "1001\n",
                    program="/usr/bin/time")
        self.assertLess(int((self.folder / "peak").read_text()), (2 + 16) * 1024)

    def test_a_refusal_names_a_budget_that_does(self):
        words = [f"w{n * 7919 % 10**6}" for n in range(20_000)]
        for listed in ("\n".join(rf"^{word}s?\b" for word in words), "|".join(words), "(w0|b.){1,9999}"):
            self.write("list", listed)
            refusal = self.expect_error(["--memory", "1M", "-cEf", "list"], "needs --memory", stdin="w0\n")
            needed = re.search(rb"--memory (\w+)", refusal.stderr)[1]
            self.expect(["--memory", needed, "-cEf", "list"], "1\n", stdin="w0\n")


if __name__ == "__main__":
    unittest.main()
