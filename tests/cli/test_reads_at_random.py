"""Selections of random reads equal a naive search's, however the work is divided."""
import gzip
import random

import reads_support as reads
import sequence_oracle as oracle
from support import CommandTest, stat

MOTIFS = ["ACGTTGC", "GAATTC", "TTGACCAT", "CGTTGC"]


class RandomReads(CommandTest):
    def make_reads(self, seed, sizes, is_fastq):
        self.rng = random.Random(seed)
        self.sequences = [self.plant(oracle.noise(self.rng, size)) for size in sizes]
        self.write("list", oracle.named(MOTIFS))
        self.write("text", "".join(oracle.record_texts(self.rng, self.sequences, is_fastq)))
        self.texts = reads.mate_texts(self.rng, self.sequences, is_fastq)
        self.write("both", "".join(self.texts))
        self.write("1", gzip.compress("".join(self.texts[::2]).encode(), 1))
        self.write("2", "".join(self.texts[1::2]))

    def plant(self, letters):
        motif = self.rng.choice(MOTIFS)
        return self.rng.choice([letters] * 4 + [motif + letters, letters + oracle.reverse_complement(motif)])

    def pairs(self, numbers):
        return "".join(self.texts[2 * number] + self.texts[2 * number + 1] for number in sorted(numbers))

    def expect_joined_shards(self, args, want):
        parts = [self.run_command(*args, "--shard", f"{part}/3").stdout for part in (1, 2, 3)]
        self.assertEqual(b"".join(parts), want.encode(), args)

    def check_rows(self, search, rows):
        rows_of = [*search, "--format", "bed", "text"]
        best, anchored = reads.best_of_each_record(rows), reads.anchored(rows, self.sequences)
        for options, kept in ((["--best"], best), (["--anchored"], anchored),
                              (["--anchored", "--best"], reads.best_of_each_record(anchored))):
            self.expect([*rows_of, *options], oracle.as_bed(kept))
            self.expect([*search, *options, "--count-matches", "text"], f"{len(kept)}\n")
        self.expect_joined_shards([*rows_of, "--best"], oracle.as_bed(best))
        self.expect_joined_shards([*rows_of, "--anchored"], oracle.as_bed(anchored))
        self.expect([*rows_of, "--best", "-m5"], oracle.as_bed(best[:5]))
        self.expect([*search, "--best", "--excerpt", 4, "text"], oracle.as_excerpts(best, self.sequences, 4))
        self.expect([*search, "--best", "--count-patterns", "text"],
                    "".join(f"{sum(row.motif == n for row in best)}:m{n}\n" for n in range(len(MOTIFS))))

    def check_pairs(self, search, rows):
        search = [*search, "--paired"]
        for options, kept, min_hits in (([], rows, "1"), ([], rows, "3"), ([], rows, "2.5%"),
                                        (["--best"], reads.best_of_each_record(rows), "2"),
                                        (["--anchored"], reads.anchored(rows, self.sequences), "1")):
            chosen = reads.selected(kept, self.sequences, 2, min_hits, min(map(len, MOTIFS)))
            args = [*search, *options, "--min-hits", min_hits]
            self.expect([*args, "1", "2"], self.pairs(chosen))
            self.expect([*args, "-v", "both"], self.pairs(set(range(len(self.texts) // 2)) - chosen))
        chosen = reads.selected(rows, self.sequences, 2)
        self.expect_joined_shards([*search, "both"], self.pairs(chosen))
        self.expect_joined_shards([*search, "1", "2", "1", "2"], 2 * self.pairs(chosen))
        self.expect([*search, "1", "2", "--out1", "a.zst", "--out2", "b.gz"], "", 0)
        for mate, name, reader in ((0, "a.zst", "zstdcat"), (1, "b.gz", "zcat")):
            self.expect([name], "".join(self.texts[2 * number + mate] for number in sorted(chosen)), program=reader)

        groups = reads.by_record(row._replace(record=row.record // 2) for row in rows).values()
        for options, keep in (([], list), (["--best"], reads.best)):
            found = [motif for group in groups for motif in {row.motif for row in keep(group)}]
            self.expect([*search, *options, "--count-patterns", "--format", "tsv", "1", "2", "2", "1"],
                        "patternName\t1\t2\n" +
                        "".join(f"m{n}\t{found.count(n)}\t{found.count(n)}\n" for n in range(len(MOTIFS))))

    def test_short_reads_with_mismatches(self):
        for is_fastq in (False, True):
            self.make_reads(is_fastq, [0, 5, 30, 60, 100, 150] * 20, is_fastq)
            search = ["--fasta", "-f", "list", "--mismatches", 1]
            rows = oracle.locate(self.sequences, MOTIFS, mismatches=1)
            self.check_rows(search, rows)
            self.check_pairs(search, rows)

    def rows_of(self, search):
        """For searches that are too slow to do naively here, and whose rows other tests check."""
        lines = self.run_command(*search, "-j1", "--format", "bed", "text").stdout.decode().splitlines()
        return [oracle.Row(int(record[1:]), int(end), int(start), strand, int(motif[1:]), int(score))
                for record, start, end, motif, score, strand in map(str.split, lines)]

    def test_many_reads_and_long_ones_on_threads(self):
        self.make_reads(2, [150] * 8001 + [300_000, 20_000, 0, 140_000] + [40] * 4001, is_fastq=True)
        search = ["--fasta", "-j3", "-f", "list", "--mismatches", 1]
        rows = self.rows_of(search)
        self.check_rows(search, rows)
        self.check_pairs(search, rows)

    def test_other_kinds_of_hit(self):
        self.make_reads(3, [30, 60, 100, 150] * 30, is_fastq=True)
        for kind in (["--edits", 1], ["--pam", "NG", "--mismatches", 1], ["--kmers", 6], ["-E"], ["--circular"]):
            search = ["--fasta", "-f", "list", *kind]
            rows = self.rows_of(search)
            best = reads.best_of_each_record(rows)
            self.expect([*search, "--best", "--format", "bed", "text"], oracle.as_bed(best))
            for options, kept, min_hits in (([], rows, "1"), ([], rows, "2"), (["--best"], best, "2")):
                self.expect([*search, *options, "--paired", "--min-hits", min_hits, "1", "2"],
                            self.pairs(reads.selected(kept, self.sequences, 2, min_hits)))

    def test_passes_and_dictionaries(self):
        self.make_reads(4, [100] * 600, is_fastq=True)
        chosen = self.rng.sample(range(600), 100)
        motifs = [self.sequences[number][at:at + 40] for number in chosen for at in (0, 9)]
        self.write("motifs", "\n".join(motifs + [oracle.noise(self.rng, 40) for _ in range(30_000)]))
        self.write("ids", "\n".join([f"p{number // 2}" for number in chosen] + [f"q{n}" for n in range(150_000)]))
        want = self.pairs({number // 2 for number in chosen})
        for listed, options in ((["--fasta", "-f", "motifs"], ["--min-hits", 2]), (["--ids", "-f", "ids"], []),
                                (["--anchored", "-f", "motifs"], [])):
            got = self.expect([*listed, *options, "--paired", "--memory", "1M", "--stats", "1", "2"], want)
            self.assertGreater(stat(got, "passes"), 1)
            self.expect([*listed, "--save-dict", "saved"], "", 0)
            self.expect(["--dict", "saved", *options, "--paired", "both"], want)

    def test_ids_on_threads_and_in_shards(self):
        rng = random.Random(5)
        names = [f"{'n' * rng.choice([1, 60, 200])}{number}" for number in range(15_000)] + ["n" * 16_000] * 20
        texts = [f">{name}{rng.choice(['', '/1', '/2'])}{rng.choice(['', ' x'])}\nAC\n" for name in names]
        listed = {*rng.sample(names, 500), names[-1]}
        self.write("text", "".join(texts))
        self.write("ids", "\n".join(listed))
        for search, want in ((["-f", "ids"], [text for name, text in zip(names, texts) if name in listed]),
                             (["-E", "7/1 x$"], [text for text in texts if "7/1 x\n" in text])):
            self.expect(["--ids", "-j3", *search, "text"], "".join(want))
            self.expect_joined_shards(["--ids", *search, "text"], "".join(want))
