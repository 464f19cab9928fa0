"""The line report, where GNU grep is no guide: tidying, binary files, long lines and failures."""
import gzip
import random
import re
import signal
import subprocess
import time

from support import DMGREP, ENGINES, SANITIZED, CommandTest

MEGA = 100_000 if SANITIZED else 1_000_000


class Selection(CommandTest):
    def test_only_matching_is_leftmost_longest(self):
        for engine in ENGINES:
            self.expect(["--engine", engine, "-oF", "-e", "net", "-e", "network"], "network\n", stdin="network")
            self.expect(["--engine", engine, "-oF", "-e", "bc", "-e", "d", "-e", "abcde", "-e", "ef", "-e", "f"],
                        "abcde\nf\n", stdin="abcdef")

    def test_only_matching_picks_among_nested_patterns(self):
        for seed in range(12):
            rng = random.Random(seed)
            unit = rng.choice(["a", "a", "ab", "aab"])
            patterns = {(unit * 200)[rng.randrange(3):rng.randint(3, rng.choice([9, 60, 200]))]
                        + rng.choice(["", "", "", "c"]) for _ in range(150)}
            text = "".join(unit * rng.choice([1, 7, 90, 700]) + rng.choice(["c", "a", "b", "\n"]) for _ in range(150))
            longest_first = "|".join(sorted(patterns, key=len, reverse=True))
            want = "".join(f"{match.start()}:{match[0]}\n" for match in re.finditer(longest_first, text))
            for engine in ENGINES:
                with self.subTest(seed=seed, engine=engine):
                    self.expect(["--engine", engine, "-obiF" if seed % 2 else "-obF", "\n".join(patterns)], want,
                                stdin=text)

    def test_nested_patterns_that_split_a_letter_which_grows_when_folded(self):
        folded, text = "ⱥ".encode() * 6, "Ⱥ".encode() * 8
        cuts = [(2, 10), (1, 3), (1, 8), (1, 13), (1, 18), (0, 3), (0, 6), (0, 10), (0, 15)]
        self.write("list", b"\n".join(folded[start:end] for start, end in cuts))
        want = b"".join(b"%d:%s\n" % (start, text[start:end]) for start, end in [(0, 10), (10, 15), (15, 16)])
        for engine in ENGINES:
            self.expect(["--engine", engine, "-aiobFf", "list"], want, stdin=text + b"\n")

    def test_a_pattern_that_crosses_lines_hides_no_match(self):
        self.write("list", "".join("a" * length + "\n" for length in range(1, 9)) + "a\0a\n")
        for engine in ENGINES:
            self.expect(["--engine", engine, "-ozFf", "list"], "a\0aaaaaaaa\0" * 9, stdin="a\0aaaaaaaa\0" * 9)

    def test_a_pattern_that_crosses_lines_selects_the_last_whatever_the_first_holds(self):
        # The near misses make Aho-Corasick go over to its automaton.
        self.write("list", "a\0b\nx\n" + "".join(f"q{'y' * length}\n" for length in range(1, 200)))
        self.write("text", ("y" * 500 + "xa\0b\0c\0") * 1000)
        for engine in ENGINES:
            self.expect(["--engine", engine, "-czFf", "list", "text"], "2000\n")
            self.expect(["--engine", engine, "-vzFf", "list", "text"], "c\0" * 1000)

    def test_longer_match_that_is_no_word_does_not_hide_a_shorter(self):
        self.expect(["-woF", "-e", "red", "-e", "red fox"], "red\n", stdin="red foxes")

    def test_boundary_is_tested_straight_after_a_match(self):
        self.expect(["-woF", "-e", "a", "-e", "-b"], "a\n", stdin="a-b", locale="C")

    def test_inverted_whole_lines(self):
        self.expect(["-vxF", "-e", "k1", "-e", "k3"], "k2\nk10\n", stdin="k1\nk2\nk10\n")

    def test_list_with_crlf(self):
        self.write("list", "fig\r\n")
        self.expect(["-Ff", "list"], "a fig here\n", stdin="a fig here\n")

    def test_gzip_members_join(self):
        self.write("packed", b"".join(map(gzip.compress, [b"pi", b"", b"n"])))
        self.expect(["-F", "pin", "packed"], "pin\n")

    def test_blank_lines_of_a_list(self):
        self.write("list", "a\n\n")
        self.expect(["-nFf", "list"], "1:a\n", stdin="a\n\nb\n")
        self.expect(["-nxFf", "list"], "1:a\n2:\n", stdin="a\n\nb\n")
        self.expect(["-nUFf", "list"], "1:a\n2:\n3:b\n", stdin="a\n\nb\n")

    def test_empty_pattern_follows_the_rules(self):
        self.expect(["-cxF", ""], "2\n", stdin="\ufeff\r\na\r\n\r\n")
        self.expect(["-cxUF", ""], "0\n", 1, stdin="\ufeff\r\na\r\n\r\n")
        self.expect(["-nF", "--field=2", "--delimiter=,", ""], "1:a,,b\n3:a,\r\n", stdin="a,,b\n,a\na,\r\na\n")


class BinaryFiles(CommandTest):
    def test_nul_near_the_start_makes_all_of_it_binary(self):
        got = self.expect(["-F", "pin"], "", 0, stdin=b"pin\n" + b"x\n" * 40_000 + b"\0")
        self.assertEqual(got.stderr, b"dmgrep: (standard input): binary file matches\n")

    def test_later_nul_withholds_its_line_and_the_rest(self):
        text = b"pin 1\n" + b"x\n" * 70_000 + b"pin 2\npin\0 3\npin 4\n"
        self.write("plain", text)
        self.write("packed", b"".join(gzip.compress(text[at:at + 999]) for at in range(0, len(text), 999)))
        for file in "plain", "packed", "-":
            self.assertIn(b"binary file matches", self.expect(["-F", "pin", file], "pin 1\npin 2\n", stdin=text).stderr)
            self.assertEqual(self.expect(["-F", "pin 2", file], "pin 2\n", stdin=text).stderr, b"")
            self.expect(["-cF", "pin", file], "4\n", stdin=text)
            self.expect(["-cIF", "pin", file], "0\n", 1, stdin=text)

    def test_lines_that_are_not_utf8_are_left_out_of_context(self):
        got = self.expect(["-nF", "-C1", "pin"], "2:pin\n3-b\n", stdin=b"\xff\npin\nb\n")
        self.assertIn(b"binary file matches", got.stderr)

    def test_separate_writes_to_a_pipe_change_nothing(self):
        with subprocess.Popen([DMGREP, "-F", "pin"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, bufsize=0) as child:
            child.stdin.write(b"pin\n")
            time.sleep(0.02)
            output, errors = child.communicate(b"\0")
        self.assertEqual((output, errors), (b"", b"dmgrep: (standard input): binary file matches\n"))


class LongLines(CommandTest):
    def expect_in_1m(self, args, want, text):
        self.write("text", text)
        for source in "text", "-":
            got = self.run_command("--memory=1M", "--stats", *args, source, stdin=text)
            self.assertTrue(got.stdout == want, (args, source, got.stdout[:50], got.stderr))
            if not SANITIZED:
                self.assertLess(int(re.search(rb"peak-rss-bytes: (\d+)", got.stderr)[1]), 17 << 20)

    def test_line_longer_than_the_budget(self):
        line = b"x" * 30 * MEGA + b"PIN\n"
        self.expect_in_1m(["-F", "PIN"], line, b"no\n" + line + b"no\n")
        self.expect_in_1m(["-E", "P[AI]N"], line, b"no\n" + line + b"no\n")

    def test_context_longer_than_the_budget(self):
        line = b"x" * 99 + b"\n"
        self.expect_in_1m(["-F", f"-B{MEGA // 5}", "PIN"], line * (MEGA // 5) + b"PIN\n", line * (MEGA // 3) + b"PIN\n")

    def test_more_matches_in_a_line_than_fit(self):
        self.expect_in_1m(["-oF", "-e", "a", "-e", "ab"], b"ab\na\n" * MEGA, b"aba" * MEGA)
        self.expect_in_1m(["-oE", "-e", "a", "-e", "a[b]"], b"ab\na\n" * (MEGA // 10), b"aba" * (MEGA // 10))

    def test_counting_needs_no_temporary_file(self):
        self.expect(["--memory=1M", "-cF", "PIN"], "1\n", stdin=b"x" * 5 * MEGA + b"PIN", env={"TMPDIR": "/absent"})

    def test_unbounded_expression_names_a_size_that_does(self):
        self.write("long", b"x" * 5_000_000 + b"PIN\n")
        self.write("short", "PIN\n")
        got = self.expect(["--memory=1M", "-cE", "P.*N", "long", "short"], "short:1\n", 2)
        size = re.search(r"^dmgrep: long: .* --memory (\w+)", got.stderr.decode())[1]
        self.expect(["--memory", size, "-cE", "P.*N", "long"], "1\n")


class Failures(CommandTest):
    def shell(self, script):
        return self.run_command("-c", script, DMGREP, program="bash")

    def test_unreadable_input_does_not_stop_the_others(self):
        self.write("a", "pin\n")
        got = self.shell('"$0" -F pin a absent a 2>&1')
        self.assertEqual(got.stdout, b"a:pin\ndmgrep: absent: No such file or directory\na:pin\n")
        self.assertEqual(got.returncode, 2)

    def test_input_that_is_the_output(self):
        for report in "-F", "--ends":
            self.write("a", "pin\n")
            got = self.shell(f'"$0" {report} pin a >>a')
            self.assertEqual((got.stderr, got.returncode), (b"dmgrep: a: input file is also the output\n", 2))
        self.assertEqual(self.shell('"$0" -cF pin a >>a; cat a').stdout, b"pin\n1\n")

    def test_full_disk(self):
        got = self.shell('echo pin | "$0" -F pin >/dev/full')
        self.assertEqual((got.stderr, got.returncode), (b"dmgrep: write error: No space left on device\n", 2))

    def test_closed_pipe_ends_the_run_quietly(self):
        got = self.shell('yes | "$0" -F y | head -n1; echo "${PIPESTATUS[1]}"')
        self.assertEqual((got.stdout, got.stderr), (b"y\n%d\n" % (128 + signal.SIGPIPE), b""))

    def test_endless_input_is_left_once_the_answer_is_known(self):
        for args, want in ("-qF", b""), ("-lF", b"(standard input)\n"), ("-m1 -F", b"y\n"), ("-m1", b"0:y\n"):
            self.assertEqual(self.shell(f'yes | "$0" {args} y').stdout, want)
