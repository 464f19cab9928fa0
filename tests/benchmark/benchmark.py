#!/usr/bin/env python3
"""Measures dmgrep beside its peers, checks every answer, and prints Markdown tables.

Exits with 1 if an answer is wrong or a command fails.
"""
import argparse
import re
import sys
from pathlib import Path
from typing import Callable

import machine
import plots
import races
import scaling
import sweep
from bench import Bench, CommandFailed
from workloads import Workloads

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/performance.md"
TABLES: dict[str, Callable[[Bench], str]] = {
    "race": races.race, "sweep": sweep.sweep, "engines": races.engines, "overheads": races.overheads,
    "sequences": races.sequences, "reads": scaling.reads, "records": races.records, "scale": scaling.scale,
    "threads": scaling.threads, "pairs": scaling.pairs, "collections": scaling.collections,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"{', '.join(TABLES)} or plots (default: all but plots)")
    parser.add_argument("--dmgrep", type=Path, default=ROOT / "build/dmgrep")
    parser.add_argument("--folder", type=Path, default=ROOT / "build-benchmark",
                        help="keeps the workloads (about 8 GB) and their answers between runs")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="shrinks the workloads, for a quick trial")
    parser.add_argument("--reuse-peers", action="store_true", help="take slow peers' times from an earlier run")
    parser.add_argument("--corpus", type=Path, help="a folder with bible.txt and book1, for the index plot")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md and the plots beside it")
    arguments = parser.parse_intermixed_args()
    for section in arguments.sections:
        if section not in {*TABLES, "plots"}:
            parser.error(f"no section is called {section}")
    if not 0.005 <= arguments.scale <= 1:
        parser.error("--scale must be from 0.005 to 1")
    if arguments.write and arguments.scale != 1:
        parser.error("only full-scale figures belong in the docs")
    return arguments


def publish(name: str, table: str, write: bool) -> None:
    print(f"## {name}\n\n{table}\n", flush=True)
    if write:
        place = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
        PAGE.write_text(place.sub(lambda marks: f"{marks[1]}{table}\n{marks[2]}", PAGE.read_text()))


def main() -> int:
    arguments = parse_arguments()
    folder = arguments.folder.resolve() / f"seed-{arguments.seed}-scale-{arguments.scale:g}"
    bench = Bench(arguments.dmgrep.resolve(), Workloads(folder, arguments.seed, arguments.scale), arguments.reuse_peers)
    publish("machine", machine.describe(bench), arguments.write)
    for section in arguments.sections or TABLES:
        try:
            if section == "plots":
                plots.draw(bench, PAGE.parent if arguments.write else folder, arguments.corpus)
            else:
                publish(section, TABLES[section](bench), arguments.write)
        except CommandFailed as failure:
            bench.faults.append(f"{section}: {failure}")
    for fault in bench.faults:
        print(fault, file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
