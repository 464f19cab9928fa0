"""Draws the plots of docs/performance.md as SVG."""
import sys
from pathlib import Path
from typing import Any, Optional

import matplotlib
from matplotlib.figure import Figure

from bench import Bench, Result
from races import ENGINES
from workloads import bases_of, lines, pieces

# Bytes of index for each byte of text, from Monostori (2002).
PUBLISHED_SIZES = {"bible.txt": 8.53, "book1": 9.35, "E. coli": 12.51}
SAMPLE_BYTES = 16_000_000
MARKERS = "os^"


def new_figure(rows: int, columns: int) -> tuple[Any, Any]:
    figure = Figure(figsize=(max(3.4 * columns, 6), 3 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns)


def save(figure: Any, path: Path) -> None:
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "dmgrep"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
    print(f"wrote {path}", file=sys.stderr)


def draw_lines(panel: Any, xs: list[int], series: dict[str, list[float]], x_label: str, y_label: str) -> None:
    for (name, ys), marker in zip(series.items(), MARKERS):
        panel.loglog(xs, ys, marker=marker, markersize=4, label=name)
    panel.set(xlabel=x_label, ylabel=y_label)
    panel.grid(alpha=0.3)


def search(bench: Bench, patterns: list[bytes], name: str, text: str, commands: list[str]) -> list[Result]:
    """A command is dmgrep's options, or a program. All must give the same count."""
    bench.workloads.write(name, lines(patterns))
    results = [bench.ours(f"{command} --stats --count-matches -f {name} {text}", None) if command.startswith("-")
               else bench.time(f"{command} {name} {text}") for command in commands]
    for command, result in zip(commands, results):
        bench.check(f"{command} on {name}", result.output, results[0].output)
    return results


def matchers(bench: Bench) -> Any:
    figure, panels = new_figure(2, 3)
    text, rng = bench.workloads.read("dna.txt"), bench.workloads.rng()
    lengths, counts = [16, 64, 256, 1024, 4096, 16384], [10**power for power in range(1, 7)]
    sweeps = [("length of each of 1,000 patterns", lengths, [(1000, length) for length in lengths]),
              ("patterns of 32 bytes", counts, [(count, 32) for count in counts])]
    measures = [("build-seconds", 1e3, "build time (ms)"), ("scan-seconds", 1e9 / len(text), "scan (ns per byte)"),
                ("matcher-bytes", 2**-20, "matcher (MiB)")]
    for row, (x_label, xs, shapes) in zip(panels, sweeps):
        points = [search(bench, pieces(rng, text, [length] * bench.workloads.scaled(count)),
                         f"sweep-{count}x{length}", "dna.txt", [f"--engine {engine}" for engine in ENGINES])
                  for count, length in shapes]
        for panel, (key, unit, y_label) in zip(row, measures):
            series = {engine: [point[i].stat(key) * unit for point in points] for i, engine in enumerate(ENGINES)}
            draw_lines(panel, xs, series, x_label, y_label)
    panels[0][0].legend()
    return figure


def one_pattern(bench: Bench) -> Any:
    figure, panels = new_figure(1, 3)
    size, rng = bench.workloads.scaled(SAMPLE_BYTES), bench.workloads.rng()
    texts = {"English": bench.workloads.read("english.txt")[:size].replace(b"\n", b" "),
             "DNA": bench.workloads.read("dna.txt")[:size], "aa...ab in aaaa...": b"a" * size}
    methods = {"naive": "./one_pattern naive", "Knuth-Morris-Pratt": "./one_pattern kmp", "dmgrep": "-U"}
    lengths = [2**power for power in range(8)]
    for number, (panel, (title, text)) in enumerate(zip(panels, texts.items())):
        bench.workloads.write(f"sample-{number}", text)
        patterns = [b"a" * (n - 1) + b"b" for n in lengths] if len(set(text)) == 1 else pieces(rng, text, lengths)
        points = [search(bench, [pattern], f"one-{number}-{len(pattern)}", f"sample-{number}", [*methods.values()])
                  for pattern in patterns]
        series = {name: [point[i].stat("scan-seconds") * 1e9 / len(text) for point in points]
                  for i, name in enumerate(methods)}
        draw_lines(panel, lengths, series, "pattern length", "ns per byte")
        panel.set_title(title)
    panels[-1].legend()
    return figure


def index_size(bench: Bench, corpus: Optional[Path]) -> Any:
    figure, panel = new_figure(1, 1)
    texts = {name: (corpus / name).read_bytes() for name in ("bible.txt", "book1")} if corpus else {}
    texts["E. coli"] = bases_of(bench.workloads.read("MG1655-K12.fa"))
    series: dict[str, list[float]] = {"published": [PUBLISHED_SIZES[name] for name in texts]}
    for name, text in texts.items():
        bench.workloads.write(file := f"indexed-{name.replace(' ', '')}", text)
        for length in (1, 60):
            result = bench.ours(f"--overlap -U --summary --stats --min-length {length} {file} {file}", None)
            series.setdefault(f"dmgrep --min-length {length}", []).append(result.stat("index-bytes") / len(text))
    for i, (name, sizes) in enumerate(series.items()):
        bars = panel.bar([place + (i - 1) * 0.28 for place in range(len(texts))], sizes, 0.28, label=name)
        panel.bar_label(bars, fmt="%.2f")
    panel.set(xticks=range(len(texts)), xticklabels=list(texts), ylabel="index bytes per input byte", ylim=(0, 17))
    panel.legend(loc="upper left")
    return figure


def draw(bench: Bench, folder: Path, corpus: Optional[Path]) -> None:
    save(matchers(bench), folder / "plot-matchers.svg")
    save(one_pattern(bench), folder / "plot-one-pattern.svg")
    save(index_size(bench, corpus), folder / "plot-index-size.svg")
