/** The diagram as one picture to save: the drawing, with the legend and the listed rules beneath. */

import { h } from "../../js/dom.js";
import { ems, fit, label } from "../../js/text.js";
import { drawn } from "./canvas.js";

/** @import { Data } from "./types.js" */
/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {{width: number, at: (x: number, y: number) => Child}} Item */

const [TYPE, LINE, SAMPLE, MARGIN, LEAST_WIDTH] = [14, 22, 38, 16, 560];

/** @type {(text: string, room: number, weight?: number, after?: number) => Item} */
function words(text, room, weight = 400, after = 0) {
  const fitting = fit([[text]], room / TYPE, weight);
  const at = (/** @type {number} */ x, /** @type {number} */ y) =>
    label({ class: "caption", x, y: y + TYPE / 3 }, fitting, TYPE, weight);
  return { width: TYPE * ems(fitting, weight) + after, at };
}

/**
 * Breaks a row into lines no wider than the room.
 * @template T
 * @param {T[]} items
 * @param {(line: T[]) => number} width
 * @param {number} room
 */
function wrapped(items, width, room) {
  /** @type {T[][]} */
  const lines = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last && width([...last, item]) <= room) last.push(item);
    else lines.push([item]);
  }
  return lines;
}

/** @type {(line: Item[]) => number} */
const widthOf = (line) => line.reduce((sum, { width }) => sum + width, 0);

/**
 * @param {Data} data
 * @returns {import("../../js/picture.js").Picture}
 */
export function sheet({ title, bounds, behind, nodes, above, legend, why, rules }) {
  const middle = (bounds.left + bounds.right) / 2;
  const half = Math.max(LEAST_WIDTH, bounds.right - bounds.left) / 2;
  const room = 2 * (half - MARGIN);
  const entries = legend.map(([word, shapes]) => {
    const text = words(word, room, 400, 14);
    /** @type {Item["at"]} */
    const at = (x, y) =>
      h("g", {}, h("g", { transform: `translate(${x + SAMPLE / 2} ${y})` }, drawn(shapes)), text.at(x + SAMPLE, y));
    return { width: SAMPLE + text.width, at };
  });
  /** @type {(text: string, weight?: number) => Item[][]} */
  const paragraph = (text, weight) =>
    wrapped(text.split(/\s+/), (line) => TYPE * ems([line.join(" ")], weight), room)
      .map((line) => [words(line.join(" "), room, weight)]);
  const numbered = why && rules.rows.length > 1;
  const texts = rules.rows.map(({ text }, n) => (numbered ? `${n + 1}. ${text}` : text));
  const lines = [
    ...wrapped(entries, widthOf, room),
    ...(texts.length || why ? [[], ...paragraph(rules.heading, 700)] : []),
    ...(texts.length ? texts : why ? [rules.sentence] : []).flatMap((text) => paragraph(text)),
  ];
  const beneath = lines.flatMap((line, n) =>
    line.map((item, place) => item.at(middle - widthOf(line) / 2 + widthOf(line.slice(0, place)), bounds.bottom + LINE * (n + 0.5))));
  return {
    title,
    classes: "",
    bounds: { left: middle - half, right: middle + half, top: bounds.top, bottom: bounds.bottom + LINE * lines.length + MARGIN },
    frames: [[...drawn([...behind, ...nodes.flatMap(({ shapes }) => shapes), ...above]), ...beneath]],
  };
}
