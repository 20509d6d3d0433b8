/** The number of products that are left, which arrives after the answer. */

import { fill, h } from "../../js/dom.js";

/** @import { Store } from "./store.js" */

/**
 * @param {Element} box
 * @param {Store} store
 */
export function drawCount(box, store) {
  const { count, revision } = store.data;
  const onclick = () => store.look({ count: revision });
  box.classList.toggle("outdated", !store.current);
  fill(box, count && [h("span", { title: count.title }, count.text), count.offer && h("button", { onclick }, count.offer)]);
}
