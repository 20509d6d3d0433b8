// Text with subscripts: how wide it is, and how it goes into HTML and SVG.
// Widths are measured in the font that the browser really has, and `label` makes SVG keep to them.

import { build, h } from "./dom.js";
import { clamp, round } from "./numbers.js";

/** @typedef {(string | {sub: string})[]} Rich */

// As in the components' style sheets. Where Source Sans is missing, a wider font is made smaller, within reason.
const FONT = '100px "Source Sans", "Source Sans 3", system-ui, sans-serif';
const [ZERO, LEAST_FACTOR] = [49.7, 0.85];
const [SUBSCRIPT, USUAL_X_HEIGHT] = [0.78, 0.53];
const REMEMBERED = 20_000;

await document.fonts.load(FONT).catch(() => {});
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
ruler.font = FONT;
const factor = clamp(ZERO / ruler.measureText("0").width, LEAST_FACTOR, 1);
/** For `font-size-adjust`. */
export const ASPECT = factor > 0.98 ? "none" : factor * xHeight();
/** @type {Map<string, number>} */
const measured = new Map();

/** In ems, as CSS takes it from the font. A canvas's measure of an x differs among browsers. */
function xHeight() {
  const probe = build(h("div", { style: `position: fixed; font: ${FONT}; height: 1ex` }));
  document.body.append(probe);
  const { height } = probe.getBoundingClientRect();
  probe.remove();
  return height / 100 || USUAL_X_HEIGHT; // A hidden frame has no layout.
}

/**
 * @param {string} text
 * @param {number} weight
 */
function width(text, weight) {
  let known = measured.get(weight + text);
  if (known === undefined) {
    if (measured.size > REMEMBERED) measured.clear();
    ruler.font = `${weight} ${FONT}`;
    measured.set(weight + text, (known = (factor * ruler.measureText(text).width) / 100));
  }
  return known;
}

/** @type {(text: Rich, weight?: number) => number} */
export const ems = (text, weight = 400) =>
  text.reduce(
    (sum, p) => sum + (typeof p === "string" ? width(p, weight) : SUBSCRIPT * width(p.sub, weight)),
    0,
  );

/** @type {(text: Rich) => string} */
export const plain = (text) => text.map((p) => (typeof p === "string" ? p : p.sub)).join("");

/**
 * The first wording that fits, or else the start of the last.
 * @param {Rich[]} wordings
 * @param {number} room In ems.
 * @param {number} [weight]
 * @returns {Rich}
 */
export function fit(wordings, room, weight = 400) {
  const fitting = wordings.find((text) => ems(text, weight) <= room);
  if (fitting) return fitting;
  let [start, left] = ["", room - width("…", weight)];
  for (const letter of plain(wordings[wordings.length - 1])) {
    if ((left -= width(letter, weight)) < 0) break;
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
 * SVG text that is as wide as `ems` says, whatever font, hinting and zoom the browser draws it with.
 * It shifts with `dy`, as not every program that opens an SVG knows `baseline-shift`.
 * @param {import("./dom.js").Props} props
 * @param {Rich} text
 * @param {number} size In pixels.
 * @param {number} [weight]
 */
export function label(props, text, size, weight = 400) {
  const all = {
    ...props,
    "font-size": size,
    "font-weight": weight,
    textLength: round(size * ems(text, weight)) || null,
    lengthAdjust: "spacingAndGlyphs",
  };
  if (text.every((part) => typeof part === "string")) return h("text", all, text.join(""));
  const spans = text.filter(Boolean).map((part, n, parts) => {
    if (typeof part !== "string")
      return h("tspan.sub", { dy: 2.5, "font-size": round(SUBSCRIPT * size) }, part.sub);
    return h("tspan", { dy: typeof parts[n - 1] === "object" ? -2.5 : null }, part);
  });
  return h("text", all, spans);
}
