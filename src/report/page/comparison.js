// One pair: its titles, its view, and the way from one chunk or change to the next.
/* global DotPlot, FILE, OTHER, TextView, byId, counted, element, readLinks, readSource, shareBar */
/* exported Comparison */
"use strict";

/** @param {Link} link */
function labelOf({ kind, sides }) {
  const [inFile, inOther] = sides.map(({ begin, end }) => end - begin);
  if (kind === "edit") return inFile === 0 ? "added" : inOther === 0 ? "removed" : "replaced";
  if (kind === "move") return "moved";
  return kind === "copy" ? "copied" : "";
}

/** @param {Pair["view"]} view */
function legendFor(view) {
  const swatch = (/** @type {string} */ variable, /** @type {string} */ text) => {
    const node = element(view === "diff" ? "mark" : "b", "", text);
    node.style.setProperty(view === "diff" ? "--tint" : "color", `var(${variable})`);
    return node;
  };
  if (view === "sequences") {
    return [swatch("--forward", "\u2571 same strand"), swatch("--reverse", "\u2572 opposite strands"),
      "Click a line for its coordinates, which count from 0."];
  }
  if (view !== "diff") return ["A colour marks a shared chunk. Click one to bring its twin alongside."];
  return [swatch("--removed", "removed"), swatch("--added", "added"), swatch("--moved", "moved"),
    swatch("--copied", "copied"), "Click any text to bring its twin alongside."];
}

class Comparison {
  /** @param {Pair} pair */
  constructor(pair) {
    const links = readLinks(pair);
    const sources = pair.sources.map(readSource);
    this.pair = pair;
    this.stops = links.filter(({ kind }) => kind !== "keep");
    this.position = -1;
    this.showFrame();
    const pick = (/** @type {Link} */ link) => this.select(this.stops.indexOf(link));
    this.view = pair.view === "sequences"
      ? new DotPlot(sources, links, pick, pair.names)
      : new TextView(sources, links, pick);
    this.view.draw();
  }

  showFrame() {
    const { view, names, shares } = this.pair;
    document.title = names.join(" and ");
    byId("heading").textContent = counted(this.stops.length, view === "diff" ? "change" : "shared chunk");
    byId("status").textContent = "";
    ["file-title", "other-title"].forEach((id, side) => {
      byId(id).replaceChildren(element("bdi", "", names[side]), view === "diff" ? "" : shareBar(shares[side]));
    });
    byId("legend").replaceChildren(...legendFor(view));
    byId("plot").hidden = view !== "sequences";
    byId("texts").hidden = view === "sequences";
    for (const id of ["previous", "next"]) byId(id).toggleAttribute("disabled", this.stops.length === 0);
  }

  /** @param {number} position */
  select(position) {
    const link = this.stops[position];
    const { begin, end } = link.sides[OTHER];
    const places = this.view.describe(link);
    const label = labelOf(link) || counted(end - begin, this.pair.view === "sequences" ? "base" : "byte");
    this.position = position;
    this.view.select(link);
    byId("status").textContent =
      `${position + 1} of ${this.stops.length}: ${label}, ${places[FILE]} and ${places[OTHER]}`;
  }

  /** @param {1 | -1} direction */
  step(direction) {
    const count = this.stops.length;
    if (count === 0) return;
    this.select(this.position < 0 && direction < 0 ? count - 1 : (this.position + direction + count) % count);
    if (this.view instanceof TextView) this.view.reveal(this.stops[this.position]);
  }
}
