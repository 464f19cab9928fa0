// Cuts two versions into sections that can stand side by side: each starts at a line that both have,
// or within a line if the versions would otherwise drift apart.
/* global FILE, OTHER, lastAtMost */
/* exported cutSections, sectionAt, foldSections */
"use strict";

const CONTEXT_LINES = 3;
const SHORTEST_FOLD = 4;
const MOST_ROWS_ADRIFT = 24;

/**
 * Its changes are those, not in an earlier section, whose numbers are below `linkEnd`.
 * @typedef {{sides: Stretch[], isChanged: boolean, linkEnd: number}} Section
 */

/**
 * @param {MarkedText} text
 * @param {Stretch} stretch
 */
function lineStartsWithin(text, { begin, end }) {
  const starts = [];
  for (let row = text.rowIndexAt(begin); row < text.rows.length && text.rows[row].end <= end; row++) {
    if (text.rows[row].end > begin && text.startsLine(text.rows[row].end)) starts.push(text.rows[row].end);
  }
  return starts;
}

/**
 * The index of the last section that begins at or before `offset`.
 * @param {Section[]} sections
 * @param {number} side
 * @param {number} offset
 */
function sectionAt(sections, side, offset) {
  return lastAtMost(sections.length, (index) => sections[index].sides[side].begin, offset);
}

/**
 * @param {MarkedText[]} texts
 * @param {Link[]} links
 * @returns {Section[]}
 */
function cutSections(texts, links) {
  /** @type {Section[]} */
  const sections = [];
  let from = [0, 0];
  let isChanged = false;
  let linkEnd = 0;
  const cutAt = (/** @type {number[]} */ offsets) => {
    if (offsets[FILE] === from[FILE] && offsets[OTHER] === from[OTHER]) return;
    sections.push({ sides: offsets.map((end, side) => ({ begin: from[side], end })), isChanged, linkEnd });
    [from, isChanged] = [offsets, false];
  };
  for (const { kind, number, sides } of links) {
    if (kind !== "keep") {
      [isChanged, linkEnd] = [true, number + 1];
      continue;
    }
    const begins = sides.map(({ begin }) => begin);
    const [inFile, inOther] = texts.map((text, side) => lineStartsWithin(text, sides[side]));
    const isAdrift = inFile.length === 0 &&
      texts.some((text, side) => text.rowIndexAt(begins[side]) - text.rowIndexAt(from[side]) > MOST_ROWS_ADRIFT);
    if (isAdrift || texts.every((text, side) => text.startsLine(begins[side]))) cutAt(begins);
    if (inFile.length === inOther.length) inFile.forEach((start, index) => cutAt([start, inOther[index]]));
  }
  cutAt(texts.map(({ bytes }) => bytes.length));
  return sections;
}

/**
 * Groups the sections by turns into those that show and those that fold away, far from any change.
 * @param {Section[]} sections
 */
function foldSections(sections) {
  /** @type {(Stretch & {folds: boolean})[]} */
  const groups = [];
  let shownFrom = 0;
  let unchangedFrom = 0;
  for (let at = 0; at <= sections.length; at++) {
    if (at < sections.length && !sections[at].isChanged) continue;
    const begin = unchangedFrom === 0 ? 0 : unchangedFrom + CONTEXT_LINES;
    const end = at === sections.length ? at : at - CONTEXT_LINES;
    if (end - begin >= SHORTEST_FOLD) {
      groups.push({ begin: shownFrom, end: begin, folds: false }, { begin, end, folds: true });
      shownFrom = end;
    }
    unchangedFrom = at + 1;
  }
  groups.push({ begin: shownFrom, end: sections.length, folds: false });
  return groups.filter(({ begin, end }) => begin < end);
}
