"""--diff on directories and binary files, and as git's external diff."""
import gzip
import json
import os
import random
import shlex
import shutil
import subprocess
import unittest
import zipfile

from packages import compound_file
from support import DMGREP, CommandTest

LONG = "".join(f"line {number} of a file that is long enough for git to follow\n" for number in range(20))


def one_word(old, new):
    return f"--- {old}\n+++ {new}\n1 1 ! [-one-]{{+two+}}\n"


class BinaryTest(CommandTest):
    def test_a_binary_file_gets_one_line(self):
        self.write("text", "one\n")
        self.write("old", b"one\0\n")
        self.write("new", b"one\0\r\n")
        self.write("old.gz", gzip.compress(b"one\0\n"))
        for pair in (["old", "new"], ["text", "new"], ["old", "text"], ["old.gz", "new"]):
            self.expect(["--diff", *pair], f"Binary files {pair[0]} and {pair[1]} differ\n", 1)
            self.expect(["--diff", "-q", *pair], "", 1)
        self.expect(["--diff", "old", "old.gz"], "", 0)
        self.expect(["--diff", "text", "-"], "Binary files text and (standard input) differ\n", 1, stdin=b"\0")

    def test_a_difference_is_found_wherever_it_lies(self):
        self.write("old", bytes(65536))
        self.expect(["--diff", "-q", "old", "-"], "", 0, stdin=bytes(65536))
        for new in (bytes(65535), bytes(65537), bytes(32768), bytes(65535) + b"x", bytes(8000) + b"x" + bytes(57535)):
            self.expect(["--diff", "-q", "old", "-"], "", 1, stdin=new)

    def test_text_is_still_text(self):
        self.write("old", "one\n".encode("utf-16"))
        self.write("new", "two\n")
        self.expect(["--diff", "old", "new"], one_word("old", "new"), 1)
        self.expect(["--diff", "-U", "old", "new"], "Binary files old and new differ\n", 1)
        self.write("long", LONG * 20)
        self.expect(["--diff", "long", "-"], "", 0, stdin=LONG * 20)

    def test_words_and_an_edit_script_can_be_had(self):
        self.write("old", b"\0 one\n")
        self.write("new", b"\0 two\n")
        self.expect(["--diff", "-a", "old", "new"], "--- old\n+++ new\n1 1 ! \\x00 [-one-]{+two+}\n", 1)
        self.assertIn(b'"text":"two"', self.run_command("--diff", "--json", "old", "new").stdout)


class DirectoryTest(CommandTest):
    def write_trees(self):
        for name, old, new in [("same", "x", "x"), ("sub/note.txt", "one\n", "two\n"), ("crlf", "x\n", "x\r\n"),
                               ("image", "\0a", "\0b"), ("gone/deep/file", "x", None), ("fresh", None, "")]:
            for side, content in (("old", old), ("new", new)):
                if content is not None:
                    self.write(f"{side}/{name}", content)

    def test_each_kind_of_difference_in_the_order_of_names(self):
        self.write_trees()
        want = ("Only in new: fresh\nOnly in old: gone\nBinary files old/image and new/image differ\n"
                + one_word("old/sub/note.txt", "new/sub/note.txt"))
        self.expect(["--diff", "-r", "old", "new"], want, 1)
        self.expect(["--diff", "-r", "old/", "new//"], want, 1)
        self.expect(["--diff", "-rl", "old", "new"], "new/fresh\nold/gone\nnew/image\nnew/sub/note.txt\n", 1)
        self.expect(["--diff", "-rq", "old", "new"], "", 1)
        shutil.copytree(self.folder / "old", self.folder / "copy")
        self.expect(["--diff", "-r", "old", "copy"], "", 0)

    def test_json(self):
        self.write_trees()
        rows = list(map(json.loads, self.run_command("--diff", "-r", "--json", "old", "new").stdout.splitlines()))
        self.assertEqual([row for row in rows if row["op"] == "only"],
                         [{"op": "only", "other": "new/fresh"}, {"op": "only", "file": "old/gone"}])
        self.assertEqual([(row["other"], row["text"]) for row in rows if row["op"] == "add" and "ignored" not in row],
                         [("new/image", "b"), ("new/sub/note.txt", "two")])

    def test_globs(self):
        self.write_trees()
        self.expect(["--diff", "-rl", "--include=*.txt", "--exclude-dir=gone", "old", "new"], "new/sub/note.txt\n", 1)
        self.expect(["--diff", "-rl", "--exclude=[fi]*", "--exclude-dir=sub", "old", "new"], "old/gone\n", 1)
        self.expect_error(["--diff", "--exclude=same", "old/same", "new/same"], "need -r and two directories")

    def test_a_file_against_a_directory(self):
        self.write_trees()
        want = one_word("old/sub/note.txt", "new/sub/note.txt")
        self.expect(["--diff", "-r", "old/sub/note.txt", "new/sub"], want, 1)
        self.expect(["--diff", "-r", "old/sub", "new/sub/note.txt"], want, 1)
        self.expect_error(["--diff", "old", "new"], "old: Is a directory", "-r")
        self.expect_error(["--diff", "-r", "old", "absent"], "absent: No such file")
        self.expect_error(["--diff", "-r", "old", "-"], "standard input")

    def test_links_and_pipes_are_not_opened_unless_asked(self):
        for side, word in (("old", "one"), ("new", "two")):
            self.write(word, word + "\n")
            (self.folder / side).mkdir()
            (self.folder / side / "link").symlink_to(f"../{word}")
            (self.folder / side / "loop").symlink_to(".")
            os.mkfifo(self.folder / side / "pipe")
        self.expect(["--diff", "-r", "old", "new"], "Symbolic links old/link -> ../one and new/link -> ../two differ\n"
                    "File old/pipe is a fifo while file new/pipe is a fifo\n", 1)
        got = self.expect(["--diff", "-R", "-D", "skip", "old", "new"], one_word("old/link", "new/link"), 2)
        self.assertEqual(got.stderr, b"dmgrep: old/loop: recursive directory loop\n")

    def test_a_bad_file_does_not_stop_the_others(self):
        for side, word in (("old", "one"), ("new", "two")):
            self.write(f"{side}/a.gz", gzip.compress((word + LONG).encode())[:-12])
            self.write(f"{side}/b", word + "\n")
        got = self.expect(["--diff", "-r", "old", "new"], one_word("old/b", "new/b"), 2)
        self.assertIn(b"old/a.gz: ", got.stderr)
        self.assertEqual(self.expect(["--diff", "-rs", "old", "new"], got.stdout, 2).stderr, b"")

    def test_a_name_cannot_drive_a_terminal(self):
        self.write("old/\x1b[2J", "")
        (self.folder / "new").mkdir()
        self.expect(["--diff", "-r", "old", "new"], "Only in old: \\x1b[2J\n", 1)

    def test_random_trees_against_diff(self):
        def grow(rng, path, depth):
            (self.folder / path).mkdir(parents=True)
            for name in rng.sample(["a", "a.b", "a-", "B", "é"], rng.randint(2, 5)):
                if depth > 0 and rng.random() < 0.4:
                    grow(rng, f"{path}/{name}", depth - 1)
                else:
                    self.write(f"{path}/{name}", rng.choice([b"\0", b"\0\0"]))

        for seed in range(15):
            rng, pair = random.Random(seed), [f"{seed}/old", f"{seed}/new"]
            for path in pair:
                grow(rng, path, 2)
            want = self.run_command("-r", *pair, program="diff")
            self.expect(["--diff", "-r", *pair], want.stdout, want.returncode)


@unittest.skipUnless(shutil.which("git"), "needs git")
class GitTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.git("init", "-q", "-b", "trunk")

    def git(self, *args, flags="", status=0, external=True):
        env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        env.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_NOSYSTEM="1", LC_ALL="C.UTF-8")
        if external:
            env["GIT_EXTERNAL_DIFF"] = f"{shlex.quote(DMGREP)} --git-diff {flags}"
        got = subprocess.run(["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *args], env=env,
                             cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT, text=True, timeout=600)
        self.assertEqual(got.returncode, status, got.stdout)
        return got.stdout

    def commit(self, files):
        for name, content in files.items():
            self.write(name, content)
        self.git("add", "-A")
        self.git("commit", "-qm", "Change")

    def test_every_changed_file_is_shown_under_its_true_path(self):
        names = ["-", "--help", "-v", "a b/é.txt"]
        self.commit(dict.fromkeys(names, "one\n"))
        for name in names:
            self.write(name, "two\n")
        want = "".join(one_word(f"a/{name}", f"b/{name}") for name in names)
        self.assertEqual(self.git("diff"), want)
        self.commit({})
        self.assertEqual(self.git("show", "--ext-diff", "--format="), want)

    def test_what_happens_to_whole_files(self):
        self.commit({"before": LONG, "gone": "old\n", "image": "\0a", "script": "x\n"})
        (self.folder / "before").rename(self.folder / "after")
        (self.folder / "gone").unlink()
        (self.folder / "script").chmod(0o755)
        self.commit({"after": LONG.replace("line 0", "row 0"), "empty": "", "fresh": "new\n", "image": "\0b"})
        self.assertEqual(self.git("diff", "HEAD~", flags="-C0").splitlines(), [
            "Renamed before to after", "--- a/before", "+++ b/after",
            " 1  1 ! [-line-]{+row+} 0 of a file that is long enough for git to follow",
            "Created empty", "Created fresh", "--- /dev/null", "+++ b/fresh", "  1 + new",
            "Deleted gone", "--- a/gone", "+++ /dev/null", "1   - old",
            "Binary files a/image and b/image differ", "Mode of script changed from 100644 to 100755"])
        self.assertEqual(self.git("diff", "HEAD~", flags="-l"), self.git("diff", "HEAD~", "--name-only"))
        rows = [json.loads(row) for row in self.git("diff", "HEAD~", flags="--json").splitlines()]
        self.assertEqual(rows[0], {"op": "renamed", "file": "before", "other": "after"})
        self.assertEqual(rows[-1], {"op": "mode", "file": "script", "file_mode": "100644",
                                    "other": "script", "other_mode": "100755"})

    def test_an_archive_is_just_a_binary_file(self):
        for content in ("one", "two"):
            with zipfile.ZipFile(self.folder / "set.zip", "w") as archive:
                archive.writestr("note", content)
            self.commit({})
        self.assertEqual(self.git("diff", "HEAD~"), "Binary files a/set.zip and b/set.zip differ\n")

    def test_a_copy(self):
        self.commit({"first": LONG})
        self.commit({"second": LONG})
        self.assertEqual(self.git("diff", "--find-copies-harder", "HEAD~"), "Copied first to second\n")

    def test_an_unmerged_path(self):
        self.commit({"-x": "base\n"})
        self.git("checkout", "-qb", "side")
        self.commit({"-x": "one\n"})
        self.git("checkout", "-q", "trunk")
        self.commit({"-x": "two\n"})
        self.git("merge", "side", status=1)
        self.assertEqual(self.git("diff", "--cached"), "Unmerged path -x\n")

    def test_a_driver_takes_only_its_own_files(self):
        self.commit({".gitattributes": "*.md diff=prose\n", "a.md": "one\n", "b.c": "one\n"})
        self.commit({"a.md": "two\n", "b.c": "two\n"})
        self.git("config", "diff.prose.command", f"{shlex.quote(DMGREP)} --git-diff")
        self.assertEqual(self.git("diff", "HEAD~", external=False).split("diff --git a/b.c")[0],
                         one_word("a/a.md", "b/a.md"))

    def test_files_outside_the_index_are_not_called_renamed(self):
        self.write("old", "one\n")
        self.write("new", "two\n")
        self.assertEqual(self.git("diff", "--no-index", "old", "new", status=1), one_word("a/old", "b/new"))

    def test_a_change_that_does_not_count_gets_a_note(self):
        self.commit({"note": "one\n"})
        self.write("note", "one\r\n")
        self.assertEqual(self.git("diff"), "dmgrep: note: changed, but only in what is not compared\n")

    def test_a_refused_document_does_not_stop_git(self):
        for word in "one", "two":
            self.commit({"a.doc": compound_file("WordDocument") + word.encode(), "b": word + "\n"})
        refusal, rest = self.git("diff", "HEAD~").split("\n", 1)
        self.assertRegex(refusal, "^dmgrep: a/a.doc: an old Word file")
        self.assertEqual(rest, "Binary files a/a.doc and b/a.doc differ\n" + one_word("a/b", "b/b"))

    def test_trouble_names_the_true_path_and_stops_git(self):
        self.commit({"data.gz": gzip.compress(LONG.encode())[:-12]})
        self.commit({"data.gz": gzip.compress(LONG.encode())})
        self.assertRegex(self.git("diff", "HEAD~", status=128), "^dmgrep: a/data.gz: ")
        self.expect_error(["--git-diff", "old", "new"], "use --diff")


if __name__ == "__main__":
    unittest.main()
