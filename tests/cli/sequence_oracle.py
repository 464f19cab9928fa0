"""A naive motif search, and random inputs for it."""
import re
from typing import NamedTuple

BASES = dict(zip("ACGTRYSWKMBDHVN", map(set, "A C G T AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split())))
COMPLEMENTS = str.maketrans("ACGTRYSWKMBDHVNacgtryswkmbdhvn", "TGCAYRSWMKVHDBNtgcayrswmkvhdbn")


class Row(NamedTuple):
    record: int
    end: int  # one past the last letter
    start: int
    strand: str
    motif: int
    mismatches: int


def reverse_complement(letters):
    return letters.translate(COMPLEMENTS)[::-1]


def fold(letters):
    return letters.upper().replace("U", "T")


def find_motif(motif, text, iupac=False, mismatches=0):
    if not iupac and not mismatches:
        return [(found.start(), found.start() + len(motif), 0) for found in re.finditer(f"(?={motif})", text)]
    allowed = [{x for x in BASES if BASES[x] <= BASES[code]} if iupac else {code} for code in motif]
    counts = ((start, sum(text[start + at] not in letters for at, letters in enumerate(allowed)))
              for start in range(len(text) - len(motif) + 1))
    return [(start, start + len(motif), count) for start, count in counts if count <= mismatches]


def has_pam(text, at, pam):
    return 0 <= at <= len(text) - len(pam) and all(BASES[x] <= BASES[code] for code, x in zip(pam, text[at:]))


def find_with_pam(motif, text, pam="", pam5="", **how):
    return [(start - len(pam5), end + len(pam), count) for start, end, count in find_motif(motif, text, **how)
            if has_pam(text, start - len(pam5), pam5) and has_pam(text, end, pam)]


def find_edited(motif, text, edits, iupac=False, pam="", pam5="", anchored=False):
    """The local minima of the whole table of distances. A cell is the edits and length of its best stretch."""
    never = (10**9, 0)
    best = [never] * (len(text) + 2)
    column = [never] * (len(motif) + 1)
    for end in range(len(text) + 1):
        before = [(count + 1, length + 1) for count, length in column]
        may_start = has_pam(text, end - len(pam5), pam5) and (not anchored or end == len(pam5))
        column = [(0, len(pam5)) if may_start else before[0]]
        for row, code in enumerate(motif):
            matches = end > 0 and (BASES[text[end - 1]] <= BASES[code] if iupac else text[end - 1] == code)
            column.append(min((before[row][0] - matches, before[row][1]), before[row + 1],
                              (column[row][0] + 1, column[row][1])))
        if has_pam(text, end, pam):
            best[end + len(pam)] = (column[-1][0], column[-1][1] + len(pam))
    found, fell = [], False
    for end, (count, length) in enumerate(best[:-1]):
        fell = fell if count == best[end - 1][0] else count < best[end - 1][0]
        if count <= edits and fell and best[end + 1][0] > count:
            found.append((end - length, end, count))
    return found


def find_edited_on_circle(motif, twice, **how):
    """In the middle of many turns. A level run that goes all the way round has no last place."""
    lead = twice * (1 + 3 * len(motif) // max(1, len(twice)))
    return [(start - len(lead), end - len(lead), count)
            for start, end, count in find_edited(motif, lead + twice + lead, **how)
            if len(lead) <= start and end <= len(lead) + len(twice)]


def find_expression(expression, text):
    return [(*found.span(), 0) for found in re.finditer(expression, text) if found.group()]


def locate(sequences, motifs, strands="+-", circular=False, find=find_motif, **how):
    rows = []
    for record, sequence in enumerate(sequences):
        text = fold(sequence) * (2 if circular else 1)
        for strand in strands:
            searched = text if strand == "+" else reverse_complement(text)
            for number, motif in enumerate(motifs):
                for start, end, count in find(fold(motif), searched, **how):
                    if strand == "-":
                        start, end = len(text) - end, len(text) - start
                    if start < len(sequence):
                        rows.append(Row(record, end, start, strand, number, count))
    return sorted(rows)


def as_bed(rows):
    return "".join(f"r{r.record}\t{r.start}\t{r.end}\tm{r.motif}\t{r.mismatches}\t{r.strand}\n" for r in rows)


def as_tsv(rows, sequences, motifs, mismatches=False):
    lines = ["seqID patternName pattern strand start end matched".split() + ["mismatches"] * mismatches]
    for row in rows:
        sequence = sequences[row.record]
        letters = sequence[row.start:row.end] + sequence[:max(0, row.end - len(sequence))]
        lines.append([f"r{row.record}", f"m{row.motif}", motifs[row.motif], row.strand, row.start + 1, row.end,
                      letters if row.strand == "+" else reverse_complement(letters)] + [row.mismatches] * mismatches)
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


def as_excerpts(rows, sequences, flank):
    return "".join(f"r{r.record}:{r.end - 1}:{r.strand}:m{r.motif}:"
                   f"{sequences[r.record][max(0, r.start - flank):r.end + flank]}\n" for r in rows)


def named(motifs):
    return "".join(f">m{number}\n{motif}\n" for number, motif in enumerate(motifs))


def noise(rng, size, letters="ACGT"):
    table = (letters * 256)[:256].encode()
    return rng.randbytes(size).translate(table).decode()


def record_texts(rng, sequences, fastq):
    width, line_end = rng.choice([7, 60, 10**9]), rng.choice(["\n", "\r\n"])

    def wrap(letters):
        return "".join(letters[at:at + width] + line_end for at in range(0, len(letters), width)) or line_end

    if fastq:
        return [f"@r{n} x{line_end}{wrap(s)}+{line_end}{wrap(noise(rng, len(s), '@+>ACGT'))}"
                for n, s in enumerate(sequences)]
    return [f">r{n} ACGT{line_end}{wrap(s)}" for n, s in enumerate(sequences)]
