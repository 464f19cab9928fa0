// One text with its chunks marked, in a box that scrolls.
/* global MarkedText, ROWS_PER_BLOCK, element, inBlocks, lastAtMost, scrollToNode, tintOf */
/* exported Pane */
"use strict";

const LONGEST_ROW = 2000;

class Pane extends MarkedText {
  /**
   * @param {HTMLElement} root
   * @param {number} side
   * @param {Uint8Array} bytes
   * @param {Link[]} links
   */
  constructor(root, side, bytes, links) {
    super(side, bytes, links, LONGEST_ROW);
    this.root = root;
    /** @type {{begin: number, node: HTMLElement}[]} */
    this.pieces = [];
    /** @type {HTMLElement[]} */
    this.selected = [];
    this.rowNodes = this.rows.map((row) => {
      const node = element("div", "row");
      if (this.startsLine(row.begin)) node.dataset.line = String(row.line);
      for (const { begin, text, link } of this.spans(row)) node.append(link ? this.piece(begin, text, link) : text);
      return node;
    });
    root.replaceChildren(inBlocks(this.rowNodes));
    root.scrollTop = 0;
  }

  /**
   * @param {number} begin
   * @param {string} text
   * @param {Link} link
   */
  piece(begin, text, link) {
    const node = element("mark", "", text);
    node.style.setProperty("--tint", `var(${tintOf(link)})`);
    this.pieces.push({ begin, node });
    return node;
  }

  /**
   * Where the marked piece that is `target` begins, or -1.
   * @param {EventTarget | null} target
   */
  offsetOf(target) {
    const found = this.pieces.find(({ node }) => node === target);
    return found ? found.begin : -1;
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
    return this.rowNodes[this.rowIndexAt(offset)].getBoundingClientRect().top - this.root.getBoundingClientRect().top;
  }

  /**
   * @param {number} offset
   * @param {number} [height]
   */
  scrollTo(offset, height) {
    if (this.rows.length > 0) scrollToNode(this.root, this.rowNodes[this.rowIndexAt(offset)], height);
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
