// A tree or graph of calls as cards, as it stands at a step. Python has placed them from left to
// right. `Cards` has the geometry, and a subclass says what is on a card and on an edge.

import { classes, h } from "../../js/dom.js";
import { PATHS } from "../../js/icons.js";
import { round } from "../../js/numbers.js";
import { ems, label } from "../../js/text.js";

/** @typedef {import("../../js/camera.js").Rect} Rect */
/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("../../js/text.js").Rich} Rich */
/**
 * @typedef {object} Row
 * @property {string} letter
 * @property {(room: number, weight: number) => Rich} text The room is in ems.
 * @property {string} [tone] A class, which gives it a colour and makes it bold.
 * @property {boolean} [underlined]
 */
/**
 * @typedef {object} Card
 * @property {string} status
 * @property {number} check The one that it shows, or -1.
 * @property {"consistent" | "inconsistent" | ""} outcome
 * @property {string} state Beside the check's number.
 * @property {Row[]} rows Without any, the card is small and has only its state.
 * @property {Child} [footer]
 */

export const [HEIGHT, TYPE, SMALL] = [61, 12.5, 11];
const MARGIN = 8;

export class Cards {
  /** @type {Rect[]} */
  rects = [];
  bounds = { left: Infinity, top: -MARGIN, right: -Infinity, bottom: 0 };

  /**
   * @param {Store} store
   * @param {number} walk -1 for the algorithm's own calls.
   * @param {{x: number[], width: number[]}} layout It may have only the first cards.
   * @param {{pitch: number, below: number, height: (node: number) => number}} sizes From one level
   *   to the next, what hangs below a card, and the card's own.
   */
  constructor(store, walk, { x, width }, sizes) {
    this.store = store;
    this.walk = walk;
    this.tree = store.run.tree(walk);
    this.below = sizes.below;
    for (const [node, above] of this.tree.parent.slice(0, x.length).entries()) {
      const top = above < 0 ? 0 : this.rects[above].top + sizes.pitch;
      const [left, right] = [x[node] - width[node] / 2, x[node] + width[node] / 2];
      const bottom = top + sizes.height(node);
      this.rects.push({ left, top, right, bottom });
      this.bounds.left = Math.min(this.bounds.left, left - MARGIN);
      this.bounds.right = Math.max(this.bounds.right, right + MARGIN);
      this.bounds.bottom = Math.max(this.bounds.bottom, bottom + MARGIN + sizes.below);
    }
  }

  /**
   * A node, with room for its edge's label and its footer.
   * @param {number} node
   * @returns {Rect}
   */
  around(node) {
    const { left, top, right, bottom } = this.rects[node];
    return {
      left: left - MARGIN,
      top: top - (node ? 22 : MARGIN),
      right: right + MARGIN,
      bottom: bottom + MARGIN + this.below,
    };
  }

  /**
   * A node and its parent.
   * @param {number} node
   * @returns {Rect}
   */
  family(node) {
    const [own, above] = [node, Math.max(0, this.tree.parent[node])].map((n) => this.around(n));
    const [left, right] = [Math.min(own.left, above.left), Math.max(own.right, above.right)];
    return { left, top: above.top, right, bottom: own.bottom };
  }

  /** @param {number} node */
  middle(node) {
    return (this.rects[node].left + this.rects[node].right) / 2;
  }

  /**
   * The path from a node's parent down to it.
   * @param {number} node
   */
  curve(node) {
    const parent = this.tree.parent[node];
    const [x0, y0] = [this.middle(parent), this.rects[parent].bottom];
    const [x1, y1] = [this.middle(node), this.rects[node].top];
    const bend = Math.min(28, y1 - y0 - 4);
    return h("path", { d: `M${x0} ${y0}C${x0} ${y0 + bend} ${x1} ${y1 - bend} ${x1} ${y1}` });
  }

  /** @type {(node: number, legible: boolean) => Child} */
  edge(node) {
    return h("g.edge", {}, this.curve(node));
  }

  /** @type {(node: number, width: number) => Card} */
  card() {
    throw new Error("A subclass says what is on a card.");
  }

  /**
   * @param {Rect} area Only what touches this is drawn.
   * @param {number} current
   * @param {boolean} legible Whether text is large enough to be worth drawing.
   */
  draw(area, current, legible) {
    const { parent, shown } = this.tree;
    /** @type {Child[][]} */
    const [edges, cards] = [[], []];
    for (const [node, rect] of this.rects.entries()) {
      const above = this.rects[parent[node]] ?? rect;
      if (shown[node] > this.store.step || rect.bottom < area.top || above.top > area.bottom)
        continue;
      if (Math.max(rect.right, above.right) < area.left) continue;
      if (Math.min(rect.left, above.left) > area.right) continue;
      if (parent[node] >= 0) edges.push(this.edge(node, legible));
      if (rect.right >= area.left && rect.left <= area.right)
        cards.push(this.#node(node, node === current, legible));
    }
    return [h("g", {}, edges), h("g", {}, cards)];
  }

  /**
   * @param {number} node
   * @param {boolean} current
   * @param {boolean} legible
   */
  #node(node, current, legible) {
    const { store, walk } = this;
    const { left, top, right, bottom } = this.rects[node];
    const [width, height] = [right - left, bottom - top];
    const card = this.card(node, width);
    const { check } = card;
    const chosen = store.selection?.kind === "call" && store.selection;
    const itself = chosen && chosen.walk === walk && chosen.node === node;
    const marked = itself || (check >= 0 && check === store.marked);
    const name = store.run.nodeName(walk, node);
    const props = {
      class: classes("node", card.status, current && "current", marked && "marked"),
      transform: `translate(${left} ${top})`,
      "data-node": name,
      "data-check": check >= 0 && check + 1,
      "data-status": card.status,
      "data-outcome": card.outcome || null,
      onclick: () =>
        store.select(itself ? null : { kind: "call", walk, node, check: this.tree.check[node] }),
    };
    const ring = { x: -1, y: -1, width: width + 2, height: height + 2, rx: 7 };
    const frame = [
      (current || marked) && h("rect.ring", ring),
      h("rect.box", { width, height, rx: 6 }),
    ];
    if (!legible) return h("g", props, frame);
    if (!card.rows.length) {
      const text = label({ class: "faint middle", x: width / 2, y: 12 }, [card.state], SMALL);
      return h("g", props, frame, text);
    }
    const rows = card.rows.flatMap((each, n) => row(each, 28 + 13.5 * n, width, store.words.paper));
    return h("g", props, frame, heading(name, card, width), rows, card.footer);
  }
}

/**
 * @param {string} name
 * @param {Card} card
 * @param {number} width
 */
function heading(name, { check, outcome, state }, width) {
  const number = check < 0 ? "" : `#${check + 1}`;
  const end = width - (outcome ? 22 : 7);
  const stateEnd = round(number ? end - TYPE * ems([number]) - 5 : end);
  const room = (stateEnd - 11 - SMALL * ems([state], 600)) / TYPE;
  // It is the end of a name that tells it from its neighbours.
  let short = name;
  for (let cut = 2; cut < name.length && ems([short], 700) > room; cut += 2)
    short = `…${name.slice(cut)}`;
  return [
    label({ class: "name", x: 7, y: 14 }, [short], TYPE, 700),
    label({ class: "state", x: stateEnd, y: 14 }, [state], SMALL, 600),
    label({ class: "number", x: end, y: 14 }, [number], TYPE),
    outcome && mark(outcome, width - 21, 2, 0.95),
  ];
}

/**
 * @param {Row} row
 * @param {number} y
 * @param {number} width
 * @param {boolean} paper
 */
function row({ letter, text, tone, underlined }, y, width, paper) {
  const [x, weight] = [!letter ? 7 : paper ? 29 : 20, tone ? 600 : 400];
  const words = text((width - x - 4) / TYPE, weight);
  return [
    letter && label({ class: "faint", x: 7, y }, [paper ? `${letter} =` : letter], TYPE),
    label({ class: classes("set", tone && "toned", tone), x, y }, words, TYPE, weight),
    underlined && h("path.underline", { d: `M7 ${y + 3}h${round(x - 7 + TYPE * ems(words))}` }),
  ];
}

/**
 * @param {"consistent" | "inconsistent"} outcome
 * @param {number} x
 * @param {number} y
 * @param {number} scale
 */
export function mark(outcome, x, y, scale) {
  const transform = `translate(${round(x)} ${round(y)}) scale(${scale})`;
  return h("path", { class: `mark ${outcome}`, d: PATHS[outcome], transform });
}
