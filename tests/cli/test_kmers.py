"""--kmers, and the exact motifs that are searched at two bits a base."""
import random

import sequence_oracle as oracle
from support import ENGINES, CommandTest, stat

STRANDS = {"both": "+-", "forward": "+", "reverse": "-"}


def look_up(sequences, motifs, strands="+-"):
    """The rows for motifs that are (label, letters), of which a pair that is listed again counts once."""
    numbers = {motif: number for number, motif in reversed(list(enumerate(motifs)))}
    keys: dict[str, list] = {}
    for (_, letters), number in numbers.items():
        for strand in strands:
            key = oracle.fold(letters) if strand == "+" else oracle.reverse_complement(oracle.fold(letters))
            keys.setdefault(key, []).append((strand, number))
    lengths = {len(key) for key in keys}
    return sorted(oracle.Row(record, start + length, start, strand, number, 0)
                  for record, text in enumerate(map(oracle.fold, sequences)) for length in lengths
                  for start in range(len(text) - length + 1)
                  for strand, number in keys.get(text[start:start + length], ()))


def as_bed(rows, motifs):
    return "".join(f"r{r.record}\t{r.start}\t{r.end}\t{motifs[r.motif][0]}\t{r.mismatches}\t{r.strand}\n" for r in rows)


def as_fasta(listed):
    return "".join(f">{name}\n{letters}\n" for name, letters in listed)


def kmers_of(listed, k):
    stretches = ((name, oracle.fold(letters[at:at + k])) for name, letters in listed
                 for at in range(len(letters) - k + 1))
    return list(dict.fromkeys(motif for motif in stretches if set(motif[1]) <= set("ACGT")))


def genome(rng, size):
    """With repeats on both strands, palindromes, and runs of one base."""
    text = oracle.noise(rng, 100)
    while len(text) < size:
        old = text[rng.randrange(len(text) - 80):][:80]
        text += rng.choice([oracle.noise(rng, 100), old, oracle.reverse_complement(text[-40:]), "G" * 70])
    return text


def piece(rng, text, size):
    letters = text[rng.randrange(len(text) - size + 1):][:size]
    return rng.choice([letters, oracle.reverse_complement(letters)])


def spoil(rng, letters):
    """N packs as G does, and so would pass for it."""
    at = rng.randrange(len(letters) + 1)
    return rng.choice([letters, letters.lower().replace("t", "u"), letters[:at] + letters[at:].replace("G", "N", 1)])


class TwoBitMotifs(CommandTest):
    def test_random_lists(self):
        rng = random.Random(1)
        for _ in range(40):
            source = genome(rng, 3000)
            shortest = rng.choice([12, 16, 20, 29, 31, 32, 33, 50, 64])
            longest = min(64, shortest + rng.choice([0, 0, 1, 7]))
            motifs = [(f"m{rng.randrange(9)}", piece(rng, source, rng.randint(shortest, longest)))
                      for _ in range(rng.choice([1, 30, 300]))]
            motifs += [(name, rng.choice([letters, letters.lower()])) for name, letters in motifs[:5]]
            sequences = [spoil(rng, piece(rng, source, rng.choice([0, shortest, 150, 2900]))) for _ in range(8)]
            strand = rng.choice(["both", *STRANDS])
            rows = look_up(sequences, motifs, STRANDS[strand])
            texts = oracle.record_texts(rng, sequences, fastq=rng.random() < 0.5)
            self.write("list", as_fasta(motifs))
            self.write("text", "".join(texts))
            args = ["--fasta", "-f", "list", "text", "--strand", strand]
            got = self.expect([*args, "--format", "bed", "--stats"], as_bed(rows, motifs),
                              env=rng.choice([{}, {"DMGREP_SIMD": "scalar"}]))
            self.assertEqual(stat(got, "patterns"), len(set(motifs)))
            self.expect([*args, "--records"], "".join(texts[n] for n in sorted({row.record for row in rows})))
            firsts = [number for number, motif in enumerate(motifs) if motifs.index(motif) == number]
            self.expect([*args, "--count-patterns"], "".join(
                f"{sum(row.motif == n for row in rows)}:{motifs[n][0]}\n" for n in firsts), int(not rows))

    def test_a_long_list_against_the_other_engines(self):
        rng = random.Random(2)
        source = oracle.noise(rng, 1_200_000)
        self.write("list", "".join(source[at:at + 31] + "\n" for at in rng.sample(range(400_000), 50_000)))
        self.write("text", f">r0\n{source}\n>r1\n{oracle.reverse_complement(source[:300_000])}\n")
        args = ["--fasta", "--pattern-number", "-f", "list", "text"]
        general = self.run_command(*args, "--engine", "fingerprint", "--stats")
        self.assertGreater(general.stdout.count(b"\n"), 80_000)
        for threads in (1, 3):
            packed = self.expect([*args, "-j", threads, "--stats"], general.stdout)
            self.assertLess(stat(packed, "matcher-bytes"), stat(general, "matcher-bytes"))
        self.expect(args, b"".join(self.run_command(*args, "--shard", f"{n}/3").stdout for n in (1, 2, 3)))

    def test_a_budget_takes_aho_corasick_if_that_fits(self):
        got = self.run_command("--fasta", "--memory", "64M", "--stats", "ACGTTGCAAGGCTTAACGGA", stdin=">s\nA\n")
        self.assertIn(b"engine: aho-corasick", got.stderr)


class Kmers(CommandTest):
    def test_labels_numbers_and_counts_are_those_of_the_sequences(self):
        self.write("list", ">x\nAACGGNAACGT\n>empty\nAC\n>y\nuaacg\n>x\nAACGG\n")
        args, text = ["--kmers", 4, "--strand", "forward", "-f", "list"], ">s\nTAACGGNA\n"
        self.expect(args, "s:3:+:y\ns:4:+:x\ns:4:+:y\ns:5:+:x\n", stdin=text)
        self.expect([*args, "--pattern-number"], "s:3:+:3\ns:4:+:1\ns:4:+:3\ns:5:+:1\n", stdin=text)
        self.expect([*args, "--count-patterns"], "2:x\n0:empty\n2:y\n", stdin=text)
        self.expect([*args, "--count-patterns", "--records"], "1:x\n0:empty\n1:y\n", stdin=text)
        got = self.run_command(*args, "--format", "tsv", "-m1", stdin=text)
        self.assertEqual(got.stdout.splitlines()[1:], [b"s\ty\tTAAC\t+\t1\t4\tTAAC"])

    def test_the_list_may_be_fastq_or_have_no_names(self):
        self.write("list", "@q 1\nAACGG\n+\nACGTA\n")
        self.expect(["--kmers", 4, "-f", "list"], "s:3:-:q\n", stdin=">s\nCCGTA\n")
        self.expect(["--kmers", 4, "-e", "AACGG", "-e", "ACGGA", "-e", "AACGG"], "s:3:-:AACGG\ns:3:-:ACGGA\n",
                    stdin=">s\nCCGTA\n")

    def test_random_references(self):
        rng = random.Random(3)
        for _ in range(40):
            source, k = genome(rng, 2000), rng.choice([1, 4, 11, 21, 31, 32, 33, 64, 65, 100])
            listed = [(f"m{rng.randrange(4)}", spoil(rng, piece(rng, source, rng.choice([3, k, 200, 900]))))
                      for _ in range(4)]
            sequences = [spoil(rng, piece(rng, source, rng.choice([0, k, 150]))) for _ in range(10)]
            motifs, strand = kmers_of(listed, k), rng.choice(["both", *STRANDS])
            rows = look_up(sequences, motifs, STRANDS[strand])
            texts = oracle.record_texts(rng, sequences, fastq=True)
            self.write("list", as_fasta(listed))
            self.write("text", "".join(texts))
            args = ["--kmers", k, "-f", "list", "text", "--strand", strand,
                    "--engine", rng.choice(["auto", "auto", *ENGINES])]
            self.expect([*args, "--format", "bed"], as_bed(rows, motifs))
            self.expect([*args, "-v"], "".join(t for n, t in enumerate(texts) if all(r.record != n for r in rows)))

    def test_differences_are_those_of_each_kmer(self):
        rng = random.Random(4)
        source = genome(rng, 400)
        listed = [("x", source[:150]), ("y", source[100:])]
        self.write("list", as_fasta(listed))
        self.write("each", as_fasta(kmers_of(listed, 14)))
        self.write("text", as_fasta((f"r{n}", spoil(rng, piece(rng, source, 40))) for n in range(20)))
        for how in (["--mismatches", 1], ["--mismatches", 2, "--best"], ["--edits", 1], ["--pam", "NGG"],
                    ["--circular"], ["--anchored"]):
            want = self.run_command("--fasta", *how, "--format", "tsv", "-f", "each", "text").stdout
            self.expect(["--kmers", 14, *how, "--format", "tsv", "-f", "list", "text"], want, 0)

    def test_passes_and_dictionaries_change_nothing(self):
        rng = random.Random(5)
        source = genome(rng, 150_000)
        listed = [("x", source[:140_000]), ("y", source[130_000:]), ("x", source[:99])]
        sequences = [spoil(rng, piece(rng, source, 100)) for _ in range(200)] + [source]
        self.write("list", as_fasta(listed))
        self.write("text", "".join(oracle.record_texts(rng, sequences, fastq=True)))
        motifs = kmers_of(listed, 31)
        rows = look_up(sequences, motifs)
        counts = "".join(f"{sum(motifs[row.motif][0] == name for row in rows)}:{name}\n" for name in "xy")
        self.expect(["--kmers", 31, "-f", "list", "--save-dict", "saved"], "", 0)
        self.expect(["--dict", "saved", "--format", "bed", "text"], as_bed(rows, motifs))
        got = self.expect(["--kmers", 31, "-f", "list", "--memory", "2M", "--stats", "--count-patterns", "text"],
                          counts)
        self.assertGreater(stat(got, "passes"), 1)

    def test_saved_tables_serve_only_their_own_length(self):
        self.expect(["--kmers", 4, "-e", "AACGG", "--save-dict", "saved"], "", 0)
        self.expect(["--dict", "saved"], "s:3:+:AACGG\ns:4:+:AACGG\n", stdin=">s\nAACGG\n")
        self.expect(["--dict", "saved", "--kmers", 5], "s:4:+:AACGG\n", stdin=">s\nAACGG\n")

    def test_what_cannot_be_meant(self):
        for args, phrase in ((["--mismatches", 4], "k-mer of 4"), (["--alphabet", "protein"], "needs DNA"),
                             (["--kmers", 40_000], "at most 32768")):
            self.expect_error(["--kmers", 4, *args, "AACGG"], phrase, stdin=">s\nA\n")
        self.assertIn(b"no listed sequence", self.expect(["--kmers", 4, "ACGNACG"], "", stdin=">s\nACGNA\n").stderr)
        self.assertIn(b"leaves out", self.expect(["--kmers", 4, "--iupac", "AACGR"], "", stdin=">s\nACGA\n").stderr)

    def test_a_reference_without_kmers_gets_a_note(self):
        source = oracle.noise(random.Random(6), 500)
        self.write("list", f">ref\n{source}\n")
        reads = f"@a\n{source[:100]}\n+\n{'I' * 100}\n"
        self.assertIn(b"list: record 1: note: this motif of 500 letters",
                      self.expect(["--fastq", "-f", "list"], "", stdin=reads).stderr)
        self.assertEqual(self.expect(["--kmers", 31, "-cf", "list"], "1\n", stdin=reads).stderr, b"")
        self.assertEqual(self.expect(["--fasta", "-cf", "list"], "1\n", stdin=f">a\nA\n>b\n{source}\n").stderr, b"")
