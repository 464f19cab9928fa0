"""Draws searches at random, and lists those in which GNU grep or ripgrep is faster."""
import math
import random
import re
import shlex
import sys
from collections import Counter
from typing import NamedTuple

from bench import Bench, code, figure, table
from sweep_texts import TEXTS

CASES = 200
RUNS = 3
# A case is lost when dmgrep takes this many times the better peer's time, and a little more for noise.
ALLOWED, NOISE_SECONDS = 1.25, 0.010
PEER_PATIENCE = 2  # in multiples of dmgrep's time
REPORTS = ("-c", "-c", "-cv", "", "-n", "-v", "-o")
RULES = ("", "", "-i", "-w", "-iw", "-x")
SIZES = (1, 2, 10, 100, 1000, 10_000, 100_000)
EXPRESSIONS = (
    r"^[A-Z][a-z]+ ", r"[a-z]+ed\b", r"\w{4}\s+\w{4}\s+\w{4}", r"[0-9]{2}:[0-9]{2}", r"^ *$", r"^.{80,}$", r"[0-9]+",
    r"\b[A-Z]{3,}\b", r"[0-9]+\.[0-9]+\.[0-9]+", r"'[^']*'", r"[,.]$", r"[a-z]+://[^ /]+", r"<.*>", r"\w+::\w+",
    r"(not|never|none)[a-z]*", r"^[^a-z]", r"AT[GC]{4,7}AT",
)


class Case(NamedTuple):
    text: str
    flags: str
    kind: str
    patterns: list[str]


def draw_patterns(rng: random.Random, text: bytes, kind: str) -> list[str]:
    count, start = rng.choice(SIZES), rng.randrange(len(text) * 3 // 4)
    lines = text[start:start + len(text) // 8].decode("utf-8", "ignore").split("\n")[1:-1]
    if kind == "lines":
        pool = sorted(set(lines))
    elif kind == "substrings":
        drawn = rng.choices(lines, k=2 * count + 9)
        pool = [line[rng.randrange(len(line) + 1):][:rng.randint(5, 40)] for line in drawn]
    else:
        pool = [word for word, _ in Counter(re.findall(r"\w+", "\n".join(lines))).most_common()]
    pool = [pattern for pattern in pool if pattern.strip()]
    chosen = pool[:count] if kind == "common words" else rng.sample(pool, min(count, len(pool)))
    return [f"{word[:-1]}zq{word[-1]}" for word in chosen] if kind == "absent words" else chosen


def draw_case(bench: Bench, number: int) -> Case:
    rng = random.Random(f"{bench.workloads.seed} {number}")
    text, report, rule = f"sweep-{rng.choice(sorted(TEXTS))}.txt", rng.choice(REPORTS), rng.choice(RULES)
    if rng.random() < 0.2:
        expression = rng.choice(EXPRESSIONS)
        return Case(text, f"{report} -E", f"`{expression.replace('|', chr(92) + '|')}`", [expression])
    kind = "lines" if rule == "-x" else rng.choice(("common words", "words", "words", "absent words", "substrings"))
    patterns = draw_patterns(rng, bench.workloads.read(text), kind)
    return Case(text, f"{report} {rule} -F", f"{len(patterns):,} {kind}", patterns)


def time_case(bench: Bench, case: Case) -> tuple[float, float, str]:
    """dmgrep's least time, the better peer's, and its name."""
    bench.workloads.write("sweep.list", "".join(f"{pattern}\n" for pattern in case.patterns).encode())
    search = f"{case.flags} -f sweep.list {case.text}"
    commands = {
        "dmgrep": f"{shlex.quote(str(bench.dmgrep))} -j1 {search}",
        "grep": f"grep {search}",
        "rg": f"rg -j1 --no-config {search.replace(' -E ', ' ')}",
    }
    least = dict.fromkeys(commands, math.inf)
    for run in range(RUNS):
        for name, command in commands.items():
            if run == 0 or least[name] != math.inf:
                patience = None if name == "dmgrep" else PEER_PATIENCE * least["dmgrep"] + NOISE_SECONDS
                least[name] = min(least[name], bench.seconds(command, f"{name}.out", patience))
            # GNU grep 3.8 misses matches under -ow when several patterns start at one place.
            if (run, name) == (0, "grep") and least[name] != math.inf and not re.search("-o -i?w", case.flags):
                same = bench.workloads.read("dmgrep.out") == bench.workloads.read("grep.out")
                bench.check(f"dmgrep {search} ({case.kind})", "as grep" if same else "other lines", "as grep")
    peer = min(("grep", "rg"), key=lambda name: least[name])
    return least["dmgrep"], least[peer], peer


def sweep(bench: Bench) -> str:
    count, far_ahead, lost = max(10, bench.workloads.scaled(CASES)), 0, []
    for number in range(count):
        case = draw_case(bench, number)
        print(f"timing {case.flags} on {case.text} ({case.kind})", file=sys.stderr, flush=True)
        ours, theirs, peer = time_case(bench, case)
        far_ahead += theirs >= PEER_PATIENCE * ours
        if ours > ALLOWED * theirs + NOISE_SECONDS:
            lost.append([code(" ".join(case.flags.split())), case.kind, case.text, f"{figure(ours)} s", peer,
                         f"{figure(theirs / ours)}x"])
    summary = f"Of {count} searches, dmgrep was twice as fast as both peers in {far_ahead}, and lost {len(lost)}."
    return f"{summary}\n\n{table(['options', 'list', 'text', 'time', 'peer', 'speed-up'], lost)}" if lost else summary
