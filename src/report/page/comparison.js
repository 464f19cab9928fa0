// One pair: its titles, its view, and the way from one chunk or change to the next.
/* global DiffView, DotPlot, FILE, OTHER, TextView, byId, counted, element, isEdit, isStop, readLinks, readSource */
/* global shareBar */
/* exported Comparison */
"use strict";

/** @param {Link} link */
function labelOf(link) {
  const { kind, sides } = link;
  const [inFile, inOther] = sides.map(({ begin, end }) => end - begin);
  if (isEdit(link)) return inFile === 0 ? "added" : inOther === 0 ? "removed" : "replaced";
  if (kind === "move") return "moved";
  return kind === "copy" ? "copied" : "";
}

/**
 * What the page counts and steps through.
 * @param {Pair} pair
 */
function stopNoun({ view, sources }) {
  if (view === "diff") return "change";
  return sources[FILE] === sources[OTHER] ? "repeat" : "shared chunk";
}

/** @param {Pair} pair */
function legendFor(pair) {
  const { view } = pair;
  const swatch = (/** @type {string} */ variable, /** @type {string} */ text) => {
    const node = element("b", "", text);
    node.style.setProperty("color", `var(${variable})`);
    return node;
  };
  if (view === "sequences") {
    return [swatch("--forward", "\u2571 same strand"), swatch("--reverse", "\u2572 opposite strands"),
      "Click a line for its coordinates, which count from 0."];
  }
  if (view !== "diff") return [`A colour marks a ${stopNoun(pair)}. Click one to bring its twin alongside.`];
  return [element("del", "", "removed"), element("ins", "", "added"), element("mark", "move", "moved"),
    element("mark", "copy", "copied")];
}

class Comparison {
  /**
   * @param {Pair} pair
   * @param {DiffLayout} layout shared by all pairs
   */
  constructor(pair, layout) {
    const links = readLinks(pair);
    const sources = pair.sources.map(readSource);
    this.pair = pair;
    this.stops = links.filter(isStop);
    this.layout = layout;
    this.position = -1;
    this.showFrame();
    const pick = (/** @type {Link} */ link) => this.select(this.stops.indexOf(link));
    if (pair.view === "diff") this.view = new DiffView(sources, links, pick, layout);
    else if (pair.view === "sequences") this.view = new DotPlot(sources, links, pick, pair.names);
    else this.view = new TextView(sources, links, pick);
    this.view.draw();
  }

  showFrame() {
    const { view, names, shares } = this.pair;
    document.title = names.join(" and ");
    byId("heading").textContent = counted(this.stops.length, stopNoun(this.pair));
    byId("status").textContent = "";
    ["file-title", "other-title"].forEach((id, side) => {
      byId(id).replaceChildren(element("bdi", "", names[side]), view === "diff" ? "" : shareBar(shares[side]));
    });
    byId("legend").replaceChildren(...legendFor(this.pair));
    byId("plot").hidden = view !== "sequences";
    byId("texts").hidden = view === "sequences";
    for (const id of ["previous", "next"]) byId(id).toggleAttribute("disabled", this.stops.length === 0);
    byId("comparison").dataset.view = view;
    this.showLayout();
  }

  showLayout() {
    byId("comparison").classList.toggle("redline", this.layout.redline);
    for (const [id, isOn] of Object.entries(this.layout)) byId(id).setAttribute("aria-pressed", String(isOn));
  }

  /** @param {keyof DiffLayout} setting */
  toggle(setting) {
    const { view, layout } = this;
    if (!(view instanceof DiffView)) return;
    layout[setting] = !layout[setting];
    view.keepingPlace(() => {
      this.showLayout();
      if (setting === "redline") view.render(layout.redline);
      else view.unfold(layout.unfolded);
    });
    view.draw();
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
    if (!(this.view instanceof DotPlot)) this.view.reveal(this.stops[this.position]);
  }
}
