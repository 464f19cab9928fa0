// Two texts side by side, and between them a map that joins each passage to its twin.
/* global FILE, OTHER, Pane, Surface, byId, tintOf */
/* exported TextView */
"use strict";

const STRIP_WIDTH = 14;
const STRIP_MARGIN = 6;
const MOST_RIBBONS = 500; // more would only blur each other

class TextView {
  /**
   * @param {Source[]} sources
   * @param {Link[]} links
   * @param {(link: Link) => void} onPick
   */
  constructor(sources, links, onPick) {
    this.links = links;
    this.onPick = onPick;
    /** @type {Link | null} */
    this.current = null;
    this.map = byId("map");
    this.background = document.createElement("canvas");
    this.longest = Math.max(1, ...sources.map(({ bytes }) => bytes.length));
    this.panes = ["file-pane", "other-pane"].map((id, side) => new Pane(byId(id), side, sources[side].bytes, links));
    for (const pane of this.panes) {
      pane.root.onscroll = () => this.drawOverlay();
      pane.root.onclick = (event) => {
        if (String(getSelection()) === "") this.followFrom(pane, pane.offsetOf(event.target));
      };
    }
    this.map.onclick = (event) => {
      const pane = this.panes[event.offsetX < this.map.clientWidth / 2 ? FILE : OTHER];
      const offset = Math.round((event.offsetY - STRIP_MARGIN) / this.scale());
      pane.scrollTo(offset);
      this.followFrom(pane, offset);
    };
  }

  /**
   * Brings the twin of the text at `offset` level with it. Asking again goes on to its next twin.
   * @param {Pane} pane
   * @param {number} offset
   */
  followFrom(pane, offset) {
    const here = this.links.filter(({ sides }) =>
      pane.characterStart(sides[pane.side].begin) <= offset && offset < pane.characterStart(sides[pane.side].end));
    const marked = here.filter(({ kind }) => kind !== "keep");
    const link = marked[(marked.findIndex((one) => one === this.current) + 1) % marked.length] || here[0];
    if (!link) return;
    const twinPane = this.panes[OTHER - pane.side];
    const [own, twin] = [link.sides[pane.side], link.sides[twinPane.side]];
    const share = (offset - own.begin) / (own.end - own.begin);
    twinPane.scrollTo(twin.begin + Math.round(share * (twin.end - twin.begin)), Math.max(0, pane.heightOf(offset)));
    if (link.kind !== "keep") this.onPick(link);
  }

  /** @param {Link} link */
  describe(link) {
    return this.panes.map((pane) => pane.describe(link.sides[pane.side]));
  }

  /** @param {Link} link */
  select(link) {
    this.current = link;
    for (const pane of this.panes) pane.select(link.sides[pane.side]);
    this.drawOverlay();
  }

  /** @param {Link} link */
  reveal(link) {
    for (const pane of this.panes) pane.scrollTo(link.sides[pane.side].begin);
  }

  scale() {
    return (this.map.clientHeight - 2 * STRIP_MARGIN) / this.longest;
  }

  /**
   * The left edge, top and height of a stretch in a text's strip.
   * @param {Surface} surface
   * @param {number} side
   * @param {Stretch} stretch
   */
  place(surface, side, { begin, end }) {
    const scale = (surface.height - 2 * STRIP_MARGIN) / this.longest;
    const left = side === FILE ? STRIP_MARGIN : surface.width - STRIP_MARGIN - STRIP_WIDTH;
    return { left, top: STRIP_MARGIN + begin * scale, height: Math.max(1, (end - begin) * scale) };
  }

  /**
   * @param {Surface} surface
   * @param {Link} link
   */
  traceRibbon(surface, link) {
    const [file, other] = link.sides.map((stretch, side) => this.place(surface, side, stretch));
    const start = file.left + STRIP_WIDTH;
    surface.trace([start, file.top], [other.left, other.top], [other.left, other.top + other.height],
      [start, file.top + file.height], [start, file.top]);
  }

  /**
   * @param {Surface} surface
   * @param {Link} link
   */
  drawInStrips(surface, link) {
    link.sides.forEach((stretch, side) => {
      const { left, top, height } = this.place(surface, side, stretch);
      const edited = side === FILE ? "--removed" : "--added";
      surface.use(link.kind === "edit" ? edited : tintOf(link));
      if (stretch.begin < stretch.end) surface.pen.fillRect(left, top, STRIP_WIDTH, height);
    });
  }

  // The links are drawn once and kept, as the map is drawn again on every scroll.
  draw() {
    const surface = new Surface(this.map);
    for (const pane of this.panes) {
      const { left, top, height } = this.place(surface, pane.side, { begin: 0, end: pane.bytes.length });
      surface.use("--paper");
      surface.pen.fillRect(left, top, STRIP_WIDTH, height);
      surface.use("--rule");
      surface.pen.strokeRect(left - 0.5, top - 0.5, STRIP_WIDTH + 1, height + 1);
    }
    const marked = this.links.filter(({ kind }) => kind !== "keep");
    for (const link of marked) this.drawInStrips(surface, link);
    const length = (/** @type {Link} */ { sides }) => sides[OTHER].end - sides[OTHER].begin;
    const twinned = marked.filter(({ kind }) => kind !== "edit").sort((one, other) => length(one) - length(other));
    for (const link of twinned.slice(-MOST_RIBBONS)) {
      surface.use(tintOf(link));
      this.traceRibbon(surface, link);
      surface.pen.fill();
    }
    const { canvas } = surface.pen;
    Object.assign(this.background, { width: canvas.width, height: canvas.height });
    const pen = this.background.getContext("2d");
    if (pen && canvas.height > 0) pen.drawImage(canvas, 0, 0);
    this.drawOverlay();
  }

  drawOverlay() {
    const surface = new Surface(this.map);
    if (this.background.height > 0) surface.pen.drawImage(this.background, 0, 0, surface.width, surface.height);
    surface.use("--faint");
    for (const pane of this.panes) {
      const { left, top, height } = this.place(surface, pane.side, pane.inView());
      surface.pen.strokeRect(left - 2.5, top - 1, STRIP_WIDTH + 5, height + 2);
    }
    if (this.current === null) return;
    surface.use("--ink");
    this.traceRibbon(surface, this.current);
    surface.pen.stroke();
  }
}
