"""--overlap on text: one FILE against one or more OTHERs."""
import gzip
import json
import os
import random
import re
import shutil
import sys
import unittest

import overlap_model as model
from support import CommandTest, stat

HEADER = "file\tfile_start\tfile_end\tother\tother_start\tother_end\tlength"
UNITS = ["a", "b", "A", "ab", " ", " ", "\n", "\r\n", "\r", ", ", "é", "É", "ж", "Ж", "語", "\u212a", "k",
         "Ⱥ", "ⱥ", "—", "7"]


class OverlapTest(CommandTest):
    def pair(self, one, two):
        self.write("one", one)
        self.write("two", two)

    def overlap(self, minimum, *options):
        return ["--overlap", "--min-length", minimum, *options, "one", "two"]

    def rows(self, *args):
        got = self.run_command(*args, "--json")
        self.assertEqual(got.stderr, b"")
        return [json.loads(line) for line in got.stdout.splitlines()]


class SmallCases(OverlapTest):
    def test_words_survive_rewrapping(self):
        self.pair("one two three four\nfive six seven\n", "zero one two\nthree four five six end\n")
        self.expect(self.overlap(20, "--words"), "one:0-26:two:5-31:29:one two three four five six\n")
        self.expect(self.overlap(20, "--words", "-n"), "one:1-2:two:1-2:29:one two three four five six\n")

    def test_words_are_trimmed_to_those_that_both_have_whole(self):
        self.pair("bred in the bone", "red in the bonnet")
        self.expect(self.overlap(8, "--words"), "one:5-10:two:4-9:14:in the\n")

    def test_text_without_spaces_is_trimmed_to_characters(self):
        self.pair("一二三四五丁", "二三四五七")
        self.expect(self.overlap(9, "--words"), "one:3-14:two:0-11:14:二三四五\n")

    def test_marks_do_not_split_words(self):
        self.pair("नमस्ते दुनिया", "नमस्ता दुनिया")
        self.expect(self.overlap(20, "--words"), "one:19-36:two:19-36:20:दुनिया\n")
        self.pair("ไม่", "ไม้")
        self.expect(self.overlap(8, "--words", "--summary"), "one:81.8:two:81.8:1\n")

    def test_what_cannot_be_compared_gets_one_hint(self):
        for text, option, hint in (("один два".encode("cp1251"), "--words", b"--encoding"),
                                   (">p\nMKLVEEFPQ\n", "--fasta", b"protein")):
            self.pair(text, text)
            self.assertEqual(self.expect(self.overlap(4, option), "").stderr.count(hint), 1)

    def test_one_stray_byte_gets_no_hint(self):
        self.pair(b"word " * 99 + b"\xa9", "")
        self.assertEqual(self.expect(self.overlap(4, "--words"), "").stderr, b"")

    def test_empty_and_short_files(self):
        for one, two in (("", ""), ("", "abc"), ("abc", ""), ("abc", "abc")):
            self.pair(one, two)
            for options in ([], ["--words"], ["-U"]):
                self.expect(self.overlap(60, *options), "")
                self.expect(self.overlap(60, "--summary", *options), "one:0.0:two:0.0:0\n", 1)
        self.pair("", "...")
        self.expect(self.overlap(1, "--words"), "")

    def test_template_is_left_out(self):
        self.pair("name date class red green blue", "name date class red green blue")
        self.write("form", "name date class")
        self.expect(self.overlap(10, "--words", "--ignore", "form"), "one:16-29:two:16-29:15:red green blue\n")
        self.expect(self.overlap(10, "--words", "--ignore", "form", "--summary"), "one:100.0:two:100.0:1\n")

    def test_every_copy_counts_and_all_names_each(self):
        self.pair("abcd-abcd.", "xabcd")
        self.expect(self.overlap(4), "one:0-3:two:1-4:4:abcd\n")
        self.expect(self.overlap(4, "--all"), "one:0-3:two:1-4:4:abcd\none:5-8:two:1-4:4:abcd\n")
        self.expect(self.overlap(4, "--summary"), "one:80.0:two:80.0:1\n")

    def test_files_as_people_save_them(self):
        self.pair("ab\ncd\n", "\ufeffab\r\ncd\r\n")
        self.expect(self.overlap(4), "one:0-5:two:3-10:6:ab cd \n")
        self.expect(self.overlap(4, "-U"), "")
        self.write("two", "ab\r\ncd\r\n".encode("utf-16"))
        self.expect(self.overlap(4), "one:0-5:two:0-7:6:ab cd \n")

    def test_case_folding_follows_the_locale(self):
        self.pair("éteindre", "ÉTEINDRE")
        self.expect(self.overlap(9, "-i"), "one:0-8:two:0-8:9:ÉTEINDRE\n")
        self.expect(self.overlap(9, "-i"), "", locale="C")
        self.expect(self.overlap(9, "--words"), "one:0-8:two:0-8:11:ÉTEINDRE\n", locale="C")


class Formats(OverlapTest):
    def test_excerpt_is_sixty_characters_and_o_the_whole(self):
        text = "\x1b\t" + "é" * 70
        self.pair(text, text)
        self.expect(self.overlap(100), "one:0-141:two:0-141:142:\\x1b " + "é" * 58 + "\n")
        self.expect(self.overlap(100, "-o"), "one:0-141:two:0-141:142:\\x1b " + "é" * 70 + "\n")

    def test_tsv_and_json(self):
        self.pair("x\nab\tc", "ab\tc")
        self.expect(self.overlap(4, "--format", "tsv"), HEADER + "\none\t2\t5\ttwo\t0\t3\t4\n")
        self.expect(self.overlap(4, "--format", "tsv", "-no"),
                    HEADER + "\tfile_first_line\tfile_last_line\tother_first_line\tother_last_line\ttext\n"
                    "one\t2\t5\ttwo\t0\t3\t4\t2\t2\t1\t1\tab c\n")
        self.expect(self.overlap(4, "--json", "-o"), '{"file":"one","file_start":2,"file_end":5,"other":"two",'
                    '"other_start":0,"other_end":3,"length":4,"text":"ab\\tc"}\n')
        self.expect(self.overlap(4, "--summary", "--format", "tsv"),
                    "file\tfile_share\tother\tother_share\tchunks\none\t66.7\ttwo\t100.0\t1\n")
        self.expect(self.overlap(4, "--summary", "--json"),
                    '{"file":"one","file_share":66.7,"other":"two","other_share":100.0,"chunks":1}\n')

    def test_a_name_cannot_break_a_tsv_row(self):
        self.write("a\tb\n", "abcd")
        got = self.run_command("--overlap", "--min-length", 4, "--format", "tsv", "a\tb\n", "a\tb\n")
        self.assertEqual([row.count(b"\t") for row in got.stdout.splitlines()], [6, 6])

    def test_colour_adds_nothing_else(self):
        self.pair("abcd", "abcd")
        for options in ([], ["--summary"]):
            coloured = self.run_command(*self.overlap(4, "--color=always", *options)).stdout
            self.assertIn(b"\x1b[35m", coloured)
            self.expect(self.overlap(4, *options), re.sub(rb"\x1b\[[\d;]*[mK]", b"", coloured))


class SeveralOthers(OverlapTest):
    def setUp(self):
        super().setUp()
        for name, text in (("one", "abcdefghij"), ("d/b", "cdefg....."), ("d/a", "abcd"), ("d/c", "none")):
            self.write(name, text)
        self.args = ["--overlap", "--min-length", 4, "-r", "one", "d"]

    def test_directories_are_sorted(self):
        self.expect(self.args, "one:0-3:d/a:0-3:4:abcd\none:2-6:d/b:0-4:5:cdefg\n")
        self.expect([*self.args, "-l"], "d/a\nd/b\n")
        self.expect([*self.args, "-lZ"], "d/a\0d/b\0")
        self.expect([*self.args, "-Z", "--include", "a"], "one\0" "0-3:d/a\0" "0-3:4:abcd\n")
        self.expect([*self.args, "-q"], "", 0)

    def test_file_is_not_compared_with_itself_under_a_directory(self):
        for name in ("pile/essay", "pile/older/essay"):
            self.write(name, "abcdef")
        self.expect(["--overlap", "--min-length", 6, "-rl", "./pile/essay", "pile"], "pile/older/essay\n")

    def test_min_share(self):
        self.expect([*self.args, "--min-share", 50.1], "one:0-3:d/a:0-3:4:abcd\n")
        self.expect([*self.args, "--min-share", 50, "--summary"], "one:40.0:d/a:100.0:1\none:50.0:d/b:50.0:1\n")
        self.expect([*self.args, "--min-share", 60, "-l"], "d/a\n")
        self.expect([*self.args, "--min-share", 60, "--exclude", "a", "-q"], "", 1)

    def test_json_ends_with_the_share_of_all_together(self):
        for options in ([], ["--summary"]):
            self.assertEqual(self.rows(*self.args, *options)[-1], {"file": "one", "combined_share": 70.0, "others": 3})

    def test_trouble_with_one_does_not_stop_the_rest(self):
        self.write("cut.gz", gzip.compress(b"zzzz")[:-4])
        args = ["--overlap", "--min-length", 4, "--summary", "one", "absent", "cut.gz", "-"]
        got = self.expect(args, "one:40.0:(standard input):100.0:1\n", 2, stdin=gzip.compress(b"ghij"))
        self.assertEqual([line.split(b": ")[1] for line in got.stderr.splitlines()], [b"absent", b"cut.gz"])
        self.expect_error(["--overlap", "absent", "one"], "absent: No such file")
        self.expect_error(["--overlap", "-", "-"], "standard input")

    def test_pre_converts_each_file(self):
        self.write("upper.py", "import sys\nt = open(sys.argv[1]).read()\nprint(t.upper())\nsys.exit('none' in t)")
        got = self.expect([*self.args, "--pre", f"{sys.executable} upper.py"],
                          "one:0-3:d/a:0-3:4:ABCD\none:2-6:d/b:0-4:5:CDEFG\n", 2)
        self.assertIn(b"d/c: ", got.stderr)

    @unittest.skipUnless(shutil.which("pdftotext"), "needs pdftotext")
    def test_pre_with_pdftotext(self):
        for name, text in (("a.pdf", "So the quick brown fox"), ("b.pdf", "The quick brown dog")):
            self.write(name, "%PDF-1.1\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
                       "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
                       "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 99]/Contents 4 0 R/Resources"
                       "<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>endobj\n"
                       f"4 0 obj<<>>stream\nBT /F 9 Tf 9 9 Td ({text}) Tj ET\nendstream endobj\ntrailer<</Root 1 0 R>>")
        self.expect(["--overlap", "--words", "--min-length", 9, "--pre", "pdftotext -q {} -", "a.pdf", "b.pdf"],
                    "a.pdf:3-17:b.pdf:0-14:17:The quick brown\n")


class AgainstTheModel(OverlapTest):
    def test_forms_templates_occurrences_and_shares(self):
        rng = random.Random(1)
        for _ in range(90):
            units = rng.sample(UNITS, rng.choice([3, 8, len(UNITS)]))
            first = model.patchwork(rng, units, 120)
            texts = [first, model.patchwork(rng, units, 120, [first]), model.patchwork(rng, units, 20, [first])]
            texts = [rng.choice(["", model.MARK]) + "".join(text) for text in texts]
            mode, minimum, ignoring = rng.choice(["", "-i", "--words"]), rng.choice([1, 4, 9, 20]), rng.random() < 0.5
            for name, text in zip(("one", "two", "form"), texts):
                self.write(name, text)
            one, two, template = (model.text_form(text, mode == "-i", mode == "--words") for text in texts)
            ours, theirs = (model.cut(0, form.text, [template.text] * ignoring, minimum) for form in (one, two))
            chunks = list(model.chunks(ours, theirs, minimum))
            args = self.overlap(minimum, *mode.split(), *["--ignore", "form"] * ignoring)

            shares = [model.share(a, [text for _, text in b], minimum, sum(len(text) for _, text in a))
                      for a, b in ((ours, theirs), (theirs, ours))]
            self.expect([*args, "--summary"], f"one:{shares[0]}:two:{shares[1]}:{len(chunks)}\n", int(not chunks))
            want = [(place, start, length) for start, length, places in chunks for place in places]
            rows = self.rows(*args, "--all", "-n")
            self.assertEqual([row["length"] for row in rows], [length for _, _, length in want])
            for row, (place, start, length) in zip(rows, want):
                self.check_place(row, "file", texts[0].encode(), one, place, length, mode)
                self.check_place(row, "other", texts[1].encode(), two, start, length, mode)

    def check_place(self, row, side, original, form, start, length, mode):
        first, last = row[f"{side}_start"], row[f"{side}_end"]
        self.assertTrue(0 <= first <= last < len(original), row)
        self.assertEqual((row[f"{side}_first_line"], row[f"{side}_last_line"]),
                         (original.count(b"\n", 0, first) + 1, original.count(b"\n", 0, last) + 1))
        begin, end = form.offsets[start], form.offsets[start + length]
        if begin < end and mode == "--words":
            self.assertTrue(begin - 1 <= first and last < end, row)
        elif begin < end:
            self.assertEqual((first, last), (begin, end - 1))

    def test_a_long_other_is_streamed_with_true_places(self):
        rng = random.Random(2)
        passages = ["".join(rng.choices(UNITS, k=size)) + "q" for size in [90] * 40 + [70_000]]
        passages = ["q" + passage for passage in passages]
        other, want = "", []
        for passage in passages:
            other += "".join(rng.choices(["Ж.\r\n", "zz ", "\n"], k=rng.randint(0, 9000))) + " y "
            want.append((len(other.encode()), other.count("\n") + 1, passage))
            other += passage + " y "
        self.pair("".join(f" x {passage} x " for passage in passages), other)
        self.write("form", "zz " * 30)
        for options in (["--words"], ["--words", "--ignore", "form"]):
            rows = self.rows(*self.overlap(50, "-no", *options))
            self.assertEqual([(row["other_start"], row["other_first_line"], row["text"]) for row in rows], want)
        rows = self.rows(*self.overlap(50, "-no", "-i"))
        self.assertEqual([(row["other_start"] + 1, row["other_first_line"], row["text"][1:-1]) for row in rows], want)


class Limits(OverlapTest):
    def test_repetitive_input(self):
        """A step that is quadratic would take hours here."""
        for unit in ("a", "ab"):
            self.pair(unit * 500_000, unit * 1_000_000)
            for minimum in (1, 60, 400_000):
                self.expect(self.overlap(minimum, "--summary"), "one:100.0:two:100.0:500001\n")
            self.expect(self.overlap(60, "--summary", "--memory", "1M"), "one:100.0:two:100.0:500001\n")
        self.pair("a" * 1_000_000, "a" * 999_998)
        self.assertEqual([row["file_start"] for row in self.rows(*self.overlap(60, "--all"))], [0, 1, 2])

    def test_the_root_of_a_large_file_grows_with_its_distinct_text(self):
        noise = random.Random(3).randbytes(9_000_000)
        self.pair(b"." + noise[:90_000] * 100, noise[:100])
        got = self.expect(self.overlap(11, "-U", "--summary", "--stats"), "one:0.1:two:100.0:1\n")
        self.assertLess(stat(got, "index-bytes"), 16 << 20)
        self.pair(b"." + noise + noise[:900_000], noise[:500_000] + noise[-500_000:])
        self.expect(self.overlap(11, "-U", "--summary"), "one:15.2:two:100.0:2\n")

    def test_a_template_past_the_limit_is_refused_unread(self):
        self.pair("some text to begin with", "")
        os.truncate(self.folder / "one", (3 << 30) + 1)
        self.expect_error(["--overlap", "--ignore", "one", "two", "two"], "one: too large to index; the limit is 3 GiB")


if __name__ == "__main__":
    unittest.main()
