// Choices, outcomes and the frame of a pane.

import { classes, h } from "../../js/dom.js";
import { icon, iconButton } from "../../js/icons.js";

/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("../../js/dom.js").Props} Props */
/** @typedef {import("./store.js").Store} Store */

/**
 * One of several that exclude each other.
 * @param {string} label
 * @param {boolean} chosen
 * @param {() => void} onclick
 * @param {Props} [props]
 */
export function choice(label, chosen, onclick, props = {}) {
  return h("button", { "aria-pressed": chosen, onclick, ...props }, label);
}

/** @param {"consistent" | "inconsistent" | ""} outcome */
export function outcomeTag(outcome) {
  return outcome && h("span", { class: `outcome ${outcome}` }, icon(outcome), outcome);
}

/**
 * @param {Store} store
 * @param {import("./run.js").Pane} name
 * @param {string} title
 * @param {Child[]} header
 * @param {Child[]} body
 */
export function pane(store, name, title, header, ...body) {
  const large = store.enlarged === name;
  const toggle = () => store.set({ enlarged: large ? null : name, moves: store.moves + 1 });
  const label = `${large ? "Shrink" : "Enlarge"} ${title}`;
  const button = iconButton(large ? "shrink" : "enlarge", label, toggle, { class: "square sizer" });
  const props = { class: classes("pane", name, large && "enlarged"), "aria-label": title };
  return h("section", { ...props, kind: name }, h("header", {}, header, button), body);
}
