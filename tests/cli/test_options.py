"""The command line's syntax, the choice of report, and what is refused."""
import shlex

from support import ROOT, CommandTest

TEXT = "one\ntwo -w\nthree\nfour\nfive\n"


class SyntaxTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("text", TEXT)
        self.write("-n", TEXT)
        self.write("list", "two\n")

    def test_reads_command_lines_as_grep_does(self):
        for line in ["-Fe -w text", "-F --color two text", "-F --regexp= text", "-F -1 three text", "-F1n three text",
                     "-F -1n2 one text", "-F -2 -1 one text", "-F -01 one text", "-F -A0 -5 three text",
                     "-F -5 -B1 four text", "two text -Fn", "-F -- -w text", "-F two -- -n", "-cFflist text",
                     "-F --file list text", "-F -m1 -m2 o text", "-F -m -1 o text", "-F -m +1 o text",
                     "-F -m 99999999999999999999999 o text", "-F -Hh two text", "-F -hH two text", "-F -lL two text",
                     "-F -Ll two text", "-F -lc two text", "-F -ql two text", "-Fcn o text", "-F -xw one text",
                     "-Fi --no-ignore-case TWO text", "-Fy TWO text", "-FF two text", "--fixed two text",
                     "-F --cou o text", "-F --wor two text", "-F --m=1 o text", "-F --di=skip two text .",
                     "-F -d rec two text", "-F --colo=ALWAYS two text", "-F --color=force two text",
                     "-F --color=always --color=none two text", "-F --label -- -H two -", "-F -e two -e '' text",
                     "-F --group-separator= -A0 -e one -e five text", "-F --no-group-separator two text",
                     "-FaI two text", "-F -A ' 1' two text", "-F - text"]:
            args = shlex.split(line)
            want = self.run_command(*args, program="grep", stdin=TEXT)
            self.assertLess(want.returncode, 2, line)
            self.expect(args, want.stdout, want.returncode, stdin=TEXT)

    def test_posixly_correct_ends_options_at_the_first_operand(self):
        self.expect(["-F", "two", "-n"], "two -w\n", env={"POSIXLY_CORRECT": "1"})

    def test_own_options_may_be_abbreviated(self):
        self.expect(["--count-m", "--mem=1M", "--eng", "fin", "o", "text"], "3\n")

    def test_released_abbreviations_keep_their_meaning(self):
        releases = [path.read_text().split() for path in sorted(ROOT.glob("tests/samples/options-*.txt"))]
        self.assertTrue(releases)
        for name, released in ((name, released) for released in releases for name in released):
            others = [other for other in released if other != name]
            shortest = next((name[:size] for size in range(3, len(name))
                             if not any(other.startswith(name[:size]) for other in others)), name)
            want, got = (self.run_command(f"{word}=x", "two", "text", "--no-such-option") for word in (name, shortest))
            self.assertEqual(got.stderr, want.stderr, shortest)
            want, got = (self.run_command("two", "text", word) for word in (name, shortest))
            self.assertEqual((got.stdout, got.returncode), (want.stdout, want.returncode), shortest)

    def test_an_option_means_the_same_each_time_that_it_is_given(self):
        self.expect("--max-count=1 --max-count=3 -F -F --regexp=o --regexp=e -c -c text".split(), "3\n")
        self.expect(["-c", *["--regexp=two", "-F"] * 20_000, "text"], "1\n")

    def test_sizes(self):
        for size in ["512K", "64m", "2G", "1T", "1048576", "1.5M", "64MiB", "64MB"]:
            self.expect(["--memory", size, "two", "text"], "6:two\n")
        for size in ["", "M", "0", "-1M", "1X", "1MM", "1 M", "1e3", "nan", "inf", "99999999999T", "1iB"]:
            self.expect_error(["--memory", size, "two", "text"], "--memory", "such as 512K")

    def test_choice_of_report(self):
        for line, want in [("", "6:two\n"), ("--lines", "two -w\n"), ("-F", "two -w\n"), ("-G", "two -w\n"),
                           ("-o", "two\n"), ("-0", "two -w\n"), ("-F --ends", "6:two\n"), ("--ends -E", "6:two\n"),
                           ("-F --pattern-number", "6:1\n"), ("-F --count-patterns", "1:two\n"),
                           ("-F --excerpt 0", "6:two:two\n"), ("-w", "6:two\n"), ("--color=auto", "6:two\n")]:
            self.expect([*line.split(), "two", "text"], want)

    def test_many_operands(self):
        self.expect(["-qF", "two", *["text"] * 50_000], "", 0)


class RefusalTest(CommandTest):
    def refuse(self, cases, **how):
        for line, phrase in cases.items():
            got = self.expect_error(shlex.split(line), phrase, **how)
            self.assertEqual(got.stdout, b"", line)
            self.assertRegex(got.stderr, rb"\Admgrep: .*\n\Z", line)

    def test_unknown_options(self):
        self.refuse({"--colr a": "did you mean '--color'?", "--mismatch3s=1 a": "did you mean '--mismatches'?",
                     "-stats a": "did you mean '--stats'?", "--zzzzzz a": "'--zzzzzz'; see 'dmgrep --help'",
                     "-k a": "unknown option '-k'", "-é a": "unknown option '-é'", "--=x a": "ambiguous",
                     "--line a": "ambiguous", "--count- a": "--count-matches or --count-patterns"})

    def test_missing_and_surplus_words(self):
        self.refuse({"": "no pattern", "a -m": "--max-count", "a --memory": "--memory", "--count=1 a": "--count",
                     "--overlap": "needs a FILE", "--overlap --diff a b c": "exactly two",
                     "--overlap --all-pairs a": "at least two", "--save-dict d -e a text": "searches nothing"})

    def test_bad_values(self):
        self.refuse({"-m x a": "-m: invalid value 'x'", "-A -1 a": "-A", "-j 0 a": "-j", "--field 0 a": "--field",
                     "--field 1 --delimiter ab a": "single byte", "--field 1 --delimiter '\n' a": "ends lines",
                     "--engine x a": "auto, aho-corasick or fingerprint", "--color=x a": "auto, always or never",
                     "-d r a": "read, recurse or skip", "--shard 0/2 a": "I/N", "--shard 3/2 a": "I/N",
                     "--shard 1 a": "I/N", "--seed -1 a": "--seed", "--encoding= a": "--encoding",
                     "--overlap --min-share 101 a b": "percentage", "--overlap --min-length 0 a b": "--min-length"})
        self.refuse({"a": "DMGREP_SIMD"}, env={"DMGREP_SIMD": "mmx"})

    def test_options_that_would_have_no_effect(self):
        self.expect(["--save-dict", "d", "a"], "", 0)
        self.refuse({"-E -F a": "-F cannot be combined with -E", "--ends -v a": "-v cannot be combined with --ends",
                     "--json -3 a": "-3 cannot be combined with --json", "--lines --count-matches a": "--lines",
                     "--fasta -o a": "-o cannot be combined with --fasta", "-T a": "add --lines",
                     "--binary-files=without-match a": "add --lines", "--iupac a": "--iupac needs --fasta",
                     "--full-lines a b": "needs --diff", "--delimiter , a": "needs --field",
                     "--format bed a": "needs --fasta", "--format html a": "needs --overlap",
                     "--overlap --format paf a b": "--fasta", "--overlap -e x a b": "-e cannot",
                     "--overlap --summary --all a b": "--all cannot", "--overlap --diff --fasta a b": "--fasta cannot",
                     "-c --count-matches a": "-c", "-l --excerpt 3 a": "--excerpt", "--field 1 -w a": "--field",
                     "--dict d -e a": "--dict", "--save-dict d -c a": "-c cannot", "-U --encoding latin1 a": "-U",
                     "--json --color=always a": "--color=always", "--json -hc a": "-h cannot",
                     "--fasta --format bed -c a": "-c", "--fasta --format bed --count-patterns a": "--count-patterns"})

    def test_counts_and_names_as_json(self):
        self.write("a:b", ">r\nAAAA\n")
        for mode in ([], ["--fasta"]):
            for option, want in (("-c", '{"file":"a:b","count":1}'), ("--count-matches", '{"file":"a:b","count":3}'),
                                 ("-l", '{"file":"a:b"}'),
                                 ("--count-patterns", '{"count":3,"pattern":1,"label":"AA"}')):
                self.expect([*mode, "--json", option, "AA", "a:b"], want + "\n")


class HelpTest(CommandTest):
    def test_help_opens_with_examples_and_fits_a_terminal(self):
        got = self.run_command("--help")
        lines = got.stdout.decode().splitlines()
        self.assertEqual(got.returncode, 0)
        for use in ("dmgrep -wFf", "dmgrep --fasta", "dmgrep --diff", "Usage:"):
            self.assertIn(use, "\n".join(lines[:24]))
        self.assertLessEqual(max(map(len, lines)), 80)

    def test_version(self):
        self.assertRegex(self.run_command("-V").stdout, rb"\Admgrep \d+\.\d+\.\d+\n\Z")
