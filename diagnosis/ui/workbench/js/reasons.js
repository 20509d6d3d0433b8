/** A reason and what can be done about it, wherever one is shown. */

import { h } from "../../js/dom.js";
import { counted } from "../../js/numbers.js";
import { icon, once } from "./controls.js";

/** @import { Store } from "./store.js" */
/** @import { Offer, Reason } from "./types.js" */

/**
 * @param {Store} store
 * @param {Offer} offer
 * @param {string} style
 */
export function offerButton(store, { label, title, icon: name, action }, style = "offer") {
  const onclick = once(() => store.accept(action));
  return h(`button.${style}`, { title, onclick }, name && icon(name), h("span", {}, label));
}

/**
 * One sentence, which unfolds as a chain of steps. The offers stand above the steps, so that
 * unfolding moves no button.
 * @param {Store} store
 * @param {Reason} reason
 */
export function reasonOf(store, { sentence, steps, offers }) {
  const chain = h("ol", {}, steps.map((step) => h("li", {}, step)));
  const length = counted(steps.length, "step");
  if (steps.length && !offers.length) {
    return [h("details.inline", { kind: sentence }, h("summary", {}, h("span.sentence", {}, sentence), " ", h("small", {}, length)), chain)];
  }
  return [
    sentence && h("p.sentence", {}, sentence),
    offers.length > 0 && h("div.offers", {}, offers.map((offer) => offerButton(store, offer))),
    steps.length > 0 && h("details", { kind: sentence }, h("summary", {}, `Why, in ${length}`), chain),
  ];
}
