// Shared sequence as lines on a plot, with FILE along the bottom and OTHER up the side.
/* global FILE, OTHER, Surface, byId */
/* exported DotPlot */
"use strict";

const PLOT_MARGIN = { left: 84, right: 32, top: 20, bottom: 52 };
const MOST_RECORD_LINES = 200; // more would grey the whole plot

/** @param {number} bases */
function shortLength(bases) {
  if (bases >= 1e9) return `${bases / 1e9} Gb`;
  if (bases >= 1e6) return `${bases / 1e6} Mb`;
  return bases >= 1e3 ? `${bases / 1e3} kb` : String(bases);
}

/**
 * Round positions, at most ten of them.
 * @param {number} length
 */
function ticks(length) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(length)) - 1);
  const step = power * ([1, 2, 5].find((factor) => length / (power * factor) < 10) || 10);
  return Array.from({ length: Math.floor(length / step) + 1 }, (_, index) => index * step);
}

class DotPlot {
  /**
   * @param {Source[]} sources
   * @param {Link[]} links
   * @param {(link: Link) => void} onPick
   * @param {string[]} names
   */
  constructor(sources, links, onPick, names) {
    this.records = sources.map(({ records }) => records);
    this.lengths = this.records.map((records) => records.reduce((length, { end }) => Math.max(length, end), 1));
    this.links = links;
    this.names = names;
    /** @type {Link | null} */
    this.current = null;
    this.canvas = byId("plot");
    this.width = this.height = 0;
    this.canvas.onclick = ({ offsetX, offsetY }) => {
      const distances = links.map((link) => this.distance(link, offsetX, offsetY));
      if (links.length > 0) onPick(links[distances.indexOf(distances.reduce((one, other) => Math.min(one, other)))]);
    };
  }

  /**
   * @param {number} inFile
   * @param {number} inOther
   */
  point(inFile, inOther) {
    const { left, right, top, bottom } = PLOT_MARGIN;
    return [left + inFile / this.lengths[FILE] * (this.width - left - right),
      this.height - bottom - inOther / this.lengths[OTHER] * (this.height - top - bottom)];
  }

  /** @param {Link} link */
  ends({ kind, sides: [file, other] }) {
    const [from, to] = kind === "reverse" ? [file.end, file.begin] : [file.begin, file.end];
    return [this.point(from, other.begin), this.point(to, other.end)];
  }

  /**
   * @param {Link} link
   * @param {number} x
   * @param {number} y
   */
  distance(link, x, y) {
    const [[fromX, fromY], [toX, toY]] = this.ends(link);
    const [across, up] = [toX - fromX, toY - fromY];
    const along = Math.max(0, Math.min(1, ((x - fromX) * across + (y - fromY) * up) / (across ** 2 + up ** 2)));
    return Math.hypot(fromX + along * across - x, fromY + along * up - y);
  }

  /** @param {Link} link */
  describe(link) {
    return link.sides.map(({ begin, end }, side) => {
      const record = this.records[side].find((one) => begin < one.end) || { name: "", begin: 0 };
      return `${record.name}:${begin - record.begin}-${end - 1 - record.begin}`;
    });
  }

  /** @param {Link} link */
  select(link) {
    this.current = link;
    this.draw();
  }

  /** @param {Surface} surface */
  drawAxes(surface) {
    const { pen } = surface;
    const [[left, bottom], [right, top]] = [this.point(0, 0), this.point(this.lengths[FILE], this.lengths[OTHER])];
    surface.use("--rule");
    this.records.forEach((records, side) => {
      for (const { begin } of records.length <= MOST_RECORD_LINES ? records : []) {
        const [x, y] = this.point(begin, begin);
        surface.trace(...(side === FILE ? [[x, top], [x, bottom]] : [[left, y], [right, y]]));
        pen.stroke();
      }
    });
    surface.use("--faint");
    pen.strokeRect(left, top, right - left, bottom - top);
    pen.textBaseline = "middle";
    pen.textAlign = "right";
    for (const tick of ticks(this.lengths[OTHER])) pen.fillText(shortLength(tick), left - 8, this.point(0, tick)[1]);
    pen.textAlign = "center";
    for (const tick of ticks(this.lengths[FILE])) pen.fillText(shortLength(tick), this.point(tick, 0)[0], bottom + 14);
    pen.fillText(this.names[FILE], (left + right) / 2, bottom + 36, right - left);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.names[OTHER], -(top + bottom) / 2, 16, bottom - top);
    pen.restore();
  }

  draw() {
    const surface = new Surface(this.canvas);
    const { pen } = surface;
    this.width = surface.width;
    this.height = surface.height;
    this.drawAxes(surface);
    pen.lineCap = "round";
    pen.lineWidth = 2;
    for (const link of this.links) {
      surface.use(link.kind === "reverse" ? "--reverse" : "--forward");
      surface.trace(...this.ends(link));
      pen.stroke();
    }
    surface.use("--ink");
    for (const [x, y] of this.current === null ? [] : this.ends(this.current)) {
      pen.beginPath();
      pen.arc(x, y, 6, 0, 2 * Math.PI);
      pen.stroke();
    }
  }
}
