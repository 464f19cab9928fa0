"""The completions match the option table, and work in their real shells."""
import os
import pty
import select
import subprocess
import sys
import unittest

from support import DMGREP, ROOT, CommandTest

sys.path.append(str(ROOT / "packaging"))
import completions  # noqa: E402

FOLDER = ROOT / "completions"
# What is typed before Tab, and the command line after it.
CASES = {
    "dmgrep --count-p": "dmgrep --count-patterns",
    "dmgrep --engine fin": "dmgrep --engine fingerprint",
    "dmgrep --strand=rev": "dmgrep --strand=reverse",
    "dmgrep --color=al": "dmgrep --color=always",
    "dmgrep --color al": "dmgrep --color alleles.txt",
    "dmgrep -d sk": "dmgrep -d skip",
    "dmgrep -wFf mot": "dmgrep -wFf motifs.fa",
    "dmgrep --dict=mot": "dmgrep --dict=motifs.fa",
    "dmgrep --shard au": "dmgrep --shard auto",
    "dmgrep --memory 25": "dmgrep --memory 256M",
    "dmgrep --encoding UTF-16L": "dmgrep --encoding UTF-16LE",
    "dmgrep --pre sha512s": "dmgrep --pre sha512sum",
    "dmgrep -m mot": "dmgrep -m mot",
    "dmgrep PIN mot": "dmgrep PIN motifs.fa",
}


class TableTest(unittest.TestCase):
    def test_scripts_are_current(self):
        for name, script in completions.scripts(completions.read_options(DMGREP)).items():
            self.assertEqual((FOLDER / name).read_text(), script, "run packaging/completions.py build/dmgrep")

    def test_every_row_of_the_help_is_read(self):
        text = subprocess.run([DMGREP, "--help"], capture_output=True, text=True, check=True).stdout
        rows = [line for line in text.splitlines() if line.startswith(("  -", "      --"))]
        self.assertEqual(len(completions.read_options(DMGREP)), len(rows))
        self.assertGreater(len(rows), 60)


class ShellTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("motifs.fa", "")
        self.write("alleles.txt", "")
        self.environment = {"PATH": "/usr/bin:/bin", "HOME": str(self.folder / "home"), "TERM": "dumb"}
        (self.folder / "home").mkdir()

    def read_until(self, terminal, marker):
        seen = b""
        while marker not in seen:
            self.assertTrue(select.select([terminal], [], [], 120)[0], seen)
            seen += os.read(terminal, 4096)

    def check_typing(self, shell, setup):
        """Types each case and Tab at a terminal, where dmgrep is a function that records its arguments."""
        terminal, side = pty.openpty()
        process = subprocess.Popen(shell, stdin=side, stdout=side, stderr=side, cwd=self.folder,
                                   env=self.environment, start_new_session=True)
        os.close(side)
        try:
            # The prompt is spelt in halves, so that its echo is not taken for it.
            os.write(terminal, f"{setup}; dmgrep() {{ echo dmgrep \"$@\" >>ran; }}; PS1=rea''dy:\n".encode())
            for typed in CASES:
                self.read_until(terminal, b"ready:")
                os.write(terminal, f"{typed}\t\n".encode())
            os.write(terminal, b"echo fini''shed\n")
            self.read_until(terminal, b"finished")
        finally:
            process.kill()
            process.wait()
            os.close(terminal)
        self.assertEqual((self.folder / "ran").read_text().splitlines(), list(CASES.values()))

    def test_bash(self):
        self.check_typing(["bash", "--norc", "--noprofile", "-i"], f"source '{FOLDER}/dmgrep.bash'")

    def test_zsh(self):
        self.check_typing(["zsh", "-f", "-i"], f"fpath=('{FOLDER}' $fpath); autoload -U compinit; compinit -u -D")

    def test_fish(self):
        for typed, completed in CASES.items():
            script = f"source '{FOLDER}/dmgrep.fish'; complete --do-complete '{typed}'"
            offers = subprocess.run(["fish", "-c", script], cwd=self.folder, env=self.environment,
                                    capture_output=True, text=True, check=True).stdout
            first = [line.split("\t")[0] for line in offers.splitlines()][:1]
            self.assertEqual(first, [] if typed == completed else [completed.split()[-1]], typed)
