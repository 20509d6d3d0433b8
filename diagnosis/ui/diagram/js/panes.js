/** What stands beneath the drawing: the legend, the selected feature, and the constraints or a reason. */

import { classes, h } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { drawn } from "./canvas.js";
import { keysOf } from "./keys.js";

/** @import { Store } from "./store.js" */
/** @import { Data, Node, Rule } from "./types.js" */

/** @type {[string, boolean | null, string][]} A button's label, what it picks, and the mark of that. */
const PICKS = [["Want", true, "wanted"], ["Don't want", false, "not-wanted"], ["Clear", null, ""]];

/**
 * While the keyboard is in the drawing, the keys take the legend's place.
 * @param {Store} store
 */
export function legend({ data, host }) {
  const sample = { viewBox: "-17 -11 34 22", "aria-hidden": true };
  return h("div.explaining", {},
    h("ul.legend", { "aria-label": "Legend" },
      data?.legend.map(([word, shapes]) => h("li", {}, h("svg", sample, drawn(shapes)), word)) ?? []),
    h("p.keys", { id: "keys" }, keysOf(host).map(([key, what]) => h("span", {}, h("kbd", {}, key), ` ${what} `))));
}

/**
 * @param {Store} store
 * @param {Node} node
 */
function buttons(store, node) {
  const picks = PICKS.map(([label, selected, mark]) => {
    const props = { class: mark, "aria-pressed": mark ? node.marks.includes(mark) : null, onclick: () => store.pick(selected) };
    return h("button", props, label);
  });
  const explained = node.marks.some((mark) => !mark.endsWith("wanted"));
  return h("div.buttons", {},
    node.pickable && h("span.picks", { role: "group", "aria-label": `Pick ${node.name}` }, picks),
    !node.leaf && h("button.outlined", { onclick: () => store.toggle(node) }, node.hidden ? "Unfold" : "Fold"),
    explained && h("button.outlined", { onclick: () => store.explain(node.feature) }, "Why?"));
}

/** @param {Store} store */
export function details(store) {
  const node = store.selected;
  const props = { "aria-label": "The selected feature" };
  if (!node || node.page !== null) {
    const advice = "Select a feature to pick it and to see its details. Drag to move the diagram, and double-click a feature to fold or unfold it.";
    return h("section.details", props, h("p.faint", {}, advice));
  }
  const chosen = store.data?.chosen?.feature === node.feature ? store.data.chosen : null;
  return h("section.details", props,
    h("p.named", { title: node.about }, h("b", {}, node.name), " ", h("span.faint", {}, chosen?.facts)),
    buttons(store, node),
    h("div.lines", { tabindex: 0 },
      h("p.share", { role: "status" }, chosen?.note), h("p.faint", {}, chosen?.summary)));
}

/**
 * Pointing at a rule lights its features. Selecting a constraint draws it.
 * @param {Store} store
 * @param {Rule} rule
 */
function row(store, rule) {
  const [on, off] = [() => store.light(rule), () => store.light(null)];
  const selectable = rule.position >= 0 && store.host.ask;
  const about = store.selected?.page === null && rule.features.includes(store.selected.feature);
  return h("li", {}, h("button", {
    class: classes(about && "about"), onpointerenter: on, onpointerleave: off, onfocus: on, onblur: off,
    "aria-pressed": selectable ? rule.position === store.view.constraint : null,
    onclick: selectable ? () => store.toggleConstraint(rule.position) : on,
  }, rule.text));
}

/**
 * @param {Store} store
 * @param {Data} data
 * @param {() => void} toDrawing Takes the focus from a button that goes away.
 */
export function rules(store, { why, rules: { heading, sentence, rows, page, pages } }, toDrawing) {
  /** @type {(icon: "back" | "forward", label: string, to: number) => import("../../js/dom.js").Tag} */
  const turn = (icon, label, to) => iconButton(icon, label, () => store.look({ page: (to + pages) % pages }));
  const close = () => (toDrawing(), store.explain(0));
  return h("section.rules", { class: classes(why > 0 && "reason"), "aria-label": why ? "The reason" : "Constraints" },
    h("header", {}, h("b", { role: "status" }, heading),
      store.host.ask && pages > 1 && [turn("back", "Earlier constraints", page - 1), turn("forward", "Later constraints", page + 1)],
      why > 0 && store.host.ask && !store.host.compact && iconButton("close", "Close the reason", close)),
    h("div.lines", { kind: heading, tabindex: rows.length ? null : 0 },
      sentence && h("p.sentence", {}, sentence),
      h(why && rows.length > 1 ? "ol" : "ul", {}, rows.map((rule) => row(store, rule)))));
}
