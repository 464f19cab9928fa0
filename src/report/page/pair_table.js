/* global FILE, OTHER, byId, counted, element, shareBar */
/* exported PairTable */
"use strict";

const ROWS_AT_A_TIME = 500;

/** @typedef {{title: string, key: (pair: Pair) => string | number, isShare?: boolean}} Column */

/** @type {Column[]} */
const SHARE_COLUMNS = [
  { title: "File", key: (pair) => pair.names[FILE] },
  { title: "Its share", key: (pair) => pair.shares[FILE], isShare: true },
  { title: "Other", key: (pair) => pair.names[OTHER] },
  { title: "Its share", key: (pair) => pair.shares[OTHER], isShare: true },
  { title: "Chunks", key: (pair) => pair.chunks },
];

/** @type {Column[]} */
const DIFF_COLUMNS = [
  { title: "Old", key: (pair) => pair.names[FILE] },
  { title: "New", key: (pair) => pair.names[OTHER] },
  { title: "Difference", key: (pair) => pair.notice || counted(pair.chunks, "change") },
];

// The pairs of a collection, at first with the highest share first, or the files that differ in two directories.
class PairTable {
  /**
   * @param {Pair[]} pairs
   * @param {boolean} isDiff
   */
  constructor(pairs, isDiff) {
    this.columns = isDiff ? DIFF_COLUMNS : SHARE_COLUMNS;
    this.noun = isDiff ? "file" : "pair";
    this.pairs = [...pairs];
    if (!isDiff) this.pairs.sort((one, other) => Math.max(...other.shares) - Math.max(...one.shares));
    this.limit = ROWS_AT_A_TIME;
    this.filter = /** @type {HTMLInputElement} */ (byId("filter"));
    this.filter.oninput = () => this.render();
    byId("more").onclick = () => {
      this.limit += ROWS_AT_A_TIME;
      this.render();
    };
    this.headings = this.columns.map(({ title, key }, column) => {
      const button = element("button", "", title);
      button.onclick = () => this.sortBy(column);
      return element("th", pairs.length > 0 && typeof key(pairs[0]) === "number" ? "number" : "", button);
    });
    byId("columns").replaceChildren(...this.headings);
    this.render();
  }

  /** @param {number} column */
  sortBy(column) {
    const heading = this.headings[column];
    const before = heading.getAttribute("aria-sort");
    const descends = before === null ? heading.className === "number" : before === "ascending";
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    this.pairs.sort((...two) => {
      const [one, other] = (descends ? two.reverse() : two).map(this.columns[column].key);
      return typeof one === "number" ? one - Number(other) : compare(one, String(other));
    });
    for (const each of this.headings) each.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
    this.render();
  }

  /** @param {Pair} pair */
  row(pair) {
    return element("tr", "", ...this.columns.map(({ key, isShare }) => {
      const value = key(pair);
      if (typeof value === "number") return element("td", "number", isShare ? shareBar(value) : String(value));
      const name = element("bdi", "", value);
      if (pair.view === "summary") return element("td", "", name);
      const link = element("a", "", name);
      link.setAttribute("href", `#pair-${pair.number}`);
      return element("td", "", link);
    }));
  }

  render() {
    const wanted = this.filter.value.toLowerCase();
    const shown = this.pairs.filter(({ names }) => names.some((name) => name.toLowerCase().includes(wanted)));
    byId("pair-count").textContent = counted(shown.length, this.noun);
    byId("pairs").replaceChildren(...shown.slice(0, this.limit).map((pair) => this.row(pair)));
    byId("more").hidden = shown.length <= this.limit;
  }
}
