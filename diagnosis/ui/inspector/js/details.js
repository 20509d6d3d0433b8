// What is known at this step about the selected check, call, requirement or set.

import { classes, h } from "../../js/dom.js";
import { icon, iconButton } from "../../js/icons.js";
import { counted, duration, grouped, range } from "../../js/numbers.js";
import { html } from "../../js/text.js";
import { outcomeTag } from "./controls.js";
import { Rows } from "./rows.js";
import { linked } from "./sentences.js";
import { has, members, size, union } from "./sets.js";

/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("./sets.js").Edges} Edges */
/** @typedef {{title: Child[], facts: Child[], list?: [string, number[], (item: number) => import("../../js/dom.js").Tag]}} Content */

const ROOM = 15;

export class Details {
  /** @type {{selection: unknown, horizon: number, items: number[]}} */
  #listed = { selection: null, horizon: 0, items: [] };
  #selections = 0;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.rows = new Rows(store);
  }

  view() {
    const content = this.#content();
    if (!content) return null;
    const { title, facts, list } = content;
    const close = iconButton("close", "Close the details", () => this.store.select(null));
    this.rows.reveal(0, this.#selections);
    return h(
      "aside",
      { class: "details popup", "aria-label": "Details" },
      h("header", {}, h("h2", {}, title), close),
      h("div", { class: "facts" }, facts),
      list
        ? [h("h3", {}, list[0]), this.rows.view(list[1].length, (n) => list[2](list[1][n]))]
        : [],
    );
  }

  /** @returns {Content | null} */
  #content() {
    const { selection, run, step, marked } = this.store;
    switch (selection?.kind) {
      case "set":
        return { title: [selection.title], facts: [], list: this.#names(selection.set) };
      case "requirement":
        return this.#requirement(selection.position);
      case "call":
        return run.tree(selection.walk).shown[selection.node] > step
          ? null
          : this.#call(selection.walk, selection.node);
      case "check":
        return marked < 0 ? null : this.#check(marked);
      default:
        return null;
    }
  }

  /**
   * A selection's list is worked out once, as it may be long.
   * @param {() => number[]} find
   */
  #items(find) {
    const { selection, horizon } = this.store;
    if (this.#listed.selection !== selection || this.#listed.horizon !== horizon) {
      this.#listed = { selection, horizon, items: find() };
      this.#selections++;
    }
    return this.#listed.items;
  }

  /**
   * @param {Edges} set
   * @param {Edges} [c] Those that are in C, which come first.
   * @returns {Content["list"]}
   */
  #names(set, c = []) {
    const { store } = this;
    const items = this.#items(() => [
      ...members(c),
      ...members(set).filter((position) => !has(c, position)),
    ]);
    const row = /** @param {number} position */ (position) => {
      const name = store.run.data.names[position];
      const onclick = () => store.select({ kind: "requirement", position });
      const rank = store.words.paper ? html(store.words.symbol(position)) : String(position + 1);
      const role =
        c.length > 0 &&
        h("b", { class: has(c, position) ? "c" : "b" }, has(c, position) ? "C" : "B");
      return h(
        "button",
        { class: "row", title: name, onclick },
        h("small", {}, rank),
        h("span", {}, name),
        role,
      );
    };
    return [counted(size(set), store.run.data.noun), items, row];
  }

  /**
   * @param {number} step
   * @param {Child | Child[]} text
   */
  #event(step, text) {
    const onclick = () => this.store.go(step);
    return h(
      "p",
      {},
      h("button", { class: "link", onclick }, `Step ${grouped(step + 1)}`),
      h("span", {}, text),
    );
  }

  /** @param {number} check */
  #history(check) {
    const { run, step } = this.store;
    const { added, started, ended, judged, fate, start, end, lane, walk, node, outcome, error } =
      run.checks;
    const by = walk[check] < 0 ? "added" : `added by ${run.nodeName(walk[check], node[check])}`;
    const took = `${duration(end[check] - start[check])}${run.data.simulated ? ", simulated" : ""}`;
    const { actor } = run.data;
    const fates = {
      used: `${actor} uses it`,
      wasted: `wasted: ${actor} cannot ask for it`,
      cancelled: "cancelled",
      failed: "fails: ",
    };
    /** @type {[number, string | false][]} */
    const events = [
      [added[check], run.data.parallel && by],
      [
        started[check],
        start[check] >= 0 && `${run.data.lanes[lane[check]].toLowerCase()} takes it`,
      ],
      [ended[check], outcome[check] >= 0 && `ends after ${took}`],
      [judged[check], run.data.parallel && fates[fate[check]] + error[check]],
    ];
    const coming = events.find(([at, text]) => text && at > step && at <= this.store.horizon);
    const past = events.map(([at, text]) => at <= step && text && this.#event(at, text));
    return [...past, coming ? this.#event(coming[0], "its next event") : null];
  }

  /**
   * @param {number} check
   * @returns {Content}
   */
  #check(check) {
    const { run, step } = this.store;
    const [c, all] = [run.sets.get(run.checks.c[check]), run.sets.get(run.checks.members[check])];
    const title = [`Check #${check + 1} `, outcomeTag(run.outcome(check, step))];
    return { title, facts: this.#history(check), list: this.#names(all, c) };
  }

  /**
   * @param {number} walk
   * @param {number} node
   * @returns {Content}
   */
  #call(walk, node) {
    const { run, step, words, marked } = this.store;
    const tree = run.tree(walk);
    const [c, b] = [run.sets.get(tree.c[node]), run.sets.get(tree.b[node])];
    const rest = tree.rest[node].map((set) => run.sets.get(set));
    const { restName, calls } = run.data;
    const last =
      walk < 0
        ? [`${restName} = `, ...words.set(rest[0], 2 * ROOM, true)]
        : ["φ = ", ...words.parts(rest, 2 * ROOM)];
    /** @type {(at: number) => Child} */
    const told = (at) => at <= step && this.#event(at, linked(this.store, run.steps.sentence[at]));
    const [before, after] =
      walk < 0
        ? [marked < 0 && told(calls.shown[node]), node > 0 || calls.graph ? told(calls.returned[node]) : null]
        : [tree.check[node] < 0 && this.#event(tree.shown[node], "cut off by the budget"), null];
    const history = marked < 0 ? [] : this.#history(marked);
    const name = `${run.nodeName(walk, node)}${marked < 0 ? "" : ` · check #${marked + 1}`} `;
    return {
      title: [name, outcomeTag(run.outcome(marked, step))],
      facts: [before, ...history, after, (walk >= 0 || restName) && h("div", {}, html(last))],
      list: this.#names(union(b, c), c),
    };
  }

  /**
   * @param {number} position
   * @returns {Content}
   */
  #requirement(position) {
    const { store } = this;
    const { run, step, words, horizon } = store;
    const { checks, sets, data } = run;
    const decision = data.decisions[position];
    const told = sets.has(data.found, position) ? data.terms.lost : data.terms.kept;
    const fate = decision > step ? "decides it" : `it is ${told}`;
    const undecided = horizon < run.last ? "It is not decided yet." : "The run does not decide it.";
    const items = this.#items(() => {
      const holding = range(0, run.steps.entries[horizon]).filter((check) =>
        sets.has(checks.members[check], position),
      );
      return holding.sort(
        (a, b) => Number(sets.has(checks.c[b], position)) - Number(sets.has(checks.c[a], position)),
      );
    });
    const row = /** @param {number} check */ (check) => {
      const selection = /** @type {const} */ ({ kind: "check", check });
      const onclick = () =>
        store.go(Math.max(step, checks.ended[check]), { selection, inspecting: true });
      const role = sets.has(checks.c[check], position) ? "c" : "b";
      const outcome = run.outcome(check, step);
      const asked = words.set(sets.get(checks.c[check]), 10);
      const parts = [
        h("small", {}, `#${check + 1}`),
        h("span", {}, html(asked)),
        outcome && h("i", { title: outcome }, icon(outcome)),
        h("b", { class: role }, role.toUpperCase()),
      ];
      return h(
        "button",
        { class: classes("row", checks.added[check] > step && "later"), onclick },
        parts,
      );
    };
    return {
      title: [
        ...(words.paper ? html(words.symbol(position)) : [`${position + 1}.`]),
        ` ${data.names[position]}`,
      ],
      facts: [
        decision < 0 || decision > horizon ? h("div", {}, undecided) : this.#event(decision, fate),
      ],
      list: [`In ${counted(items.length, "check")}`, items, row],
    };
  }
}
