/* global FILE, OTHER, byId, counted, element, findGroups, groupHeading, shareBar */
/* exported PairTable */
"use strict";

const ROWS_AT_A_TIME = 500;
// One quotation in many essays would otherwise make a single group of them all. A round choice.
const FIRST_GROUP_SHARE = 10;

const higherShare = (/** @type {Pair} */ pair) => Math.max(...pair.shares);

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
   * @param {boolean} isGrouped
   */
  constructor(pairs, isDiff, isGrouped) {
    this.columns = isDiff ? DIFF_COLUMNS : SHARE_COLUMNS;
    this.noun = isDiff ? "file" : "pair";
    this.pairs = [...pairs];
    if (!isDiff) this.pairs.sort((one, other) => higherShare(other) - higherShare(one));
    this.byShare = [...this.pairs];
    /** @type {Map<Pair, Group> | null} */
    this.groups = null;
    this.groupShare = /** @type {HTMLInputElement} */ (byId("group-share"));
    if (isGrouped && pairs.length > 0) this.offerGroups();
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

  offerGroups() {
    const regroup = () => {
      this.groups = findGroups(this.byShare.filter((pair) => higherShare(pair) >= Number(this.groupShare.value)));
    };
    byId("grouping").hidden = false;
    this.groupShare.value = String(higherShare(this.byShare[0]) >= FIRST_GROUP_SHARE ? FIRST_GROUP_SHARE : 0);
    this.groupShare.oninput = () => {
      regroup();
      this.render();
    };
    regroup();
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

  /**
   * The pairs of each group, which stands where its first pair would, and last those of none.
   * @param {Pair[]} pairs
   */
  sections(pairs) {
    /** @type {Map<Group | undefined, Pair[]>} */
    const sections = new Map();
    for (const pair of pairs) {
      const group = this.groups?.get(pair);
      const section = sections.get(group) ?? [];
      section.push(pair);
      sections.set(group, section);
    }
    return [...sections].sort(([one], [other]) => Number(!one) - Number(!other));
  }

  /** @param {Group | undefined} group */
  sectionRow(group) {
    const weaker = element("strong", "", `Pairs with shares below ${this.groupShare.value}%`);
    const cell = element("th", "", ...group ? groupHeading(group) : [weaker]);
    cell.setAttribute("colspan", String(this.columns.length));
    return element("tr", group ? "group" : "group weaker", cell);
  }

  render() {
    const wanted = this.filter.value.toLowerCase();
    const shown = this.pairs.filter(({ names }) => names.some((name) => name.toLowerCase().includes(wanted)));
    const sections = this.sections(shown);
    const groupCount = this.groups ? `, ${counted(sections.filter(([group]) => group).length, "group")}` : "";
    byId("pair-count").textContent = counted(shown.length, this.noun) + groupCount;
    byId("pairs").replaceChildren();
    let room = this.limit;
    for (const [group, pairs] of sections) {
      if (room <= 0) break;
      if (this.groups) byId("pairs").append(this.sectionRow(group));
      byId("pairs").append(...pairs.slice(0, room).map((pair) => this.row(pair)));
      room -= pairs.length;
    }
    byId("more").hidden = shown.length <= this.limit;
  }
}
