"""Runs --diff on two texts."""
import json

from support import CommandTest


class DiffCase(CommandTest):
    def diff(self, old, new, *flags):
        self.write("old", old)
        self.write("new", new)
        return self.run_command("--overlap", "--diff", *flags, "old", "new")

    def steps(self, old, new, *flags):
        return [json.loads(line) for line in self.diff(old, new, "--json", *flags).stdout.splitlines()]

    def changes(self, old, new, *flags):
        return [(step["op"], step.get("text") or new[step["other_start"]:step["other_end"] + 1].strip())
                for step in self.steps(old, new, *flags) if step["op"] != "keep"]

    def rows(self, old, new, *flags):
        got = self.diff(old, new, "-C0", *flags)
        self.assertEqual(got.returncode, 1, got.stderr)
        return got.stdout.decode().splitlines()[2:]
