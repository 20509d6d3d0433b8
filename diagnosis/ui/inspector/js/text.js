// Text with subscripts: how wide it is, and how it goes into HTML and SVG.

import { h } from "../../js/dom.js";
import { clamp } from "../../js/numbers.js";

/** @typedef {(string | {sub: string})[]} Rich */

// As in frame.css. Where Source Sans is missing, a wider font is made smaller, within reason.
const FONT = '100px "Source Sans", "Source Sans 3", system-ui, sans-serif';
const [ZERO, LEAST_FACTOR] = [49.7, 0.84];
const SUBSCRIPT = 0.78;

await document.fonts.load(FONT).catch(() => {});
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = `600 ${FONT}`;
const boldZero = ruler.measureText("0").width;
ruler.font = FONT;
/** How much wider bold text is. */
export const BOLD = (1.02 * boldZero) / ruler.measureText("0").width;
const factor = clamp(ZERO / ruler.measureText("0").width, LEAST_FACTOR, 1);
/** For `font-size-adjust`. */
export const ASPECT =
  factor > 0.98 ? "none" : (factor * ruler.measureText("x").actualBoundingBoxAscent) / 100;
/** @type {Map<string, number>} */
const letters = new Map();

/** @param {string} text */
function width(text) {
  let sum = 0;
  for (const letter of text) {
    let known = letters.get(letter);
    if (known === undefined)
      letters.set(letter, (known = (factor * ruler.measureText(letter).width) / 100));
    sum += known;
  }
  return sum;
}

/** @type {(text: Rich) => number} */
export const ems = (text) =>
  text.reduce((sum, p) => sum + (typeof p === "string" ? width(p) : SUBSCRIPT * width(p.sub)), 0);

/** @type {(text: Rich) => string} */
export const plain = (text) => text.map((p) => (typeof p === "string" ? p : p.sub)).join("");

/**
 * The first wording that fits, or else the start of the last.
 * @param {Rich[]} wordings
 * @param {number} room In ems.
 * @returns {Rich}
 */
export function fit(wordings, room) {
  const fitting = wordings.find((text) => ems(text) <= room);
  if (fitting) return fitting;
  let [start, left] = ["", room - width("…")];
  for (const letter of plain(wordings[wordings.length - 1])) {
    if ((left -= width(letter)) < 0) break;
    start += letter;
  }
  return [start && `${start}…`];
}

/**
 * @param {Rich[]} parts
 * @param {string} joint
 * @returns {Rich}
 */
export const joined = (parts, joint) => parts.flatMap((part, n) => (n ? [joint, ...part] : part));

/**
 * Reads `_{…}` as a subscript. Not for a user's text.
 * @param {string} text
 * @returns {Rich}
 */
export const marked = (text) =>
  text.split(/_\{(.*?)\}/).map((part, n) => (n % 2 ? { sub: part } : part));

/** @param {Rich} text */
export const html = (text) => text.map((p) => (typeof p === "string" ? p : h("sub", {}, p.sub)));

/**
 * Shifts with `dy`, as not every program that opens an SVG knows `baseline-shift`.
 * @param {import("../../js/dom.js").Props} props
 * @param {Rich} text
 */
export function label(props, text) {
  if (text.every((part) => typeof part === "string")) return h("text", props, text.join(""));
  const spans = text.filter(Boolean).map((part, n, all) => {
    if (typeof part !== "string") return h("tspan", { class: "sub", dy: 2.5 }, part.sub);
    return h("tspan", { dy: typeof all[n - 1] === "object" ? -2.5 : null }, part);
  });
  return h("text", props, spans);
}
