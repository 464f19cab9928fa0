// Shows the pair that the address names, or the only pair, or else the table.
/* global Comparison, PairTable, byId, readPairs */
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const pairs = readPairs();
  const isLone = pairs.length === 1 && pairs[0].view !== "summary";
  /** @type {Comparison | null} */
  let comparison = null;

  function route() {
    const { hash } = location;
    const left = comparison;
    const pair = isLone ? pairs[0] : pairs.find((one) => one.view !== "summary" && hash === `#pair-${one.number}`);
    byId("collection").hidden = pair !== undefined;
    byId("comparison").hidden = pair === undefined;
    document.title = "Shared text";
    comparison = pair ? new Comparison(pair) : null;
    const focus = left && !pair ? document.querySelector(`a[href="#pair-${left.pair.number}"]`) : byId("heading");
    if (focus instanceof HTMLElement) focus.focus();
  }

  const step = (/** @type {1 | -1} */ direction) => comparison && comparison.step(direction);
  const redraw = () => comparison && comparison.view.draw();

  if (!isLone) new PairTable(pairs);
  byId("back").hidden = isLone;
  byId("next").onclick = () => step(1);
  byId("previous").onclick = () => step(-1);
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.altKey || event.metaKey || comparison === null) return;
    if (event.key === "n") step(1);
    if (event.key === "p") step(-1);
    if (event.key === "Escape" && !isLone) location.hash = "";
  });
  addEventListener("hashchange", route);
  addEventListener("resize", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  route();
});
