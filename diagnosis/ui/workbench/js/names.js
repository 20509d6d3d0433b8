/** Shortens a long name where it is like its neighbours, and keeps where it differs. */

import { h } from "../../js/dom.js";

const SHORT = 16;
const WORD_START = /[^\p{L}\p{N}][\p{L}\p{N}]|\p{Ll}\p{Lu}/u;

/**
 * The last two places at which the name parts from others, each moved to the start of its word.
 * @param {string} name
 * @param {string[]} others
 */
function partings(name, others) {
  const shared = new Set();
  for (const other of others) {
    let length = 0;
    while (length < name.length && name[length] === other[length]) length++;
    if (length > 6 && other !== name) shared.add(Math.min(length, name.length - 1));
  }
  const starts = [...shared].map((place) => {
    for (let start = place; start > place - 6; start--) {
      if (WORD_START.test(name.slice(start - 1, start + 1))) return start;
    }
    return /[\udc00-\udfff]/.test(name[place]) ? place - 1 : place;
  });
  return [...new Set(starts)].filter((start) => start > 5).sort((a, b) => a - b).slice(-2);
}

/**
 * The name in pieces that each begin with a difference. CSS cuts the earlier pieces first.
 * A kernel option's short value is never cut.
 * @param {string} text
 * @param {() => string[]} others
 */
export function shortened(text, others) {
  const value = /=\w{1,5}$/.exec(text)?.[0] ?? "";
  const name = text.slice(0, text.length - value.length);
  const cuts = name.length > SHORT ? [0, ...partings(name, others())] : [0];
  const pieces = cuts.map((cut, index) => name.slice(cut, cuts[index + 1]));
  return h("span.name", { title: text }, pieces.map((piece, index) => {
    const kind = index === pieces.length - 1 ? "last" : piece.length < 8 ? "whole" : index ? "middle" : "first";
    return h(`span.${kind}`, {}, piece);
  }), value && h("span.whole", {}, value));
}
