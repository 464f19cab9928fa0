"""--overlap --diff: the edit script, and the report that people read."""
import base64
import random
import re
import subprocess
import textwrap
import unittest

from diff_support import DiffCase
from support import DMGREP, measures_memory

FIRST = "The ferry leaves the north pier at dawn, and calls at both islands\nbefore it turns for home.\n"
SECOND = "The keeper trims the lamp at dusk, winds the clockwork,\nand writes the weather in the log.\n"
THIRD = ("The orchard behind the chapel yields more pears than the village can eat,\n"
         "so the rest go to market in the town across the water, packed in straw.\n")
FOURTH = ("The school has eleven pupils, one stove, and a map of the world on which\n"
          "none of the islands appears, to the lasting annoyance of the teacher.\n")


def paragraphs(*texts):
    return "\n".join(texts)


def text_of(step):
    return base64.b64decode(step["text"]["base64"]) if isinstance(step["text"], dict) else step["text"].encode()


def random_text(rng, vocabulary, words):
    gaps = [b" "] * 9 + [b"\n", b"\n\n", b"\r\n", b", ", b".\n  ", b"\t", b""]
    return b"".join(rng.choice(vocabulary) + rng.choice(gaps) for _ in range(words))


def edited(rng, text, vocabulary):
    for _ in range(rng.choice([1, 1, 2, 8])):
        start = rng.randint(0, len(text))
        part = text[start:start + rng.choice([1, 5, 80, 400])]
        rest = text[:start] + text[start + len(part):]
        at = rng.randint(0, len(rest))
        text = rng.choice([rest, rest[:at] + part + rest[at:], text[:at] + part + text[at:],
                           rest[:start] + part.swapcase() + rest[start:], text.replace(b"\n", b"\r\n", 3),
                           rest[:start] + part.replace(b" ", b"\n") + rest[start:], b"\xef\xbb\xbf" + text,
                           rest[:start] + random_text(rng, vocabulary, rng.randint(1, 9)) + rest[start:]])
    return text


def as_compared(text, flags):
    if "--ignore-lines=1" in flags:
        text = re.sub(rb"(?m)^.*1.*\n?", b"", text)
    if "--words" in flags:
        letters = text.decode(errors="surrogateescape").lower().replace("\ufeff", "")
        return re.findall(r"(?:[^\W_]|[\udc80-\udcff])+", letters)
    if "-U" not in flags:
        text = text.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
    if "-w" in flags:
        return re.findall(r"[\w\udc80-\udcff]+|\S", text.decode(errors="surrogateescape"))
    return text.decode(errors="surrogateescape").lower() if "-i" in flags else text


class DiffTest(DiffCase):
    def check_script(self, old, new, steps):
        rebuilt, used = b"", []
        for step in steps:
            if step["op"] == "add":
                part = text_of(step)
            else:
                part = old[step["file_start"]:step["file_end"] + 1]
                used += [] if step["op"] == "copy" else [(step["file_start"], part)]
            if step["op"] == "remove":
                self.assertEqual(text_of(step), part)
            else:
                self.assertEqual((step["other_start"], step["other_end"] + 1), (len(rebuilt), len(rebuilt) + len(part)))
                rebuilt += part
        self.assertEqual(rebuilt, new)
        self.assertEqual(b"".join(part for _, part in sorted(used)), old)
        kept = [step["file_start"] for step in steps if step["op"] == "keep"]
        self.assertEqual(kept, sorted(kept))

    def test_the_script_rebuilds_the_new_version_and_no_difference_is_lost(self):
        for seed in range(100):
            rng = random.Random(seed)
            vocabulary = rng.choice([[b"a"], [b"a", b"B", "é".encode(), b"\xff"], [b"w%d" % n for n in range(300)]])
            old = b"" if seed % 50 == 0 else random_text(rng, vocabulary, rng.choice([3, 60, 500]))
            new = edited(rng, old, vocabulary)
            flags = rng.choice([[], [], ["-U"], ["-i"], ["--words"], ["-w"]])
            flags += ["--min-length", rng.choice([1, 12, 60, 60])]
            flags += ["--ignore-lines=1"] if seed % 3 == 0 else []
            with self.subTest(seed=seed):
                steps = self.steps(old, new, *flags)
                self.check_script(old, new, steps)
                differ = as_compared(old, flags) != as_compared(new, flags)
                self.assertEqual(any(step["op"] != "keep" and "ignored" not in step for step in steps), differ)
                self.assertEqual(self.diff(old, new, "-q", *flags).returncode, differ)
                report = self.diff(old, new, *flags)
                self.assertEqual(report.returncode, differ)
                self.assertEqual(bool(re.search(rb"(?m)^[ 0-9]+ [-+!~@]", report.stdout)), differ)

    def test_marks_and_the_letters_of_other_encodings_belong_to_their_words(self):
        for flags in ([], ["--words"]):
            self.assertEqual(self.rows("ไม่ x\n", "ไม้ x\n", *flags), ["1 1 ! [-ไม่-]{+ไม้+} x"])
            self.assertEqual(self.rows(b"caf\xe9 x\n", b"caf\xe8 x\n", *flags), [r"1 1 ! [-caf\xe9-]{+caf\xe8+} x"])
        self.assertEqual(self.diff(b"\xe9A", b"\xe9a", "-i").returncode, 0)

    def test_old_line_numbers_are_true_after_rewrapping(self):
        got = self.diff("a\n\n\n\n\nb\nc\nd e\nf\nold\n", "a b\nc\nd\ne\nf\nnew\n", "--words", "-C9")
        self.assertEqual([row.split() for row in got.stdout.decode().splitlines()[3:-1]],
                         [["7", "2", "c"], ["8", "3", "d"], ["8", "4", "e"], ["9", "5", "f"]])

    def test_a_chance_match_does_not_steal_the_start_of_a_phrase(self):
        old = "a b c the red barn door d e f g h i j"
        self.assertEqual(self.rows(old, "k l m n the o p q r s t the red barn door"),
                         ["1 1 ! [-a b c-]{+k l m n the o p q r s t+} the red barn door[- d e f g h i j-]"])

    def test_a_row_after_a_copy_has_its_own_old_line_number(self):
        rest = THIRD + SECOND + "  end\n"
        got = self.diff(FIRST + rest, FIRST + SECOND + "  " + rest, "--words")
        self.assertRegex(got.stdout, rb"\n 3  5 +The orchard")

    def test_a_one_word_edit_is_one_word(self):
        old = paragraphs(FIRST, SECOND)
        new = old.replace("dusk", "dark")
        self.assertEqual(self.changes(old, new), [("remove", "dusk"), ("add", "dark")])
        self.assertEqual(self.rows(old, new),
                         ["4 4 ! The keeper trims the lamp at [-dusk-]{+dark+}, winds the clockwork,"])

    def test_a_moved_paragraph_is_one_move_wherever_it_goes(self):
        others = [THIRD, FOURTH, FIRST + THIRD.upper()]
        for source, target in [(0, 2), (1, 2), (2, 0), (1, 3), (3, 1)]:
            old, new = (paragraphs(*others[:at], SECOND, *others[at:]) for at in (source, target))
            self.assertEqual(self.changes(old, new), [("move", SECOND.strip())], (source, target))
            self.assertEqual([row.lstrip()[0] for row in self.rows(old, new) if row != "--"], ["@", "@"])

    def test_an_edit_within_a_move_is_shown_there(self):
        old = paragraphs(SECOND, THIRD, FOURTH, FIRST)
        new = paragraphs(THIRD, FOURTH, SECOND.replace("winds", "oils"), FIRST)
        self.assertEqual(self.rows(old, new), [
            "      @ lines 1-2 moved to lines 7-8: The keeper trims the ... the weather in the log.",
            "--",
            "      @ moved from lines 1-2:",
            " 1  7 ! The keeper trims the lamp at dusk, [-winds-]{+oils+} the clockwork,"])

    def test_a_second_copy_is_a_copy_and_its_deletion_a_removal(self):
        once, twice = paragraphs(FIRST, SECOND, THIRD, FOURTH), paragraphs(FIRST, SECOND, THIRD, SECOND, FOURTH)
        self.assertEqual(self.changes(once, twice), [("copy", SECOND.strip())])
        self.assertEqual(self.changes(twice, once), [("remove", SECOND + "\n")])
        self.assertEqual(self.changes(paragraphs(FIRST, FIRST), FIRST), [("remove", "\n" + FIRST)])

    def test_rewrapping_is_no_change_only_with_words(self):
        new = THIRD.replace(",\n", ", ").replace(" pears ", "\npears ")
        self.assertEqual([row[4] for row in self.rows(THIRD, new)], ["~", "~"])
        got = self.diff(THIRD, new.upper(), "--words")
        self.assertEqual((got.stdout, got.returncode), (b"", 0))

    def test_line_ends_and_marks_count_only_as_raw_bytes(self):
        for encoding in ("utf-8-sig", "utf-16"):
            self.assertEqual(self.diff(FIRST, FIRST.replace("\n", "\r\n").encode(encoding)).returncode, 0)
        self.assertEqual(self.rows("one\n", "one\r\n", "-U"), ["1 1 ! one{+\\x0d+}"])

    def test_changes_of_white_space_are_shown(self):
        self.assertEqual(self.rows("a b\n", "a  b\n"), ["1 1 ! a {+ +}b"])
        self.assertEqual(self.rows("a\nb\n", "a\n\nb\n"), ["  2 +"])
        self.assertEqual(self.rows("a\n\n\n\nb\n", "a\nb\n"), ["2   @ 3 blank lines removed"])
        self.assertEqual(self.rows("a\n", "a"), ["1 1 ~ a", "\\ no newline at the end of new"])

    def test_each_ideograph_is_a_word(self):
        self.assertEqual(self.rows("今日は雨です\n", "今日は雪です\n"), ["1 1 ! 今日は[-雨-]{+雪+}です"])

    def test_the_text_cannot_drive_a_terminal(self):
        self.assertEqual(self.rows("a\n", "a\n\x1b[2J\n"), ["  2 + \\x1b[2J"])

    def test_colour_tells_removed_added_and_moved_text_and_line_numbers_apart(self):
        self.assertIn(b"\x1b[31m[-b-]\x1b[m\x1b[32m{+c+}\x1b[m", self.diff("a b", "a c", "--color=always").stdout)
        got = self.diff(SECOND + THIRD + FOURTH, THIRD + FOURTH + SECOND.replace("winds", "oils"), "--color=always")
        self.assertIn(b"\x1b[36mThe keeper trims the lamp at dusk, \x1b[m\x1b[31m[-winds-]", got.stdout)
        self.assertIn(b"\x1b[2m2\x1b[m \x1b[2m6\x1b[m \x1b[36m> and writes the weather in the log.\x1b[m", got.stdout)
        chosen = self.run_command("--diff", "--color=always", "old", "new", env={"GREP_COLORS": "ln=33:ne"})
        self.assertIn(b"\x1b[33m6\x1b[m", chosen.stdout)

    def test_full_lines_is_only_for_text(self):
        for form in "--json", "--format=html":
            self.expect_error(["--diff", "--full-lines", form, "old", "new"], "--full-lines", "cannot be combined")

    def test_full_lines_cuts_no_row(self):
        long, other = (" ".join(f"{letter}{n}" for n in range(500)) for letter in "wx")
        self.assertEqual(self.rows(long + " a", long + " b", "--full-lines"), [f"1 1 ! {long} [-a-]{{+b+}}"])
        moved = self.diff(f"{long}\n{other} y\n", f"{other} y\n{long}\n", "--full-lines").stdout.decode()
        self.assertEqual((moved.count(long), moved.count(other)), (2, 1))

    def test_ignore_space_leaves_only_the_changed_word_of_a_rewrapped_text(self):
        old = paragraphs(FIRST, SECOND, THIRD, FOURTH)
        for width in range(20, 100, 9):
            self.assertEqual(self.diff(old, textwrap.fill(old, width, initial_indent="\t"), "-w").returncode, 0)
            (row,) = self.rows(old, textwrap.fill(old.replace(" pears", " plums"), width) + "\n", "--ignore-space")
            self.assertIn("[-pears-]{+plums+}", row)

    def test_ignore_space_ignores_nothing_else(self):
        self.assertEqual(self.rows("-$1.50\n", "£1,50\n", "-w"), ["1 1 ! [--$1.50-]{+£1,50+}"])
        for old, new, status in [("a, b", "a; b", 1), ("Tide", "tide", 1), ("now here", "nowhere", 1),
                                 ("f(1,2)", "f( 1, 2 )", 0), ("10\u00a0kg", "10 kg", 0), ("今日\nは", "今日は", 0)]:
            self.assertEqual({self.diff(old, new, flags).returncode for flags in ("-w", "-wq")}, {status}, old)

    def test_words_folds_the_ways_to_write_a_word(self):
        self.assertEqual(self.rows("ﬁne cafe\u0301 co\u00adop ｶﾅ old\n", "Fine café coop カナ new\n", "--words"),
                         ["1 1 ! Fine café coop カナ [-old-]{+new+}"])
        self.assertEqual(self.diff("add ½ cup", "add 1 cup", "--words").returncode, 1)

    def test_ignored_lines_are_no_change_and_numbers_stay_true(self):
        old, new = "one\nPage 1\ntwo\nthree\n", "DRAFT\none\ntwo\nPage 2\nPage 3\nfour\n"
        flags = ["--ignore-lines", r"^Page \d+$", "--ignore-lines", "DRAFT"]
        self.assertEqual(self.rows(old, new, "-C5", *flags), ["1 2   one", "3 3   two", "4 6 ! [-three-]{+four+}"])
        self.assertEqual([(step["op"], step["text"]) for step in self.steps(old, new, *flags) if "ignored" in step],
                         [("add", "DRAFT\n"), ("remove", "Page 1\n"), ("add", "Page 2\nPage 3\n")])
        self.expect_error(["--diff", "--ignore-lines", "(", "old", "new"], "--ignore-lines '('")

    def test_text_that_is_not_utf8_gets_one_note(self):
        for flags in ([], ["-q"], ["--json"], ["--words"]):
            got = self.diff(b"caf\xe9\n", b"caf\xe8\n", *flags)
            self.assertRegex(got.stderr, rb"^dmgrep: old: [^\n]*--encoding[^\n]*\n$")
        for flags in (["-U"], ["--encoding", "latin1"]):
            self.assertEqual(self.diff(b"caf\xe9\n", b"caf\xe8\n", *flags).stderr, b"")

    def test_quiet_stops_at_the_first_difference(self):
        self.write("old", "y\n" * 100_000 + "n\n")
        for flags in ([], ["-w"], ["--words"], ["--ignore-lines=x"]):
            with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as endless:
                got = subprocess.run([DMGREP, "--diff", "-q", "--memory=4M", *flags, "old", "-"], stdin=endless.stdout,
                                     cwd=self.folder, timeout=600)
            self.assertEqual(got.returncode, 1, flags)

    def test_a_long_line_is_shortened_around_its_edit(self):
        old = " ".join(f"w{n}" for n in range(5000))
        (row,) = self.rows(old, old.replace("w2500 ", "x "))
        self.assertRegex(row, r"^1 1 ! w0 w1 .{,80} \.\.\. .{,80} \[-w2500-\]\{\+x\+\} .{,80} \.\.\. .{,80} w4999$")

    def test_scattered_edits_in_repetitive_text_stay_small(self):
        lines = ["the same line again\n"] * 20_000
        new = "".join("the odd line again\n" if n % 4000 == 7 else line for n, line in enumerate(lines))
        self.assertEqual(self.changes("".join(lines), new), [("remove", "same"), ("add", "odd")] * 5)

    def test_json_gives_lines_on_request(self):
        self.assertEqual(self.steps("a\nb\n", "a\nc\n", "-n")[2], {
            "op": "add", "file": "old", "other": "new", "other_start": 2, "other_end": 2, "other_line": 2, "text": "c"})

    def test_exit_statuses_are_those_of_diff(self):
        self.write("old", "a\n")
        self.expect(["--overlap", "--diff", "old", "-"], "", 0, stdin="a\n")
        self.expect(["--overlap", "--diff", "-q", "old", "-"], "", 1, stdin="b\n")
        self.expect_error(["--overlap", "--diff", "old", "absent"], "absent: No such file")

    def test_small_files_need_a_small_budget_however_they_differ(self):
        for name, step in ("old", 7), ("new", 11):
            self.write(name, " ".join(str(number * step % 53) for number in range(600)))
        whole = self.run_command("--diff", "old", "new")
        self.expect(["--diff", "--memory=160K", "old", "new"], whole.stdout, 1)

    @measures_memory
    def test_a_refusal_names_a_budget_that_does(self):
        rng = random.Random(1)
        vocabulary = [b"w%d" % n for n in range(3000)]
        old = random_text(rng, vocabulary, 100_000)
        new = edited(rng, old, vocabulary)
        refusal = self.diff(old, new, "--memory", "1M")
        self.assertEqual((refusal.returncode, refusal.stdout), (2, b""))
        needed = re.search(rb"--memory (\d+M)", refusal.stderr)[1]
        self.assertEqual(self.diff(old, new, "--memory", needed).stdout, self.diff(old, new).stdout)

    def test_a_refusal_counts_all_of_a_pipe(self):
        text = b"word " * 600_000
        self.write("short", "word\n")
        self.write("long", text)
        for order in (1, -1):
            piped, named = (self.expect_error(["--overlap", "--diff", "--memory", "1M", *[name, "short"][::order]],
                                              stdin=text).stderr for name in ("-", "long"))
            self.assertEqual(piped.replace(b"(standard input)", b"long"), named)

    @measures_memory
    def test_two_versions_of_prose_take_under_twelve_times_the_size_of_one(self):
        rng = random.Random(2)
        vocabulary = [b"%x" % n for n in range(256, 20_000)]
        old = random_text(rng, vocabulary, 200_000)
        self.assertEqual(self.diff(old, edited(rng, old, vocabulary), "--memory", 12 * len(old)).returncode, 1)


if __name__ == "__main__":
    unittest.main()
