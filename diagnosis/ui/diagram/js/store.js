/** @import { Data, Host, Node, Rule, Step, View } from "./types.js" */

const TYPING_PAUSE_MS = 160;
const POLL_MS = 800;

/** A stand-in keeps its key while the user pages, so that the keyboard stays on it. */
export const keyOf = (/** @type {Node} */ { feature, page, x }, /** @type {Node[]} */ nodes) =>
  page === null
    ? `f${feature}`
    : `${x < (nodes.find((node) => node.feature === feature)?.x ?? 0) ? "before" : "after"}${feature}`;

/** The server's last answer, and what the user can do to a diagram. */
export class Store {
  /** @type {View} */
  view = { serial: 0, steps: [] };
  /** @type {Data | null} */
  data = null;
  /** @type {Map<string, Node>} */
  nodes = new Map();
  /** The key of the node that is selected. */
  cursor = "";
  /** @type {Rule | null} The rule that is pointed at. */
  lit = null;
  /** @type {"" | "all" | "path" | "cursor"} What to bring into sight once the server has answered. */
  aim = "all";
  #timer = 0;

  /**
   * @param {Host} host
   * @param {() => void} changed
   */
  constructor(host, changed) {
    this.host = host;
    this.changed = changed;
  }

  get busy() {
    return !this.data || this.data.serial < this.view.serial;
  }

  get selected() {
    return this.nodes.get(this.cursor);
  }

  /** @param {Data} data */
  receive(data) {
    this.data = data;
    if (data.serial === this.view.serial) this.view.start = data.start;
    // A reason that has lapsed must not come back by itself with a later pick.
    if (!this.busy && !data.why && this.view.why) this.view.why = 0;
    this.nodes = new Map(data.nodes.map((node) => [keyOf(node, data.nodes), node]));
    if (!this.busy && !this.selected) this.cursor = this.cursor.replace(/^(before|after)/, "f");
    if (!this.busy && data.chosen?.pending) this.#after(POLL_MS, () => this.look({}));
    this.changed();
  }

  close() {
    clearTimeout(this.#timer);
  }

  /** @type {(milliseconds: number, call: () => void) => void} It replaces an earlier call. */
  #after(milliseconds, call) {
    clearTimeout(this.#timer);
    if (milliseconds) this.#timer = setTimeout(call, milliseconds);
    else call();
  }

  /**
   * @param {Partial<View>} change
   * @param {number} pause For more keys.
   */
  look(change, pause = 0) {
    if (this.host.ask) {
      Object.assign(this.view, change, { serial: this.view.serial + 1 });
      this.#after(pause, () => this.host.ask?.(structuredClone(this.view)));
    }
    this.changed();
  }

  /**
   * @param {Step} step
   * @param {Store["aim"]} aim
   * @param {Partial<View>} change
   */
  #take(step, aim, change = {}) {
    this.aim = aim;
    this.look({ ...change, steps: [...this.view.steps, step] });
  }

  /**
   * @param {Node | undefined} node
   * @param {boolean} byKey
   */
  select(node, byKey = false) {
    this.cursor = node && this.data ? keyOf(node, this.data.nodes) : "";
    const chosen = node?.page === null ? node.feature : 0;
    if (chosen === (this.view.chosen ?? 0)) this.changed();
    else this.look({ chosen, page: 0 }, byKey ? TYPING_PAUSE_MS : 0);
  }

  /** @param {Node} node */
  toggle({ feature, page, hidden, leaf }) {
    if (!leaf) this.#take(hidden ? ["unfold", feature, page ?? 0] : ["fold", feature], "cursor");
  }

  unfoldAll() {
    const node = this.selected?.leaf === false ? this.selected : this.data?.nodes[0];
    if (node) this.#take(["unfold all", node.feature], "cursor");
  }

  reset() {
    [this.aim, this.cursor] = ["all", ""];
    this.look({ start: [], steps: [], chosen: 0, why: 0, constraint: -1, page: 0 });
  }

  /** @param {string} query */
  search(query) {
    this.look({ query }, TYPING_PAUSE_MS);
  }

  /** @param {number} feature It is drawn and selected, wherever it was folded away. */
  reveal(feature) {
    this.cursor = `f${feature}`;
    this.#take(["show", feature], "cursor", { chosen: feature, query: "", page: 0 });
  }

  /** @param {number} why The feature whose reason to show as a path, or 0. */
  explain(why) {
    if (!why) return this.view.chosen ? this.#leaveReason(this.view.chosen) : this.reset();
    [this.aim, this.cursor] = ["path", `f${why}`];
    this.look({ why, chosen: why, steps: [], constraint: -1, plain: false });
  }

  /** @param {number} chosen */
  #leaveReason(chosen) {
    this.view.why = 0;
    this.reveal(chosen);
  }

  /** @param {number} position */
  toggleConstraint(position) {
    if (position === this.view.constraint) this.look({ constraint: -1 });
    else this.#take(["constraint", position], "path", { constraint: position });
  }

  /** @param {Rule | null} rule */
  light(rule) {
    this.lit = rule;
    this.changed();
  }

  /** @param {boolean | null} selected */
  pick(selected) {
    const node = this.selected;
    if (!node?.pickable || !this.host.pick) return;
    this.host.pick(node.feature, selected);
    this.look({ plain: false });
  }
}
