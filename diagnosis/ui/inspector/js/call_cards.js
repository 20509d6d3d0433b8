// What is on the cards and edges of an algorithm's recursion, of its graph, and of a look-ahead.

import { classes, h } from "../../js/dom.js";
import { round } from "../../js/numbers.js";
import { ems, fit, label } from "../../js/text.js";
import { Cards, HEIGHT, mark, SMALL } from "./cards.js";
import { spelt } from "./sentences.js";

/** @typedef {import("./cards.js").Row} Row */
/** @typedef {import("./store.js").Store} Store */

const CUT_HEIGHT = 17;

/**
 * @param {Store} store
 * @param {number} walk -1 for the algorithm's own calls.
 */
export function cardsOf(store, walk) {
  if (walk >= 0) return new LookAheadCards(store, walk);
  const { calls } = store.run.data;
  // The layout of the whole tree would show where there are calls to come.
  const x = store.horizon < store.run.last && calls.growing.x[store.run.latestCall(store.horizon)];
  const layout = x ? { x, width: calls.growing.width } : calls;
  return calls.graph ? new GraphCards(store, layout) : new RecursionCards(store, layout);
}

/**
 * @param {Cards} cards
 * @param {number} node
 * @returns {Row[]}
 */
function rowsOfCAndB({ store: { run, words }, tree }, node) {
  return [
    { letter: "C", text: (room) => words.set(run.sets.get(tree.c[node]), room) },
    { letter: "B", text: (room) => words.background(run.sets.get(tree.b[node]), room) },
  ];
}

/**
 * Text on a rounded ground, which hides the lines behind it.
 * @param {import("../../js/text.js").Rich} text
 * @param {string} tone
 * @param {(length: number) => number} left
 * @param {number} y
 */
function pill(text, tone, left, y) {
  const length = round(SMALL * ems(text, 600) + 11);
  const x = round(left(length));
  return h(
    "g.pill",
    { class: tone },
    h("rect", { x, y, width: length, height: 16, rx: 8 }),
    label({ class: "middle", x: x + length / 2, y: y + 11.5 }, text, SMALL, 600),
  );
}

class RecursionCards extends Cards {
  /**
   * @param {Store} store
   * @param {import("./run.js").Layout} layout
   */
  constructor(store, layout) {
    super(store, -1, layout, { pitch: 93, below: 8, height: () => HEIGHT });
  }

  /** @type {Cards["edge"]} */
  edge(node) {
    const open = this.store.run.data.calls.returned[node] > this.store.step;
    return h("g.edge", { class: open && "taken" }, this.curve(node));
  }

  /** @type {Cards["card"]} */
  card(node, width) {
    const { run, step, words } = this.store;
    const { parent, rest } = run.data.calls;
    const call = run.call(node, step);
    // The paper's Figure 1 underlines the sets of a call that checks them.
    const underlined = words.paper && call.status !== "unchecked";
    const rows = rowsOfCAndB(this, node).map((row) => ({ ...row, underlined }));
    /** @type {Row} */
    const third = {
      letter: run.data.restName,
      text: (room) => words.set(run.sets.get(rest[node][0]), room),
    };
    return {
      ...call,
      state: "",
      rows: third.letter && parent[node] >= 0 ? [...rows, third] : rows,
      footer: this.#result(node, width),
    };
  }

  /**
   * @param {number} node
   * @param {number} width
   */
  #result(node, width) {
    const { run, step, words } = this.store;
    const ending = run.ending(node, step);
    if (!ending) return null;
    const start = words.paper && ending.symbol ? `${ending.symbol} = ` : `${ending.words} `;
    const room = (width - 20) / SMALL;
    const left = room - ems([start], 600);
    const set = words.paper || ending.set.length ? words.set(ending.set, left, false, 600) : ["nothing"];
    const text = fit([[start, ...set]], room, 600);
    return pill(text, ending.tone, (length) => width - length - 5, HEIGHT - 2);
  }
}

class GraphCards extends Cards {
  /**
   * @param {Store} store
   * @param {import("./run.js").Layout} layout
   */
  constructor(store, layout) {
    super(store, -1, layout, { pitch: 103, below: 14, height: () => HEIGHT });
  }

  /** @type {Cards["edge"]} */
  edge(node, legible) {
    const { run, step, words } = this.store;
    const { edge, same, returned } = run.data.calls;
    const { left, top, right } = this.rects[node];
    const name = words.set(run.sets.get(edge[node]), (right - left - 16) / SMALL, false, 600);
    return h(
      "g.edge",
      { class: returned[node] > step && "taken" },
      this.curve(node),
      same[node] >= 0 && returned[node] <= step && this.#arrow(node, same[node]),
      legible && pill(name, "", (length) => (left + right - length) / 2, top - 20),
    );
  }

  /**
   * From a shared node to the earlier one that it is, which stands further left on its level.
   * @param {number} from
   * @param {number} to
   */
  #arrow(from, to) {
    const [x0, x1, y] = [this.middle(from), this.rects[to].right - 24, this.rects[from].bottom];
    const d = `M${x0} ${y}C${x0} ${y + 22} ${x1} ${y + 26} ${x1} ${y + 6}`;
    return h("g.same", {}, h("path", { d }), h("path.head", { d: `M${x1} ${y + 1}l4 7h-8z` }));
  }

  /** @type {Cards["card"]} */
  card(node) {
    const { store } = this;
    const { run, step, words } = store;
    const own = run.data.calls.rest[node][0];
    const ending = run.ending(node, step);
    /** @type {Row[]} */
    const rows = [{ letter: run.data.restName, text: (room) => words.set(run.sets.get(own), room) }];
    if (ending?.set.length && run.data.calls.result[node] !== own) {
      const text = /** @type {Row["text"]} */ (room, bold) => words.set(ending.set, room, true, bold);
      rows.push({ letter: "", text, tone: ending.tone });
    }
    if (ending) rows.push({ letter: "", text: (room) => fit([spelt(store, ending.why, room - 4)], room) });
    // A node has many checks, and the table shows them.
    return { status: ending?.tone ?? "asking", check: -1, outcome: "", state: ending?.words ?? "", rows };
  }
}

class LookAheadCards extends Cards {
  /**
   * @param {Store} store
   * @param {number} walk
   */
  constructor(store, walk) {
    const tree = store.run.data.walks[walk];
    const height = /** @param {number} node */ (node) => (tree.check[node] < 0 ? CUT_HEIGHT : HEIGHT);
    super(store, walk, tree, { pitch: 81, below: 0, height });
  }

  /** @type {Cards["edge"]} */
  edge(node, legible) {
    const { run, step } = this.store;
    const walk = run.data.walks[this.walk];
    const [x, y, check] = [this.middle(node), this.rects[node].top, walk.check[node]];
    const taken = walk.happened[node] === 1 && run.status(check, step) === "used";
    const start = x < this.middle(walk.parent[node]) ? x - (walk.case[node] ? 44 : 27) : x + 7;
    const words = [
      label({ class: "faint", x: start, y: y - 5 }, ["if"], SMALL),
      mark(walk.assumed[node] ? "consistent" : "inconsistent", start + 7, y - 15, 0.75),
      label({ class: "faint", x: start + 20, y: y - 5 }, [walk.case[node]], SMALL),
    ];
    const props = { class: classes(taken && "taken", check < 0 && "cut") };
    return h("g.edge", props, this.curve(node), legible && check >= 0 ? words : []);
  }

  /** @type {Cards["card"]} */
  card(node) {
    const { run, step, words } = this.store;
    const walk = run.data.walks[this.walk];
    const check = walk.check[node];
    const status = walk.effect[node] === "new" ? run.status(check, step) : walk.effect[node];
    const worker = `worker ${run.checks.lane[check] + 1}`;
    const state = { running: worker, known: "in table", ended: "" }[status] ?? status;
    const parts = walk.rest[node].map((set) => run.sets.get(set));
    /** @type {Row[]} */
    const rows = [...rowsOfCAndB(this, node), { letter: "φ", text: (room) => words.parts(parts, room) }];
    return { status, check, outcome: run.outcome(check, step), state, rows: check < 0 ? [] : rows };
  }
}
