// Icons that need no font, and so work offline, and buttons made of them.

import { h } from "./dom.js";

/** @typedef {import("./dom.js").Props} Props */

/** Strokes on a grid of 16. */
export const PATHS = {
  first: "M4 3.5v9M12 3.5 7.5 8l4.5 4.5",
  back: "M10 3.5 5.5 8l4.5 4.5",
  play: "M5 3l8 5-8 5z",
  pause: "M4.5 3.5h1.5v9h-1.5zM10 3.5h1.5v9H10z",
  forward: "M6 3.5 10.5 8 6 12.5",
  last: "M12 3.5v9M4 3.5 8.5 8 4 12.5",
  consistent: "M3.5 8.5l3 3 6-7",
  inconsistent: "M4.5 4.5l7 7m0-7-7 7",
  close: "M4 4l8 8m0-8-8 8",
  enlarge: "M9.5 3H13v3.5M13 3 9.5 6.5M6.5 13H3V9.5M3 13l3.5-3.5",
  shrink: "M13 7H9V3M9 7l4-4M3 9h4v4M7 9l-4 4",
  fit: "M3 6V3h3m4 0h3v3m0 4v3h-3m-4 0H3v-3",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  present: "M2 3h12v8H2zM8 11v2.5M5 13.5h6",
  help: "M5.7 5.8a2.3 2.3 0 1 1 3.4 2c-.7.4-1.1.9-1.1 1.7M8 12.3v.1",
  save: "M8 2.5v7.5M4.8 7 8 10.2 11.2 7M3 13h10",
  search: "M7 2.8a4.2 4.2 0 1 0 0 8.4 4.2 4.2 0 0 0 0-8.4M10.2 10.2l3.3 3.3",
};

/** @param {keyof PATHS} name */
export function icon(name) {
  const props = { class: `icon is-${name}`, viewBox: "0 0 16 16", "aria-hidden": "true" };
  return h("svg", props, h("path", { d: PATHS[name] }));
}

/**
 * @param {keyof PATHS} name
 * @param {string} label
 * @param {() => void} onclick
 * @param {Props} [props]
 */
export function iconButton(name, label, onclick, props = {}) {
  const own = { class: "square", title: label, "aria-label": label, onclick };
  return h("button", { ...own, ...props }, icon(name));
}
