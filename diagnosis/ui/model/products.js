/** The line with the number of products. It asks again until the count has ended. */

import { whenSafe } from "../browser/page_change.js";
import { fill, h } from "../js/dom.js";

const POLL_MS = 700;
let timer = 0;

/**
 * @param {object} component
 * @param {HTMLElement} component.parentElement
 * @param {{text: string, pending: boolean}} component.data
 * @param {(name: string, value: unknown) => void} component.setStateValue
 */
export default function ({ parentElement: parent, data: { text, pending }, setStateValue }) {
  fill(parent, h("p.products", { role: "status", "aria-busy": pending }, text));
  const ask = () => parent.isConnected && setStateValue("asked", Math.random());
  clearInterval(timer);
  if (pending) timer = setInterval(() => (parent.isConnected ? whenSafe(ask) : clearInterval(timer)), POLL_MS);
}
