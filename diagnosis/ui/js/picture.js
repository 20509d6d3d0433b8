// Saves a drawing as SVG, PNG or TikZ, dark on white. The file needs none of our style sheets.
// The drawing is put out of sight under the component's style sheet, and its paints are read back.

import { build, fill, h } from "./dom.js";
import { download } from "./files.js";
import { commands, tikz } from "./tikz.js";

/**
 * A drawing may have `g`, `rect`, `circle`, `path` without arcs, `text` and `tspan`. It may be
 * moved by `transform` attributes, but not by CSS.
 * @typedef {object} Picture
 * @property {string} title
 * @property {import("./camera.js").Rect} bounds
 * @property {import("./dom.js").Child[][]} frames The content of the SVG element. In TikZ, several
 *   frames are the overlays of a Beamer slide.
 * @property {import("./text.js").Rich[]} [captions] One for each overlay.
 * @property {string} classes Those of the element around the SVG, for the style sheet.
 */

const PAINT = [
  ...["fill", "fill-opacity"],
  ...["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray"],
];
const TYPE = ["fill", "font-weight", "font-style", "text-anchor"];
// Slide programs have Arial, and some ignore `textLength`. At this size Arial is as wide as our font.
const [FONT, NARROWER] = ["Arial, Helvetica, sans-serif", 0.894];
const HIDDEN = "position: fixed; visibility: hidden; color-scheme: light";
const [SHARPNESS, LONGEST_SIDE] = [3, 8000];

/**
 * @param {Picture} picture
 * @param {string} name It ends in .svg, .png or .tex.
 * @param {Element} beside An element under the component's style sheet.
 */
export async function savePicture(picture, name, beside) {
  const { left: x, top: y, right, bottom } = picture.bounds;
  const size = { width: right - x, height: bottom - y };
  const holder = build(h("div", { class: picture.classes, style: HIDDEN }));
  /** @param {import("./dom.js").Child[]} content */
  const draw = (...content) => {
    const viewBox = `${x} ${y} ${size.width} ${size.height}`;
    const style = `width: ${size.width}px; height: ${size.height}px`;
    fill(holder, h("svg", { ...size, viewBox, style }, content));
    return /** @type {SVGSVGElement} */ (holder.firstChild);
  };
  beside.after(holder);
  try {
    if (name.endsWith(".tex")) {
      const frames = picture.frames.map((content) => commands(draw(...content)));
      const text = tikz(picture.title, size, frames, picture.captions);
      return download(new Blob([text], { type: "application/x-tex" }), name);
    }
    const paper = h("rect", { x, y, ...size, style: "fill: #fff" });
    const text = standalone(draw(h("title", {}, picture.title), paper, ...picture.frames[0]));
    const svg = new Blob([text], { type: "image/svg+xml" });
    download(name.endsWith(".png") ? await png(svg, size) : svg, name);
  } finally {
    holder.remove();
  }
}

/** @param {SVGSVGElement} svg */
function standalone(svg) {
  const shapes = [...svg.querySelectorAll("rect, circle, path, text, tspan")];
  const paints = shapes.map(looks);
  for (const [n, shape] of shapes.entries()) {
    for (const [name, value] of paints[n]) shape.setAttribute(name, value);
  }
  for (const element of svg.querySelectorAll("[class]")) element.removeAttribute("class");
  svg.setAttribute("font-family", FONT);
  svg.setAttribute("style", "stroke-linecap: round; white-space: pre");
  // XML cannot hold control characters, which a name may have.
  return new XMLSerializer().serializeToString(svg).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
}

/** @param {Element} shape */
function looks(shape) {
  const style = getComputedStyle(shape);
  const isText = shape instanceof SVGTextContentElement;
  const found = (isText ? TYPE : PAINT).map((name) => [name, style.getPropertyValue(name)]);
  const size = ["font-size", (NARROWER * parseFloat(style.fontSize)).toFixed(1)];
  return isText ? [...found, size] : found;
}

/**
 * @param {Blob} svg
 * @param {import("./camera.js").Size} size
 * @returns {Promise<Blob>}
 */
async function png(svg, { width, height }) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const scale = Math.min(SHARPNESS, LONGEST_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.ceil(scale * width), Math.ceil(scale * height));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}
