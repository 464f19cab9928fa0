"""--diff as a person reads it: moves are whole, changes are not crumbs, and rows keep their shape."""
import itertools
import re
import textwrap
import unittest

from diff_support import DiffCase

PAY = "You shall pay the rent on the first day of each month, in advance and without deduction."
KEEP = "You shall keep the garden tidy, and clear the gutters every autumn before the first frost arrives."
INSURE = "The landlord shall insure the building against fire, flood and storm for its full value at all times."
END = "Either party may end this agreement by giving two months of notice in writing to the other party."


def lines(*texts):
    return "".join(text + "\n" for text in texts)


def paged(body, header):
    """Ten lines to a page."""
    footer = "Harbour Board Standing Orders and Schedule of Charges      [Page {}]"
    return "".join(lines(*body[at:at + 10], footer.format(at // 10), header) for at in range(0, len(body), 10))


class MoveTest(DiffCase):
    def marks(self, old, new, *flags):
        """The signposts of departures and copies, the changed words, and the rows that are wholly changed."""
        report = "\n".join(self.rows(old, new, *flags))
        return re.findall(r"(?m)moved (?:to|away)|copied|\[-.*?-\]|\{\+.*?\+\}|(?<=^[ \d]{4})[-+] .*", report)

    def test_a_move_takes_in_the_edits_at_its_edges(self):
        edits = [("shall", "shall not", ["{+not +}"]), ("You", "We", ["[-You-]", "{+We+}"]), ("You ", "", ["[-You -]"]),
                 ("You", "Unless the roof leaks, You", ["{+Unless the roof leaks, +}"]),
                 ("deduction", "delay", ["[-deduction-]", "{+delay+}"]),
                 ("deduction", "deduction or delay", ["{+ or delay+}"])]
        places = [(0, 3), (1, 3), (3, 0), (3, 1), (0, 2), (2, 0)]
        for (before, after, want), (source, target), joint in itertools.product(edits, places, ["\n", " ", "\n\n"]):
            rest = [END, KEEP, INSURE]
            old, new = (joint.join([*rest[:at], text, *rest[at:]]) + "\n"
                        for at, text in [(source, PAY), (target, PAY.replace(before, after))])
            marks = self.marks(old, new)
            self.assertEqual(([mark for mark in marks if "moved" not in mark], len(marks)), (want, len(want) + 1), new)

    def test_so_does_a_move_in_wrapped_text(self):
        for width in range(45, 90, 6):
            old, new = (textwrap.fill(" ".join(texts), width)
                        for texts in ([END, PAY, KEEP, INSURE], [END, KEEP, INSURE, PAY.replace("shall", "shall not")]))
            self.assertEqual([mark.replace(" +", "+") for mark in self.marks(old, new, "-w")], ["moved to", "{+not+}"])

    def test_a_sentence_is_a_move_though_its_edit_leaves_no_long_piece(self):
        short = "You shall pay the rent on the first day of each month in advance."
        self.assertEqual(self.marks(lines(short, KEEP, INSURE), lines(KEEP, INSURE, short.replace("first", "last"))),
                         ["moved to", "[-first-]", "{+last+}"])

    def test_a_clause_that_moves_between_sentences_leaves_them_in_place(self):
        clause = "provided that the tenant has paid all sums that are then due under this lease, "
        old = lines(KEEP.replace("and clear", clause + "and clear"), END, INSURE)
        self.assertEqual(self.marks(old, lines(KEEP, END, INSURE.replace("flood", clause + "flood"))), ["moved to"])

    def test_clauses_that_swap_keep_their_numbers(self):
        for style, middle in itertools.product(["{}. ", "({}) ", "7.{} ", "Clause {}: "], [KEEP, INSURE]):
            old, new = (lines(*(style.format(number) + text for number, text in enumerate(texts, 1)))
                        for texts in ([END, PAY, middle, END.upper()], [END, middle, PAY, END.upper()]))
            edited = [row[6:] for row in self.rows(old, new) if row[4:5] == "!"]
            for gone, marks, want in [(r"\[-.*?-\]", r"\{\+|\+\}", new.splitlines()[1:3]),
                                      (r"\{\+.*?\+\}", r"\[-|-\]", old.splitlines()[2:0:-1])]:
                self.assertEqual([re.sub(marks, "", re.sub(gone, "", row)) for row in edited], want)

    def test_no_passage_moves_to_its_own_lines(self):
        for joint, order in itertools.product(["\n", " "], itertools.permutations([PAY, END, INSURE])):
            report = self.diff(joint.join([PAY, END, INSURE]), joint.join(order)).stdout
            self.assertNotRegex(report, rb"(lines? [-\d]+) moved to \1:")
        self.assertIn("    @ moved here within line 1:", self.rows(f"{PAY} {INSURE}", f"{INSURE} {PAY}"))

    def test_page_footers_neither_move_nor_displace_the_text(self):
        body = [" ".join(f"{letter}{number}" for letter in "abcdefghijklmn") for number in range(60)]
        for extra in (1, 3, 14):
            old, new = paged(body, "Orders of May"), paged(["new"] * extra + body, "Orders of May")
            self.assertNotRegex("\n".join(self.rows(old, new)), r"moved|copied|a\d")

    def test_a_scrap_of_code_is_no_move_or_copy(self):
        scrap = "    total = sum(item.price * item.count for item in basket.items)\n"
        first = f"def price(basket):\n    check(basket, strict=True)\n{scrap}    return round(total, 2)\n\n"
        second = f"def weigh(order):\n    log.debug('weighing %s', order.id)\n{scrap}    yield Parcel(total)\n"
        rest = lines(PAY, KEEP, INSURE)
        for new in (first + rest + second, rest + second):
            self.assertNotRegex("\n".join(self.rows(first + rest, new)), "moved|copied")

    def test_a_sentence_that_stays_in_its_place_has_not_moved(self):
        old = ("The tenant shall keep the boathouse in good repair and return every key to the harbour office when the "
               "lease ends. The owner may enter on notice to inspect the slipway and the roof at any reasonable hour "
               "of the day. Either side may refer a dispute to the board.")
        new = old.replace("may enter", "boathouse in good repair").replace("refer a", "board.")
        new = new.replace("slipway", "in good repair and return every key slipway")
        self.assertEqual([row[:6] for row in self.rows(old, new)], ["1 1 ! "])

    def test_a_copy_does_not_part_an_edit_from_its_sentence(self):
        denial = PAY.replace("shall", "shall not")
        self.assertEqual(self.rows(lines(PAY, END), lines(PAY, END, denial)), ["  3 + " + denial])


class ChangeTest(DiffCase):
    def check(self, cases, *flags):
        for want in cases:
            old, new = (re.sub(gone, "", want).replace(on, "").replace(off, "")
                        for gone, on, off in [(r"\{\+.*?\+\}", "[-", "-]"), (r"\[-.*?-\]", "{+", "+}")])
            self.assertEqual(self.rows(old + "\n", new + "\n", *flags), ["1 1 ! " + want])

    def test_scraps_between_changes_join_them(self):
        self.check(["Intro [-........-]{+. . . .+} 3", "Intro [-....-]{+. . . .+} 3", "a[-=-]{+ = +}b",
                    "x [-a, (b-]{+c, (d+} y", "[-one-]{+two+} and [-three-]{+four+}",
                    "[-Intro-]{+Start+} ........ [-3-]{+4+}"])

    def test_numbers_dates_and_contractions_are_words(self):
        for flags in ([], ["-w"], ["--words"]):
            self.check(["pay [-1,250.00-]{+1,350.00+} now", "pay [-250.00-]{+1,250.00+} now", "in [-4.1-]{+4.1.2+} now",
                        "pay [-1,50-]{+1,75+} now", "by [-2024-01-31-]{+2024-03-31+} at [-9:30-]{+9:45+} sharp",
                        "you [-can-]{+can't+} go", "I [-don’t-]{+won’t+} go", "f(1,[-2-]{+5+},3)"], *flags)

    def test_removals_alone_show_no_addition(self):
        self.check(["under this [-General Public -]Deed[- (except that you may choose to grant more, at will)-]."])

    def test_a_change_slides_to_join_the_one_beside_it(self):
        self.assertEqual(self.rows("f(g())\nx\nold\n", "f(y)\nx\nnew\n")[0], "1 1 ! f([-g()-]{+y+})")

    def test_a_moved_line_break_adds_no_space_to_a_change(self):
        self.assertEqual(self.rows("are old now\n", "are new\nnow\n"), ["1 1 ! are [-old-]{+new+}"])

    def test_rewritten_paragraphs_that_open_alike_stay_paired(self):
        def text(letter):
            return lines(*(" ".join([opener, *(f"{letter}{opener}{n}" for n in range(9))]) + ".\n"
                           for opener in ("First", "Then", "Finally")))
        rows = [row for row in self.rows(text("a"), text("b")) if row != "--"]
        self.assertEqual([row.split(" [-")[0] for row in rows], ["1 1 ! First", "3 3 ! Then", "5 5 ! Finally"])

    def test_names_are_not_paired_across_unrelated_lines_of_code(self):
        old = ["pick = self.pool.first", "items = [pick(n) for n in keys]", "yield items"]
        new = "return list(self.pool.sample(8))"
        self.assertEqual([row[4:] for row in self.rows(lines("begin", *old, "end"), lines("begin", new, "end"))],
                         ["- " + line for line in old] + ["+ " + new])
        self.assertEqual(self.rows("# a\nb #", "# c #"), ["1 1 ! # [-a-]", "2 1 ! [-b-]{+c+} #"])

    def test_spacing_that_does_not_count_stays_out_of_an_edit(self):
        for old, new, want in [("pay   ten now", "pay six now", "pay [-ten-]{+six+} now"),
                               ("pay ten now", "pay   six now", "pay   [-ten-]{+six+} now"),
                               ("pay   ten now", "pay now", "pay [-ten -]now"),
                               ("pay now", "pay   ten now", "pay   {+ten +}now")]:
            self.assertEqual(self.rows(old, new, "-w"), ["1 1 ! " + want])

    def test_colour_underlines_a_small_edit_within_a_word(self):
        for old, new, want in [("get_tempdir", "get_tmpdir", "[-get_t<e>mpdir-]{+get_tmpdir+}"),
                               ("1,250.00", "1,350.00", "[-1,<2>50.00-]{+1,<3>50.00+}"),
                               ("fiancée", "fiancèe", "[-fianc<é>e-]{+fianc<è>e+}"),
                               ("gardéner", "gardũner", "[-gard<é>ner-]{+gard<ũ>ner+}"),
                               ("monthly", "weekly", "[-monthly-]{+weekly+}")]:
            row = self.rows(f"a {old} b", f"a {new} b", "--color=always")[0]
            row = re.sub(r"\x1b\[\d*m", "", row.replace("\x1b[4m", "<").replace("\x1b[24m", ">"))
            self.assertEqual(row, f"1 1 ! a {want} b")

    def test_removed_lines_of_code_keep_their_shape(self):
        self.assertEqual(self.rows("x = f(a,\n      b,\n      c) + 1\n", "x = g + 1\n"),
                         ["1 1 ! x = [-f(a,-]", "2   -       b,", "3 1 !       [-c)-]{+g+} + 1"])

    def test_an_edited_line_keeps_its_ends_beside_new_lines(self):
        for old, new, want in [("f(a);\n", "f(b);\ng();\n", ["1 1 ! f([-a-]{+b+});", "  2 + g();"]),
                               ("f(b);\ng();\n", "f(a);\n", ["1 1 ! f([-b-]{+a+});", "2   - g();"]),
                               ("// a b c\n", "// Note.\n// x b c\n", ["  1 + // Note.", "1 2 ! // [-a-]{+x+} b c"])]:
            self.assertEqual(self.rows(old, new), want)


if __name__ == "__main__":
    unittest.main()
