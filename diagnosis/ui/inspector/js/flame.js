// A recursion for a long list: a bar for each call, over the requirements in its C.

import { classes, h } from "../../js/dom.js";
import { clamp, grouped, range, round, ticks } from "../../js/numbers.js";
import { ems, fit, label, plain } from "../../js/text.js";
import { mark, SMALL, TYPE } from "./cards.js";
import { has, size } from "./sets.js";

/** @typedef {import("../../js/camera.js").Interval} Interval */
/** @typedef {import("../../js/dom.js").Child} Child */

const [AXIS, MARGIN, NAMES] = [17, 8, 84];
// Narrower bars share one path, which keeps a whole run quick to draw.
const NARROW = 5;

export class Flame {
  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    const { parent, c } = store.run.data.calls;
    this.ranks = c.map((set) => store.run.sets.get(set));
    /** @type {number[][]} */
    this.children = parent.map(() => []);
    this.depths = [0];
    for (const node of range(1, parent.length)) {
      this.children[parent[node]].push(node);
      this.depths.push(this.depths[parent[node]] + 1);
    }
    const levels = 1 + this.depths.reduce((a, b) => Math.max(a, b));
    // Room for halving down to one requirement, so that the pitch does not tell how deep it goes.
    this.levels = Math.max(levels, 2 + Math.ceil(Math.log2(store.run.size)));
  }

  /**
   * @param {Interval} shown Which requirements.
   * @param {import("../../js/camera.js").Size} size
   * @param {number} current
   * @returns {Child[]}
   */
  draw(shown, { width, height }, current) {
    const { run, step } = this.store;
    const { calls } = run.data;
    const unit = (width - 2 * MARGIN) / shown.length;
    const named = unit >= 13 && height - NAMES > AXIS + 14 * this.levels;
    const pitch = Math.min(30, (height - AXIS - 14 - (named ? NAMES : 0)) / this.levels);
    /** @type {(position: number) => number} */
    const at = (position) =>
      round(MARGIN + unit * (clamp(position, shown.start, shown.end) - shown.start));
    /** @type {Child[]} */
    const bars = [];
    /** @type {Record<string, string>} */
    const slivers = { consistent: "", inconsistent: "", unchecked: "", asking: "" };
    for (const todo = [0]; todo.length;) {
      const node = /** @type {number} */ (todo.pop());
      const [left, right] = this.ranks[node].map(at);
      if (calls.shown[node] > step || right === left) continue;
      const call = run.call(node, step);
      const y = round(AXIS + pitch * this.depths[node]);
      if (right - left < NARROW && node !== current) {
        slivers[call.status] += `M${left} ${y}H${right}v${round(pitch - 2)}H${left}z`;
      } else {
        const box = {
          x: left,
          y,
          width: round(Math.max(2, right - left - 1)),
          height: round(pitch - 2),
        };
        bars.push(this.#bar(node, box, call, node === current));
      }
      if (right - left > 1) todo.push(...this.children[node].toReversed());
    }
    const axis = ticks(shown.start + 1, shown.end, Math.max(1, 60 / unit))
      .filter((rank) => at(rank - 0.5) < width - 14)
      .map((rank) => label({ class: "faint middle", x: at(rank - 0.5), y: 12 }, [grouped(rank)], SMALL));
    return [
      h("g", {}, axis),
      h(
        "g",
        {},
        Object.entries(slivers).map(([name, d]) => h("path", { class: `slivers ${name}`, d })),
      ),
      h("g", {}, bars),
      named && h("g", {}, this.#names(shown, at, AXIS + pitch * this.levels + 4, height)),
    ];
  }

  /**
   * @param {number} node
   * @param {Record<"x" | "y" | "width" | "height", number>} box
   * @param {import("./run.js").Call} call
   * @param {boolean} current
   */
  #bar(node, box, { status, outcome, check: asked }, current) {
    const { store } = this;
    const { run, words, selection } = store;
    const check = run.data.calls.check[node];
    const itself = selection?.kind === "call" && selection.walk < 0 && selection.node === node;
    const marked = itself || (check >= 0 && check === store.marked);
    const [name, ranks] = [run.nodeName(-1, node), this.ranks[node]];
    const props = {
      key: node,
      class: classes("node bar", status, current && "current", marked && "marked"),
      "data-node": name,
      "data-check": asked >= 0 && asked + 1,
      "data-status": status,
      "data-outcome": outcome || null,
      onclick: () => store.select(itself ? null : { kind: "call", walk: -1, node, check }),
    };
    const [middle, indent] = [box.y + box.height / 2, outcome ? 20 : 6];
    const room = (box.width - indent - 4) / TYPE;
    let text = null;
    if (room > 3 && box.height >= 11) {
      const set = words.set(ranks, size(ranks) > 2 ? Math.min(room, 9) : room);
      const full = [`${name} · `, ...set];
      const cut = size(ranks) > 1 && plain(set).endsWith("…");
      text = cut
        ? null
        : label({ x: box.x + indent, y: round(middle + 4) }, ems(full) <= room ? full : set, TYPE);
    }
    const x = text ? box.x + 3 : box.x + box.width / 2 - 7;
    const marker =
      box.width >= 14 && box.height >= 11 && outcome && mark(outcome, x, middle - 7, 0.88);
    return h("g", props, h("rect", { class: "box", ...box, rx: 3 }), marker, text);
  }

  /**
   * @param {Interval} shown
   * @param {(position: number) => number} at
   * @param {number} top
   * @param {number} bottom
   */
  #names(shown, at, top, bottom) {
    const { run, step, words } = this.store;
    const { kept, lost } = run.decided(step);
    const room = Math.min(22, (bottom - top - 8) / SMALL);
    return range(Math.round(shown.start), Math.round(shown.end)).map((position) => {
      const fate = has(kept, position) ? "kept" : has(lost, position) && "lost";
      const props = {
        class: classes("requirement faint", fate),
        transform: `translate(${at(position + 0.5) + 4} ${round(top)}) rotate(-90)`,
        onclick: () => this.store.select({ kind: "requirement", position }),
      };
      return label(
        props,
        words.paper ? words.symbol(position) : fit([[run.data.names[position]]], room),
        SMALL,
        fate === "lost" ? 700 : 400,
      );
    });
  }
}
