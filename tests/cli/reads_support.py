"""Random reads, and what options that select them should make of a list of rows."""
from collections import defaultdict
from fractions import Fraction

import sequence_oracle as oracle


def fastq(*reads):
    """Each read is a header and its letters, with a space between."""
    return "".join(f"@{header}\n{letters}\n+\n{'I' * len(letters)}\n"
                   for header, _, letters in (read.rpartition(" ") for read in reads))


def mate_texts(rng, sequences, is_fastq):
    """Records as sequence_oracle writes them, but named so that each two are mates."""
    suffixes = rng.choice([("/1", "/2"), ("", "")])
    return [text.replace(f"r{number}", f"p{number // 2}{suffixes[number % 2]}", 1)
            for number, text in enumerate(oracle.record_texts(rng, sequences, is_fastq))]


def by_record(rows):
    groups = defaultdict(list)
    for row in rows:
        groups[row.record].append(row)
    return groups


def best(rows):
    fewest = min((row.mismatches for row in rows), default=0)
    return [row for row in rows if row.mismatches == fewest]


def best_of_each_record(rows):
    return [row for group in by_record(rows).values() for row in best(group)]


def anchored(rows, sequences):
    return [row for row in rows if (row.start == 0 if row.strand == "+" else row.end == len(sequences[row.record]))]


def selected(rows, sequences, mates=1, min_hits="1", shortest=0):
    """The numbers of the records, or of the pairs, that have enough hits."""
    def is_enough(record, ends):
        if not min_hits.endswith("%"):
            return len(ends) >= int(min_hits)
        return 100 * len(ends) >= Fraction(min_hits[:-1]) * (len(sequences[record]) - shortest + 1)

    return {record // mates for record, group in by_record(rows).items() if is_enough(record, {r.end for r in group})}
