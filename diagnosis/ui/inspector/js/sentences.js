// A sentence of data.py has ⟦3⟧ for set 3, and ⟦3+5⟧ for the check of C = set 3 beside B = set 5.
// The browser spells them, since the notation is the user's choice.

import { h } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { html } from "../../js/text.js";
import { union } from "./sets.js";

/** @typedef {import("./store.js").Store} Store */

// In ems, for a set in a sentence.
const ROOM = 19;

/**
 * @param {Store} store
 * @param {string} sentence
 * @param {number} [room]
 */
function pieces({ run, words }, sentence, room = ROOM) {
  return sentence.split(/⟦(.*?)⟧/).map((part, n) => {
    if (n % 2 === 0) return { text: [part], set: null };
    const [c, b] = part.split("+").map((number) => run.sets.get(Number(number)));
    const text = b ? words.check(c, b, room, true) : words.set(c, room, true);
    return { text, set: union(c, b ?? []) };
  });
}

/** @type {(store: Store, sentence: string, room?: number) => import("../../js/text.js").Rich} */
export const spelt = (store, sentence, room) =>
  pieces(store, sentence, room).flatMap(({ text }) => text);

/**
 * As HTML, in which a click on a set lists its names.
 * @param {Store} store
 * @param {string} sentence
 * @param {number} [room]
 */
export function linked(store, sentence, room) {
  return pieces(store, sentence, room).flatMap(({ text, set }) => {
    if (!set) return html(text);
    const title = `Named at step ${grouped(store.step + 1)}`;
    const onclick = () => store.select({ kind: "set", title, set });
    return h("span.named", { title: "List their names", onclick }, html(text));
  });
}
