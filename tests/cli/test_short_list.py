"""A list far larger than its text is streamed past an index of the text, which changes no result."""
import gzip
import os
import random
import subprocess

from support import DMGREP, CommandTest


class ShortListTest(CommandTest):
    def setUp(self):
        super().setUp()
        rng = random.Random(1)
        words = ["".join(rng.choices("abcdefgAKKéÉ-", k=rng.choice([5, 8, 9, 9, 17, 40]))) for _ in range(4000)]
        words += ["k" * 300, "K" * 5000, "é" * 20_000]
        listed = words[2000:] + words[2000:2050] + [f"absent{number * 7919}" for number in range(75_000)]
        rng.shuffle(listed)
        self.write("list", "\n".join(listed + ["#last "]))
        rows = [rng.choices(words[:4000], k=rng.choice([1, 1, 2, 3])) for _ in range(600)] + [[word]
                                                                                              for word in words[4000:]]
        self.text = "\ufeff" + words[3000] + "\n" + "".join("\t".join(row) + rng.choice(["\n", "\r\n"]) for row in rows)
        self.first, self.listed = words[3000], listed
        self.write("text", self.text)

    def compare(self, *args):
        """--stats needs the whole list, and so shows what that finds."""
        whole, short = self.run_command("--stats", *args), self.run_command(*args)
        self.assertTrue(whole.stdout and short.stdout == whole.stdout, args)
        self.assertEqual((short.returncode, short.stderr), (whole.returncode, whole.stderr.split(b"engine:")[0]), args)

    def test_reports_and_rules(self):
        for options in ("-n", "-i --pattern-number", "-wob", "-iwc", "-x", "-ixb", "-vc --field 2", "-zc -vx", "-Ux -c",
                        "--csv --delimiter \t --field 2", "--csv --delimiter \t -c", "-x -C1 --shard 2/2 text"):
            self.compare(*options.split(" "), "-f", "list", "text")

    def test_names_and_keys_that_spell_what_is_tidied_away(self):
        self.write("named", "".join(f"n{number % 3}\t{key}\n" for number, key in enumerate(self.listed)))
        self.compare("-x", "--named", "-f", "named", "text")
        self.write("text", self.text + "pin\r\n")
        for options in ["-x"], []:
            self.compare(*options, "--pattern-number", "-f", "list", "-e", "pin\r", "-e", "\ufeff" + self.first, "text")

    def test_a_text_without_any_pattern_still_has_its_count(self):
        self.write("text", "")
        self.compare("-cxFf", "list", "text")

    def test_inputs_that_cannot_be_indexed(self):
        self.write("packed", gzip.compress(self.text.encode()))
        for other in "packed", "missing":
            self.compare("-cxf", "list", "text", other)

    def test_the_list_takes_no_memory_and_no_passes(self):
        self.write("text", "absent7919\nother\n")
        script = f'TMPDIR=missing "{DMGREP}" --memory 256K -cxf list text'
        self.assertEqual(self.run_command("-c", script, program="sh").stdout, b"1\n")

    def search_during(self, change, *others):
        self.write("text", "absent0\n" * 40_000)
        with subprocess.Popen([DMGREP, "-j1", "-xf", "list", "text", *others], cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as run:
            # There are more rows than the pipe holds, so the search has begun and cannot end.
            os.read(run.stdout.fileno(), 1)
            change()
            _, errors = run.communicate()
        return run.returncode, errors

    def replace(self, name):
        self.write("new", "absent7919\n")
        os.replace(self.folder / "new", self.folder / name)

    def test_a_file_may_be_removed_or_replaced_once_it_is_open(self):
        self.assertEqual(self.search_during((self.folder / "text").unlink)[0], 0)
        self.assertEqual(self.search_during(lambda: self.replace("text"))[0], 0)

    def test_a_file_that_is_replaced_before_its_turn_is_reported(self):
        self.write("later", "nothing\n")
        status, errors = self.search_during(lambda: self.replace("later"), "later")
        self.assertEqual(status, 2)
        self.assertIn(b"later: changed during the search", errors)

    def test_a_file_that_grows_during_the_search_is_reported(self):
        def grow():
            with open(self.folder / "text", "a", encoding="ascii") as text:
                text.write("absent7919\n")

        status, errors = self.search_during(grow)
        self.assertEqual(status, 2)
        self.assertIn(b"text: changed during the search", errors)
