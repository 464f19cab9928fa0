"""Other C libraries, file systems, locales and launchers than this machine's."""
import os
import random
import stat
import struct
import subprocess
import unittest

from support import DMGREP, CommandTest

PORTABLE = os.environ["DMGREP_PORTABLE"]


def odd(oddity):
    """The environment for one of the behaviours of odd_system.cc."""
    return {"LD_PRELOAD": os.environ["DMGREP_ODD_SYSTEM"], "ODDITY": oddity}


class PortableBuild(CommandTest):
    def test_posix_alone_gives_the_same_answers(self):
        rng = random.Random(1)
        rows = [rng.randbytes(12).hex() + "\n" for _ in range(60_000)]
        self.write("list", "".join(rows[::2]))
        self.write("tree/text", "".join(rows))
        self.write("other", "".join(rows[5000:9000]))
        for run in ("-nFf list -j2 tree/text", "--memory 256K -rcf list tree", "--pre cat -oE a{3} tree/text",
                    "--field 1 -f list other", "--overlap --summary other tree/text"):
            self.expect(run.split(), self.run_command(*run.split()).stdout, 0, program=PORTABLE)
        self.expect(["-f", "list", "--save-dict", "saved"], "", 0, program=PORTABLE)
        self.expect(["--dict", "saved", "-c", "other"], "2000\n")
        self.assertEqual(sorted(os.listdir(self.folder)), ["list", "other", "saved", "tree"])


class SmallStacks(CommandTest):
    def test_the_deepest_expressions_on_other_threads(self):
        self.write("text", ("x" * 999 + "\n") * 6000 + "ab\n")
        for syntax, expression in (("-E", "(z|y" * 248 + "[^x]" + ")" * 248 + "|[^x]"),
                                   ("-P", "(?:z|y" * 248 + "[^x]" + ")*" * 248 + "[^x]")):
            got = self.expect(["-j3", "--stats", "-c", syntax, expression, "text"], "1\n", env=odd("stacks"))
            self.assertIn(b"threads: 3", got.stderr)


class LateWriteErrors(CommandTest):
    def test_a_failed_close_of_the_output_is_an_error(self):
        self.write("text", ">s\n" + "GATTACA" * 20 + "\n")
        for run in ("GATT text", "-F GATT text", "-c absent text", "--fasta GATT text", "--overlap text text",
                    "--overlap --diff --json text text", "--help", "--save-dict - GATT"):
            with open(self.folder / "out", "wb") as out:
                got = subprocess.run([DMGREP, *run.split()], cwd=self.folder, stdout=out, stderr=subprocess.PIPE,
                                     env={**os.environ, **odd("close")})
            self.assertEqual((got.returncode, got.stderr.splitlines()[-1][-21:]), (2, b": Disk quota exceeded"), run)

    def test_a_failed_close_leaves_the_old_dictionary(self):
        saved = self.write("saved", "old")
        self.expect_error(["--save-dict", "saved", "pin"], "saved: Disk quota exceeded", env=odd("close"))
        self.assertEqual((os.listdir(self.folder), saved.read_text()), (["saved"], "old"))


class ReplacedDictionaries(CommandTest):
    def save(self, name, umask="077"):
        for program in (PORTABLE, DMGREP):
            self.expect(["-c", f'umask {umask}; exec "$@"', "sh", program, "--save-dict", name, "pin"], "", 0,
                        program="sh")
            self.expect(["--dict", name], "2:pin\n", stdin="pin")
        return (self.folder / name).stat()

    def test_the_mode_is_kept_whatever_the_umask(self):
        self.assertEqual(stat.S_IMODE(self.save("saved", "027").st_mode), 0o640)
        for mode, umask in ((0o664, "077"), (0o600, "000"), (0o444, "022")):
            (self.folder / "saved").chmod(mode)
            self.assertEqual(stat.S_IMODE(self.save("saved", umask).st_mode), mode)

    def test_the_owner_and_group_are_kept(self):
        groups = set(os.getgroups()) - {os.getegid()}
        if os.geteuid() != 0 and not groups:
            self.skipTest("needs root, or a second group")
        ids = (12345, 54321) if os.geteuid() == 0 else (os.geteuid(), min(groups))
        os.chown(self.write("saved", "old"), *ids)
        status = self.save("saved")
        self.assertEqual((status.st_uid, status.st_gid), ids)

    def test_the_access_control_list_is_kept(self):
        # The owner, user 12345, the group, the mask and others, as the kernel's posix_acl_xattr.h lays them out.
        entries = [(1, 6, -1), (2, 4, 12345), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
        acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
        path = self.write("saved", "old")
        try:
            os.setxattr(path, "system.posix_acl_access", acl)
        except OSError:
            acl = None  # where there are no such lists, none may appear
        self.expect(["--save-dict", "saved", "pin"], "", 0)
        kept = "system.posix_acl_access" in os.listxattr(path)
        self.assertEqual(os.getxattr(path, "system.posix_acl_access") if kept else None, acl)

    def test_links_are_followed_even_if_they_dangle(self):
        (self.folder / "store").mkdir()
        (self.folder / "store/current").symlink_to("version-2")
        (self.folder / "saved").symlink_to("store/current")
        self.save("saved")
        self.assertTrue((self.folder / "saved").is_symlink() and (self.folder / "store/current").is_symlink())
        self.assertEqual(sorted(os.listdir(self.folder / "store")), ["current", "version-2"])
        (self.folder / "loop").symlink_to("loop")
        self.expect_error(["--save-dict", "loop", "pin"], "loop: Too many levels")

    def test_the_file_and_then_its_folder_are_synced(self):
        got = self.expect(["--save-dict", "saved", "pin"], "", 0, env=odd("fsync"))
        self.assertEqual(got.stderr, b"sync file\nsync folder\n")


class Locales(CommandTest):
    def test_the_name_of_a_missing_locale_is_enough(self):
        self.write("é.txt", "ÉTÉ\nétés\n")
        unset = {"LC_CTYPE": "", "LANG": ""}
        for env in ({"LC_ALL": "xx_XX.UTF-8"}, {"LC_ALL": "xx_XX.utf8@euro"}, {"LANG": "xx_XX.UTF-8"},
                    {"LC_CTYPE": "UTF-8", "LANG": "C"}):
            how = {"locale": "", "env": {**unset, **env}}
            self.expect(["-iwF", "été", "é.txt"], "ÉTÉ\n", **how)
            self.expect(["-rhxE", "--include=?.txt", "[[:upper:]].."], "ÉTÉ\n", **how)
        for env in ({"LC_ALL": "xx_XX.ISO-8859-1"}, {"LC_ALL": "C", "LANG": "xx_XX.UTF-8"}, {"LANG": "xx_XX"}, {}):
            self.expect(["-ixF", "été", "é.txt"], "", locale="", env={**unset, **env})


def job_array(index, first, last, step=1):
    values = {"ID": index, "MIN": first, "MAX": last, "STEP": step, "COUNT": (last - first) // step + 1}
    return {**BATCH_SCRIPT, **{f"SLURM_ARRAY_TASK_{key}": str(value) for key, value in values.items()}}


BATCH_SCRIPT = {"SLURM_PROCID": "0", "SLURM_NTASKS": "4"}
STEP = {"SLURM_PROCID": "1", "SLURM_NTASKS": "4", "SLURM_STEP_NUM_TASKS": "2"}


@unittest.skipIf("SLURM_PROCID" in os.environ, "must run outside Slurm")
class Launchers(CommandTest):
    def test_auto_takes_the_place_from_the_launcher(self):
        self.write("text", "".join(f"row {number}\n" for number in range(100_000)))
        for part, env, has_note in [
                ("2/4", {"OMPI_COMM_WORLD_RANK": "1", "OMPI_COMM_WORLD_SIZE": "4", **STEP}, False),
                ("3/4", {"PMI_RANK": "2", "PMI_SIZE": "4"}, False), ("1/1", BATCH_SCRIPT, False), ("2/2", STEP, False),
                ("2/3", job_array(2, 1, 3), False), ("3/3", job_array(2, 0, 2), False),
                ("4/6", {**job_array(2, 1, 3), **STEP}, False), ("3/3", job_array(14, 10, 14, 2), True),
                ("1/2", job_array(7, 7, 8), True), ("1/1", job_array(1, 1, 1), True)]:
            want = self.run_command("--shard", part, "999", "text").stdout
            got = self.expect(["--shard", "auto", "999", "text"], want, 0, env=env)
            self.assertEqual(b"give --shard I/N" in got.stderr, has_note, env)

    def test_auto_does_not_guess(self):
        for phrase, env in [("neither Slurm nor MPI", {}), ("job 7 is alone", job_array(7, 7, 7)),
                            ("evenly spaced", {**job_array(2, 1, 3), "SLURM_ARRAY_TASK_MAX": "7"}),
                            ("evenly spaced", job_array(2, 1, 5, 2)), ("part 3 of 2", {**STEP, "SLURM_PROCID": "2"}),
                            ("SLURM_STEP_NUM_TASKS", {**BATCH_SCRIPT, "SLURM_PROCID": "1"}),
                            ("SLURM_ARRAY_TASK_COUNT", {**BATCH_SCRIPT, "SLURM_ARRAY_TASK_ID": "1"}),
                            ("--pty", {**STEP, "SLURM_PTY_PORT": "40000"})]:
            self.assertEqual(self.expect_error(["--shard", "auto", "a"], phrase, env=env, stdin="a").stdout, b"")
