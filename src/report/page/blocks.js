// Rows are grouped in blocks that the browser lays out only when they come into view, so a long text stays
// quick and can still be searched.
/* global element, lastAtMost */
/* exported inBlocks, scrollToNode */
"use strict";

const ROWS_PER_BLOCK = 64;
const ROW_HEIGHT = 20;

/** @type {WeakMap<HTMLElement, number>} */
const settling = new WeakMap();

/** @param {HTMLElement[]} rows */
function inBlocks(rows) {
  const blocks = document.createDocumentFragment();
  for (let at = 0; at < rows.length; at += ROWS_PER_BLOCK) {
    const block = element("div", at === 0 ? "block laid-out" : "block", ...rows.slice(at, at + ROWS_PER_BLOCK));
    block.style.setProperty("contain-intrinsic-height", `auto ${block.childElementCount * ROW_HEIGHT}px`);
    blocks.append(block);
  }
  return blocks;
}

/**
 * Brings `node` to `height` below the top of `root`.
 * @param {HTMLElement} root
 * @param {Element} node
 */
function scrollToNode(root, node, height = root.clientHeight / 4) {
  // A block has its true height only once it is laid out, so those that will be in view are laid out now.
  const blocks = [...root.querySelectorAll(".block:not(details:not([open]) *)")];
  const follows = (/** @type {number} */ index) =>
    node.compareDocumentPosition(blocks[index]) & Node.DOCUMENT_POSITION_FOLLOWING;
  const nearest = lastAtMost(blocks.length, follows, 0);
  for (const near of blocks.slice(Math.max(0, nearest - 2), nearest + 3)) {
    near.classList.add("laid-out");
    near.parentElement?.closest(".block")?.classList.add("laid-out");
  }
  const scroll = () => {
    root.scrollTop += node.getBoundingClientRect().top - root.getBoundingClientRect().top - height;
  };
  scroll();
  cancelAnimationFrame(settling.get(root) ?? 0);
  settling.set(root, requestAnimationFrame(() => settling.set(root, requestAnimationFrame(scroll))));
}
