"""Every kind of run, in hard conditions, ends in a right answer or a clear message: never a crash or a hang."""
import random
import subprocess
import sys

from support import DMGREP, ROOT, CommandTest, measures_memory

sys.path.append(str(ROOT / "packaging"))
from completions import read_options  # noqa: E402

RUNS = [run.split() for run in [
    "-f list one", "--json --excerpt 9 -f list one", "-nC1 -Ff list one", "-oEf list one",
    "--count-patterns -f list one", "--fasta --format tsv --mismatches 1 -f list one", "--fasta --records -f list one",
    "--overlap one two", "--overlap --fasta --summary one two", "--overlap --all-pairs one two",
    "--overlap --diff one two", "--overlap --format html one two"]]


class HardTimesTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.rng = random.Random(1)
        self.write_inputs(rows=2000)

    def write_inputs(self, rows):
        lines = ["".join(self.rng.choices("ACGT", k=70)) + "\n" for _ in range(rows)]
        self.write("one", ">one\n" + "".join(lines))
        self.write("two", ">two\n" + "".join(lines[rows // 2:] + lines[:rows // 3]))
        self.write("list", "".join(line[:20] + "\n" for line in lines[::10]))

    def assert_clear_message(self, got, run):
        self.assertEqual(got.returncode, 2, (run, got.stderr))
        self.assertRegex(got.stderr, rb"\A(dmgrep: [^\n]+\n)+\Z", run)
        self.assertNotIn(b"std::", got.stderr, run)

    def test_a_full_disk(self):
        for run in [*RUNS, ["--help"], ["-f", "list", "--save-dict", "-"]]:
            with open("/dev/full", "wb") as full:
                got = subprocess.run([DMGREP, *run], cwd=self.folder, stdout=full, stderr=subprocess.PIPE, timeout=600)
            self.assert_clear_message(got, run)
            self.assertIn(b"No space left on device", got.stderr, run)

    def test_a_closed_pipe_is_quiet_even_if_its_signal_is_ignored(self):
        script = "exec 3> >(:); wait $!; trap '' PIPE; exec \"$@\" >&3"
        for run in RUNS:
            got = self.run_command("-c", script, "bash", DMGREP, *run, program="bash")
            self.assertEqual(got.returncode, 2, run)
            self.assertNotIn(b"pipe", got.stderr, run)

    def test_a_directory_loop(self):
        self.write("tree/inner/file", (self.folder / "one").read_bytes())
        (self.folder / "tree/inner/loop").symlink_to("..")
        for run in ["-lf list tree", "--fasta -lf list tree", "--overlap -l two tree"]:
            got = self.expect(["-R", *run.split()], "tree/inner/file\n")
            self.assertIn(b"loop", got.stderr)

    @measures_memory
    def test_a_tight_address_space(self):
        self.write_inputs(rows=20_000)
        for run in RUNS:
            want = self.run_command(*run)
            for mebibytes in (12, 16, 22, 32, 64):
                script = f'ulimit -v {mebibytes * 1024}; exec "$@"'
                got = self.run_command("-c", script, "bash", DMGREP, "-j4", *run, program="bash")
                with self.subTest(run=run, mebibytes=mebibytes):
                    if (got.returncode, got.stdout) != (want.returncode, want.stdout):
                        self.assert_clear_message(got, run)

    def test_any_options_together_work_or_are_refused(self):
        self.write_inputs(rows=30)
        values = {"PATTERN": "ACG", "LIST": "list", "FILE": "list", "TEMPLATE": "list", "SAVED": "saved", "N": "2",
                  "ENCODING": "latin1", "COMMAND": "cat", "P": "10", "I/N|auto": "2/3"}
        options = read_options(DMGREP)
        for _ in range(400):
            run = list(self.rng.choice(RUNS))
            for option in self.rng.sample(options, 2):
                value = values.get(option.value) or self.rng.choice(option.choices or ["x"])
                run.append(option.spellings[-1] + (f"={value}" if option.value else ""))
            got = self.run_command(*run)
            if got.returncode not in (0, 1):
                self.assert_clear_message(got, run)
