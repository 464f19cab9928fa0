// A text, cut into rows and into the spans that its links mark. The views make the elements.
/* exported MarkedText, lastAtMost */
"use strict";

const NEWLINE = 10;
const SPACE = 32;

/**
 * The index of the last of some ascending numbers that is at most `value`, or 0.
 * @param {number} count
 * @param {(index: number) => number} numberAt
 * @param {number} value
 */
function lastAtMost(count, numberAt, value) {
  let low = 0;
  for (let high = count; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (numberAt(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Drops a line's end, and shows control characters by their pictures.
 * @param {string} text
 */
function printable(text) {
  const pictures = 0x2400;
  return text.replace(/\r?\n$/, "").replace(/[^\t -\uffff]/g, (control) =>
    String.fromCharCode(pictures + control.charCodeAt(0)));
}

class MarkedText {
  /**
   * @param {number} side
   * @param {Uint8Array} bytes
   * @param {Link[]} links
   * @param {number} longestRow a longer line is cut, as a row is laid out whole
   */
  constructor(side, bytes, links, longestRow) {
    this.side = side;
    this.bytes = bytes;
    this.decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    this.cuts = this.cut(links);
    /** @type {(Stretch & {line: number})[]} */
    this.rows = [];
    for (let begin = 0, end, line = 0; begin < bytes.length; begin = end) {
      end = this.rowEnd(begin, longestRow);
      this.rows.push({ begin, end, line: this.startsLine(begin) ? ++line : line });
    }
  }

  /** @param {number} offset */
  startsLine(offset) {
    return offset === 0 || this.bytes[offset - 1] === NEWLINE;
  }

  /** @param {number} offset */
  characterStart(offset) {
    let start = offset;
    while (start > Math.max(0, offset - 3) && (this.bytes[start] & 0xc0) === 0x80) start--;
    return start;
  }

  /**
   * Cuts the text wherever a link begins or ends. Where links overlap, the one that began last shows.
   * @param {Link[]} links
   */
  cut(links) {
    const stretches = links.map((link) => ({
      link,
      begin: this.characterStart(link.sides[this.side].begin),
      end: this.characterStart(link.sides[this.side].end),
    }));
    stretches.sort((one, other) => one.begin - other.begin || other.end - one.end);
    const cuts = new Set([0, this.bytes.length, ...stretches.flatMap(({ begin, end }) => [begin, end])]);
    /** @type {typeof stretches} */
    const open = [];
    let next = 0;
    return Array.from(Float64Array.from(cuts).sort(), (begin) => {
      while (next < stretches.length && stretches[next].begin <= begin) open.push(stretches[next++]);
      while (open.length > 0 && open[open.length - 1].end <= begin) open.pop();
      return { begin, link: open.length > 0 ? open[open.length - 1].link : null };
    });
  }

  /**
   * @param {number} begin
   * @param {number} longest
   */
  rowEnd(begin, longest) {
    const row = this.bytes.subarray(begin, begin + longest);
    const length = row.indexOf(NEWLINE) + 1 || (row.length < longest ? row.length : row.lastIndexOf(SPACE) + 1);
    return length > 0 ? begin + length : this.characterStart(begin + longest);
  }

  /** @param {number} offset */
  rowIndexAt(offset) {
    return lastAtMost(this.rows.length, (index) => this.rows[index].begin, offset);
  }

  /**
   * The parts of a stretch that each lie in one row and under one link.
   * @param {Stretch} stretch
   */
  *spans(stretch) {
    const { cuts, rows } = this;
    let begin = this.characterStart(stretch.begin);
    let cut = lastAtMost(cuts.length, (index) => cuts[index].begin, begin);
    let row = this.rowIndexAt(begin);
    for (const last = this.characterStart(stretch.end); begin < last;) {
      const end = Math.min(last, rows[row].end, cuts[cut + 1].begin);
      const text = printable(this.decoder.decode(this.bytes.subarray(begin, end)));
      yield { begin, end, text, link: cuts[cut].link, row: rows[row] };
      if (end === rows[row].end) row++;
      if (end === cuts[cut + 1].begin) cut++;
      begin = end;
    }
  }

  /**
   * Without the white space at its ends.
   * @param {Stretch} stretch
   */
  trimmed({ begin, end }) {
    while (begin < end && this.bytes[begin] <= SPACE) begin++;
    while (begin < end && this.bytes[end - 1] <= SPACE) end--;
    return { begin, end };
  }

  /**
   * The first and the last.
   * @param {Stretch} stretch
   */
  linesOf({ begin, end }) {
    return [begin, Math.max(begin, end - 1)].map((offset) => this.rows[this.rowIndexAt(offset)]?.line ?? 1);
  }

  /** @param {Stretch} stretch */
  describe(stretch) {
    const [first, last] = this.linesOf(stretch);
    return first === last ? `line ${first}` : `lines ${first}\u2013${last}`;
  }
}
