"""--all-pairs with boilerplate and archives: --ignore-common, --against, and the note that names them."""
import json
import random
import re
import sys
import unittest
from collections import Counter
from itertools import combinations

import overlap_model as model
from support import ROOT, CommandTest, measures_memory, stat

sys.path.append(str(ROOT / "tests"))
from benchmark.documents import write_collection  # noqa: E402

ALL_PAIRS = ["--overlap", "--all-pairs"]


class Model:
    """A collection after its cuts. In a sequence, a newline stands for the start of another record."""

    def __init__(self, texts, templates, minimum, limit, is_dna):
        self.minimum, self.is_dna = minimum, is_dna
        runs = [self.runs(text) for text in texts]
        templates = self.strands([run for text in templates for run in self.runs(text)])
        counts = Counter(stretch for pieces in self.cut(runs, templates) for stretch in {
            text[at:at + minimum] for text in self.strands(pieces) for at in range(len(text) - minimum + 1)})
        self.common = [stretch for stretch, count in counts.items() if count > limit]
        self.pieces = self.cut(runs, templates + self.common)
        self.lengths = [len(text) - text.count(b"\n") * is_dna - sum(len(run) for _, run in whole)
                        + sum(len(piece) for _, piece in left) for text, whole, left in zip(texts, runs, self.pieces)]

    def runs(self, text):
        return [(run.start(), run[0]) for run in re.finditer(b"[ACGT]+" if self.is_dna else b"(?s).+", text)]

    def strands(self, pieces):
        return [text for _, text in pieces] + [model.reverse_complement(text) for _, text in pieces if self.is_dna]

    def cut(self, runs, templates):
        return [[piece for run in own for piece in model.cut(*run, templates, self.minimum)] for own in runs]

    def chunks(self, file, other, turn=bytes):
        return list(model.chunks(self.pieces[file], self.pieces[other], self.minimum, turn))

    def row(self, file, other, turns):
        count = sum(len(self.chunks(file, other, turn)) for turn in turns)
        shares = [model.share(self.pieces[one], [turn(text) for _, text in self.pieces[two] for turn in turns],
                              self.minimum, self.lengths[one]) for one, two in ((file, other), (other, file))]
        return [f"{file}:{shares[0]}:{other}:{shares[1]}:{count}"] if count else []


def with_boilerplate(rng, units, count, minimum):
    """Texts with pieces of each other, and of forms that have a few letters filled in."""
    forms = [rng.choices(units, k=rng.randint(minimum, 3 * minimum)) for _ in range(3)]
    texts = []
    for _ in range(count):
        text = model.patchwork(rng, units, rng.choice([1, 5 * minimum]), texts)
        for form in rng.sample(forms, rng.randint(0, 3)):
            filled = "".join(form).encode()
            for at in rng.choices(range(len(form)), k=rng.choice([0, 0, 1, 2])):
                filled = filled[:at] + rng.choice(units).encode() + filled[at + 1:]
            at = rng.randint(0, len(text))
            text[at:at] = (model.reverse_complement(filled) if rng.random() < 0.3 else filled).decode()
        texts.append(text)
    return ["".join(text).encode() for text in texts]


class CollectionTest(CommandTest):
    def lines(self, *args):
        got = self.run_command(*ALL_PAIRS, *args)
        self.assertEqual(got.stderr, b"")
        return got.stdout.decode().splitlines()

    def pairs_compared(self, *args):
        return stat(self.run_command(*ALL_PAIRS, "--stats", *args), "pairs-compared")


class AgainstTheModel(CollectionTest):
    def test_rows(self):
        rng = random.Random(1)
        telling = 0
        for _ in range(60):
            is_dna = rng.random() < 0.4
            units = rng.choice(["AT", "ACGT", "ACGT" * 20 + "N\n"] if is_dna else ["ab", "etaoin shrdlu\n"])
            minimum, limit = rng.choice([1, 4, 10, 13, 25, 60]), rng.choice([1, 2, 2, 3, 4])
            *texts, form = with_boilerplate(rng, units, 8, minimum)
            for name, text in [*enumerate(texts), ("form", form)]:
                self.write(str(name), b">r\n" + text.replace(b"\n", b"\n>r\n") if is_dna else text)
            templates, inputs = [form] * (rng.random() < 0.4), rng.choice([1, 3, 7, 7])
            strand, turns = rng.choice([("both", [bytes, model.reverse_complement]), ("forward", [bytes]),
                                        ("reverse", [model.reverse_complement])])
            args = [*(["--fasta", "--strand", strand] if is_dna else ["-U"]), "--min-length", minimum,
                    "--ignore-common", limit, *["--ignore", "form"] * len(templates), *range(inputs),
                    *(f"--against={number}" for number in range(inputs, 7)), *rng.choice([["-j3"], ["--memory=1M"]])]
            cut = Model(texts, templates, minimum, limit, is_dna)
            want = [row for file, other in combinations(range(7), 2) if file < inputs
                    for row in cut.row(file, other, turns if is_dna else [bytes])]
            self.assertEqual(sorted(self.lines(*args)), sorted(want), args)
            telling += bool(want and cut.common)
        self.assertGreater(telling, 15)

    def test_the_chunks_of_the_page(self):
        rng = random.Random(2)
        total = 0
        for _ in range(10):
            *texts, form = with_boilerplate(rng, "etaoin shrdlu", 7, 20)
            for name, text in [*enumerate(texts), ("form", form)]:
                self.write(str(name), text)
            page = "\n".join(self.lines("--min-length", 20, "--ignore-common", 3, "--ignore", "form", "--format",
                                        "html", 0, 1, 2, 3, "--against", 4, "--against", 5))
            data = [json.loads(text) for text in re.findall(r'<script type="application/json"[^>]*>(.*?)</script>',
                                                            page, re.S)]
            got = {tuple(pair["sources"]): links for links, pair in zip(data, data[1:]) if "sources" in pair}
            cut = Model(texts, [form], 20, 3, False)
            want = {(file, other): [["chunk", places[0], places[0] + length, start, start + length]
                                    for start, length, places in cut.chunks(file, other)]
                    for file, other in combinations(range(6), 2) if file < 4 and cut.chunks(file, other)}
            self.assertEqual(got, want)
            total += len(want)
        self.assertGreater(total, 10)


class Against(CollectionTest):
    def setUp(self):
        super().setUp()
        for name in "new/a", "new/b", "old/x", "old/deep/y", "old/z.bak":
            self.write(name, "one text")
        self.args = ["--min-length", 4, "--exclude", "*.bak"]

    def pairs(self, *args):
        return [" ".join(row.split(":")[0:3:2]) for row in self.lines(*self.args, *args)]

    def test_an_archive_is_walked_and_its_files_do_not_meet(self):
        self.assertEqual(self.pairs("new/a", "--against", "old"), ["new/a old/deep/y", "new/a old/x"])
        self.assertEqual(self.pairs("-r", "new", "--against", "old/x"), ["new/a new/b", "new/a old/x", "new/b old/x"])
        self.assertEqual(self.pairs("new/a", "--against", "old", "--exclude-dir", "deep"), ["new/a old/x"])
        self.assertEqual(self.pairs_compared(*self.args, "new/a", "--against", "old"), 2)
        self.assertEqual(self.lines(*self.args, "-l", "new/b", "--against", "old/x"), ["new/b", "old/x"])
        self.expect([*ALL_PAIRS, *self.args, "-q", "new/b", "--against", "old"], "", 0)

    def test_a_file_is_listed_once(self):
        self.assertEqual(self.pairs("old/x", "--against", "./old", "--against", "old/deep"), ["old/x ./old/deep/y"])
        self.expect([*ALL_PAIRS, *self.args, "old/x", "--against", "old/x"], "", 1)

    def test_trouble(self):
        got = self.expect([*ALL_PAIRS, *self.args, "new/a", "--against", "absent", "--against", "-"],
                          "new/a:100.0:(standard input):100.0:1\n", 2, stdin=b"one text")
        self.assertIn(b"absent: No such file", got.stderr)
        self.expect_error([*ALL_PAIRS, "-", "--against", "-"], "standard input can be only one")
        self.expect_error([*ALL_PAIRS, "--against", "old"], "at least one input")
        self.expect_error([*ALL_PAIRS, "--ignore-common", 0, "new/a", "new/b"], "--ignore-common")
        for option in "--against=old", "--ignore-common=2":
            self.expect_error(["--overlap", "--summary", option, "new/a", "new/b"], "needs --all-pairs")
            self.expect_error(["--diff", option, "new/a", "new/b"], "needs --all-pairs")
            self.expect_error(["--diff", "--all-pairs", option, "new/a", "new/b"], "cannot be combined with --diff")


class Boilerplate(CollectionTest):
    def test_only_the_pairs_that_have_more_are_compared(self):
        """Between the names, the form has samples that all the documents share, but no stretch of 60 bytes."""
        rng = random.Random(3)
        plants = write_collection(self.folder / "d", 300, 3000, boilerplate=500)
        form = [bytes(rng.choices(b"abcdefgh ", k=52)) for _ in range(20)]
        for number, path in enumerate(sorted((self.folder / "d").iterdir())):
            name = b"%c%c" % (48 + number % 75, 48 + number // 75)
            path.write_bytes(path.read_bytes() + (name * 5 + name[:1]).join([b"", *form, b""]))
        args = ["-r", "d", "--ignore-common", 10]
        whole = self.lines(*args)
        self.assertEqual({tuple(row.split(":")[0:3:2]) for row in whole},
                         {(f"d/{plant.file}", f"d/{plant.other}") for plant in plants})
        self.assertLess(self.pairs_compared(*args), 300 * 299 / 2 / 10)
        self.assertEqual(self.lines(*args, "-j4"), whole)
        self.assertEqual(sorted(sum((self.lines(*args, "--shard", f"{part}/2") for part in (1, 2)), [])), sorted(whole))
        self.assertEqual(self.lines(*args, "--min-share", 6.05),
                         [row for row in whole if max(map(float, row.split(":")[1:4:2])) > 6.05])

    def test_a_limit_above_what_a_byte_can_count(self):
        for number in range(300):
            self.write(f"d/{number}", f"<{number:03}>" + "all have it"[:11 if number < 299 else 0])
        args = ["-r", "d", "--min-length", 11, "-q", "--ignore-common"]
        self.expect([*ALL_PAIRS, *args, 299], "", 0)
        self.expect([*ALL_PAIRS, *args, 298], "", 1)

    def test_a_note_names_the_options_that_would_help(self):
        write_collection(self.folder / "d", 250, 2100, boilerplate=100)
        self.write("form", (self.folder / "d/000000.txt").read_bytes()[:100])
        got = self.run_command(*ALL_PAIRS, "-r", "d")
        self.assertEqual((got.returncode, got.stdout.count(b"\n")), (0, 31125))
        self.assertRegex(got.stderr, b"^dmgrep: about 100% of the 31125 pairs .*--ignore-common N.*--min-share P"
                                     b".*--against PATH.*--ignore TEMPLATE.*\n$")
        self.assertNotIn(b"--min-share", self.run_command(*ALL_PAIRS, "-r", "d", "--min-share", 50).stderr)
        for options in (["--ignore", "form"], ["--ignore-common", 10], ["--exclude", "0001*"]):
            self.assertTrue(self.lines("-r", "d", *options))

    @measures_memory
    def test_copies_of_boilerplate_take_no_memory(self):
        write_collection(self.folder / "d", 200, 32_000, boilerplate=30_000)
        args = ["-r", "d", "--ignore-common", 10]
        self.assertEqual(self.lines(*args, "--memory", "3M"), self.lines(*args))

    @measures_memory
    def test_the_size_that_a_refusal_names_will_do(self):
        write_collection(self.folder / "d", 3, 300_000, boilerplate=290_000)
        args = ["d/000000.txt", "--against", "d", "--ignore-common", 2]
        refusal = self.expect_error([*ALL_PAIRS, *args, "--memory", "2M"], "needs --memory")
        named = re.search(r"needs --memory (\d+M)", refusal.stderr.decode())[1]
        self.assertEqual(len(self.lines(*args, "--memory", named)), 2)


if __name__ == "__main__":
    unittest.main()
