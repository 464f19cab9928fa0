// Shows the pair that the address names, or the only pair, or else the table.
/* global Comparison, PairTable, byId, element, readPairs, readSettings */
"use strict";

const NARROWEST_FOR_TWO_COLUMNS = 800;

document.addEventListener("DOMContentLoaded", () => {
  const pairs = readPairs();
  const { isDiff, options } = readSettings();
  const title = isDiff ? "Differences" : "Shared text";
  const layout = { redline: isDiff && innerWidth < NARROWEST_FOR_TWO_COLUMNS, unfolded: false };
  const isLone = pairs.length === 1 && pairs[0].view !== "summary";
  /** @type {Comparison | null} */
  let comparison = null;

  function route() {
    const { hash } = location;
    const left = comparison;
    const pair = isLone ? pairs[0] : pairs.find((one) => one.view !== "summary" && hash === `#pair-${one.number}`);
    byId("collection").hidden = pair !== undefined;
    byId("comparison").hidden = pair === undefined;
    document.title = title;
    comparison = pair ? new Comparison(pair, layout) : null;
    const focus = left && !pair ? document.querySelector(`a[href="#pair-${left.pair.number}"]`)
      : byId(isDiff ? "diff-pane" : "heading");
    if (focus instanceof HTMLElement) focus.focus();
  }

  const step = (/** @type {1 | -1} */ direction) => comparison && comparison.step(direction);
  const toggle = (/** @type {keyof DiffLayout} */ setting) => comparison && comparison.toggle(setting);
  const redraw = () => comparison && comparison.view.draw();

  if (!isLone) new PairTable(pairs, isDiff, options.includes("--all-pairs"));
  byId("title").textContent = title;
  for (const node of document.querySelectorAll(".options")) {
    node.append("Options:", ...options.flatMap((option) => [" ", element("code", "", option)]));
  }
  byId("redline").onclick = () => toggle("redline");
  byId("unfolded").onclick = () => toggle("unfolded");
  byId("back").hidden = isLone;
  byId("next").onclick = () => step(1);
  byId("previous").onclick = () => step(-1);
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.altKey || event.metaKey || comparison === null) return;
    if (event.key === "n") step(1);
    if (event.key === "p") step(-1);
    if (event.key === "r") toggle("redline");
    if (event.key === "u") toggle("unfolded");
    if (event.key === "Escape" && !isLone) location.hash = "";
  });
  addEventListener("hashchange", route);
  addEventListener("resize", redraw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  route();
});
