"""Tables that set dmgrep against a peer, or against itself, on one thread."""
import statistics
import subprocess
import time
from typing import NamedTuple

from bench import ANSWERS, Bench, code, figure, table

ENGINES = ("aho-corasick", "fingerprint")
ROWS = "| wc -l"
SHARES = "| cut -d: -f2,4"
BIG_OVERLAP = "--overlap --fasta --summary genomes.fa N315.fa"
JOIN = "mawk 'NR==FNR{a[$1];next} $3 in a{n++} END{print n}' ids-1m.txt table.tsv"
SEQKIT_MOTIFS = f"seqkit locate -j1 -F --bed -f motifs-1k.fa genomes.fa {ROWS}"
BBDUK = "bbduk.sh -Xmx2g t=1 k=31 mm=f"
TREE = f"-Fn BOOST_THROW_EXCEPTION /usr/include/boost {ROWS}"
START_UPS = 500


class Race(NamedTuple):
    ours: str
    peer: str
    answer: str = ""  # a command that prints what dmgrep must print; by default the peer


def counting(listed: str, text: str, peer: str = "", memory: str = "") -> Race:
    ours = f"{memory and f'--memory {memory} '}--count-matches -f {listed} {text}"
    if not peer:
        return Race(ours, f"./hs_count {listed} {text}")
    return Race(ours, f"{peer} {listed} {text}", f"{ANSWERS} occurrences {listed} {text}")


def selecting(arguments: str, peer: str) -> Race:
    return Race(arguments, f"{peer} {arguments}")


def bbduk_count(reads_each: int) -> str:
    return f"2>&1 | mawk '/^Contaminants/{{print $2 / {reads_each}}}'"


def roomy(entry: Race) -> Race:
    return Race(f"--memory 8G {entry.ours}", f"dmgrep -j1 {entry.ours}", entry.answer or entry.peer)


def comparing(pair: str) -> Race:
    return Race(f"--overlap --fasta --summary {pair} {SHARES}", f"e-mem -b -l 60 {pair}", f"{ANSWERS} shares {pair}")


IDS = Race("-cwFf ids-1m.txt table.tsv", JOIN)
KMERS = counting("kmers-100k.txt", "dna.txt")
RACES = {
    "word": selecting("-cFf words-1.txt english.txt", "rg -j1 --include-zero"),
    "words-100": counting("words-100.txt", "english.txt"),
    "words-10k": counting("words-10k.txt", "english.txt"),
    "words-100k": selecting("-cFf words-100k.txt english.txt", "ugrep -J1"),
    "words-iw": selecting("-ciwFf words-10k.txt english.txt", "ugrep -J1"),
    "regex": selecting("-cEf regex-1k.txt english.txt", "ugrep -J1"),
    "tree": Race(f"-r {TREE}", f"rg -j1 -uuu {TREE}"),
    "ids": IDS,
    "roomy-ids": roomy(IDS),
    "join": Race("-cF --field 1 -f serial-100k.txt numbers.tsv",
                 "mawk 'NR==FNR{a[$1];next} $1 in a{n++} END{print n}' serial-100k.txt numbers.tsv"),
    "huge-list": Race("--memory 64M -cF --field 2 -f serial-20m.txt rows-100k.tsv",
                      "mawk 'NR==FNR{a[$2];next} $1 in a{n++} END{print n}' rows-100k.tsv serial-20m.txt"),
    "kmers": KMERS,
    "roomy-kmers": roomy(KMERS),
    "long-1k": counting("long-1k.txt", "dna.txt", "grep -obFf", "1M"),
    # No peer is practical on the next two lists, so hashing the same bytes is the yardstick.
    "long-10k": counting("long-10k.txt", "dna.txt", "md5sum", "16M"),
    "giant": counting("giant-8.txt", "dna.txt", "md5sum", "1M"),
    "motifs": Race(f"--fasta --format bed -f motifs-1k.fa genomes.fa {ROWS}", SEQKIT_MOTIFS),
    "motifs-zst": Race(f"--fasta --format bed -f motifs-1k.fa genomes.fa.zst {ROWS}", "zstd -tq genomes.fa.zst",
                       SEQKIT_MOTIFS),
    "flood": selecting("-cFf flood-list.txt flood.txt", "grep"),
    "flood-1m": Race("--engine fingerprint --memory 1M --count-matches -f flood-list.txt flood.txt",
                     "grep -cFf flood-list.txt flood.txt", "echo 2000"),
    "overlap-near": comparing("COL.fa N315.fa"),
    "overlap-far": comparing("MG1655-K12.fa COL.fa"),
    "overlap-big": Race(f"--memory 64M {BIG_OVERLAP}", "e-mem -b -l 60 genomes.fa N315.fa", f"dmgrep {BIG_OVERLAP}"),
}

SEQUENCE_RACES = {
    "degenerate": Race(f"--fasta --iupac --format bed -f sites-1k.fa slice.fa {ROWS}",
                       f"seqkit locate -j1 -d --bed -f sites-1k.fa slice.fa {ROWS}"),
    "mismatches": Race(f"--fasta --mismatches 2 --format bed -f motifs-1k.fa COL.fa {ROWS}",
                       f"seqkit locate -j1 -m 2 --bed -f motifs-1k.fa COL.fa {ROWS}"),
    "reads": Race("--fastq -c -f kmers-1m.fa reads.fq", f"{BBDUK} in=reads.fq int=f ref=kmers-1m.fa {bbduk_count(1)}"),
    "pairs": Race("--paired --kmers 31 -c -f COL.fa reads_1.fq.gz reads_2.fq.gz",
                  f"{BBDUK} in=reads_1.fq.gz in2=reads_2.fq.gz ref=COL.fa {bbduk_count(2)}"),
    "guides": Race("--fasta --mismatches 3 --count-matches -f guides-10k.fa MG1655-K12.fa",
                   f"bowtie --quiet -f -v 3 -a -x bowtie-index guides-10k.fa {ROWS}"),
    "flank": Race("--fastq -c --mismatches 1 -f flanked.txt flanked.fq",
                  "dmgrep -j1 --fastq -c --mismatches 1 -f inserts.txt flanked.fq", "grep -c ^@ flanked.fq"),
    "edits": Race("-c --strand forward --edits 1 -f barcodes.fa tagged.fq",
                  "cutadapt --quiet -e 1 -O 16 -g file:barcodes.fa --discard-untrimmed tagged.fq | grep -c ^@"),
}

RECORD_RACES = {
    "csv": Race("-c --csv --field id --list-field id -f sheet-ids.csv sheet.csv",
                "mlr --icsv --onidx join -j id -f sheet-ids.csv then count sheet.csv"),
    "json": Race(f"--json-field text Latin posts.jsonl {ROWS}",
                 f"""jq -c 'select(.text | contains("Latin"))' posts.jsonl {ROWS}"""),
    "hosts": Race("-c --hosts -f hosts-100k.txt proxy.log", "grep -ciwFf hosts-100k.txt proxy.log"),
}

# Every search that either matcher can do in reasonable memory, and GNU grep's nearest command.
ENGINE_RACES = {
    **{name: RACES[name] for name in ("word", "words-100", "words-10k", "words-100k", "words-iw", "regex", "ids",
                                      "kmers", "motifs", "flood")},
    "long-1k": counting("long-1k.txt", "dna.txt", "grep -obFf"),
}
GREP = {"words-10k": "grep -obFf words-10k.txt english.txt", "kmers": "grep -obFf kmers-100k.txt dna.txt",
        "long-1k": RACES["long-1k"].peer}


def race_table(bench: Bench, races: dict[str, Race]) -> str:
    rows = []
    for name, entry in races.items():
        peer = bench.peer(entry.peer)
        answer = bench.answer(entry.answer or entry.peer)
        ours, capped = bench.ours(entry.ours, answer), bench.ours(entry.ours, answer, simd="avx2")
        rows.append([name, code(entry.ours), ours.time(), ours.memory(), entry.peer.split()[0].removeprefix("./"),
                     peer.time(), peer.memory(), peer.over(ours), peer.over(capped)])
    return table(["workload", "dmgrep -j1", "time", "memory", "peer", "time", "memory", "speed-up", "with AVX2"], rows)


def race(bench: Bench) -> str:
    return race_table(bench, RACES)


def sequences(bench: Bench) -> str:
    return race_table(bench, SEQUENCE_RACES)


def records(bench: Bench) -> str:
    return race_table(bench, RECORD_RACES)


def engines(bench: Bench) -> str:
    rows = []
    for name, entry in ENGINE_RACES.items():
        answer = bench.answer(entry.answer or entry.peer)
        *forced, auto = bench.in_turn([f"-j1 --engine {engine} {entry.ours}" for engine in (*ENGINES, "auto")], answer)
        rows.append([name, *(f"{result.time()}, {result.memory()}" for result in forced), auto.time(),
                     auto.over(min(forced, key=lambda result: result.seconds)),
                     bench.peer(GREP[name]).time() if name in GREP else ""])
    return table(["workload", "Aho-Corasick", "fingerprints", "auto", "auto over the better", "`grep -obF`"], rows)


def start_up(bench: Bench) -> list[str]:
    """Without a shell, which takes longer than either program."""
    bench.workloads.provide("tiny.txt")
    times: dict[str, list[float]] = {str(bench.dmgrep): [], "grep": []}
    for _ in range(bench.workloads.scaled(START_UPS)):
        for program, seconds in times.items():
            start = time.perf_counter()
            done = subprocess.run([program, "-F", "needle", bench.folder / "tiny.txt"], capture_output=True, text=True)
            seconds.append(time.perf_counter() - start)
            bench.check(program, done.stdout, "a needle\n")
    ours, grep = (statistics.median(seconds) for seconds in times.values())
    return ["searching a tiny file", f"{figure(ours * 1e3)} ms", "GNU grep", f"{figure(grep * 1e3)} ms",
            f"{figure(ours / grep)}x"]


def printing(bench: Bench) -> list[str]:
    search = "-f words-100k.txt english.txt"
    counted = bench.ours(f"--count-matches {search}", None)
    printed = bench.ours(f"{search} >printed.out", "")
    bench.check("printing", bench.run("wc -l <printed.out").output, counted.output)
    return [f"printing {int(counted.output):,} rows to a file", printed.time(), "counting them", counted.time(),
            printed.over(counted)]


def overheads(bench: Bench) -> str:
    return table(["task", "time", "against", "time", "ratio"], [start_up(bench), printing(bench)])
