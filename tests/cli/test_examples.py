"""Runs every example in the README, the docs and the manual, and compares its output.

In Markdown an example is a `console` block; in the manual it is a literal display that starts with "$ ".
The commands of one page share a scratch folder and a shell, with tests/samples in reach.
"""
import os
import re
import subprocess
from pathlib import Path

from support import DMGREP, ROOT, CommandTest

END_OF_COMMAND = "@@end of command@@"


def markdown_blocks(page):
    return re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def manual_blocks(page):
    blocks = re.findall(r"^\.Bd -literal.*?\n(\$ .*?)^\.Ed", page.read_text(), re.MULTILINE | re.DOTALL)
    escapes = {"&": "", "e": "\\", "-": "-", "(aq": "'"}
    return [re.sub(r"\\(&|e|-|\(aq)", lambda found: escapes[found[1]], block) for block in blocks]


def steps(block):
    """Pairs of a command, which goes on after a line that ends in \\ or |, and its output."""
    return re.findall(r"^\$ ((?:.*[\\|]\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


class ExampleTest(CommandTest):
    def check_page(self, page, blocks):
        folder = self.folder / page.name
        (folder / "tests").mkdir(parents=True)
        (folder / "tests/samples").symlink_to(ROOT / "tests/samples")
        pairs = [step for block in blocks for step in steps(block)]
        # The marker leaves $? alone, which the next command may print.
        script = f"mark() {{ local status=$?; printf '{END_OF_COMMAND}'; return $status; }}\n"
        script += "".join(f"{command}\nmark\n" for command, _ in pairs)
        path = f"{Path(DMGREP).parent}{os.pathsep}{os.environ['PATH']}"
        got = subprocess.run(["bash", "-c", script], cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT, env={**os.environ, "PATH": path, "LC_ALL": "C.UTF-8"},
                             timeout=600)
        outputs = got.stdout.decode(errors="replace").split(END_OF_COMMAND)[:-1]
        self.assertEqual(len(outputs), len(pairs), page.name)
        for (command, want), output in zip(pairs, outputs):
            with self.subTest(page=page.name, command=command):
                self.assertEqual(output, want)
        return len(pairs)

    def test_readme(self):
        page = ROOT / "README.md"
        self.assertGreaterEqual(self.check_page(page, markdown_blocks(page)), 3)

    def test_docs(self):
        pages = sorted((ROOT / "docs").glob("*.md"))
        self.assertGreater(sum(self.check_page(page, markdown_blocks(page)) for page in pages), 0)

    def test_manual(self):
        page = ROOT / "man/dmgrep.1"
        self.assertGreaterEqual(self.check_page(page, manual_blocks(page)), 10)

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")
