/** Below the requirements, since it ranks below them: the base configuration, or the way to one. */

import { fill, h } from "../../js/dom.js";
import { icon, iconButton, once } from "./controls.js";

/** @import { Store } from "./store.js" */

/**
 * @param {Store} store
 * @param {() => void} load
 */
function menu(store, load) {
  const take = () => store.send("start", store.view.goal, store.view.attribute);
  /** @type {(symbol: string, label: string, advice: string, onclick: () => void) => import("../../js/dom.js").Tag} */
  const item = (symbol, label, advice, onclick) => h(
    "div.item", {}, icon(symbol),
    h("span", {}, h("button", { onclick, popovertarget: "bases", popovertargetaction: "hide" }, label), h("small", {}, advice)));
  /** @param {{target: HTMLElement}} event */
  const onbeforetoggle = ({ target }) => {
    const { left, top, width } = /** @type {HTMLElement} */ (target.previousElementSibling).getBoundingClientRect();
    target.style.cssText = `left: ${left}px; bottom: ${innerHeight - top + 6}px; width: ${width}px`;
  };
  return h(
    "div.menu", { id: "bases", popover: "", onbeforetoggle },
    item("upload", "Import a configuration", "A file or a pasted list of what you have", load),
    item("check", "Use the current product", "Your picks so far, completed", take));
}

/**
 * @param {HTMLElement} box
 * @param {Store} store
 */
export function drawBase(box, store) {
  const { base, base_name: usualName } = store.data;
  const load = () => store.send("open", "import");
  if (!base) {
    const title = "Give a configuration, and see only what must change in it";
    if (store.data.has_values) fill(box, h("button.start", { title, onclick: once(load) }, icon("inventory_2"), `Start from my ${usualName}`));
    else fill(box, h("button.start", { title, popovertarget: "bases" }, icon("inventory_2"), "Start from what I have"), menu(store, load));
    return;
  }
  fill(
    box,
    icon("inventory_2"),
    h("span.about", { title: `${base.name}, ${base.size}. It ranks below every requirement.` },
      "Base: ", h("b", {}, base.name)),
    iconButton("", "upload", "Import another base", load),
    iconButton("", "close", "Remove the base", once(() => store.send("drop base"))),
  );
}
