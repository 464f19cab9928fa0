"""The default report: a row for every occurrence."""
import base64
import gzip
import json
import random
import re
import select
import subprocess

from support import DMGREP, ENGINES, SANITIZED, CommandTest, measures_memory

USHERS = ["-e", "he", "-e", "she", "-e", "hers"]


def rows(*lines):
    return "".join(line + "\n" for line in lines)


class Rows(CommandTest):
    def test_nested_and_overlapping_occurrences(self):
        for engine in ENGINES:
            self.expect(["--engine", engine, *USHERS], rows("3:she", "3:he", "5:hers"), stdin="ushers")
            self.expect(["--engine", engine, "-e", "cat", "-e", "catalog", "-e", "log"],
                        rows("2:cat", "6:catalog", "6:log"), stdin="catalog")

    def test_prefixes(self):
        self.write("a", "x\nbanana")
        self.write("b", "ana")
        self.expect(["-nbH", "ana", "a"], rows("a:2:3:5:ana", "a:2:5:7:ana"))
        self.expect(["ana", "a", "b"], rows("a:5:ana", "a:7:ana", "b:2:ana"))
        self.expect(["-h", "ana", "a", "b"], rows("5:ana", "7:ana", "2:ana"))
        self.expect(["-HZ", "--label=piped", "ana"], "piped\x002:ana\n", stdin="ana")
        self.expect(["-zn", "ana"], rows("1:4:ana", "2:8:ana"), stdin="x\nana\0ana")

    def test_labels(self):
        self.write("list", "fig\n\nfig\nPlum\n")
        self.write("named", "one\tfig\ntwo\tfig\none\tfig\n")
        self.expect(["-if", "list"], rows("2:fig", "7:Plum"), stdin="FIG plum")
        self.expect(["--pattern-number", "-f", "list"], rows("2:1", "7:4"), stdin="fig Plum")
        self.expect(["--named", "-f", "named"], rows("2:one", "2:two"), stdin="fig")

    def test_label_longer_than_a_block(self):
        pattern = random.Random(1).randbytes(150_000).hex()
        self.write("list", pattern)
        for engine in ENGINES:
            self.expect(["--engine", engine, "-f", "list"], f"300000:{pattern}\n", stdin="x" + pattern)

    def test_no_input_is_binary(self):
        self.expect(["pin"], rows("4:pin"), stdin=b"\0\xffpin")
        self.expect(["-c", "pin"], "1\n", stdin=b"pin\0pin")

    def test_max_count_is_of_rows_in_each_file(self):
        self.write("a", "ushers")
        self.expect(["-m2", *USHERS, "a", "a"], rows("a:3:she", "a:3:he") * 2)
        self.expect(["-m2", "--count-matches", *USHERS, "a"], "2\n")
        self.expect(["-m0", *USHERS, "a"], "")

    def test_color(self):
        self.expect(["--color=always", "-H", "--label=f", "--excerpt=1", "b"],
                    "\33[35mf\33[m\33[36m:\33[m\33[32m1\33[m\33[36m:\33[m\33[4mb\33[m\33[36m:\33[ma\33[4mb\33[mc\n",
                    stdin="abc", env={"GREP_COLORS": "ms=4:ne"})

    def test_empty_pattern_is_refused(self):
        self.expect_error(["-e", ""], "empty pattern", "--lines", stdin="a\n")

    def test_expressions_do_not_overlap_themselves(self):
        self.expect(["--ends", "-bE", "-e", "aa", "-e", "a+b", "-e", "x*"],
                    rows("0:1:aa", "2:3:aa", "0:4:a+b"), stdin="aaaab\n")

    def test_hint_on_sequence_files(self):
        self.write("a.fa", ">one\nACGT\n")
        self.assertEqual(self.expect(["-h", "CG", "a.fa", "a.fa"], "7:CG\n" * 2).stderr.count(b"--fasta"), 1)
        self.assertIn(b"FASTQ", self.expect(["TTT"], "", stdin="@r\r\nACGT\r\n+\r\nIIII\r\n").stderr)
        self.assertEqual(self.expect(["TTT"], "", stdin="> quoted\nthen plain words\n").stderr, b"")
        self.assertEqual(self.expect(["-F", "TTT", "a.fa"], "").stderr, b"")


class Counts(CommandTest):
    def test_lines_and_matches(self):
        self.write("a", "aaaa\nb\naa")
        self.write("b", "b")
        self.expect(["-c", "aa", "a", "b"], rows("a:2", "b:0"))
        self.expect(["--count-matches", "aa", "a", "b"], rows("a:4", "b:0"))
        self.expect(["-l", "aa", "a", "b"], "a\n")
        self.expect(["-L", "aa", "a", "b"], "b\n")
        self.expect(["-q", "aa", "absent", "a"], "", 0)
        self.expect(["-q", "aa", "b"], "", 1)

    def test_patterns_in_list_order_over_all_files(self):
        self.write("list", "aa\n\nzz\naa\nb\n")
        self.write("a", "aaa b")
        self.expect(["--count-patterns", "-f", "list", "a", "a"], rows("4:aa", "0:zz", "2:b"))
        self.expect(["--count-patterns", "--pattern-number", "-f", "list", "a"], rows("2:1", "0:3", "1:5"))
        self.expect(["--count-patterns", "zz", "a"], "0:zz\n", 1)

    def test_more_patterns_than_the_budget_has_counters_for(self):
        keys = [f"k{number:05}" for number in range(40_000)]
        self.write("list", rows(*keys))
        self.expect(["--memory=1M", "--count-patterns", "-f", "list"],
                    rows(*(f"{(n % 3 == 0) + (n % 5 == 0)}:{key}" for n, key in enumerate(keys))),
                    stdin=rows(*keys[::3], *keys[::5]))


class Excerpts(CommandTest):
    def excerpt(self, margin, text, want):
        self.write("text", text)
        for got in self.run_command("--excerpt", margin, "PIN", "text"), \
                self.run_command("--excerpt", margin, "PIN", stdin=text):
            self.assertEqual(got.stdout.decode().split(":", 2)[2], want + "\n")

    def test_margins(self):
        self.excerpt(3, "aaaaaaaaPINbbbbbbbb", "aaaPINbbb")
        self.excerpt(0, "aPINb", "PIN")
        self.excerpt(2 ** 32 - 1, "aPINb", "aPINb")
        self.excerpt(300_000, "c" + "a" * 300_000 + "PIN" + "b" * 400_000, "a" * 300_000 + "PIN" + "b" * 300_000)

    def test_nothing_can_drive_a_terminal(self):
        self.excerpt(9, "a\tb\r\nPIN\n\33[m\r\x7f", r"a b PIN \x1b[m\x0d\x7f")
        self.excerpt(9, b"\xc2\x9bPIN\x9b\xff\0", r"\xc2\x9bPIN\x9b\xff\x00")

    def test_characters_are_not_cut(self):
        self.excerpt(3, "ééPINéé", "éPINé")
        self.excerpt(1, b"\xe9\xe9PIN\xe9x", r"\xe9PIN\xe9")
        self.excerpt(9, "\ufeffaPIN", "aPIN")

    def test_rows_that_wait_keep_their_order_and_lines(self):
        text = "ab\n" * 3000
        want = rows(*(f"{n + 1}:{3 * n}:a:" + text[max(3 * n - 2000, 0):3 * n + 2001].replace("\n", " ")
                      for n in range(3000)))
        self.expect(["-n", "--excerpt=2000", "a"], want, stdin=text)

    def test_limit_still_waits_for_the_excerpt(self):
        self.expect(["-m1", "--excerpt=200000", "a"], "0:a:a" + "b" * 200_000 + "\n", stdin="a" + "b" * 300_000 + "a")


class Json(CommandTest):
    def objects(self, *args, stdin=b""):
        return [json.loads(line) for line in self.run_command("--json", *args, stdin=stdin).stdout.splitlines()]

    def test_layout(self):
        self.write("a", "ushers")
        self.expect(["--format=json", "-e", "x", "-e", "she", "a"],
                    '{"file":"a","start":1,"end":3,"pattern":2,"label":"she"}\n')
        self.assertEqual(self.objects("-hn", "--excerpt=2", "b", stdin="a\nbc"),
                         [{"line": 2, "start": 2, "end": 2, "pattern": 1, "label": "b", "excerpt": "a\nbc"}])

    def test_text_survives(self):
        label = 'q"\\\t\x01\x7f\x9bé😀'
        got = self.run_command("--json", label, stdin=label).stdout
        self.assertEqual(json.loads(got)["label"], label)
        self.assertIsNone(re.search("[\0-\x1f\x7f-\x9f]", got.decode().rstrip("\n")))

    def test_other_bytes_are_base64(self):
        for label in b"\xff", b"a\xff", b"ab\xc3", b"\xed\xa0\x80x", "é".encode() * 40_000 + b"\xff":
            self.write("list", label)
            [row] = self.objects("-if", "list", b"--label=\xfe", stdin=label)
            self.assertEqual(row["label"], {"base64": base64.b64encode(label).decode()})
            self.assertEqual(row["file"], {"base64": "/g=="})

    def test_long_label_read_in_pieces(self):
        label = "x" + "é€" * 200_000
        self.write("list", label)
        self.assertEqual(self.objects("--memory=1M", "-f", "list", stdin=label)[0]["label"], label)


class Streams(CommandTest):
    def test_hits_on_a_slow_pipe_appear_at_once(self):
        for args, sent, want in [(["pin"], b"a pin", b"4:pin\n"), (["-F", "pin"], b"a pin\n", b"a pin\n"),
                                 (["-E", "p.n"], b"a pin\n", b"a pin\n"),
                                 (["--excerpt=1", "pin"], b"pins", b"2:pin:pins\n")]:
            with subprocess.Popen([DMGREP, *args], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
                child.stdin.write(sent)
                self.assertTrue(select.select([child.stdout], [], [], 60)[0], args)
                self.assertEqual(child.stdout.read(100), want)

    @measures_memory
    def test_offsets_past_4_gib_in_constant_memory(self):
        with open(self.folder / "sparse", "wb") as sparse:
            sparse.seek(2 ** 32 + 5)
            sparse.write(b"PIN")
        got = self.expect(["--memory=1M", "--stats", "-a", "-b", "PIN", "sparse"], f"{2 ** 32 + 5}:{2 ** 32 + 7}:PIN\n")
        self.assertLess(int(re.search(rb"peak-rss-bytes: (\d+)", got.stderr)[1]), 17 << 20)

    def test_bounded_expressions_need_no_whole_line(self):
        text = random.Random(2).randbytes(2_000_000).translate(b"ACGT" * 64)
        patterns = [b"AC[GT]{3,5}AAAA", b"GGGGGG(G|GG)", b"^.{9}", b".{9}$", rb"\b..", rb"..\b"]
        hits = sorted((match.end() - 1, match.start(), number) for number, pattern in enumerate(patterns, 1)
                      for match in re.finditer(pattern, text))
        self.expect(["--memory=1M", "--pattern-number", "-bP", "-e", b"\n".join(patterns)],
                    rows(*(f"{start}:{end}:{number}" for end, start, number in hits)), stdin=text)

    def test_hits_before_damage_are_reported(self):
        packed = gzip.compress(b"pin" + random.Random(3).randbytes(10_000 if SANITIZED else 300_000).hex().encode())
        self.expect(["pin"], "2:pin\n", 2, stdin=packed[:-9])
        self.expect(["--count-matches", "pin"], "1\n", 2, stdin=packed[:-9])
        self.expect(["--excerpt=1", "--pattern-number", "pin"], "2:1:pin\n", 2, stdin=gzip.compress(b"pin")[:-4])

    def test_stats(self):
        got = self.expect(["--stats", *USHERS], rows("3:she", "3:he", "5:hers"), stdin="ushers")
        stats = dict(line.split(": ") for line in got.stderr.decode().splitlines())
        self.assertEqual([stats[key] for key in ("patterns", "passes", "threads", "bytes-scanned")],
                         ["3", "1", "1", "6"])
        self.assertLessEqual({"engine", "matcher-bytes", "simd", "build-seconds", "scan-seconds", "peak-rss-bytes"},
                             set(stats))
