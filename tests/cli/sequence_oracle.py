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
