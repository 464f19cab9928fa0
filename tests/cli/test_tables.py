"""CSV, headers and columns, against Python's csv module."""
import csv
import gzip
import io
import random
import re
import subprocess

from support import DMGREP, ENGINES, CommandTest, starts_no_thread, stat

csv.field_size_limit(1 << 30)


def parse(text, delimiter):
    """Each record as it stands in the text, with its cells."""
    taken = []

    def lines():
        for line in re.findall(r"[^\n]*\n|[^\n]+", text):
            taken.append(line)
            yield line

    for cells in csv.reader(lines(), delimiter=delimiter):
        yield "".join(taken), cells or [""]
        taken.clear()


def errors(*runs):
    return [line for run in runs for line in run.stderr.splitlines() if b"note:" not in line]


def ended(record):
    return record if record.endswith("\n") else record + "\n"


def random_table(rng, rows, delimiter, width=3):
    """Well-formed cells, and the stray quotes that hand-made files have."""
    def cell():
        text = "".join(
            rng.choices(["a", "b", "ab", "é", " ", '"', "\n", "\r\n", ",", ";"], k=rng.choice([0, 1, 1, 2, 5])))
        text += "-" * rng.choice([0] * 30 + [70, 200])
        if rng.random() < 0.3 or re.search(f'^"|[{delimiter}\n]', text):
            return '"' + text.replace('"', '""') + '"' + rng.choice([""] * 20 + ["b", 'b"'])
        return text

    line_end = rng.choice(["\n", "\r\n"])
    records = [delimiter.join(cell() for _ in range(rng.choice([width] * 9 + [1, 5]))) for _ in range(rows)]
    return line_end.join(records) + rng.choice([line_end, ""])


class TableTest(CommandTest):
    def test_a_quoted_delimiter_ends_no_cell(self):
        rows = '"nuts, salted",C1\n"x,C1,y",C9\n'
        self.assertFalse(self.expect(["--csv", "--field", 2, "C1"], '"nuts, salted",C1\n', stdin=rows).stderr)
        plain = ["-F", "--field", 2, "--delimiter", ",", "C1"]
        self.assertIn(b"--csv", self.expect(plain, '"x,C1,y",C9\n', stdin=rows).stderr)
        self.assertIn(b"--csv", self.run_command(*plain, stdin="a,b\n" * 200_000 + rows).stderr)
        self.assertFalse(self.run_command("-U", *plain, stdin=rows).stderr)

    def test_random_tables(self):
        for seed in range(60):
            rng = random.Random(seed)
            delimiter = rng.choice(",;\t|")
            text = random_table(rng, rng.choice([3, 40, 40, 9000]), delimiter)
            patterns = rng.sample(["a", "ab", "b", "é", '"', 'a"', ",", "ba", "a b", ""], rng.randint(1, 3))
            columns = rng.choice([None, None, [1], [2], [3], [1, 3], [5, 2]])
            whole = bool(columns) or rng.random() < 0.4
            invert = rng.random() < 0.3
            want = ""
            for number, (record, cells) in enumerate(parse(text, delimiter), 1):
                met = [cell for at, cell in enumerate(cells, 1) if not columns or at in columns]
                if any(p == cell if whole else p in cell for p in patterns for cell in met) != invert:
                    want += f"{number}:{ended(record)}"
            how = ["--field", ",".join(map(str, columns))] if columns else ["-x"] * whole
            if seed % 3 == 0:
                how, patterns = [*how, "-E"], [f"({pattern})" for pattern in patterns]
            else:
                how += ["--engine", ENGINES[seed % 2]]
            self.write("t", text)
            with self.subTest(seed=seed):
                self.expect(
                    ["--csv", "--delimiter", delimiter, "-n", *how, *["-v"] * invert, "-e", "\n".join(patterns), "t"],
                    want, env={"DMGREP_SIMD": "scalar"} if seed % 4 == 1 else None)

    def test_whole_cells_of_every_length(self):
        cells = [
            "".join(chr(97 + at * length % 26) for at in range(length))
            for length in [*range(1, 40), 32768, 32769, 600_000]
        ]
        self.write("list", "\n".join(cells))
        table = "".join(f"x,{cell}\nx,{cell}.\nx,.{cell}\n" for cell in cells)
        self.expect(["--csv", "--field=2", "-f", "list"], "".join(f"x,{cell}\n" for cell in cells), stdin=table)

    def test_replacing_leaves_valid_csv(self):
        for seed in range(30):
            rng = random.Random(seed)
            text = random_table(rng, 60, ",")
            pattern, new = rng.choice(["a", '"', "ab", ",", 'a"']), rng.choice(["", "x", '"', "1,2", "<{}>\n"])
            got = self.run_command("--csv", "--delimiter=,", "--passthru", "--replace", new, pattern, stdin=text)
            want = [[cell.replace(pattern, new.replace("{}", pattern)) for cell in cells]
                    for _, cells in parse(text, ",")]
            self.assertEqual([cells for _, cells in parse(got.stdout.decode(), ",")], want, seed)
        self.expect(["--csv", "--replace", "", "a"], '""\n,b\n', stdin="a\na,b\n")

    def test_a_record_takes_the_place_of_a_line(self):
        text = 'h,i\n"1\n2",x\n"say ""no""",y\n"3\n4",z\n5,y\n'
        self.expect(["--csv", "-c", "-e", 1, "-e", 2], "1\n", stdin=text)
        self.expect(["--csv", "-vc", "y"], "3\n", stdin=text)
        self.expect(["--csv", "-n", "-m1", "-C1", "y"], '2-"1\n2",x\n3:"say ""no""",y\n4-"3\n4",z\n', stdin=text)
        self.expect(["--csv", "-ob", '"no"'], '17:"no"\n', stdin=text)
        self.expect(["--csv", "-xP", r"1\n2"], '"1\n2",x\n', stdin=text)
        self.expect(["--csv", "-x", "1"], "", stdin=text)
        self.expect(["--csv", "--color=always", '"n'], '"say \33[01;31m\33[K""n\33[m\33[Ko""",y\n', stdin=text)
        self.expect(["--csv", "--field", "I", "--count-patterns", "-e", "y", "-e", "i"], "2:y\n0:i\n", stdin=text)

    def test_context_from_far_back(self):
        records = [f'"{number}\n{"-" * 90_000}",a\n' for number in range(8)]
        self.expect(["--csv", "-B5", "-x", "b"], "".join(records[3:]) + "8,b\n", stdin="".join(records) + "8,b\n")

    def test_the_delimiter_is_found(self):
        tables = [
            "\ufeffid;v\r\nC1;a\r\nC7;b\r\n", "id\tv\nC1\ta,b;c\n", "id;price\nC1;1,5\nC7;2,5\n", "v,id\na;b;c,C1\n",
            '"v,w";"id"\n"a,b";"C1"\n', "id\nC1\nC1;x\nC7\nC8\n", "v; Id \na;C1\n"
        ]
        for table in tables:
            self.expect(["--csv", "--field", "ID", "C1"], "".join(table.splitlines(True)[:2]), stdin=table)
        self.expect(["--csv", "--field", 2, "C1"], "1,5;C1\n", stdin="1,5;C1\n2,5;C7\n")
        self.expect(["--csv", "--field", 2, "C1"], "a;C1\n", stdin="a;C1\nb;C7;c\nc;C8;d;e\n")
        self.expect(["--csv", "--field", 2, "C1"], "a,b|C1\r\n", stdin="\ufeffsep=|\r\na,b|C1\r\n")
        self.expect(["--csv", "--field", 1, "a;b"], "a;b\n", stdin="x\ny\na;b\nz\n")
        self.assertIn(b"--delimiter", self.expect(["--csv", "--field", 1, "k"], "k,a;b\n", stdin="k,a;b\n").stderr)
        self.assertIn(b"no record has 3 cells", self.expect(["--csv", "--field", 3, "k"], "", stdin="k|k|k\n").stderr)
        self.assertIn(b"--delimiter", self.expect(["--field", 2, "b"], "", stdin="a,b\n").stderr)

    def test_columns_by_name(self):
        table = 'Report,,\n\n"Größe, cm",id,ID\n1,a,b\n2,b,c\n'
        header = '"Größe, cm",id,ID\n'
        self.expect(["--csv", "--field", "id", "b"], header + "1,a,b\n2,b,c\n", stdin=table)
        self.expect(["--csv", "--field", "GRÖßE, cm", "-n", "2"], "3:" + header + "5:2,b,c\n", stdin=table)
        self.expect(["--csv", "--field", "id,1", "-v", "-e", "a"], header + "2,b,c\n", stdin=table)
        self.expect(["--csv", "--field", "id", "id"], header, 1, stdin=table)
        self.expect(["--csv", "--field", "id", "--passthru", "--replace", "b", "b"], table, stdin=table)
        self.expect(["--csv", "--field", "id", "x"], "", stdin="")
        self.expect(["--field", "b,c", "-n", "x"], "2:8:x\n3:16:x\n", stdin="a\tb\tc\nx\tx\ty\ny\ty\tx\n")
        self.expect(["--header", "-F", "a"], "a\nba\n", stdin="a\nb\nba\n")
        self.expect(["--header", "-c", "a"], "1\n", stdin="a\nb\nba\n")

    def test_threads_and_shards_print_each_header_once(self):
        rng = random.Random(1)
        rows = "".join(f"{number}\t{rng.choice('abc')}\n" for number in range(400_000))
        files = {"1": "title\nn\tid\n" + rows, "2": "\ufeffn\tid\r\n1\ta\n", "3": "id\tn\na\t1\n", "4": "id\tn\na\t2\n"}
        for name, content in files.items():
            self.write(name, content)
        self.write("5", gzip.compress(b"id\tn\na\t3\n"))
        want = "2:n\tid\n" + "".join(f"{number}:{row}\n"
                                     for number, row in enumerate(rows.splitlines(), 3) if "a" in row)
        want += "2:1\ta\n1:id\tn\n2:a\t1\n2:a\t2\n2:a\t3\n"
        for kind in "-F", "--csv":
            args = [kind, "-hn", "--field", "id", "a"]
            self.expect([*args, "-j3", *files, "5"], want)
            for names, count in ([*files, "5"], 3), (["2", "3", "4", "5"], 23):
                shards = [self.run_command(*args, f"--shard={at + 1}/{count}", *names).stdout for at in range(count)]
                self.assertEqual(b"".join(shards), self.run_command(*args, *names).stdout)

    def test_no_thread_or_shard_cuts_a_record(self):
        for seed in range(6):
            rng = random.Random(seed)
            table = random_table(rng, [4, 30, 1000][seed % 3], ",").rstrip("\r\n") + "\n"
            long_record = '"' + "a,b\n" * 600_000 + '",a\n' if seed == 5 else ""
            head = rng.choice(['\ufeff"x\n",y\n', 'sep=,\n"x\n",y\n'])
            text = head + table * (150 if seed % 3 == 2 else 1) + long_record + table + rng.choice(["", 'a,"a\n'])
            self.write("t", text)
            args = ["--csv", "--delimiter=,", "-nb", *["--header"] * (seed % 2), "a", "t"]
            whole = self.run_command(*args, "-j1")
            self.assertTrue(whole.stdout)
            count = 3 if seed % 3 == 2 else 40
            for runs in [["-j3"]], [[f"--shard={at + 1}/{count}"] for at in range(count)]:
                got = [self.run_command(*args, *more) for more in runs]
                self.assertTrue(b"".join(run.stdout for run in got) == whole.stdout, (seed, runs[0]))
                self.assertEqual(errors(*got), errors(whole))

    def test_passes_and_dictionaries(self):
        rng = random.Random(2)
        self.write("list", "".join(f"{number}\n" for number in range(30_000)) + 'ab\nb"\n')
        self.write("t", "x,y,z\n" + random_table(rng, 3000, ",").rstrip("\r\n") + f'\n"{"a" * 70_000}",7\n')
        self.write("open", 'x,y\n1,2\n"')
        for how in ["--field", "y"], ["-x", "-e", ""], ["-w", "-v"], ["-o"], ["--field", "x,y", "--count-patterns"]:
            args = ["--csv", *how, "-f", "list", "open", "t"]
            whole, parts = self.run_command(*args), self.run_command("--memory=192K", "--stats", *args)
            self.assertGreater(stat(parts, "passes"), 1)
            self.assertTrue(whole.stdout and parts.stdout == whole.stdout, how)
            self.assertIn(whole.stderr, parts.stderr)
        self.expect(["--csv", "--field", "y", "-f", "list", "--save-dict", "d"], "", 0)
        self.expect(["--dict", "d"], "y;x\n1;a\n", stdin="y;x\n1;a\na;1\n")

    @starts_no_thread
    def test_bad_tables(self):
        self.write("t", 'id,v\n"a\nb",1\n"c,1\nd,1\n')
        got = self.expect(["--csv", "1", "t"], '"a\nb",1\n', 2)
        self.assertIn(b"t:4: a quote in this record is never closed", got.stderr)
        self.expect_error(["--csv", "--field", "key", "1", "t"], "t:1: no column is named 'key'", "'id', 'v'")
        self.expect_error(["--field", "id", "1", "t"], "'id,v'", "--csv")
        self.expect_error(["--csv", "--field", "v", "1"], "CR alone", stdin="id,v\ra,1\r")
        self.expect(["--csv", "-c", "a"], "1\n", stdin="a" * 3_000_000)
        endless = subprocess.run(f"""(echo '"'; yes) | '{DMGREP}' --csv x""", shell=True, capture_output=True)
        self.assertIn(b":1: a record of more than 64 MiB", endless.stderr)

    def test_a_refusal_names_a_budget_that_does(self):
        for before in "", "a\n":
            self.write("t", before + '"' + 'a\n""' * 700_000 + '",b\n')
            got = self.expect_error(["--csv", "--memory=1M", "b", "t"],
                                    f"t: the record at line {len(before) // 2 + 1} needs")
            self.expect(["--csv", "-c", "--memory",
                         re.search(r"--memory (\S+)", got.stderr.decode())[1], "b", "t"], "1\n")

    def test_tables_that_may_be_misread_get_a_note(self):
        for table, column, phrase in [('a,b\n1,"x\n2,y\n3,"z"\n', "b", ":2: note: text follows a closing quote"),
                                      ('a\tb\n1\t"x\n2\ty\n3\t5"\n', "b", ":2: note: a cell in quotes spans lines"),
                                      ("user,mail\ny,email\n", "email", ":2: note: taken for the header"),
                                      ("price\n1,5\n2,5\n", "price", "the header has one column"),
                                      ("id, city\nC1, y\n", "city", "a field has a blank at an end"),
                                      ("c\nZ\xfcrich\n", "c", "--encoding")]:
            for simd in "", "scalar":
                got = self.run_command("--csv", "--field", column, "y", stdin=table.encode("cp1252"),
                                       env={"DMGREP_SIMD": simd})
                self.assertIn(phrase.encode(), got.stderr)
        self.assertIn(b"a blank at an end", self.run_command("--field=2", "y", stdin="x\ty \n").stderr)
        self.expect_error(["--csv", "--field=email", "y"], "no column is named", stdin="user,mail\nann,y\nbob,email\n")
        self.expect_error(["--csv", "--field=ß", "y"], "--encoding", stdin="ß,a\n".encode("cp1252"))
        self.expect(["--csv", "--field=tags", "d;e"], "tags\nd;e\n", stdin="tags\na;b\nd;e\ng;h\n")
        self.expect(["--csv", "--header", "--field=2020", "5"], "land,2020\nCH,5\n", stdin="land,2020\nCH,5\n")
        self.assertFalse(
            self.run_command("--csv", "--field=b", "y",
                             stdin='Title\n\na,b\r\n"""","x"\r\n' + '"a","y"\r\n' * 99).stderr)

    def test_bytes_that_are_not_utf8(self):
        table = "id,v\nZürich,1\naÿb,2\n".encode("cp1252")
        self.assertIn(b"--encoding", self.expect(["--csv", "1"], "", 0, stdin=table).stderr)
        self.expect(["--csv", "--encoding=cp1252", "1"], "Zürich,1\n", stdin=table)
        self.expect(["--csv", "-ax", "-e", "a", "-e", "b"], "", stdin=table)
        self.expect_error(["--csv", b"a\xffb"], "FE and FF", stdin=table)
        self.expect(["--csv", "-c", "--field", 2, "x"], "1\n", stdin="a\0b,x\n")

    def test_a_live_stream_is_not_held_back(self):
        with subprocess.Popen([DMGREP, "--csv", "--field", "id", "1"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as run:
            run.stdin.write(b"id;v\n1;a\n")
            run.stdin.flush()
            self.assertEqual([run.stdout.readline(), run.stdout.readline()], [b"id;v\n", b"1;a\n"])

    def test_refused_combinations(self):
        for more in "-z", "--ends", "--json", "--json-field=a", "-ov", '--delimiter="', "--fasta", "--field=0,1":
            self.expect_error(["--csv", more, "a"], "dmgrep: ")

    def test_what_python_writes_is_read_back(self):
        rows = [["id", "note"], ["1", 'a "b",\r\nc'], ["2", ""]]
        for dialect in "excel", "excel-tab", "unix":
            text = io.StringIO(newline="")
            csv.writer(text, dialect).writerows(rows)
            self.expect(["--csv", "--field", "note", "-cP", r'a "b",\r\nc|'], "2\n", stdin=text.getvalue())
