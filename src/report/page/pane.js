// One text with its links marked. Rows are grouped in blocks that the browser lays out only when they come
// into view, so a long text stays quick and can still be searched.
/* global FILE, element, tintOf */
/* exported Pane */
"use strict";

const ROWS_PER_BLOCK = 64;
const LONGEST_ROW = 2000; // a longer line is cut, as a row is laid out whole
const ROW_HEIGHT = 20;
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

class Pane {
  /**
   * @param {HTMLElement} root
   * @param {number} side
   * @param {Uint8Array} bytes
   * @param {Link[]} links
   */
  constructor(root, side, bytes, links) {
    this.root = root;
    this.side = side;
    this.bytes = bytes;
    this.decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    /** @type {{begin: number, line: number, node: HTMLElement}[]} */
    this.rows = [];
    /** @type {{begin: number, node: HTMLElement}[]} */
    this.pieces = [];
    /** @type {HTMLElement[]} */
    this.selected = [];
    this.settling = 0;
    this.render(this.cut(links));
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

  /** @param {number} begin */
  rowEnd(begin) {
    const row = this.bytes.subarray(begin, begin + LONGEST_ROW);
    const length = row.indexOf(NEWLINE) + 1 || (row.length < LONGEST_ROW ? row.length : row.lastIndexOf(SPACE) + 1);
    return length > 0 ? begin + length : this.characterStart(begin + LONGEST_ROW);
  }

  /** @param {{begin: number, link: Link | null}[]} cuts */
  render(cuts) {
    const blocks = document.createDocumentFragment();
    let block = element("div", "");
    for (let at = 0, line = 0, cut = 0; at < this.bytes.length;) {
      if (this.rows.length % ROWS_PER_BLOCK === 0) {
        block = blocks.appendChild(element("div", at === 0 ? "block laid-out" : "block"));
        block.style.setProperty("contain-intrinsic-size", `auto ${ROWS_PER_BLOCK * ROW_HEIGHT}px`);
      }
      const row = block.appendChild(element("div", "row"));
      if (at === 0 || this.bytes[at - 1] === NEWLINE) row.dataset.line = String(++line);
      this.rows.push({ begin: at, line, node: row });
      for (const rowEnd = this.rowEnd(at); at < rowEnd;) {
        while (cuts[cut + 1].begin <= at) cut++;
        const end = Math.min(rowEnd, cuts[cut + 1].begin);
        row.append(this.piece(at, end, cuts[cut].link));
        at = end;
      }
    }
    this.root.replaceChildren(blocks);
    this.root.scrollTop = 0;
  }

  /**
   * @param {number} begin
   * @param {number} end
   * @param {Link | null} link
   */
  piece(begin, end, link) {
    const text = printable(this.decoder.decode(this.bytes.subarray(begin, end)));
    if (link === null || link.kind === "keep") return text;
    const edited = this.side === FILE ? "del" : "ins";
    const node = element(link.kind === "edit" ? edited : "mark", "");
    node.textContent = text;
    if (link.kind !== "edit") node.style.setProperty("--tint", `var(${tintOf(link)})`);
    this.pieces.push({ begin, node });
    return node;
  }

  /** @param {number} offset */
  rowAt(offset) {
    return this.rows[lastAtMost(this.rows.length, (index) => this.rows[index].begin, offset)];
  }

  /**
   * Where the marked piece or the row that holds `target` begins, or -1.
   * @param {EventTarget | null} target
   */
  offsetOf(target) {
    const isTarget = (/** @type {{node: HTMLElement}} */ { node }) => node === target;
    const found = this.pieces.find(isTarget) || this.rows.find(isTarget);
    return found ? found.begin : -1;
  }

  /** @param {Stretch} stretch */
  describe({ begin, end }) {
    if (this.rows.length === 0) return "line 1";
    const [first, last] = [this.rowAt(begin).line, this.rowAt(Math.max(begin, end - 1)).line];
    return first === last ? `line ${first}` : `lines ${first}\u2013${last}`;
  }

  /** @param {Stretch} stretch */
  select(stretch) {
    const [begin, end] = [this.characterStart(stretch.begin), this.characterStart(stretch.end)];
    for (const node of this.selected) node.classList.remove("selected");
    this.selected = this.pieces.filter((piece) => piece.begin >= begin && piece.begin < end).map(({ node }) => node);
    for (const node of this.selected) node.classList.add("selected");
  }

  /**
   * How far below the top of the pane the row at `offset` is.
   * @param {number} offset
   */
  heightOf(offset) {
    return this.rowAt(offset).node.getBoundingClientRect().top - this.root.getBoundingClientRect().top;
  }

  /**
   * @param {number} offset
   * @param {number} height
   */
  scrollTo(offset, height = this.root.clientHeight / 4) {
    if (this.rows.length === 0) return;
    // A block has its true height only once it is laid out, so those that will be in view are laid out now.
    const block = /** @type {Element} */ (this.rowAt(offset).node.parentElement);
    for (const near of [block.previousElementSibling, block, block.nextElementSibling]) {
      if (near) near.classList.add("laid-out");
    }
    const scroll = () => {
      this.root.scrollTop += this.heightOf(offset) - height;
    };
    scroll();
    cancelAnimationFrame(this.settling);
    this.settling = requestAnimationFrame(() => {
      this.settling = requestAnimationFrame(scroll);
    });
  }

  /** @returns {Stretch} */
  inView() {
    const blocks = /** @type {HTMLCollectionOf<HTMLElement>} */ (this.root.children);
    const offsetAt = (/** @type {number} */ top) => {
      if (blocks.length === 0) return 0;
      const index = lastAtMost(blocks.length, (block) => blocks[block].offsetTop, top);
      const { offsetTop, offsetHeight, childElementCount } = blocks[index];
      const row = this.rows[index * ROWS_PER_BLOCK + Math.floor((top - offsetTop) / offsetHeight * childElementCount)];
      return row ? row.begin : this.bytes.length;
    };
    return { begin: offsetAt(this.root.scrollTop), end: offsetAt(this.root.scrollTop + this.root.clientHeight) };
  }
}
