"""Lists as people keep them: with comments, as tables, in another encoding, or in hexadecimal."""
import csv
import gzip
import io
import random

from support import ENGINES, CommandTest, stat


class ListTest(CommandTest):
    def test_trim(self):
        self.write("list", "bad.example \n#\n")
        text = "q bad.example\nx#53\n"
        notes = self.expect(["-Ff", "list"], "x#53\n", stdin=text).stderr.splitlines()
        self.assertEqual([(line.split(b": ")[1], b"--trim" in line) for line in notes], [(b"list:1", True),
                                                                                         (b"list:2", True)])
        self.assertFalse(self.expect(["-UFf", "list"], "x#53\n", stdin=text).stderr)
        self.assertFalse(self.expect(["--trim", "-Ff", "list"], "q bad.example\n", stdin=text).stderr)
        self.write("tags", "#a\n#b\n")
        self.assertFalse(self.expect(["-Ff", "tags"], "#a\n", stdin="#a\n").stderr)

    def test_what_is_trimmed_away_is_no_empty_pattern(self):
        self.write("list", "\ufeff # c\r\n \t\r\n\u00a0a b\u00a0\r\n")
        for more in [], ["-U"]:
            self.expect(["--trim", "-xFf", "list", *more], "a b\n", stdin="\na b\n")
        self.expect(["--trim", "-f", "list", "--pattern-number"], "2:3\n", stdin="a b")
        self.expect(["--trim", "-f", "list", "--save-dict", "d"], "", 0)
        self.expect(["--dict", "d", "-xF"], "a b\n", stdin="\na b\n")
        self.write("named", "# c\n n \t p \n\t\n")
        self.expect(["--trim", "--named", "-f", "named"], "0:n\n", stdin="p")
        self.expect_error(["--named", "-f", "named"], "named:1", "--trim")

    def test_trimming_a_long_line(self):
        pattern = "a" + " " * 600_000 + "b"
        self.write("list", " " * 300_000 + pattern + " " * 600_000)
        self.expect(["--trim", "-cxf", "list"], "1\n", stdin=pattern)

    def test_tables_as_python_writes_them(self):
        for seed, delimiter in enumerate(",;\t" * 3):
            rng = random.Random(seed)
            rows = [[
                f"n{number}" + rng.choice(["", ", x", '"']), "a\nb",
                "<" + "".join(rng.choices('ab",; \t', k=4)) + f"{number}>"
            ] for number in range(rng.choice([1, 20, 9000]))]
            text = io.StringIO(newline="")
            csv.writer(text, delimiter=delimiter, quoting=seed % 2).writerows([["Name", "note", "Key"], *rows,
                                                                               ["blank", "", ""]])
            self.write("list", gzip.compress(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))))
            self.expect(
                ["--list-field", "key", "--name-field",
                 rng.choice(["name", 1]), "-f", "list", "-x", "--replace", "{}"],
                "".join(row[0] + "\n" for row in rows), stdin="\nKey\n" + "".join(row[2] + "\n" for row in rows))

    def test_a_table_that_is_taken_for_a_list(self):
        self.write("list", "k1,a\nk2,b\n")
        self.assertIn(b"--list-field", self.expect(["-f", "list"], "", stdin="k1\n").stderr)
        self.assertFalse(self.expect(["-f", "list"], "3:k1,a\n", stdin="k1,a\n").stderr)
        self.expect(["-f", "list", "--list-field", 1], "1:k1\n", stdin="k1\n")
        self.expect(["-f", "list", "--list-field", 1, "--name-field", 2, "--save-dict", "d"], "", 0)
        self.expect(["--dict", "d"], "1:b\n", stdin="k2\n")

    def test_odd_tables(self):
        self.write("list", "k1,a\nk2,b\n")
        for more in [], ["-c"]:
            self.assertIn(b"--list-field", self.run_command("-vf", "list", *more, stdin="k1\n").stderr)
            self.assertFalse(self.run_command("-vf", "list", *more, stdin="k1,a\nx\n").stderr)
        self.write("list", "k1|a\n#2| b\n")
        args = ["-f", "list", "--list-field=2", "--delimiter=|"]
        self.assertIn(b"list:2: note: the blank", self.expect(args, "0:a\n", stdin="a,b").stderr)
        self.assertIn(b"list:2: note: skipped", self.expect([*args, "--trim"], "0:a\n", stdin="a,b").stderr)
        self.expect([*args, "--save-dict", "d"], "", 0)
        self.expect(["--dict", "d"], "0:a\n", stdin="a")

    def test_bad_tables(self):
        self.write("list", 'id,v\nk,"1\n2"\n')
        self.expect_error(["-f", "list", "--list-field", "key"], "list:1: no column is named 'key'", "'id', 'v'")
        self.expect_error(["-f", "list", "--list-field", "v"], "list:2: the cell has a line break")
        self.expect_error(["-f", "list", "--list-field", 3], "no row has a pattern in column 3")
        self.expect_error(["-f", "list", "--list-field", "id,v"], "one column")
        self.expect_error(["--list-field", 1, "a"], "needs --file")
        self.expect_error(["-f", "list", "--list-field", 1, "--named"], "cannot be combined")
        self.write("list", 'a\n"b\n')
        self.expect_error(["-f", "list", "--list-field", 1], "list:2: a quote")
        self.expect_error(["-f", "-", "--list-field", "id", "list"], ":1: a quote", stdin='"id\na\n')

    def test_list_encoding(self):
        self.write("western", "Zürich\n".encode("cp1252"))
        self.write("utf8", "Zürich\n")
        self.assertIn(b"--list-encoding", self.expect(["-Ff", "western", "utf8"], "").stderr)
        self.assertFalse(self.expect(["--list-encoding=cp1252", "-Ff", "western", "utf8"], "Zürich\n").stderr)
        self.assertIn(b"--list-encoding utf-8", self.expect(["--encoding=cp1252", "-Ff", "utf8", "western"], "").stderr)
        self.expect(["--encoding=cp1252", "--list-encoding=utf-8", "-Ff", "utf8", "western"], "Zürich\n")
        self.assertFalse(self.expect(["--encoding=cp1252", "-Ff", "western", "western"], "Zürich\n").stderr)
        self.expect_error(["--list-encoding=none", "-f", "utf8"], "none")

    def test_accents_apart_from_their_letters(self):
        self.write("apart", "Zu\u0308rich\n")
        self.write("joined", "Zürich\n")
        for args in ["-f", "apart", "joined"], ["--csv", "-f", "joined", "apart"]:
            self.assertIn(b"apart: note: has accents apart", self.expect(args, "").stderr)

    def test_a_text_whose_lines_end_in_cr(self):
        self.assertIn(b"CR alone", self.expect(["-xF", "a"], "", stdin="a\rb\r").stderr)
        self.assertFalse(self.expect(["-xF", "a"], "a\r\n", stdin="a\r\nb\r\n").stderr)

    def test_hex_against_a_naive_search(self):
        for seed in range(8):
            rng = random.Random(seed)
            text = bytes(rng.choices(b"\0\n\r\xffa", k=rng.choice([300, 90_000])))
            starts = [rng.randrange(200) for _ in range(rng.choice([1, 30]))]
            patterns = sorted({text[at:at + rng.choice([3, 4, 9, 80_000])] for at in starts})
            self.write("list", "".join(pattern.hex(*" " * (seed % 2)).upper() + "\r\n" for pattern in patterns))
            self.write("t", text)
            hits = sorted((at + len(pattern) - 1, at, number) for number, pattern in enumerate(patterns, 1)
                          for at in range(len(text)) if text.startswith(pattern, at))
            args = ["--hex", "--engine", ENGINES[seed // 2 % 2], "-f", "list", "t"]
            self.expect([*args, "--pattern-number"], "".join(f"{end}:{number}\n" for end, _, number in hits))
            lines = len({text.rfind(b"\n", 0, end) for end, _, _ in hits})
            self.expect([*args, "-c"], f"{lines}\n")
            self.assertEqual(sum(int(self.run_command(*args, "-c", f"--shard={at}/3").stdout) for at in (1, 2, 3)),
                             lines)

    def test_hex_in_passes_and_dictionaries(self):
        self.write("list", "".join(f"0a {number:06x}\n" for number in range(40_000)))
        self.expect(["--hex", "-f", "list", "--save-dict", "d"], "", 0)
        self.expect(["--dict", "d"], "3:0a 00000a\n", stdin=b"\n\0\0\n")
        self.assertGreater(
            stat(self.expect(["--dict", "d", "--memory=192K", "--stats"], "3:0a 00000a\n", stdin=b"\n\0\0\n"),
                 "passes"), 1)

    def test_bad_hex(self):
        for line, cause in ("abc", "odd"), ("a b", "odd"), ("0x41", "digits 0 to 9"):
            self.write("list", f"41\n{line}\n")
            self.expect_error(["--hex", "-f", "list"], "list:2: ", cause)
        for more in "-F", "-v", "-x", "--csv", "--hosts":
            self.expect_error(["--hex", more, "41"], "cannot be combined")
