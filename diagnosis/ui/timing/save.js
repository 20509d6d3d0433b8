// The row under a timeline: its legend, and buttons that save the shapes from timelines.py.

import { build, fill, h } from "../js/dom.js";
import { savePicture } from "../js/picture.js";

/** @typedef {Record<string, string | number>} Attributes */
/**
 * @typedef {object} Data
 * @property {string} name The files' name, without a suffix.
 * @property {string} title
 * @property {number} width
 * @property {number} height
 * @property {[string, Attributes, string][]} shapes
 * @property {[string, Attributes][]} legend
 */

const SUFFIXES = { SVG: "svg", TikZ: "tex" };

/** @param {{data: Data, parentElement: ShadowRoot}} component */
export default function ({ data, parentElement }) {
  const row = parentElement.querySelector(".row") ?? parentElement.appendChild(build(h("div.row")));
  /** @param {string} suffix */
  const save = (suffix) => {
    const bounds = { left: 0, top: 0, right: data.width, bottom: data.height };
    const frame = data.shapes.map(([name, attributes, text]) => h(name, attributes, text));
    const picture = { title: data.title, bounds, frames: [frame], classes: "" };
    return savePicture(picture, `${data.name}.${suffix}`, row);
  };
  const swatch = { width: 12, height: 12 };
  const legend = data.legend.map(([label, paint]) =>
    h("span", {}, h("svg", { ...swatch, "aria-hidden": "true" }, h("rect", { ...swatch, ...paint })), label),
  );
  const buttons = Object.entries(SUFFIXES).map(([label, suffix]) =>
    h("button", { "aria-label": `Save as ${label}: ${data.title}`, onclick: () => save(suffix) }, label),
  );
  fill(row, h("div.legend", {}, legend), h("div.buttons", {}, buttons));
}
