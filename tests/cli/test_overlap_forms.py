"""What --words and --ignore-lines make of a text."""
import json
import random
import re
import unicodedata

import overlap_model as model
from support import CommandTest

HAN = "[\u3040-\u30ff\u4e00-\u9fff]"
UNITS = ["a", "E", "e", "\u0301", "\u0323", "é", "É", "ệ", "ﬁ", "fi", "Ａ", "²", "½", "\u00ad", "\u200b", "\u200d",
         "\ufe0f", " ", "\n", "\r\n", "\u3000,", ",", "。", "語", "か", "か\u3099", "が", "ｶ", "ｶﾞ", "한", "ᄒ", "ᅡ", "ᆫ",
         "\ufdfa", "=", "\u0338", "\u212b"]


def words_of(text):
    text = unicodedata.normalize("NFKD", re.sub("[\u00ad\u200b\u200d\ufe0f]", "", text))
    text = re.sub(f"(?<={HAN})[ \r]*\n[ \r\n]*(?={HAN})", "", unicodedata.normalize("NFC", text.lower()))
    words = "".join(each if unicodedata.category(each)[0] in "LNM" else " " for each in text).split()
    return f" {' '.join(words)} "


class FormTest(CommandTest):
    def rows(self, one, two, *options):
        self.write("one", one)
        self.write("two", two)
        got = self.run_command("--overlap", "--json", *options, "one", "two")
        self.assertEqual(got.stderr, b"")
        return [json.loads(line) for line in got.stdout.splitlines()]

    def share(self, one, two, *options):
        row, = self.rows(one, two, "--summary", "--min-length", 5, *options)
        return row["file_share"], row["other_share"], row["chunks"]


class Words(FormTest):
    def test_ways_to_write_the_same_words(self):
        for one, two in (("the ﬁnal oﬃce", "the final office"), ("un cafe\u0301 noir", "UN CAFÉ NOIR"),
                         ("con\u00adtract\u200bual", "contractual"), ("ＡＢＣ １２", "abc 12"), ("don´t go", "don't go"),
                         ("潮は六時に\r\n  変わる", "潮は六時\nに変わる"), ("潮は\n六時。\nに", "潮は六時、に")):
            self.assertEqual(self.share(one, two, "--words"), (100, 100, 1), one)

    def test_what_stays_different(self):
        for one, two in (("un cafe", "un café"), ("潮は 六時", "潮は六時"), ("潮は\nsix", "潮はsix"), ("한글\n한글", "한글한글")):
            self.assertNotEqual(self.share(one, two, "--words"), (100, 100, 1), one)

    def test_places_leave_out_a_dropped_line_break(self):
        row, = self.rows("甲\n 潮は\n 六時\n 乙", "丙潮は六時的", "--words", "--min-length", 9)
        self.assertEqual((row["file_start"], row["file_end"], row["other_start"], row["other_end"]), (5, 18, 3, 14))

    def test_random_texts_fold_as_python_has_it(self):
        rng = random.Random(1)
        for size in [30] * 40 + [60_000]:
            text = "".join(rng.choices(UNITS, k=size)) + "end"
            form = words_of(text)
            row, = self.rows(form, text, "--words", "--min-length", len(form.encode()))
            self.assertEqual((row["length"], row["other_end"]), (len(form.encode()), len(text.encode()) - 1), text[:99])

    def test_a_cluster_is_the_same_wherever_a_read_ends(self):
        for cluster in "e\u0323\u0302", "e" + "\u0301" * 70, "ｶﾞ":
            for before in range(0, len(cluster.encode()) + 1, 1 + len(cluster) // 9):
                text = " " * (48 * 1024 - before) + cluster + " end"
                self.assertEqual(self.share(cluster + " end", text, "--words"), (100, 100, 1), (cluster, before))


class IgnoredLines(FormTest):
    def test_a_chunk_goes_past_a_footer_but_does_not_end_in_one(self):
        self.write("one", "Page 1\nthe tide\nPage 2\nturns\nPage 3\nx")
        self.write("two", "the tide\nturns\ny")
        options = ["--overlap", "--min-length", 9, "--ignore-lines", "^Page [0-9]$"]
        self.expect([*options, "one", "two"], "one:7-28:two:0-14:15:the tide turns \n")
        self.expect([*options, "-n", "one", "two"], "one:2-4:two:1-2:15:the tide turns \n")

    def test_random_texts_give_the_rows_of_their_kept_lines(self):
        rng = random.Random(2)
        units = ["a", "b", "É", " ", "語", "\n", "\n", "\r\n", "#", "%\n"]
        for turn in range(45):
            one = model.patchwork(rng, units, 150)
            texts = ["".join(one).encode(), "".join(model.patchwork(rng, units, 150, [one])).encode()]
            lines = [list(re.finditer(b"[^\n]*\n|[^\n]+", text)) for text in texts]
            places = [[at for line in each if not re.search(rb"#|^%\r?$", line[0]) for at in range(*line.span())]
                      for each in lines]
            options = ["--min-length", 5, *[[], ["-i"], ["--words"]][turn % 3]]
            want = self.rows(*(bytes(text[at] for at in kept) for text, kept in zip(texts, places)), *options)
            for row in want:
                for key in "file_start", "file_end", "other_start", "other_end":
                    row[key] = places[key.startswith("other")][row[key]]
            got = self.rows(*texts, *options, "--ignore-lines", "#", "--ignore-lines", "^%$")
            if "--words" in options:  # a chunk that is only a gap and part of a letter has no exact place
                got, want = ([row for row in rows if row["length"] > 8] for rows in (got, want))
            self.assertEqual(got, want, texts)

    def test_summaries_collections_and_templates(self):
        self.write("one", "\ufeff# a\nName:\nthe tide turns\n" + "# long" * 30_000)
        self.write("two", "Name:\n" + "# b\n" * 30_000 + "the tide turns\n")
        self.write("form", "# c\nName:\n")
        for report in "--summary", "--all-pairs":
            self.expect(["--overlap", report, "--min-length", 6, "--ignore-lines", "^#", "--ignore", "form",
                         "one", "two"], "one:100.0:two:100.0:1\n")

    def test_bad_expressions_and_long_lines(self):
        self.write("one", "the tide")
        self.write("two", "a" * 9_000_000)
        self.expect_error(["--overlap", "--ignore-lines", "(", "one", "two"], "--ignore-lines '('")
        got = self.expect_error(["--overlap", "--ignore-lines", "a", "--memory", "4M", "one", "two"], "two: ")
        self.expect(["--overlap", "--ignore-lines", "a", "--memory", re.findall(rb"--memory (\w+)", got.stderr)[0],
                     "one", "two"], "")
