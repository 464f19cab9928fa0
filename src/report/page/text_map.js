// A strip for each of two texts, with ribbons that join each passage to its twin.
/* global FILE, OTHER, Surface, byId, isEdit, tintOf */
/* exported TextMap */
"use strict";

const STRIP_WIDTH = 14;
const STRIP_MARGIN = 6;
const MOST_RIBBONS = 500; // more would only blur each other

class TextMap {
  /**
   * @param {Source[]} sources
   * @param {Link[]} links
   * @param {(side: number, offset: number) => void} onClick
   */
  constructor(sources, links, onClick) {
    this.links = links;
    this.lengths = sources.map(({ bytes }) => bytes.length);
    this.longest = Math.max(1, ...this.lengths);
    this.map = byId("map");
    this.background = document.createElement("canvas");
    this.map.onclick = ({ offsetX, offsetY }) => {
      const share = (offsetY - STRIP_MARGIN) / (this.map.clientHeight - 2 * STRIP_MARGIN);
      onClick(offsetX < this.map.clientWidth / 2 ? FILE : OTHER, Math.round(share * this.longest));
    };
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
      surface.use(isEdit(link) ? edited : tintOf(link));
      if (stretch.begin < stretch.end) surface.pen.fillRect(left, top, STRIP_WIDTH, height);
    });
  }

  // The links are drawn once and kept, as the map is drawn again on every scroll.
  draw() {
    const surface = new Surface(this.map);
    for (const side of [FILE, OTHER]) {
      const { left, top, height } = this.place(surface, side, { begin: 0, end: this.lengths[side] });
      surface.use("--paper");
      surface.pen.fillRect(left, top, STRIP_WIDTH, height);
      surface.use("--rule");
      surface.pen.strokeRect(left - 0.5, top - 0.5, STRIP_WIDTH + 1, height + 1);
    }
    for (const link of this.links) this.drawInStrips(surface, link);
    const length = (/** @type {Link} */ { sides }) => sides[OTHER].end - sides[OTHER].begin;
    const twinned = this.links.filter((link) => !isEdit(link)).sort((one, other) => length(one) - length(other));
    for (const link of twinned.slice(-MOST_RIBBONS)) {
      surface.use(tintOf(link));
      this.traceRibbon(surface, link);
      surface.pen.fill();
    }
    const { canvas } = surface.pen;
    Object.assign(this.background, { width: canvas.width, height: canvas.height });
    const pen = this.background.getContext("2d");
    if (pen && canvas.height > 0) pen.drawImage(canvas, 0, 0);
  }

  /**
   * @param {Stretch[]} inView of each text
   * @param {Link | null} current
   */
  drawOverlay(inView, current) {
    const surface = new Surface(this.map);
    if (this.background.height > 0) surface.pen.drawImage(this.background, 0, 0, surface.width, surface.height);
    surface.use("--faint");
    for (const side of [FILE, OTHER]) {
      const { left, top, height } = this.place(surface, side, inView[side]);
      surface.pen.strokeRect(left - 2.5, top - 1, STRIP_WIDTH + 5, height + 2);
    }
    if (current === null) return;
    surface.use("--ink");
    this.traceRibbon(surface, current);
    surface.pen.stroke();
  }
}
