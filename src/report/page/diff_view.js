// Two versions in one box that scrolls: side by side, or merged into a redline. Unchanged stretches fold.
/* global DiffColumn, FILE, MarkedText, OTHER, ROWS_PER_BLOCK, TextMap, byId, counted, cutSections, element */
/* global foldSections, inBlocks, isEdit, isStop, scrollToNode, sectionAt */
/* exported DiffView */
"use strict";

const LONGEST_DIFF_ROW = 20000; // a document has a paragraph to a line

/** @typedef {{redline: boolean, unfolded: boolean}} DiffLayout */

class DiffView {
  /**
   * @param {Source[]} sources
   * @param {Link[]} links
   * @param {(link: Link) => void} onPick
   * @param {DiffLayout} layout
   */
  constructor(sources, links, onPick, layout) {
    this.links = links;
    this.onPick = onPick;
    this.root = byId("diff-pane");
    // An edit within a passage shows once, at the passage's new place.
    const marked = [links.filter(({ kind }) => kind === "edit" || kind === "move"), links.filter(isStop)];
    this.texts = sources.map(({ bytes }, side) => new MarkedText(side, bytes, marked[side], LONGEST_DIFF_ROW));
    this.sections = cutSections(this.texts, links);
    /** @type {HTMLElement[]} */
    this.sectionNodes = [];
    /** @type {HTMLDetailsElement[]} */
    this.folds = [];
    /** @type {Map<Link, HTMLElement[][]>} for each side */
    this.marks = new Map();
    /** @type {WeakMap<EventTarget, Link>} */
    this.linkOf = new WeakMap();
    /** @type {WeakMap<Element, Stretch>} the indices of the sections that a section or a fold stands for */
    this.sectionsOf = new WeakMap();
    /** @type {Link | null} */
    this.current = null;
    this.map = new TextMap(sources, marked[OTHER], (side, offset) => this.scrollTo(side, offset));
    this.render(layout.redline);
    this.unfold(layout.unfolded);
    this.root.scrollTop = 0;
    this.root.onscroll = () => this.drawOverlay();
    this.root.onclick = ({ target }) => {
      const link = target && this.linkOf.get(target);
      if (link && String(getSelection()) === "") onPick(link);
    };
    // A selection stays in the column where it began.
    this.root.onmousedown = ({ target }) => {
      if (target instanceof Element) this.root.dataset.selecting = target.closest(".old-column") ? "old" : "new";
    };
  }

  /**
   * A row that says where a passage came from or went, and leads there.
   * @param {Link} link
   * @param {number} side on which it stands
   */
  signpost(link, side) {
    const verb = link.kind === "copy" ? "copied from" : side === FILE ? "moved to" : "moved from";
    const button = element("button", link.kind, `${verb} ${this.describe(link)[OTHER - side]}`);
    button.onclick = () => {
      this.onPick(link);
      this.reveal(link, OTHER - side);
    };
    return element("div", "row signpost", button);
  }

  /** @param {boolean} redline */
  makeColumns(redline) {
    const moves = this.links.filter(({ kind }) => kind === "move");
    const moveFrom = new Map(moves.map((move) => [move.sides[FILE].begin, move]));
    /** @type {Insertion[][]} */
    const insertions = [[], []];
    for (const link of this.links) {
      const { kind, number, sides: [old, { begin: at }] } = link;
      const move = kind === "away" && moveFrom.get(old.begin);
      if (move) {
        const signpost = this.signpost(move, FILE);
        if (redline) insertions[OTHER].push({ number, at, signpost, struck: move });
        else insertions[FILE].push({ number, at: old.begin, signpost });
      } else if (kind === "move" || kind === "copy") {
        insertions[OTHER].push({ number, at, signpost: this.signpost(link, OTHER) });
      } else if (kind === "inner" || (kind === "edit" && redline)) {
        insertions[OTHER].push({ number, at, struck: link });
      }
    }
    const onMark = (/** @type {HTMLElement} */ node, /** @type {Link} */ link, /** @type {number} */ side) => {
      const marks = this.marks.get(link) ?? [[], []];
      marks[side].push(node);
      this.marks.set(link, marks);
      this.linkOf.set(node, link);
    };
    const sides = redline ? [OTHER] : [FILE, OTHER];
    return sides.map((side) => new DiffColumn(this.texts, side, insertions[side], onMark));
  }

  /** @param {boolean} redline */
  render(redline) {
    this.marks.clear();
    const columns = this.makeColumns(redline);
    this.sectionNodes = this.sections.map((section, index) => {
      const node = element("div", "section", ...columns.map((column) => {
        const rows = column.rowsOf(section);
        const name = column.side === FILE ? "old-column" : "new-column";
        return rows.length > ROWS_PER_BLOCK ? element("div", name, inBlocks(rows)) : element("div", name, ...rows);
      }));
      this.sectionsOf.set(node, { begin: index, end: index + 1 });
      return node;
    });
    const wasOpen = this.folds.map(({ open }) => open);
    this.folds = [];
    this.root.replaceChildren(inBlocks(foldSections(this.sections).flatMap((group) => {
      const nodes = this.sectionNodes.slice(group.begin, group.end);
      return group.folds ? [this.fold(group, nodes, wasOpen[this.folds.length] ?? false)] : nodes;
    })));
    if (this.current) this.select(this.current);
  }

  /**
   * @param {Stretch} group
   * @param {HTMLElement[]} nodes
   * @param {boolean} open
   */
  fold(group, nodes, open) {
    const [first, last] = this.texts[OTHER].linesOf(this.extent(group, OTHER));
    const summary = element("summary", "", counted(last - first + 1, "unchanged line"));
    const fold = /** @type {HTMLDetailsElement} */ (element("details", "", summary, inBlocks(nodes)));
    fold.open = open;
    this.sectionsOf.set(fold, group);
    this.folds.push(fold);
    return fold;
  }

  /**
   * The bytes that some sections hold.
   * @param {Stretch} group
   * @param {number} side
   */
  extent({ begin, end }, side) {
    return { begin: this.sections[begin].sides[side].begin, end: this.sections[end - 1].sides[side].end };
  }

  /** @param {boolean} unfolded */
  unfold(unfolded) {
    for (const fold of this.folds) fold.open = unfolded;
  }

  /**
   * Runs `change`, and brings the reader back to the selected change if it was in view, or else to the same text.
   * @param {() => void} change
   */
  keepingPlace(change) {
    const box = this.root.getBoundingClientRect();
    const top = this.root.querySelector(".selected")?.getBoundingClientRect().top ?? -1;
    const height = top >= box.top && top < box.bottom ? top - box.top + 1 : box.height / 4;
    const place = (this.root.scrollTop > 0 || top >= box.top) && this.groupAt(height);
    change();
    if (!place) return;
    const node = this.sectionNodes[place.group.begin];
    const shown = node.closest("details:not([open])") ?? node;
    scrollToNode(this.root, shown, height - place.share * shown.clientHeight);
  }

  /** @param {Link} link */
  describe(link) {
    const isPassage = link.kind === "move" || link.kind === "copy";
    return this.texts.map((text, side) => text.describe(isPassage ? text.trimmed(link.sides[side]) : link.sides[side]));
  }

  /** @param {Link} link */
  select(link) {
    for (const node of this.root.querySelectorAll(".selected")) node.classList.remove("selected");
    for (const node of this.marks.get(link)?.flat() ?? []) node.classList.add("selected");
    this.current = link;
    this.drawOverlay();
  }

  /**
   * @param {Link} link
   * @param {number} [side] either will do for an edit
   */
  reveal(link, side = isEdit(link) ? FILE : OTHER) {
    const marks = this.marks.get(link) ?? [[], []];
    const node = marks[side][0] ?? (side === FILE && link.kind !== "copy" ? marks[OTHER][0] : null);
    if (node) scrollToNode(this.root, node);
    else this.scrollTo(side, link.sides[side].begin);
  }

  /**
   * @param {number} side
   * @param {number} offset
   */
  scrollTo(side, offset) {
    const index = sectionAt(this.sections, side, offset);
    const node = this.sectionNodes[index];
    if (!node) return;
    node.closest("details")?.setAttribute("open", "");
    const { begin, end } = this.sections[index].sides[side];
    const within = Math.min(1, (offset - begin) / Math.max(1, end - begin)) * node.offsetHeight;
    scrollToNode(this.root, node, this.root.clientHeight / 4 - within);
  }

  /**
   * The section or fold that lies `height` below the top of the box.
   * @param {number} height
   */
  groupAt(height) {
    const box = this.root.getBoundingClientRect();
    const node = document.elementFromPoint(box.left + 1, box.top + height)?.closest(".section, details");
    const group = node && this.sectionsOf.get(node);
    if (!node || !group) return null;
    const rectangle = node.getBoundingClientRect();
    return { group, share: (box.top + height - rectangle.top) / rectangle.height };
  }

  draw() {
    this.map.draw();
    this.drawOverlay();
  }

  drawOverlay() {
    const edges = [this.groupAt(1), this.groupAt(this.root.clientHeight - 1)];
    this.map.drawOverlay(this.texts.map(({ bytes }, side) => {
      const [begin = 0, end = bytes.length] = edges.map((edge) => {
        if (!edge) return undefined;
        const extent = this.extent(edge.group, side);
        return extent.begin + edge.share * (extent.end - extent.begin);
      });
      return { begin, end };
    }), this.current);
  }
}
