// Writes one column of a diff, section by section: a version, with its changes marked. The new version's
// column may also hold text of the old one, struck out where it used to be.
/* global FILE, OTHER, element, isEdit */
/* exported DiffColumn */
"use strict";

/**
 * What goes into a column at the byte `at` of its text, because of the link that has this `number`.
 * @typedef {{number: number, at: number, signpost?: HTMLElement, struck?: Link}} Insertion
 */

class DiffColumn {
  /**
   * @param {MarkedText[]} texts
   * @param {number} side
   * @param {Insertion[]} insertions in order
   * @param {(node: HTMLElement, link: Link, side: number) => void} onMark
   */
  constructor(texts, side, insertions, onMark) {
    this.texts = texts;
    this.side = side;
    this.insertions = insertions;
    this.inserted = 0;
    this.onMark = onMark;
    /** @type {HTMLElement[]} */
    this.rows = [];
    /** @type {HTMLElement | null} the last row, until it ends */
    this.open = null;
  }

  /** @param {Section} section the next one */
  rowsOf({ sides, linkEnd }) {
    [this.rows, this.open] = [[], null];
    let { begin } = sides[this.side];
    while (this.inserted < this.insertions.length && this.insertions[this.inserted].number < linkEnd) {
      const { at, signpost, struck } = this.insertions[this.inserted++];
      this.write(this.side, { begin, end: at });
      begin = Math.max(begin, at);
      if (signpost) this.rows.splice(this.rows.length - (this.open ? 1 : 0), 0, signpost);
      if (struck) this.write(FILE, struck.sides[FILE], struck);
    }
    this.write(this.side, { begin, end: sides[this.side].end });
    return this.rows;
  }

  /**
   * @param {number} side
   * @param {Stretch} stretch
   * @param {Link} [struck]
   */
  write(side, stretch, struck) {
    const source = this.texts[side];
    for (const { begin, end, text, link: own, row } of source.spans(stretch)) {
      // Where lines were only joined, the new version's layout is kept.
      const joinsLines = struck && this.open && end === stretch.end && begin === stretch.begin && text.trim() === "";
      if (this.open === null) this.rows.push(this.open = element("div", "row"));
      if (!struck && source.startsLine(begin)) this.open.dataset.line = String(row.line);
      const link = struck ?? own;
      this.open.append(link ? this.mark(text, link, side) : text);
      if (link) this.open.classList.add("changed");
      if (end === row.end && !joinsLines) this.open = null;
    }
  }

  /**
   * @param {string} text
   * @param {Link} link
   * @param {number} side
   */
  mark(text, link, side) {
    const node = isEdit(link) ? element(side === OTHER ? "ins" : "del", "", text) : element("mark", link.kind, text);
    if (side === FILE) node.classList.add("old");
    this.onMark(node, link, side);
    return node;
  }
}
