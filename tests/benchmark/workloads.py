"""Makes the benchmark's files when a command first names them. The same seed gives the same bytes.

The texts come from Debian's ragout-examples (bacterial genomes), dict-gcide (English) and wamerican-huge (words).
"""
import gzip
import json
import random
import re
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from typing import Callable, Iterable

import sweep_texts
from answers import COMPLEMENT
from documents import write_collection

GENOMES = Path("/usr/share/doc/ragout/examples")
ENGLISH = Path("/usr/share/dictd/gcide.dict.dz")
WORDS = Path("/usr/share/dict/american-english-huge")
ENGLISH_REPEATS = 5  # so that a run is long enough to time
SINGLE_GENOMES = ("COL", "N315", "MG1655-K12")
# Multiplying by 48271 modulo this prime scatters serial numbers without repeating one, and is exact in awk.
SCATTER = "(i * 48271) % 2147483647"
ROW_STRIDE = 20  # row n of rows-N.tsv holds the (ROW_STRIDE * n)th serial id


def lines(items: Iterable[bytes]) -> bytes:
    return b"".join(item + b"\n" for item in items)


def named(motifs: Iterable[bytes]) -> bytes:
    return b"".join(b">m%d\n%s\n" % pair for pair in enumerate(motifs))


def fastq(reads: Iterable[bytes]) -> bytes:
    return b"".join(b"@r%d\n%s\n+\n%s\n" % (number, read, b"I" * len(read)) for number, read in enumerate(reads))


def made_up(rng: random.Random, length: int) -> bytes:
    return bytes(rng.choices(b"ACGT", k=length))


def edited(rng: random.Random, bases: bytes, removed: int, added: int) -> bytes:
    at = rng.randrange(len(bases))
    return bases[:at] + made_up(rng, added) + bases[at + removed:]


def pieces(rng: random.Random, text: bytes, lengths: list[int]) -> list[bytes]:
    starts = (rng.randrange(len(text) - length) for length in lengths)
    return [text[start:start + length] for start, length in zip(starts, lengths)]


def bases_of(fasta: bytes) -> bytes:
    return b"".join(row for row in fasta.split(b"\n") if not row.startswith(b">"))


class Workloads:
    def __init__(self, folder: Path, seed: int, scale: float) -> None:
        self.folder, self.seed, self.scale = folder, seed, scale
        folder.mkdir(parents=True, exist_ok=True)
        # A maker that writes several files runs once; one with a group in its name runs for each value.
        self.makers: dict[str, Callable[..., None]] = {
            r"english\.txt|words-\w+\.txt|regex-1k\.txt": self.english,
            r"english-1g\.txt": self.long_english,
            r"table\.tsv|ids-1m\.txt": self.table,
            r"sheet(?:-ids)?\.csv": self.sheet,
            r"posts\.jsonl": self.posts,
            r"hosts-100k\.txt|proxy\.log": self.hosts,
            r"dna\.txt|(?:kmers-100k|long-\w+|giant-8)\.txt|motifs-1k\.fa|genomes\.fa(?:\.zst)?": self.dna,
            rf"({'|'.join(SINGLE_GENOMES)})\.fa": self.genome,
            r"slice\.fa|sites-1k\.fa": self.sites,
            r"reads(?:_[12])?\.fq(?:\.gz)?|kmers-1m\.fa": self.reads,
            r"reads-100k\.fq": self.few_reads,
            r"guides-10k\.fa|bowtie-index": self.guides,
            r"flanked\.(?:txt|fq)|inserts\.txt": self.flanked,
            r"barcodes\.fa|file:barcodes\.fa|tagged\.fq": self.tagged,
            r"numbers\.tsv|serial-100k\.txt": self.numbers,
            r"sweep-(\w+)\.txt": self.sweep_text,
            r"flood(?:-list)?\.txt": self.flood,
            r"documents-(\d+)(?:\.pairs)?": self.documents,
            r"licensed-(\d+)(?:\.pairs)?": self.licensed_documents,
            r"tiny\.txt": self.tiny,
            r"(?:random|mutated)-1g\.(?:fa|summary)": self.long_pair,
            r"(?:prose|reworded)-(\d+)m\.txt": self.reworded,
            r"serial-(\d+)m\.txt": self.serial_ids,
            r"rows-(\d+)m\.tsv": self.serial_rows,
            r"rows-100k\.tsv": self.few_serial_rows,
            r"\./(hs_count|one_pattern)": self.program,
        }

    def provide(self, command: str) -> None:
        for word in re.split(r"[\s=]+", command):
            for names, maker in self.makers.items():
                if found := re.fullmatch(names, word):
                    done = self.folder / "-".join(["made", maker.__name__, *found.groups()])
                    if not done.exists():
                        print(f"making {word}", file=sys.stderr, flush=True)
                        maker(*found.groups())
                        done.touch()

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def write(self, name: str, content: bytes) -> None:
        (self.folder / name).write_bytes(content)

    def read(self, name: str) -> bytes:
        self.provide(name)
        return (self.folder / name).read_bytes()

    def rng(self) -> random.Random:
        return random.Random(str(self.seed))

    def shortened(self, text: bytes) -> bytes:
        return text if self.scale == 1 else text[:text.index(b"\n", self.scaled(len(text))) + 1]

    @cached_property
    def genomes(self) -> dict[str, bytes]:
        paths = sorted(GENOMES.glob("*/references/*.fasta.gz"), key=str)
        return {path.name.removesuffix(".fasta.gz"): self.shortened(gzip.decompress(path.read_bytes()).rstrip() + b"\n")
                for path in paths}

    def english(self) -> None:
        rng = self.rng()
        text = gzip.decompress(ENGLISH.read_bytes()).decode("ascii", "ignore").encode()
        self.write("english.txt", self.shortened(text) * ENGLISH_REPEATS)
        words = [word for word in WORDS.read_bytes().split() if word.isalpha() and len(word) >= 6]
        self.write("words-1.txt", b"labyrinthine\n")
        for name, count in (("100", 100), ("10k", 10_000), ("100k", 100_000)):
            self.write(f"words-{name}.txt", lines(rng.sample(words, self.scaled(count))))
        pairs = zip(rng.sample(words, self.scaled(1000)), rng.sample(words, self.scaled(1000)))
        self.write("regex-1k.txt", lines(b"%s[a-z]* +(of|the|%s)" % pair for pair in pairs))

    def long_english(self) -> None:
        self.write("english-1g.txt", self.read("english.txt") * 5)

    def table(self) -> None:
        rng = self.rng()
        ids = [b"rs%d" % number for number in rng.sample(range(10**6, 10**9), self.scaled(5_000_000))]
        rows = (b"chr%d\t%d\t%s\t%.4f\tPASS" % (rng.randrange(1, 23), rng.randrange(10**8), name, rng.random())
                for name in ids[:self.scaled(4_500_000)])
        self.write("table.tsv", lines(rows))
        self.write("ids-1m.txt", lines(rng.sample(ids, self.scaled(1_000_000))))

    def numbers(self) -> None:
        rng = self.rng()
        cells = [b"%d" % 10**rng.uniform(0, 7) for _ in range(self.scaled(1_000_000))]
        self.write("numbers.tsv", lines(b"\t".join(rng.choices(cells, k=10)) for _ in range(self.scaled(1_500_000))))
        self.write("serial-100k.txt", lines(b"%d" % number for number in range(1, 100_001)))

    def sweep_text(self, name: str) -> None:
        made = sweep_texts.TEXTS[name](self.rng(), self.read)
        self.write(f"sweep-{name}.txt", sweep_texts.filled(made, self.scaled(sweep_texts.SIZE)))

    def sheet(self) -> None:
        """As a spreadsheet saves it."""
        rng = self.rng()
        notes = [b"plain", b'"nuts, raw"', b'"said ""no"""', b'"two\nlines"', b"a longer note that needs no quotes"]
        rows = (b'%s,%d,"C%d",%s\r' % (rng.choice(notes), number, rng.randrange(10**6), rng.choice(notes))
                for number in range(self.scaled(1_500_000)))
        self.write("sheet.csv", lines([b"name,row,id,note\r", *rows]))
        self.write("sheet-ids.csv", lines([b"id", *(b"C%d" % number for number in rng.sample(range(10**6), 100_000))]))

    def posts(self) -> None:
        rng, text = self.rng(), self.read("english.txt")
        posts = ({
            "id": number,
            "user": {
                "name": f"Zoë {number}",
                "verified": number % 7 == 0
            },
            "tags": ["a", "b"],
            "text": piece.decode()
        } for number, piece in enumerate(pieces(rng, text, [200] * self.scaled(300_000))))
        self.write("posts.jsonl", lines(json.dumps(post).encode() for post in posts))

    def hosts(self) -> None:
        """A listed name is never part of a longer one but for a subdomain, so that grep -w is right too."""
        rng = self.rng()
        words = sorted({word.lower() for word in WORDS.read_bytes().split() if word.isalpha()})
        names = [word + rng.choice([b".com", b".net", b".org"]) for word in rng.sample(words, 250_000)]
        listed, others = names[:100_000], names[100_000:]
        row = b"2026-03-01T10:%02d:%02d 10.0.%d.%d GET https://%s%s/%s/%s 200"
        rows = (row % (*rng.choices(range(60), k=4), rng.choice([b"", b"www.", b"cdn7."]),
                       rng.choice(others if number % 20 else listed), *rng.choices(words, k=2))
                for number in range(self.scaled(1_000_000)))
        self.write("hosts-100k.txt", lines(listed))
        self.write("proxy.log", lines(rows))

    def dna(self) -> None:
        rng, fasta = self.rng(), b"".join(self.genomes.values())
        text = bases_of(fasta)
        self.write("genomes.fa", fasta)
        self.write("dna.txt", text)
        self.write("kmers-100k.txt", lines(pieces(rng, text, [31] * self.scaled(100_000))))
        for name, count, longest in (("1k", 1000, 10_000), ("10k", 10_000, 100_000)):
            lengths = [rng.randint(1, longest) for _ in range(self.scaled(count))]
            self.write(f"long-{name}.txt", lines(pieces(rng, text, lengths)))
        self.write("giant-8.txt", lines(pieces(rng, text, [self.scaled(20_000_000)] * 8)))
        self.write("motifs-1k.fa", named(pieces(rng, text, [rng.randint(18, 25) for _ in range(1000)])))
        subprocess.run(["zstd", "-qf", self.folder / "genomes.fa"], check=True)

    def genome(self, name: str) -> None:
        self.write(f"{name}.fa", self.genomes[name])

    def plain_bases(self, name: str) -> bytes:
        """Only A, C, G and T, as each peer reads a text's N in its own way."""
        return re.sub(rb"[^ACGT]", b"", bases_of(self.read(name)).upper())

    def sites(self) -> None:
        rng = self.rng()
        self.write("slice.fa", b">slice\n%s\n" % self.plain_bases("genomes.fa")[:self.scaled(200_000)])
        sites = (bytes(rng.choice(b"RYSWKMBDHVNNN" if rng.random() < 0.25 else b"ACGT")
                       for _ in range(rng.randint(6, 12))) for _ in range(1000))
        self.write("sites-1k.fa", named(sites))

    def reads(self) -> None:
        """Pairs from all the genomes, with a substitution in each mate."""
        rng = self.rng()
        fragments = pieces(rng, self.plain_bases("genomes.fa"), [400] * self.scaled(500_000))
        strands = (fragments, [fragment.translate(COMPLEMENT)[::-1] for fragment in fragments])
        mates = [fastq(edited(rng, bases[:150], 1, 1) for bases in strand) for strand in strands]
        self.write("reads.fq", b"".join(mates))
        for number, mate in enumerate(mates, 1):
            self.write(f"reads_{number}.fq.gz", gzip.compress(mate, 1, mtime=0))
        self.write("kmers-1m.fa", named(pieces(rng, self.plain_bases("COL.fa"), [31] * self.scaled(1_000_000))))

    def few_reads(self) -> None:
        rows = self.read("reads.fq").split(b"\n")
        self.write("reads-100k.fq", lines(rows[:len(rows) // 40 * 4]))

    def guides(self) -> None:
        guides = pieces(self.rng(), self.plain_bases("MG1655-K12.fa"), [20] * self.scaled(10_000))
        self.write("guides-10k.fa", named(guides))
        subprocess.run(["bowtie-build", "-q", "MG1655-K12.fa", "bowtie-index"], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL)

    def flanked(self) -> None:
        rng = self.rng()
        flank, inserts = made_up(rng, 22), [made_up(rng, 20) for _ in range(self.scaled(10_000))]
        self.write("inserts.txt", lines(inserts))
        self.write("flanked.txt", lines(flank + insert for insert in inserts))
        self.write("flanked.fq", fastq(flank + insert for insert in inserts * 5))

    def tagged(self) -> None:
        """A read's barcode is whole, has one edit of each kind, or is missing."""
        rng = self.rng()
        barcodes = [made_up(rng, 16) for _ in range(96)]
        changes = ((0, 0), (1, 1), (1, 0), (0, 1), (16, 16))
        reads = pieces(rng, self.plain_bases("COL.fa"), [100] * self.scaled(50_000))
        self.write("barcodes.fa", named(barcodes))
        self.write("tagged.fq", fastq(made_up(rng, 9) + edited(rng, rng.choice(barcodes), *rng.choice(changes)) + read
                                      for read in reads))

    def flood(self) -> None:
        """Every position of the text nearly matches; the real occurrences all end at its last letter."""
        self.write("flood.txt", b"A" * self.scaled(50_000_000) + b"C\n")
        runs = [b"A" * length for length in range(1, 2001)]
        self.write("flood-list.txt", lines([run + b"C" for run in runs] + [b"G" + run for run in runs]))

    def tiny(self) -> None:
        self.write("tiny.txt", b"hay\na needle\nmore hay\n")

    def collection(self, name: str, count: int, boilerplate: int) -> None:
        plants = write_collection(self.folder / name, self.scaled(count), seed=self.seed, boilerplate=boilerplate)
        self.write(f"{name}.pairs", lines({f"{name}/{plant.file}:{name}/{plant.other}".encode() for plant in plants}))

    def documents(self, count: str) -> None:
        self.collection(f"documents-{count}", int(count), 0)

    def licensed_documents(self, count: str) -> None:
        self.collection(f"licensed-{count}", int(count), 2000)

    def long_pair(self) -> None:
        """One record each. A base in 200 is changed, and every third block is reversed; both its ends are changed."""
        rng, size = self.rng(), self.millions(10)
        as_bases, changed = bytes(b"ACGT"[byte % 4] for byte in range(256)), bytes.maketrans(b"ACGT", b"CGTA")
        shared = chunks = 0
        with open(self.folder / "random-1g.fa", "wb") as one, open(self.folder / "mutated-1g.fa", "wb") as other:
            one.write(b">random\n")
            other.write(b">mutated\n")
            for number in range(100):
                block = bytearray(rng.randbytes(size).translate(as_bases))
                one.write(lines(block[at:at + 100] for at in range(0, size, 100)))
                places = sorted({0, size - 1, *(rng.randrange(size) for _ in range(size // 200))})
                for at in places:
                    block[at] = changed[block[at]]
                lengths = [end - start - 1 for start, end in zip(places, places[1:]) if end - start > 60]
                shared, chunks = shared + sum(lengths), chunks + len(lengths)
                block = block.translate(COMPLEMENT)[::-1] if number % 3 == 2 else block
                other.write(lines(block[at:at + 100] for at in range(0, size, 100)))
        self.write("mutated-1g.summary",
                   b"random-1g.fa:%.1f:mutated-1g.fa:%.1f:%d\n" % (shared / size, shared / size, chunks))

    def reworded(self, millions: str) -> None:
        rng, words = self.rng(), re.findall(rb"[A-Za-z]+", self.read("english.txt")[:self.millions(2 * int(millions))])
        words = b" ".join(words)[:self.millions(int(millions))].split()
        self.write(f"prose-{millions}m.txt", b" ".join(words))
        self.write(f"reworded-{millions}m.txt",
                   b" ".join(rng.choice(words) if at % 8 == 7 else word for at, word in enumerate(words)))

    def millions(self, count: int) -> int:
        return self.scaled(count * 10**6)

    def serial(self, name: str, row: str, count: int, stride: int) -> None:
        program = f'BEGIN {{ for (i = {stride}; i <= {count * stride}; i += {stride}) printf "{row}\\n", {SCATTER} }}'
        with open(self.folder / name, "wb") as file:
            subprocess.run(["mawk", program], stdout=file, check=True)

    def serial_ids(self, millions: str) -> None:
        self.serial(f"serial-{millions}m.txt", "rs%d", self.millions(int(millions)), 1)

    def serial_rows(self, millions: str) -> None:
        self.serial(f"rows-{millions}m.tsv", "chr1\\trs%d\\tPASS", self.millions(int(millions)), ROW_STRIDE)

    def few_serial_rows(self) -> None:
        self.serial("rows-100k.tsv", "chr1\\trs%d\\tPASS", self.scaled(100_000), 50 * ROW_STRIDE)

    def rows_with_a_serial_id(self, ids: int, rows: int) -> int:
        return min(self.millions(rows), self.millions(ids) // ROW_STRIDE)

    def program(self, name: str) -> None:
        source = Path(__file__).with_name(f"{name}.cc")
        libraries = ["-lhs"] if name == "hs_count" else []
        subprocess.run(["g++", "-std=c++20", "-O2", str(source), *libraries, "-o", self.folder / name], check=True)
