/* global FILE, OTHER, counted, element */
/* exported findGroups, groupHeading */
"use strict";

const MOST_NAMES_SHOWN = 20;

/**
 * Documents that pairs join, directly or through others.
 * @typedef {{number: number, names: Map<number, string>, pairs: number}} Group
 */

/**
 * Gives each pair its group. Groups are numbered from 1, in the order of their first pairs.
 * @param {Pair[]} pairs
 */
function findGroups(pairs) {
  /** @type {Map<number, number>} */
  const parents = new Map();
  const parentOf = (/** @type {number} */ source) => parents.get(source) ?? source;
  const rootOf = (/** @type {number} */ source) => {
    for (; parentOf(source) !== source; source = parentOf(source)) parents.set(source, parentOf(parentOf(source)));
    return source;
  };
  for (const { sources } of pairs) parents.set(rootOf(sources[OTHER]), rootOf(sources[FILE]));

  /** @type {Map<number, Group>} */
  const groups = new Map();
  return new Map(pairs.map((pair) => {
    const root = rootOf(pair.sources[FILE]);
    const group = groups.get(root) ?? { number: groups.size + 1, names: new Map(), pairs: 0 };
    groups.set(root, group);
    for (const side of [FILE, OTHER]) group.names.set(pair.sources[side], pair.names[side]);
    ++group.pairs;
    return [pair, group];
  }));
}

/** @param {Group} group */
function groupHeading({ number, names, pairs }) {
  const inInputOrder = [...names].sort(([one], [other]) => one - other);
  const shown = inInputOrder.slice(0, MOST_NAMES_SHOWN).flatMap(([, name]) => [" ", element("bdi", "", name)]);
  const more = names.size > MOST_NAMES_SHOWN ? ` and ${(names.size - MOST_NAMES_SHOWN).toLocaleString("en")} more` : "";
  const title = `Group ${number}: ${counted(names.size, "document")}, ${counted(pairs, "pair")}`;
  return [element("strong", "", title), ...shown, more];
}
