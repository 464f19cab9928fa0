"""What --overlap must print, worked out slowly from the definitions."""
import re
from typing import NamedTuple

COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
MARK = "\ufeff"


class Form(NamedTuple):
    """A compared form, and for each of its bytes and its end, the offset in the original."""

    text: bytes
    offsets: list


def text_form(original, fold=False, words=False):
    """For texts whose characters all fold as Python's casefold has it."""
    units, offset = [], 0
    for unit in re.findall(r"[\W_]+|." if words else r"\r\n|.", original, re.S):
        if words and not unit.isalnum():
            units.append((" ", offset))
        elif unit != MARK or offset:
            units.append((unit[-1].casefold() if fold or words else unit[-1], offset))
        offset += len(unit.encode())
    if words:
        units = [(" ", 0)] * (not original[:1] or original[0].isalnum()) + units
        units += [(" ", offset)] * (units[-1][0] != " ")
        units = units if len(units) > 1 else []
    ends = [at for _, at in units[1:]] + [offset]
    offsets = [min(at + i, end) for (unit, at), end in zip(units, ends) for i in range(len(unit.encode()))]
    return Form("".join(unit for unit, _ in units).encode(), offsets + [offset])


def reverse_complement(bases):
    return bases.translate(COMPLEMENT)[::-1]


def covered(text, others, minimum):
    """The positions of `text` in a stretch of `minimum` bytes that one of `others` has."""
    grams = {other[i:i + minimum] for other in others for i in range(len(other) - minimum + 1)}
    return {at for i in range(len(text) - minimum + 1) if text[i:i + minimum] in grams for at in range(i, i + minimum)}


def cut(start, text, templates, minimum):
    """The (start, bytes) of each piece that the templates leave."""
    ignored = covered(text, templates, minimum)
    kept = bytes(at not in ignored for at in range(len(text)))
    return [(start + run.start(), text[run.start():run.end()]) for run in re.finditer(b"\1+", kept)]


def chunks(pieces, other_pieces, minimum, turn=lambda text: text):
    """Yields (start in the other, length, every start in the file). `turn` is applied to the other's stretches."""
    for other_start, other in other_pieces:
        end = 0
        for start in range(len(other)):
            reached = end = max(end, start)
            while end < len(other) and any(turn(other[start:end + 1]) in text for _, text in pieces):
                end += 1
            if end > reached and end - start >= minimum:
                wanted = b"(?=%s)" % re.escape(turn(other[start:end]))
                places = [at + found.start() for at, text in pieces for found in re.finditer(wanted, text)]
                yield other_start + start, end - start, places


def share(pieces, others, minimum, length):
    total = sum(len(covered(text, others, minimum)) for _, text in pieces)
    return f"{100 * total / length:.1f}" if length else "0.0"


def patchwork(rng, units, count, sources=()):
    """`count` or so units, among them repeats and stretches of the sources."""
    made = []
    while len(made) < count:
        made += rng.choices(units, k=rng.randint(1, 12)) * rng.choice([1, 1, 1, 4])
        source = rng.choice([made, *sources])
        start = rng.randint(0, len(source))
        made += source[start:start + rng.randint(0, count // 4)]
    return made
