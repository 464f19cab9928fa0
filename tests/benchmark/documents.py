#!/usr/bin/env python3
"""Writes a collection of documents with planted chunks of known size and place.

The text is made-up words whose frequencies follow Zipf's law. Every document shares a passage with each of up
to four others. The same arguments always give the same bytes.
"""
import argparse
import random
import struct
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

TABLE_SIZE = 1 << 16  # a word is drawn with two random bytes
VOCABULARY = 20_000
ROUNDS = 2  # in each, the documents stand in a ring and share a passage with both neighbours
SHORTEST_PLANT = 100
LEAST_SIZE = 2000
# The two copies of a passage have different letters around them, so that the chunk is exactly the passage.
FENCES = (b"a", b"o")


class Plant(NamedTuple):
    """A passage in two documents, the earlier first. It starts and ends with a space next to a letter."""

    file: str
    file_start: int
    other: str
    other_start: int
    length: int


class Writer:
    """Makes up text."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        words = [self.word(rank) for rank in range(1, VOCABULARY + 1)]
        drawn = rng.choices(words, [1 / rank for rank in range(1, VOCABULARY + 1)], k=TABLE_SIZE)
        endings = rng.choices([b" ", b"\n", b", ", b". ", b".\n\n"], [80, 9, 6, 4, 1], k=TABLE_SIZE)
        self.table = [(word.title() if rng.random() < 0.06 else word) + end for word, end in zip(drawn, endings)]

    def word(self, rank: int) -> bytes:
        length = 2 + self.rng.randint(rank.bit_length() // 4, rank.bit_length() // 2 + 1)
        return bytes(self.rng.choices(b"eeeetttaaaooiinnsshhrrddllcumwfgypbvk", k=length))

    def text(self, size: int) -> bytes:
        text = b""
        while len(text) < size:
            count = (size - len(text)) // 6 + 2
            text += b"".join(itemgetter(*struct.unpack(f"<{count}H", self.rng.randbytes(2 * count)))(self.table))
        return text[:size]

    def passage(self, size: int) -> bytes:
        return b" " + self.text(size - 3) + b"s "


def name_of(number: int) -> str:
    return f"{number:06}.txt"


def pair_up(rng: random.Random, count: int) -> list[tuple[int, int]]:
    pairs = []
    for _ in range(ROUNDS if count > 1 else 0):
        ring = rng.sample(range(count), count)
        pairs += [(min(pair), max(pair)) for pair in zip(ring, ring[1:] + ring[:1])]
    return pairs


def write_collection(folder: Path, count: int, size: int = 50_000, seed: int = 1,
                     boilerplate: int = 0) -> list[Plant]:
    """Writes `count` documents of `size` bytes, which all begin with the same `boilerplate` bytes."""
    room = size - boilerplate
    if room < LEAST_SIZE:
        raise ValueError(f"a document needs at least {LEAST_SIZE} bytes besides its boilerplate")
    rng = random.Random(seed)
    writer = Writer(rng)
    heading = writer.text(boilerplate)
    pairs = pair_up(rng, count)
    passages = [writer.passage(rng.randint(SHORTEST_PLANT, room // 12)) for _ in pairs]
    copies: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for plant, pair in enumerate(pairs):
        for side, number in enumerate(pair):
            copies[number].append((plant, side))

    folder.mkdir(parents=True, exist_ok=True)
    starts = {}
    for number, own in enumerate(copies):
        rng.shuffle(own)
        filler = writer.text(room - sum(len(passages[plant]) + 2 for plant, _ in own))
        cuts = [0, *sorted(rng.sample(range(1, len(filler)), len(own)))]
        document = bytearray(heading)
        for (plant, side), begin, end in zip(own, cuts, cuts[1:]):
            document += filler[begin:end] + FENCES[side]
            starts[plant, side] = len(document)
            document += passages[plant] + FENCES[side]
        (folder / name_of(number)).write_bytes(document + filler[cuts[-1]:])
    return [Plant(name_of(file), starts[plant, 0], name_of(other), starts[plant, 1], len(passages[plant]))
            for plant, (file, other) in enumerate(pairs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="The planted chunks are printed, one to a line.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int)
    parser.add_argument("--size", type=int, default=50_000, help="bytes in each document")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--boilerplate", type=int, default=0, help="bytes that all the documents begin with")
    for plant in write_collection(**vars(parser.parse_args())):
        print(*plant, sep="\t")


if __name__ == "__main__":
    main()
