"""The manual is well formed, and its options are those of the option table."""
import re
import subprocess
import sys
import unittest

from support import DMGREP, ROOT

sys.path.append(str(ROOT / "packaging"))
from completions import read_options  # noqa: E402

MANUAL = ROOT / "man/dmgrep.1"


class ManualTest(unittest.TestCase):
    def test_passes_lint(self):
        notes = subprocess.run(["mandoc", "-Tlint", MANUAL], capture_output=True, text=True).stdout.splitlines()
        about_this_machine = re.compile("date in the future|referenced manual not found")
        self.assertEqual([note for note in notes if not about_this_machine.search(note)], [])

    def test_has_every_option_with_its_values_and_no_other(self):
        section = MANUAL.read_text().split(".Sh OPTIONS\n")[1].split("\n.Sh ")[0]
        items = re.findall(r"^\.It (.*)", section, re.MULTILINE)
        documented = [(["-" + name for name in re.findall(r"\bFl (\S+)", item)], " = " in item, " Op " in item,
                       item.partition(" Cm ")[2].split(" | ") if " Cm " in item else []) for item in items]
        table = [(option.spellings, bool(option.value), option.optional, option.choices if "|" in option.value else [])
                 for option in read_options(DMGREP)]
        self.assertEqual(documented, table)
