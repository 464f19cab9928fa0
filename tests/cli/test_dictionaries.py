"""--save-dict and --dict."""
import gzip
import os
import random

from support import DMGREP, ENGINES, ROOT, CommandTest

TEXT = "ushers\tHE\nshe\n\nhe hers\r\n"
FASTA = ">r\nTTGAATTCAGGTCCA\n"


class DictionaryTest(CommandTest):
    def save(self, *args, **how):
        self.expect([*args, "--save-dict", "saved"], "", 0, **how)
        return (self.folder / "saved").read_bytes()

    def compare(self, saved, typed, stdin=TEXT):
        self.save(*saved)
        want = self.run_command(*saved, *typed, stdin=stdin).stdout
        self.assertTrue(want, (saved, typed))
        self.expect(["--dict", "saved", *typed], want, stdin=stdin)

    def test_the_list_and_its_options_are_carried(self):
        self.write("list", "he\r\n\nshe\nhe\nhers\n")
        self.write("named", "one\the\ntwo\the\n")
        for engine in ENGINES:
            for saved in ("", "-i", "-w", "-x", "-iz", "-U", "-i --field 2", "--field 2 --delimiter s -e her"):
                for typed in ("-b", "--count-patterns", "--pattern-number", "-nF"):
                    self.compare(["--engine", engine, "-f", "list", *saved.split()], typed.split())
        self.compare(["--named", "-f", "named"], [])
        self.compare(["-e", ""], ["-F"])

    def test_typed_options_add_to_the_saved_ones(self):
        for typed in ("-i", "-w", "--engine fingerprint --seed 1", "--engine aho-corasick", "--memory 256K"):
            self.compare(["-e", "he", "-e", "she"], typed.split())
        self.compare(["-i", "he"], ["--no-ignore-case"])
        self.compare(["--fasta", "--mismatches", "1", "GAATTG"], ["--mismatches", "2"], FASTA)

    def test_expressions(self):
        self.compare(["-E", "-e", "s?he", "-e", "r.$"], ["--ends"])
        self.expect(["--dict", "saved", "-E"], "she\n", stdin="she\nit\n")
        self.expect(["--dict", "saved"], "2:s?he\n", stdin="she\nit\n")
        self.expect_error(["--dict", "saved", "-F"], "saved: holds patterns for --extended-regexp", "-F")
        self.save("a.c")
        self.expect_error(["--dict", "saved", "-E"], "saved: holds fixed strings")
        self.expect_error(["-E", "(", "--save-dict", "other"], "pattern 1")
        self.assertFalse((self.folder / "other").exists())

    def test_motifs(self):
        self.write("list", ">EcoRI\nGAAT\nTC\n>AvaII\nGGWCC\n>part\nTGGA\n")
        for saved in ("", "--iupac", "--mismatches 1", "--strand reverse", "--circular", "--alphabet protein"):
            for typed in ("--format bed", "--count-patterns", "--strand forward", "--alphabet dna"):
                self.compare(["--fasta", "-f", "list", *saved.split()], typed.split(), FASTA)
        self.expect_error(["--dict", "saved", "-w"], "--fasta (saved in saved)")
        self.compare(["tgga"], ["--fasta"], FASTA)

    def test_a_smaller_budget_rebuilds_or_makes_passes(self):
        self.write("list", "".join(f"k{number}\n" for number in range(50_000)))
        for memory in ("64M", "256K"):
            self.save("-xf", "list", "--memory", memory)
            for typed in ("64M", "256K"):
                self.expect(["--dict", "saved", "--memory", typed, "--pattern-number"], "5:49000\n", stdin="k48999")

    def test_pipes_and_archives(self):
        saved = self.run_command("-f", "-", "--save-dict", "-", stdin="pin\n").stdout
        self.write("text", "pin")
        self.expect(["--dict", "-", "text"], "2:pin\n", stdin=gzip.compress(saved))

    def test_the_first_version_still_opens(self):
        sample = ROOT / "tests/samples/version-1.dict"
        self.expect(["--dict", sample], "2:fruit\n14:drink\n", stdin="FIG figs, Café")
        self.expect(["--dict", sample, "--pattern-number"], "4:3\n", stdin="café")

    def test_damage_is_refused(self):
        saved = self.save("-e", "he", "-e", "she")
        rng = random.Random(1)
        for at in [*range(40), *rng.sample(range(len(saved)), 30), *range(len(saved) - 40, len(saved))]:
            for damaged in (saved[:at], saved[:at] + bytes([saved[at] ^ 4]) + saved[at + 1:]):
                self.write("bad", damaged)
                self.assertEqual(self.expect_error(["--dict", "bad"], "bad: ", "dictionary", stdin="she").stdout, b"")

    def test_damage_that_shows_while_labels_are_gathered(self):
        short = "".join(f"pin{number};\n" for number in range(20_000))
        long = random.Random(1).randbytes(9_000_000).hex()
        self.write("list", short + long)
        saved = bytearray(self.save("-i", "-f", "list"))  # so that the text cannot stand in for the labels
        saved[saved.index(long[9_000_000:9_000_099].encode())] ^= 1
        self.write("bad", bytes(saved))
        self.assertIn(b"pin0;", self.expect_error(["--dict", "bad"], "bad: ", "damaged", stdin=short).stdout)

    def test_a_newer_version_and_other_files_are_named(self):
        saved = self.save("pin")
        self.write("newer", saved[:16] + b"\2" + saved[17:])
        self.expect_error(["--dict", "newer"], "version 2", "newer dmgrep")
        self.expect_error(["--dict", "/dev/zero"], "not a saved dictionary")
        self.expect_error(["--dict", "missing"], "missing: No such file")

    def test_a_large_list_is_read_only_on_demand(self):
        patterns = [random.Random(seed).randbytes(1_100_000).hex() for seed in range(8)]
        self.write("list", "\n".join(patterns))
        saved = bytearray(self.save("-f", "list"))
        saved[len(saved) // 2] ^= 1
        self.write("saved", bytes(saved))
        self.expect(["--dict", "saved", "--pattern-number"], "2199999:4\n", stdin=patterns[3])
        self.expect_error(["--dict", "saved", "-i"], "damaged")

    def test_a_failed_save_leaves_the_old_file(self):
        old = self.save("pin")
        self.write("list", "".join(f"k{number}\n" for number in range(9000)))
        got = self.run_command("-c", 'ulimit -f 16; "$0" -f list --save-dict saved', DMGREP, program="bash")
        self.assertEqual((got.returncode, got.stderr), (2, b"dmgrep: saved: File too large\n"))
        self.assertEqual((self.folder / "saved").read_bytes(), old)
        self.assertEqual(sorted(os.listdir(self.folder)), ["list", "saved"])
        self.expect_error(["pin", "--save-dict", "missing/saved"], "missing/saved: No such file")
        self.expect_error(["-f", "list", "--save-dict", "./list"], "is also a list")
