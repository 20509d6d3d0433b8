// A tree of calls as cards, as it stands at a step. layout.py has placed them from left to right.

import { PATHS } from "./controls.js";
import { classes, h } from "../../js/dom.js";
import { round } from "../../js/numbers.js";
import { ems, fit, label } from "../../js/text.js";

/** @typedef {import("../../js/camera.js").Rect} Rect */
/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("../../js/text.js").Rich} Rich */
/**
 * @typedef {object} Card
 * @property {string} status
 * @property {"consistent" | "inconsistent" | ""} outcome
 * @property {string} [state] Beside the check's number.
 * @property {{text: Rich, fate: string}} [result]
 */

const [HEIGHT, CUT_HEIGHT, PITCH, MARGIN] = [61, 17, 81, 8];
// Font sizes, as in drawings.css.
const [TYPE, SMALL, BOLD] = [12.5, 11, 1.08];

export class Cards {
  /**
   * @param {Store} store
   * @param {number} walk -1 for FD's recursion.
   */
  constructor(store, walk) {
    this.store = store;
    this.walk = walk;
    this.tree = store.run.tree(walk);
    /** @type {Rect[]} */
    this.rects = [];
    const { parent, x, width, check } = this.tree;
    const pitch = walk < 0 ? PITCH + 12 : PITCH;
    this.bounds = { left: 0, top: -MARGIN, right: 0, bottom: 0 };
    for (const [node, above] of parent.entries()) {
      const top = above < 0 ? 0 : this.rects[above].top + pitch;
      const bottom = top + (walk >= 0 && check[node] < 0 ? CUT_HEIGHT : HEIGHT);
      const [left, right] = [x[node] - width[node] / 2, x[node] + width[node] / 2];
      this.rects.push({ left, top, right, bottom });
      this.bounds.left = Math.min(this.bounds.left, left - MARGIN);
      this.bounds.right = Math.max(this.bounds.right, right + MARGIN);
      this.bounds.bottom = Math.max(this.bounds.bottom, bottom + MARGIN + (walk < 0 ? 6 : 0));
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
      left: left - 8,
      top: top - (node ? 22 : 8),
      right: right + 8,
      bottom: bottom + (this.walk < 0 ? 14 : 8),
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
      if (node) edges.push(this.#edge(node, legible));
      cards.push(this.#card(node, node === current, legible));
    }
    return [h("g", {}, edges), h("g", {}, cards)];
  }

  /**
   * @param {number} node
   * @param {boolean} legible
   */
  #edge(node, legible) {
    const { run, step } = this.store;
    const { parent, x, check } = this.tree;
    const [x0, y0] = [x[parent[node]], this.rects[parent[node]].bottom];
    const [x1, y1] = [x[node], this.rects[node].top];
    const d = `M${x0} ${y0}C${x0} ${y1 - 4} ${x1} ${y0 + 4} ${x1} ${y1}`;
    if (this.walk < 0) {
      const open = run.data.recursion.returned[node] > step;
      return h("g", { class: classes("edge", open && "taken") }, h("path", { d }));
    }
    const walk = run.data.walks[this.walk];
    const taken = walk.happened[node] === 1 && run.status(check[node], step) === "used";
    const guess = walk.assumed[node] ? "consistent" : "inconsistent";
    const side = x1 < x0 ? -1 : 1;
    const start = side < 0 ? x1 - (walk.case[node] ? 44 : 27) : x1 + 7;
    const words = [
      h("text", { class: "small", x: start, y: y1 - 5 }, "if"),
      mark(guess, start + 7, y1 - 15, 0.75),
      h("text", { class: "small", x: start + 20, y: y1 - 5 }, walk.case[node]),
    ];
    const props = { class: classes("edge", taken && "taken", check[node] < 0 && "cut") };
    return h("g", props, h("path", { d }), legible && check[node] >= 0 ? words : []);
  }

  /**
   * @param {number} node
   * @param {boolean} current
   * @param {boolean} legible
   */
  #card(node, current, legible) {
    const { store, walk } = this;
    const { left, top, right, bottom } = this.rects[node];
    const [width, height, check] = [right - left, bottom - top, this.tree.check[node]];
    const card = walk < 0 ? this.#call(node, width) : this.#guess(node);
    const chosen = store.selection?.kind === "call" && store.selection;
    const itself = chosen && chosen.walk === walk && chosen.node === node;
    const marked = itself || (check >= 0 && check === store.marked);
    const known = store.run.status(check, store.step) !== "unborn";
    const props = {
      class: classes("node", card.status, current && "current", marked && "marked"),
      transform: `translate(${left} ${top})`,
      "data-node": store.run.nodeName(walk, node),
      "data-check": known && check + 1,
      "data-status": card.status,
      "data-outcome": card.outcome || null,
      onclick: () => store.select(itself ? null : { kind: "call", walk, node, check }),
    };
    const ring = { class: "ring", x: -1, y: -1, width: width + 2, height: height + 2, rx: 7 };
    const frame = [
      (current || marked) && h("rect", ring),
      h("rect", { class: "box", width, height, rx: 6 }),
    ];
    if (!legible) return h("g", props, frame);
    if (card.status === "cut") {
      return h("g", props, frame, h("text", { class: "small middle", x: width / 2, y: 12 }, "cut"));
    }
    const number = known ? `#${check + 1}` : "";
    const end = width - (card.outcome ? 22 : 7);
    const name = store.run.nodeName(walk, node);
    const stateEnd = round(end - TYPE * ems([number]) - 5);
    const room = ((stateEnd - 11) / BOLD - SMALL * ems([card.state ?? ""])) / TYPE;
    // It is the end of an id that tells it from its neighbours.
    const shortName =
      ems([name]) > room
        ? `…${name.slice(1 - 2 * Math.max(1, Math.floor(1.25 * (room - 0.7))))}`
        : name;
    return h(
      "g",
      props,
      frame,
      h("text", { class: "name", x: 7, y: 14 }, shortName),
      h("text", { class: "state", x: stateEnd, y: 14 }, card.state ?? ""),
      h("text", { class: "number", x: end, y: 14 }, number),
      card.outcome && mark(card.outcome, width - 21, 2, 0.95),
      this.#rows(node, width),
      card.result ? footer(card.result, width) : null,
    );
  }

  /**
   * @param {number} node
   * @param {number} width
   */
  #rows(node, width) {
    const { words, run } = this.store;
    const { c, b, rest, check } = this.tree;
    const x = words.paper ? 29 : 20;
    const room = (width - x - 3) / TYPE;
    const parts = rest[node].map((set) => run.sets.get(set));
    /** @type {[string, Rich][]} */
    const rows = [
      ["C", words.set(run.sets.get(c[node]), room)],
      ["B", words.background(run.sets.get(b[node]), room)],
    ];
    if (this.walk >= 0) rows.push(["φ", words.parts(parts, room)]);
    else if (node) rows.push(["ρ", words.set(parts[0], room)]);
    // The paper's Figure 1 underlines the sets of a call that checks them.
    const underlined = words.paper && this.walk < 0 && check[node] >= 0;
    return rows.flatMap(([name, text], row) => {
      const y = 28 + 13.5 * row;
      const d = `M7 ${y + 3}h${round(x - 7 + TYPE * ems(text))}`;
      return [
        h("text", { class: "letter", x: 7, y }, words.paper ? `${name} =` : name),
        label({ class: "set", x, y }, text, TYPE),
        underlined && row < 2 && h("path", { class: "underline", d }),
      ];
    });
  }

  /**
   * @param {number} node
   * @param {number} width
   * @returns {Card}
   */
  #call(node, width) {
    const { run, step, words } = this.store;
    const { check, answered, returned, result } = run.data.recursion;
    const outcome = answered[node] <= step ? run.outcome(check[node], step) : "";
    const status = outcome || (check[node] < 0 ? "unchecked" : "asking");
    if (returned[node] > step) return { status, outcome };
    const set = run.sets.get(node ? result[node] : run.data.diagnosis);
    const lost = node ? !set.length : set.length > 0;
    const start = words.paper ? `${node ? "Ω" : "Δ"} = ` : node ? "keeps " : "gives up ";
    const text =
      words.paper || set.length ? words.set(set, (width - 60) / SMALL / BOLD) : ["nothing"];
    return { status, outcome, result: { text: [start, ...text], fate: lost ? "lost" : "kept" } };
  }

  /**
   * @param {number} node
   * @returns {Card}
   */
  #guess(node) {
    const { run, step } = this.store;
    const { check, effect } = run.data.walks[this.walk];
    const [now, outcome] = [run.status(check[node], step), run.outcome(check[node], step)];
    const status = effect[node] === "new" ? now : effect[node];
    const [worker, known] = [`worker ${run.checks.lane[check[node]] + 1}`, "in table"];
    const text = { running: worker, known, ended: "" }[status] ?? status;
    return { status, outcome, state: text };
  }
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

/**
 * @param {NonNullable<Card["result"]>} result
 * @param {number} width
 */
function footer(result, width) {
  const text = fit([result.text], (width - 20) / SMALL / BOLD);
  const length = round(BOLD * SMALL * ems(text) + 11);
  const x = width - length - 5;
  return h(
    "g",
    { class: `footer ${result.fate}` },
    h("rect", { x, y: HEIGHT - 4, width: length, height: 16, rx: 8 }),
    label({ class: "middle", x: x + length / 2, y: HEIGHT + 7.3 }, text, SMALL, 600),
  );
}
