#!/usr/bin/env python3
"""Works out answers by plain methods that share nothing with dmgrep: answers.py KIND FILE FILE."""
import re
import sys
from collections import defaultdict
from pathlib import Path

STEP = 32  # any occurrence of 2 * STEP bytes or more covers one aligned piece of the text
MIN_CHUNK = 60
COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def occurrences(listed: bytes, text: bytes) -> str:
    """Of a list's distinct lines, overlapping ones included."""
    count, pieces = 0, defaultdict(list)
    for pattern in set(listed.split()):
        if len(pattern) >= 2 * STEP:
            for offset in range(STEP):
                pieces[pattern[offset:offset + STEP]].append((pattern, offset))
        else:
            at = -1
            while (at := text.find(pattern, at + 1)) >= 0:
                count += 1
    for at in range(0, len(text), STEP):
        candidates = pieces.get(text[at:at + STEP], [])
        count += sum(at >= offset and text.startswith(pattern, at - offset) for pattern, offset in candidates)
    return str(count)


def sequences(fasta: bytes) -> list[bytes]:
    return [b"".join(record.split(b"\n")[1:]).strip().upper() for record in (b"\n" + fasta).split(b"\n>")[1:]]


def share(ours: list[bytes], theirs: list[bytes]) -> float:
    strands = theirs + [bases.translate(COMPLEMENT)[::-1] for bases in theirs]
    clean = (piece for bases in strands for piece in re.findall(rb"[ACGT]+", bases))
    grams = {hash(piece[i:i + MIN_CHUNK]) for piece in clean for i in range(len(piece) - MIN_CHUNK + 1)}
    covered = 0
    for bases in ours:
        reached = 0
        for i in range(len(bases) - MIN_CHUNK + 1):
            if hash(bases[i:i + MIN_CHUNK]) in grams:
                covered += i + MIN_CHUNK - max(i, reached)
                reached = i + MIN_CHUNK
    return 100 * covered / sum(map(len, ours))


def shares(one: bytes, other: bytes) -> str:
    first, second = sequences(one), sequences(other)
    return f"{share(first, second):.1f}:{share(second, first):.1f}"


KINDS = {"occurrences": occurrences, "shares": shares}

if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in KINDS:
        sys.exit(__doc__)
    print(KINDS[sys.argv[1]](Path(sys.argv[2]).read_bytes(), Path(sys.argv[3]).read_bytes()))
