"""Tables that show how time and memory grow with the list, the input and the cores."""
import shlex

from bench import ANSWERS, Bench, Result, code, figure, table

ALLOWANCE_MIB = 16
LONG_LIST = "long-10k.txt"


def ids_within(bench: Bench, mebibytes: int, rule: str, ids: int, rows: int) -> tuple[str, Result]:
    """`ids` and `rows` are in millions."""
    arguments = f"--memory {mebibytes}M {rule} -cFf serial-{ids}m.txt rows-{rows}m.tsv"
    result = bench.ours(f"--stats {arguments}", f"{bench.workloads.rows_with_a_serial_id(ids, rows)}\n")
    if result.mebibytes > mebibytes + ALLOWANCE_MIB:
        bench.faults.append(f"OVER BUDGET: dmgrep {arguments} took {result.memory()}")
    return arguments, result


def growth(bench: Bench) -> str:
    base = ids_within(bench, 64, "--field 2", 1, 1)[1]
    rows = []
    for name, mebibytes, ids, count in [("1 million ids, 1 million rows", 64, 1, 1), ("ten times the text", 64, 1, 10),
                                        ("ten times the list", 64, 10, 1), ("100 million ids", 256, 100, 10)]:
        arguments, result = ids_within(bench, mebibytes, "--field 2", ids, count)
        rows.append([name, code(arguments), result.time(), result.over(base), result.memory(),
                     f"{result.stat('passes'):.0f}"])
    return table(["workload", "dmgrep -j1", "time", "over the first", "memory", "passes"], rows)


def reads(bench: Bench) -> str:
    searches = [f"--fastq -c -f motifs-1k.fa {name}" for name in ("reads-100k.fq", "reads.fq")]
    results = bench.in_turn([f"-j1 {search}" for search in searches], None)
    rows = [[code(search), result.time(), result.over(results[0]), result.memory()]
            for search, result in zip(searches, results)]
    return table(["dmgrep -j1", "time", "over the first", "memory"], rows)


def threads(bench: Bench) -> str:
    rows = []
    for listed in ("words-100.txt", "words-10k.txt", "words-100k.txt"):
        arguments = f"--count-matches -f {listed} english-1g.txt"
        answer = bench.answer(f"./hs_count {listed} english-1g.txt")
        twice = f"-j1 {arguments} & {shlex.quote(str(bench.dmgrep))} -j1 {arguments} >/dev/null; wait"
        one, two, both = bench.in_turn([f"-j1 {arguments}", f"-j2 {arguments}", twice], answer)
        rows.append([code(arguments), one.time(), two.time(), one.over(two),
                     f"{figure(2 * one.seconds / both.seconds)}x"])
    return table(["dmgrep", "-j1", "-j2", "speed-up", "two separate runs at once"], rows)


def dictionary(bench: Bench) -> str:
    """The text is tiny, so that the times are those of getting ready to search."""
    settings = "--memory 16M --count-matches"
    bench.ours(f"--memory 16M -f {LONG_LIST} --save-dict long.dict", "")
    bench.ours(f"{settings} --dict long.dict dna.txt", bench.answer(f"{ANSWERS} occurrences {LONG_LIST} dna.txt"))
    built = bench.ours(f"{settings} -f {LONG_LIST} tiny.txt", "0\n")
    loaded = bench.ours(f"{settings} --dict long.dict tiny.txt", "0\n")
    return table(["list", "building", "loading with `--dict`", "speed-up"],
                 [[LONG_LIST, built.time(), loaded.time(), built.over(loaded)]])


def scale(bench: Bench) -> str:
    return "\n\n".join(part(bench) for part in (growth, dictionary))


def planted_pairs(bench: Bench, folder: str, result: Result) -> int:
    found = sorted(":".join(row.split(":")[0:3:2]) for row in result.output.splitlines())
    bench.check(f"--all-pairs on {folder}", str(found), str(bench.answer(f"sort {folder}.pairs").split()))
    return len(found)


def plain_collections(bench: Bench) -> str:
    rows = []
    counts = (1000, 10_000)
    results = bench.in_turn([f"-j1 --overlap --all-pairs --words -r documents-{count}" for count in counts], None)
    for count, ours in zip(counts, results):
        folder = f"documents-{count}"
        pairs = planted_pairs(bench, folder, ours)
        peer = bench.peer(f"sim_text -p -t1 -s -T -R {folder}")
        rows.append([f"{count:,}", f"{pairs:,}", ours.time(), ours.memory(), peer.time(), peer.memory(),
                     peer.over(ours)])
    return table(["documents of 50 KB", "pairs", "`--overlap --all-pairs --words`", "memory", "`sim_text -p`", "memory",
                  "speed-up"], rows)


def licensed_collections(bench: Bench) -> str:
    counts = (1000, 10_000)
    options = "--overlap --all-pairs --words --ignore-common 10"
    results = bench.in_turn([f"-j1 {options} -r licensed-{count}" for count in counts], None)
    return table(["the same, with one licence of 2 KB at the top", "pairs", code(options), "memory", "growth in time"],
                 [[f"{count:,}", f"{planted_pairs(bench, f'licensed-{count}', ours):,}", ours.time(), ours.memory(),
                   ours.over(results[0])] for count, ours in zip(counts, results)])


def long_pair(bench: Bench) -> str:
    rows = []
    want = bench.workloads.read("mutated-1g.summary").decode()
    for mebibytes, threads in ((1024, 1), (1024, 2), (256, 2), (8192, 2)):
        options = f"--memory {mebibytes}M -j{threads}"
        result = bench.ours(f"{options} --overlap --fasta --summary --stats random-1g.fa mutated-1g.fa", want)
        if result.mebibytes > mebibytes + ALLOWANCE_MIB:
            bench.faults.append(f"OVER BUDGET: the long pair with {options} took {result.memory()}")
        rows.append([code(options), result.time(), result.memory(), f"{result.stat('parts'):.0f}"])
    return table(["1 Gbp against 1 Gbp, `--overlap --fasta --summary`", "time", "memory", "parts"], rows)


def chains(bench: Bench) -> str:
    rows = []
    for millions in (1, 4):
        pair = f"--overlap --words --summary prose-{millions}m.txt reworded-{millions}m.txt"
        plain, chained = bench.ours(pair, None), bench.ours(f"--max-gap 30 {pair}", None)
        rows.append([
            f"{millions} MB",
            *(cell for result in (plain, chained) for cell in (f"{result.output.split(':')[3]}%", result.time())),
            chained.memory()
        ])
    return table([
        "every eighth word replaced, `--overlap --words`", "share", "time", "share with `--max-gap 30`", "time",
        "memory"
    ], rows)


def pairs(bench: Bench) -> str:
    return "\n\n".join(part(bench) for part in (long_pair, chains))


def collections(bench: Bench) -> str:
    return "\n\n".join(part(bench) for part in (plain_collections, licensed_collections))
