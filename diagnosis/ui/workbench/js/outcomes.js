/** The other tabs of the result: the alternative diagnoses side by side, and the finished product. */

import { h } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { icon, once } from "./controls.js";

/** @import { Store } from "./store.js" */
/** @import { Alternatives, Product } from "./types.js" */

/**
 * @param {Store} store
 * @param {Alternatives} alternatives
 */
export function alternatives(store, { ways, rows, note, page, more }) {
  /** @type {(label: string, step: number, enabled: boolean) => import("../../js/dom.js").Tag} */
  const turn = (label, step, enabled) =>
    h("button.offer", { onclick: () => store.look({ page: Math.max(0, (store.busy ? store.view.page : page) + step) }), disabled: enabled ? null : "" }, label);
  /** @param {boolean} lost */
  const cell = (lost) => h(`td.${lost ? "lost" : "kept"}`, { title: lost ? "give up" : "keep", "aria-label": lost ? "give up" : "keep" },
    icon(lost ? "" : "check"));
  return [
    h("div.pager", {}, h("span.small", {}, "Each column is a diagnosis."),
      turn("Earlier ones", -1, page > 0), turn("Next ones", 1, more)),
    h("table.ways", {},
      h("thead", {}, h("tr", {}, h("td"), ways.map(({ title, size, action }) => h(
        "th.alternative", { scope: "col" },
        h("b", {}, title),
        h("small", {}, `gives up ${grouped(size)}`),
        h("button.offer", { "aria-label": "Choose this", onclick: once(() => store.accept(action)) }, "Choose"))))),
      h("tbody", {}, rows.map(([name, lost]) => h("tr", {}, h("th", { scope: "row" }, name), lost.map(cell))))),
    note && h("p.small", {}, note),
  ];
}

/**
 * How the alternatives are ordered.
 * @param {Store} store
 */
export function orders(store) {
  const all = /** @type {const} */ ([[false, "By priority"], [true, "Fewest to give up"]]);
  return h("div.choices", { role: "group", "aria-label": "Order" }, all.map(([fewest, label]) => h(
    "button", { "aria-pressed": store.view.fewest === fewest, onclick: () => store.look({ fewest, page: 0 }) }, label)));
}

/**
 * Which product to show, where the model has numbers.
 * @param {Store} store
 */
export function goals(store) {
  const { totals } = store.data;
  if (!totals) return null;
  const all = /** @type {const} */ (["least", "most", "plain"]);
  return h("div.choices.goals", { role: "group", "aria-label": "Which product" }, all.map((goal) => h(
    "button", { "aria-pressed": (store.view.goal || totals.goal) === goal, onclick: () => store.look({ goal }) }, totals.goals[goal])));
}

/**
 * @param {Store} store
 * @param {Product} product
 * @param {{what: string, choose: (what: string) => void}} download
 */
export function product(store, { title, note, features, unlisted, downloads }, download) {
  const what = download.what in downloads ? download.what : Object.keys(downloads)[0];
  return [
    h("section.outcome", {}, h("h3", {}, title), h("p.small", {}, note)),
    h("section.downloads", {},
      h("div.choices", { role: "group", "aria-label": "What to download" }, Object.keys(downloads).map((name) => h(
        "button", { "aria-pressed": name === what, onclick: () => download.choose(name) }, name))),
      h("div.offers", {}, downloads[what].map((format) => h(
        "button.offer", { onclick: () => store.download(what, format) }, icon("download"), h("span", {}, format))))),
    h("ul.product", {}, features.map(([name, asked, amount]) => h(
      `li.${asked ? "kept" : "forced"}`, { title: asked ? "You asked for it" : "It completes the product" },
      icon(asked ? "" : "add"), h("span", {}, name), amount && h("span.amount", {}, amount)))),
    unlisted > 0 && h("p.small", {}, `The download has ${grouped(unlisted)} more.`),
  ];
}
