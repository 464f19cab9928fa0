"""--overlap --format html, in a browser."""
import os
import random
import shutil
import unittest

from browser import CHROMEDRIVER, CHROMIUM, ENTER, ESCAPE, TAB, Browser
from support import ROOT, SANITIZED, CommandTest

DRAFT, FINAL = (ROOT / "tests" / "samples" / f"harbour-{name}.txt" for name in ("draft", "final"))
IS_IN_VIEW = """["file-pane", "other-pane"].map((id) => {
    const top = all(`#${id} .selected`)[0].getBoundingClientRect().top;
    const pane = all(`#${id}`)[0].getBoundingClientRect();
    return top >= pane.top - 4 && top < pane.bottom; })"""
# A click on the map may land anywhere within a chunk, whose start is then out of sight.
IS_PARTLY_IN_VIEW = """["file-pane", "other-pane"].map((id) => {
    const pane = all(`#${id}`)[0].getBoundingClientRect();
    return [...all(`#${id} .selected`)].map((mark) => mark.getBoundingClientRect().top)
        .some((top) => top >= pane.top && top < pane.bottom); })"""
# The words of a column, less those that a selector picks.
WORDS = """all("{column} .row:not(.signpost)").map((row) => [...row.childNodes]
    .filter((node) => !node.matches?.("{without}")).map((node) => node.textContent).join(""))
    .join(" ").split(" ").filter(Boolean)"""
# The numbers of the lines in view, in the old and the new column, by their height.
LINES_IN_VIEW = """[".old-column", ".new-column"].map((column) => Object.fromEntries(all(`${column} [data-line]`)
    .filter((row) => row.checkVisibility({contentVisibilityAuto: true}))
    .map((row) => [Math.round(row.getBoundingClientRect().top), Number(row.dataset.line)])
    .filter(([top]) => top > 80 && top < innerHeight - 50)))"""


def prose(rng, lines):
    return ["".join(f"w{rng.randrange(10**6)} " for _ in range(rng.randint(8, 30))) + "\n" for _ in range(lines)]


@unittest.skipUnless(CHROMIUM and CHROMEDRIVER, "needs Chromium and ChromeDriver")
class PageTest(CommandTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.console(), [])

    def show(self, *args, status=0, **how):
        got = self.run_command("--overlap", "--format", "html", *args, **how)
        self.assertEqual((got.returncode, got.stderr), (status, b""))
        self.browser.open(self.write("page.html", got.stdout))

    def status(self):
        return self.browser.texts("#status")[0]

    def write_collection(self):
        rng = random.Random(2)
        lines = prose(rng, 100)
        self.write("set/a", "".join(lines))
        self.write("set/b", "".join(lines[:20] + prose(rng, 20)))
        self.write("set/c", "".join(lines[50:] + prose(rng, 5)))
        self.write("set/d", "".join(prose(rng, 20)))

    def test_both_texts_are_whole_with_their_chunks_and_shares(self):
        self.show(DRAFT, FINAL)
        self.assertEqual(self.browser.texts("#file-pane .row"), DRAFT.read_text().splitlines())
        self.assertEqual(self.browser.texts("#other-pane .row"), FINAL.read_text().splitlines())
        _, file_share, _, other_share, chunks = self.run_command(
            "--overlap", "--summary", DRAFT, FINAL).stdout.decode().split(":")
        self.assertEqual(self.browser.texts("h2 .share"), [f"{file_share}%", f"{other_share}%"])
        self.assertEqual(self.browser.texts("#heading"), [f"{int(chunks)} shared chunks"])
        self.browser.press("n")
        self.assertEqual(*("".join(self.browser.texts(f"#{side}-pane .selected")) for side in ("file", "other")))
        self.assertEqual(self.browser.value("performance.getEntriesByType('resource').length"), 0)

    def test_a_click_or_a_key_brings_twins_into_view_in_long_texts(self):
        lines = prose(random.Random(1), 700 if SANITIZED else 7000)
        self.write("one", "".join(lines))
        self.write("two", "".join("".join(lines[start:start + 10]) for start in range(len(lines) - 10, -1, -10)))
        self.show("one", "two")
        self.browser.click("#other-pane .row:nth-child(3) mark")
        self.assertRegex(self.status(), "^1 of ")
        self.assertEqual(self.browser.value(IS_IN_VIEW), [True, True])
        self.browser.press("pp")
        self.assertRegex(self.status(), f"^{len(lines) // 10 - 1} of {len(lines) // 10}:")
        self.assertEqual(self.browser.value(IS_IN_VIEW), [True, True])
        self.browser.click("#map")
        self.assertEqual(self.browser.value(IS_PARTLY_IN_VIEW), [True, True])

    def test_markup_in_names_and_texts_stays_text(self):
        markup = "</script><!-- <script>document.title = 1</script> <img src=x> &amp; \u2028 é 😀 " * 2
        name = "<img src=y>\"'&.txt"
        self.write(name, markup)
        self.write(os.fsdecode(b"odd\xff"), b"\xff\x00" + markup.encode())
        self.show(name, b"odd\xff")
        self.assertEqual(self.browser.texts("bdi"), [name, "odd\ufffd"])
        self.assertEqual(self.browser.texts(".row"), [markup, "\ufffd\u2400" + markup])
        self.assertEqual(self.browser.texts("img"), [])

    def test_light_and_dark(self):
        self.show(DRAFT, FINAL)
        for scheme, color in [("dark", "rgb(20, 23, 28)"), ("light", "rgb(255, 255, 255)")]:
            self.browser.set_color_scheme(scheme)
            self.assertEqual(self.browser.value("getComputedStyle(document.body).backgroundColor"), color)

    def test_a_file_alone_shows_its_repeats(self):
        lines = prose(random.Random(3), 30)
        self.write("echoes", "".join(lines + lines[5:10]))
        self.show("echoes")
        self.assertEqual(self.browser.texts("#heading"), ["1 repeat"])
        self.browser.press("n")
        for side in ("file", "other"):
            self.assertIn(lines[7].strip(), "".join(self.browser.texts(f"#{side}-pane .selected")))

    def test_files_with_nothing_in_common(self):
        self.write("empty", "")
        self.show("empty", FINAL, status=1)
        self.browser.press("n")
        self.browser.click("#map")
        self.assertEqual(self.browser.texts("#heading"), ["0 shared chunks"])

    def show_long_diff(self, *flags):
        """Ten lines are added after line 100, and a word at line 300 and at the end."""
        rng = random.Random(4)
        lines, added = prose(rng, 600), "".join(prose(rng, 10)).replace("w", "x")
        self.write("old", "".join(lines))
        self.write("new", "".join([*lines[:100], added, *lines[100:299], "middle ", *lines[299:], "last\n"]))
        self.show("--diff", *flags, "old", "new", status=1)
        return lines

    def new_lines_in_view(self):
        return set(self.browser.value(LINES_IN_VIEW)[1].values())

    def test_a_diff_shows_its_edits_and_leads_from_a_move_to_its_source(self):
        self.show("--diff", DRAFT, FINAL, status=1)
        self.assertIn("cooper", self.browser.texts(".old-column del"))
        self.assertIn("sailmaker", self.browser.texts(".new-column ins"))
        self.assertEqual(self.browser.texts(".signpost"), ["moved from lines 16\u201318", "moved to lines 3\u20135"])
        self.browser.click(".new-column mark")
        self.assertRegex(self.status(), "moved, lines 16.18 and lines 3.5")
        self.assertIn(3, self.new_lines_in_view())
        self.browser.click(".new-column .signpost button")
        self.assertLessEqual({16, 17, 18}, set(self.browser.value(LINES_IN_VIEW)[0].values()))
        self.assertNotIn(3, self.new_lines_in_view())

    def test_both_layouts_hold_every_word_and_fold_no_change(self):
        for seed in range(8):
            rng = random.Random(seed)
            old = prose(rng, rng.choice([1, 40, 90]))
            new = list(old)
            for _ in range(rng.choice([1, 3, 9])):
                at = rng.randrange(len(new) + 1)
                part, new[at:at + 2] = new[at:at + 2], []
                part = [line.replace(" ", rng.choice([" ", " not ", "\n"]), 1) for line in part]
                to = rng.choice([at, rng.randint(0, len(new))])
                new[to:to] = rng.choice([[], part, part, part + prose(rng, 1), part + old[:2]])
            old_words, new_words = "".join(old).split(), "".join(new).split()
            self.write("old", "".join(old))
            self.write("new", "".join(new) + "end")
            self.show("--diff", *rng.choice([[], ["-w"], ["--words"]]), "old", "new", status=1)
            with self.subTest(seed=seed):
                self.assertEqual(self.browser.value(WORDS.format(column=".old-column", without="a")), old_words)
                for key in ("", "r"):
                    self.browser.press(key)
                    shown = self.browser.value(WORDS.format(column=".new-column", without=".old"))
                    self.assertEqual("".join(shown), "".join(new_words) + "end")
                    self.assertEqual(self.browser.texts("details :is(del, ins, mark)"), [])
                struck = " ".join(self.browser.texts(".section del")).split()
                self.assertLessEqual(set(old_words) - set(new_words), set(struck))
                self.assertLessEqual(set(new_words) - set(old_words), set(" ".join(self.browser.texts("ins")).split()))

    def test_unchanged_lines_fold_and_the_versions_scroll_together(self):
        self.show_long_diff()
        self.assertEqual(self.browser.texts("summary"), [f"{count} unchanged lines" for count in (97, 193, 294)])
        self.assertNotIn(1, self.new_lines_in_view())
        self.browser.click("summary")
        self.assertIn(1, self.new_lines_in_view())
        self.browser.press("unn")
        for line, keys in [(310, ""), (611, "n")]:
            self.browser.press(keys)
            old, new = self.browser.value(LINES_IN_VIEW)
            self.assertIn(line, new.values())
            self.assertEqual({new[top] - number for top, number in old.items()}, {10})

    def test_versions_that_share_no_line_start_still_scroll_together(self):
        self.write("old", " ".join(f"w{n}" + "\n" * (n % 10 == 0) for n in range(3000)))
        self.write("new", " ".join(f"w{n}" + "\n" * (n % 5 == 2) for n in range(3000)).replace("2904", "x"))
        self.show("--diff", "-w", "old", "new", status=1)
        self.browser.press("un")
        old, new = self.browser.value('all(".selected").map((node) => node.getBoundingClientRect().top)')
        self.assertLess(abs(new - old), 300)

    def test_the_redline_keeps_the_place_and_the_selection(self):
        self.show_long_diff()
        self.browser.press("unn")
        self.browser.click("#redline")
        self.assertEqual(self.browser.texts(".old-column"), [])
        self.assertEqual(self.browser.texts(".selected"), ["middle "])
        self.assertLessEqual({310, 315}, self.new_lines_in_view())
        self.browser.press("u")
        self.assertIn(310, self.new_lines_in_view())
        self.assertNotIn(315, self.new_lines_in_view())
        self.browser.press("nu")
        self.assertIn(611, self.new_lines_in_view())

    @unittest.skipUnless(shutil.which("pdftotext"), "needs pdftotext")
    def test_print_has_the_options_and_all_that_is_not_folded(self):
        lines = self.show_long_diff("-i", "--min-length", "70")
        for keys, shown in [("", lines[97:103] + lines[296:303] + lines[597:]), ("ru", lines)]:
            self.browser.press(keys)
            pdf = self.browser.pdf()
            printed = self.run_command("-layout", "-", "-", program="pdftotext", stdin=pdf).stdout.decode()
            self.assertRegex(printed.split("\f")[0], "Options: .*--diff +-i +--min-length 70")
            self.assertEqual(set(printed.split()) & set("".join(lines).split()), set("".join(shown).split()))
            self.assertNotIn("Previous", printed)

    def test_two_directories_are_a_table_that_leads_to_each_diff(self):
        for name, content in [("old/a", "one\n"), ("new/a", "two\n"), ("old/b", "\0"), ("new/b", ""), ("new/<i>", ""),
                              ("old/c", "x\n"), ("new/c", "x\r\n"), ("old/d", "a b c\n"), ("new/d", "a B c\n")]:
            self.write(name, content)
        self.show("--diff", "-r", "old", "new", status=1)
        self.assertEqual(self.browser.texts("td:nth-child(3)"),
                         ["Only in new: <i>", "1 change", "Binary files old/b and new/b differ", "1 change"])
        self.browser.click("tr:nth-child(4) a")
        self.assertEqual(self.browser.texts(".section :is(del, ins)"), ["b", "B"])
        self.browser.press("r" + ESCAPE)
        self.browser.click("tr:nth-child(2) a")
        self.assertEqual(self.browser.texts(".row"), ["onetwo"])
        self.show("--diff", "-r", "old", "old")
        self.assertEqual(self.browser.texts("#pair-count"), ["0 files"])

    def test_the_table_names_a_file_that_could_not_be_compared(self):
        self.write("old/a", b"\x1f\x8b\x08\0")
        self.write("new/a", "")
        self.show("--diff", "-rs", "old", "new", status=2)
        self.assertRegex(self.browser.texts("td")[2], "^Not compared: old/a: ")

    def test_a_diff_of_empty_files(self):
        self.write("empty", "")
        for pair, status in [(["empty", "empty"], 0), (["empty", FINAL], 1), ([FINAL, "empty"], 1)]:
            self.show("--diff", *pair, status=status)
            self.browser.click("#map")
            self.browser.press("nru")
            self.assertEqual(len(self.browser.texts(".row")), status * len(FINAL.read_text().splitlines()))

    def test_sequences_are_plotted(self):
        bases = "".join(random.Random(3).choices("ACGT", k=3000))
        self.write("one", f">first\n{bases[:1000]}\n><second>\n{bases[1000:]}\n")
        self.write("two", f">mixed\n{bases[:1000]}N{bases[:1999:-1].translate(str.maketrans('ACGT', 'TGCA'))}\n")
        self.show("--fasta", "one", "two")
        self.browser.press("nn")
        self.assertEqual(self.status(), "2 of 2: 1,000 bases, <second>:1000-1999 and mixed:1001-2000")
        colors = self.browser.value("""[...new Set(new Uint32Array(
            all("#plot")[0].getContext("2d").getImageData(0, 0, 1400, 800).data.buffer))]""")
        self.assertLessEqual({0xFFD26314, 0xFF0A50C2}, set(colors))  # of the two strands, as ABGR

    def test_a_collection_is_a_table_that_sorts_and_leads_to_each_pair_by_keyboard(self):
        self.write_collection()
        self.show("--all-pairs", "set/a", "set/b", "-", "set/d", stdin=(self.folder / "set/c").read_bytes())
        self.assertEqual(self.browser.texts("td:nth-child(3)"), ["(standard input)", "set/b"])
        self.browser.press(TAB * 6 + ENTER + ENTER)
        self.assertEqual(self.browser.texts("th[aria-sort=ascending]"), ["Its share"])
        self.assertEqual(self.browser.texts("td:nth-child(3)"), ["set/b", "(standard input)"])
        self.browser.press(TAB * 4 + ENTER)
        self.assertEqual(len(self.browser.texts("#other-pane .row")), 55)
        self.browser.press(ESCAPE)
        self.assertEqual(self.browser.value("[all('#collection')[0].hidden, document.activeElement.textContent]"),
                         [False, "set/a"])

    def test_documents_that_copy_from_each_other_are_grouped(self):
        rng = random.Random(4)
        one, two, three, quotation = ("".join(prose(rng, count)) for count in (40, 40, 40, 1))
        for name, text in {
                "a": one + quotation,
                "b": three + quotation,
                "c": one + two,
                "<d>": three,
                "e": two
        }.items():
            self.write(name, text + "".join(prose(rng, 1 if name == "<d>" else 10)))
        self.show("--all-pairs", "a", "b", "c", "<d>", "e")

        def rows():
            return self.browser.value("""all("#pairs tr").map((row) => row.matches(".group") ? row.textContent
                : [...row.querySelectorAll("bdi")].map((name) => name.textContent).join(" "))""")

        self.assertEqual(rows(), ["Group 1: 2 documents, 1 pair b <d>", "b <d>",
                                  "Group 2: 3 documents, 2 pairs a c e", "c e", "a c",
                                  "Pairs with shares below 10%", "a b"])
        self.assertEqual(self.browser.texts("#pair-count"), ["4 pairs, 2 groups"])
        self.browser.press(TAB + "0")
        self.assertEqual(rows(), ["Group 1: 5 documents, 4 pairs a b c <d> e", "b <d>", "c e", "a c", "a b"])

    def test_one_against_many(self):
        self.write_collection()
        others = ["set/a", "set/b", "set/c", "set/d"]
        self.show(*others)
        self.assertEqual(self.browser.texts("td:nth-child(3)"), ["set/c", "set/b", "set/d"])
        self.assertEqual(self.browser.texts("td:nth-child(3) a"), ["set/c", "set/b"])
        whole = (self.folder / "page.html").read_bytes()
        parts = [self.run_command("--overlap", "--format", "html", "--shard", f"{n}/2", *others).stdout for n in (1, 2)]
        self.assertEqual(b"".join(parts), whole)
        self.show("--summary", "--min-share", "80", *others)
        self.assertEqual((self.browser.texts("td:nth-child(3)"), self.browser.texts("td a")), (["set/c"], []))
        self.assertNotIn((self.folder / "set/a").read_bytes()[:50], (self.folder / "page.html").read_bytes())


if __name__ == "__main__":
    unittest.main()
