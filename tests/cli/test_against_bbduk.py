"""Filtering pairs by a reference's k-mers gives BBDuk's pairs, when it does not mask the middle base."""
import random
import shutil
import unittest

import sequence_oracle as oracle
from reads_support import fastq
from support import CommandTest, starts_no_thread


@starts_no_thread
@unittest.skipUnless(shutil.which("bbduk.sh"), "needs bbmap")
class AgainstBbduk(CommandTest):
    def test_both_halves_of_a_filtering(self):
        rng = random.Random(1)
        references = [oracle.noise(rng, 3000, "ACGT" * 60 + "N") for _ in range(3)]
        self.write("ref.fa", oracle.named(references))

        def read():
            start = rng.randrange(2900)
            shared = rng.choice(references)[start:start + rng.choice([0, 0, 30, 31, 32, 60])]
            letters = oracle.noise(rng, 20) + shared + oracle.noise(rng, 20)
            return rng.choice([letters, oracle.reverse_complement(letters)])

        for mate in (1, 2):
            self.write(f"{mate}.fq", fastq(*(f"r{number}/{mate} {read()}" for number in range(500))))
        done = self.run_command("-Xmx200m", "t=1", "k=31", "mm=f", "forbidn=t", "qin=33", "cq=f", "ref=ref.fa",
                                "in=1.fq", "in2=2.fq", "out=clean.fq", "outm=matched.fq", program="bbduk.sh")
        self.assertEqual(done.returncode, 0, done.stderr)
        for options, name in (([], "matched.fq"), (["-v"], "clean.fq")):
            want = (self.folder / name).read_text()
            self.assertGreater(want.count("/2\n"), 100)
            self.expect(["--paired", "--kmers", 31, *options, "-f", "ref.fa", "1.fq", "2.fq"], want)
