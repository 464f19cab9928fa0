"""Recursion and globs, against GNU grep."""
import os
import random

from support import CommandTest


class WalkTest(CommandTest):
    def compare(self, *args):
        ours, theirs = self.run_command("-F", *args), self.run_command("-F", *args, program="grep")
        self.assertEqual((ours.stdout, ours.returncode, ours.stderr.replace(b"dmgrep:", b"grep:")),
                         (theirs.stdout, theirs.returncode, theirs.stderr), args)

    def test_random_globs_and_operands(self):
        for name in ("a.c", "b.h", ".hidden.c", "src/a.c", "src/c.txt", "src/lib/d.c", "lib/e.h", "x[1].c", "d.c/f"):
            self.write(name, "pin\n")
        self.write("globs", "*.h  \n\nc.*\n")
        for target, name in (("..", "src/loop"), ("a.c", "link.c"), ("lib", "linked"), ("nowhere", "src/dangling")):
            os.symlink(target, self.folder / name)
        globs = ["*.c", "*.h", "a*", "lib", "lib/", "src/*", "src/lib", "*", "?.c", "[a-c].*", r"x\[1].c", ".", "loop"]
        operands = [".", "./", "src", "src/", "src//", "a.c", "./a.c", "src/a.c", "src/lib", "linked", "missing.c"]
        rng = random.Random(1)
        for _ in range(300):
            options = [rng.choice(["--include=", "--exclude=", "--exclude-dir="]) + rng.choice(globs)
                       for _ in range(rng.randrange(4))]
            options += rng.sample(["--exclude-from=globs", "-s", "-c", "-l"], rng.randrange(2))
            rng.shuffle(options)
            how = rng.choice(["-r", "-r", "-R", "-R", "-dskip", "-dread"])
            self.compare(how, *options, "pin", *rng.sample(operands, rng.randrange(3)))

    def test_pipes_are_skipped_by_recursion_and_on_request(self):
        self.write("folder/text", "pin\n")
        os.mkfifo(self.folder / "folder/pipe")
        self.compare("-r", "pin")
        self.compare("-R", "-Dskip", "pin")
        self.compare("-Dskip", "pin", "folder/pipe", "folder/text")

    def test_globs_from_a_pipe_hold_however_often_the_inputs_are_walked(self):
        self.write("folder/a.txt", "pin\n")
        self.write("folder/b.log", "pin\n")
        for option in ("--progress", "--memory=1M", "--shard=1/2"):
            self.expect(["-rl", option, "--exclude-from=/dev/stdin", "pin", "folder/b.log", "folder", "folder"],
                        "folder/a.txt\n" * (1 if "shard" in option else 2), stdin="*.log\n")

    def test_a_large_directory_comes_in_greps_order(self):
        for number in range(10_100):
            self.write(str(number), "")
        self.compare("-rc", "pin")

    def test_a_file_named_dash_is_not_standard_input(self):
        self.write("-", "pin\n")
        self.expect(["-rh", "pin"], "2:pin\n", stdin="a pin\n")
