// A drawing as an SVG or PNG file that looks the same without our style sheet: dark on white.

import { h, render } from "../../js/dom.js";
import { download } from "../../js/files.js";

/** @typedef {{content: import("../../js/dom.js").Child[], bounds: import("../../js/camera.js").Rect, title: string}} Picture */

const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
];
const TYPE = ["font-weight", "text-anchor"];
// Slide programs have Arial, whose letters are this much wider than those we measure with.
const [FONT, FONT_ZERO, NARROWER] = ["Arial, Helvetica, sans-serif", 0.556, 0.894];
const [SHARPNESS, LONGEST_SIDE] = [3, 8000];

/**
 * @param {Picture} picture
 * @param {string} name Its ending gives the format.
 * @param {Element} beside An element under the inspector's style sheet.
 */
export async function savePicture(picture, name, beside) {
  const { left, top, right, bottom } = picture.bounds;
  const svg = new Blob([standalone(picture, beside)], { type: "image/svg+xml" });
  const file = name.endsWith(".png") ? await png(svg, right - left, bottom - top) : svg;
  download(file, name);
}

/**
 * @param {Picture} picture
 * @param {Element} beside
 */
function standalone({ content, bounds, title }, beside) {
  const [x, y] = [bounds.left, bounds.top];
  const size = { width: bounds.right - x, height: bounds.bottom - y };
  const props = { ...size, viewBox: `${x} ${y} ${size.width} ${size.height}`, "font-family": FONT };
  const paper = h("rect", { class: "paper", x, y, ...size });
  const holder = document.createElement("div");
  render(
    holder,
    h("div", { class: "canvas printed" }, h("svg", props, h("title", {}, title), paper, content)),
  );
  beside.after(holder);
  const shapes = [...holder.querySelectorAll("rect, path, text, tspan")];
  for (const [shape, attributes] of shapes.map(
    (each) => /** @type {const} */ ([each, looks(each)]),
  )) {
    for (const [name, value] of attributes) shape.setAttribute(name, value);
  }
  holder.remove();
  for (const element of holder.querySelectorAll("[class]")) element.removeAttribute("class");
  const svg = /** @type {SVGSVGElement} */ (holder.firstChild);
  svg.setAttribute("style", `font-size-adjust: ch-width ${FONT_ZERO}; stroke-linecap: round`);
  // XML cannot hold control characters, which a name may have.
  return new XMLSerializer().serializeToString(svg).replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
}

/** @param {Element} shape */
function looks(shape) {
  const style = getComputedStyle(shape);
  const isText = shape instanceof SVGTextContentElement;
  const found = (isText ? ["fill", ...TYPE] : PAINT).map((name) => [
    name,
    style.getPropertyValue(name),
  ]);
  return isText
    ? [...found, ["font-size", (NARROWER * parseFloat(style.fontSize)).toFixed(1)]]
    : found;
}

/**
 * @param {Blob} svg
 * @param {number} width
 * @param {number} height
 * @returns {Promise<Blob>}
 */
async function png(svg, width, height) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const scale = Math.min(SHARPNESS, LONGEST_SIDE / Math.max(width, height));
  const canvas = new OffscreenCanvas(Math.ceil(scale * width), Math.ceil(scale * height));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}
