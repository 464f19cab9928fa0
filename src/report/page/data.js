// The report's data, which follows the markup in script elements of JSON, and small shared helpers.
// Text from the files reaches the page only as text nodes.
/* exported FILE, OTHER, byId, element, counted, shareBar, tintOf, isEdit, isStop */
/* exported readSettings, readPairs, readSource, readLinks */
"use strict";

const FILE = 0;
const OTHER = 1;

/**
 * @typedef {string | {base64: string}} EncodedText
 * @typedef {{begin: number, end: number}} Stretch
 * @typedef {"chunk" | "reverse" | "keep" | "edit" | "move" | "copy" | "inner" | "away"} LinkKind
 *   "inner" is an edit within a move or a copy, and "away" the place that a move has left
 * @typedef {{kind: LinkKind, number: number, sides: Stretch[]}} Link
 * @typedef {{name: string, begin: number, end: number}} SequenceRecord
 * @typedef {{bytes: Uint8Array, records: SequenceRecord[]}} Source
 * @typedef {object} Pair
 * @property {number} number
 * @property {"text" | "sequences" | "diff" | "summary"} view
 * @property {number[]} sources
 * @property {string[]} names
 * @property {number[]} shares
 * @property {number} chunks
 * @property {string} notice what a diff says of the files, in place of their texts
 * @property {Element | null} links
 */

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} share */
function shareBar(share) {
  const bar = element("span", "bar");
  bar.style.setProperty("--share", `${share}%`);
  return element("span", "share", `${share.toFixed(1)}%`, bar);
}

/**
 * The name of the style variable that holds a link's colour.
 * @param {Link} link
 */
function tintOf(link) {
  const tints = 6;
  if (link.kind === "move") return "--moved";
  return link.kind === "copy" ? "--copied" : `--tint-${link.number % tints}`;
}

/** @param {Link} link */
function isEdit({ kind }) {
  return kind === "edit" || kind === "inner";
}

/**
 * Whether a link counts as a chunk or a change.
 * @param {Link} link
 */
function isStop({ kind }) {
  return kind !== "keep" && kind !== "away";
}

/** @param {Element | null} script */
function parseScript(script) {
  return JSON.parse((script && script.textContent) || "null");
}

/** @param {EncodedText} text */
function toBytes(text) {
  if (typeof text === "string") return new TextEncoder().encode(text);
  return Uint8Array.from(atob(text.base64), (byte) => byte.charCodeAt(0));
}

/** @param {EncodedText} text */
function toText(text) {
  return typeof text === "string" ? text : new TextDecoder().decode(toBytes(text));
}

function readSettings() {
  /** @type {{isDiff: boolean, options: [EncodedText][]}} */
  const { isDiff, options } = parseScript(byId("settings")) ?? { isDiff: false, options: [] };
  return { isDiff, options: options.map(([option]) => toText(option)) };
}

/** @returns {Pair[]} */
function readPairs() {
  return Array.from(document.querySelectorAll("script.pair"), (script, number) => {
    const pair = parseScript(script);
    const [names, notice] = [pair.names.map(toText), toText(pair.notice ?? "")];
    return { ...pair, number, names, notice, links: script.previousElementSibling };
  });
}

/**
 * @param {number} number
 * @returns {Source}
 */
function readSource(number) {
  /** @type {{text?: EncodedText, records?: [EncodedText, number, number][]}} */
  const { text = "", records = [] } = parseScript(document.querySelector(`script[data-source="${number}"]`));
  return { bytes: toBytes(text), records: records.map(([name, begin, end]) => ({ name: toText(name), begin, end })) };
}

/**
 * @param {Pair} pair
 * @returns {Link[]}
 */
function readLinks(pair) {
  /** @type {[LinkKind, number, number, number, number][]} */
  const rows = parseScript(pair.links);
  return rows.map(([kind, fileBegin, fileEnd, otherBegin, otherEnd], number) => ({
    kind,
    number,
    sides: [{ begin: fileBegin, end: fileEnd }, { begin: otherBegin, end: otherEnd }],
  }));
}
