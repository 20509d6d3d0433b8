/** Icons, chips and buttons. */

import { h } from "../../js/dom.js";

/** @import { Child, Props } from "../../js/dom.js" */

const DOUBLE_TAP_MS = 350;

/** @param {string} [name] Without one, the icon is that of the meaning around it. */
export const icon = (name) => h("i.icon", { "aria-hidden": true, style: name ? `--icon: "${name}"` : null });

/**
 * @param {string} meaning
 * @param {string} text
 */
export const chip = (meaning, text) => h(`span.chip.${meaning}`, { title: text }, icon(), h("span", {}, text));

let lastTap = { time: -Infinity, x: 0, y: 0 };

/**
 * For a button after which the next row slides into its place: the second half of a double click
 * must not hit that row.
 * @param {() => void} act
 * @returns {(event: PointerEvent) => void}
 */
export const once = (act) => (event) => {
  const { timeStamp: time, clientX: x, clientY: y } = event;
  const near = time - lastTap.time < DOUBLE_TAP_MS && Math.hypot(x - lastTap.x, y - lastTap.y) < 20;
  const touch = event.pointerType === "touch";
  if (touch) lastTap = { time, x, y };
  if (event.detail < 2 && !(near && touch)) act();
};

/**
 * @param {string} classes
 * @param {string} name The icon's.
 * @param {string} label
 * @param {(event: any) => unknown} onclick
 * @param {Props} attributes
 */
export function iconButton(classes, name, label, onclick, attributes = {}) {
  return h(`button.tool${classes}`, { "aria-label": label, title: label, onclick, ...attributes }, icon(name));
}

/**
 * @param {{title: string, advice: string}} blank
 * @param {Child[]} buttons
 */
export const empty = ({ title, advice }, buttons = []) => h("div.empty", {}, h("b", {}, title), h("p", {}, advice), buttons);
