"""The texts of the sweep: prose in three scripts, source code, a genome, and tables and logs.

Those that are not generated come from Debian's dict-gcide, fortunes-ru, fortunes-zh, libboost-dev and ragout-examples.
"""
import itertools
import json
import random
from pathlib import Path
from typing import Callable, Iterable, Iterator

FORTUNES = Path("/usr/share/games/fortunes")
SIZE = 16_000_000

# Takes a source of randomness and a reader of the other workloads, and gives pieces that end at line ends.
Maker = Callable[[random.Random, Callable[[str], bytes]], Iterable[bytes]]


def files(paths: Iterable[Path]) -> Iterator[bytes]:
    return (path.read_bytes() for path in sorted(paths) if not path.is_symlink() and path.suffix != ".dat")


def numbers(rng: random.Random, columns: int) -> Iterator[bytes]:
    while True:
        yield b"\t".join(b"%d" % 10**rng.uniform(1, 7) for _ in range(columns)) + b"\n"


def articles(english: bytes) -> Iterator[bytes]:
    for start in range(0, len(english), 3000):
        yield json.dumps({"at": start, "body": " ".join(english[start:start + 3000].decode().split())}).encode() + b"\n"


TEXTS: dict[str, Maker] = {
    "english": lambda _, read: [read("english.txt")],
    "russian": lambda *_: files((FORTUNES / "ru").iterdir()),
    "chinese": lambda *_: files([FORTUNES / "chinese"]),
    "code": lambda *_: files(Path("/usr/include/boost").rglob("*.hpp")),
    "genome": lambda _, read: [read("genomes.fa")],
    "log": lambda _, read: [read("proxy.log")],
    "articles": lambda _, read: articles(read("english.txt")),
    "table": lambda rng, _: numbers(rng, 10),
    "column": lambda rng, _: numbers(rng, 1),
}


def filled(pieces: Iterable[bytes], size: int) -> bytes:
    """About `size` bytes, repeated if need be, and without what grep and dmgrep read differently: CR, BOM and NUL."""
    text = bytearray()
    for piece in itertools.cycle(pieces):
        text += piece
        if len(text) >= size:
            break
    clean = text[:text.rindex(b"\n", 0, size) + 1].decode("utf-8", "ignore")
    return clean.translate(dict.fromkeys(map(ord, "\r\0\ufeff"))).encode()
