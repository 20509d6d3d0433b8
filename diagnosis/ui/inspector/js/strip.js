// All requirements in priority order: which are in C and in B at a step, and what is decided.
// A long list is a band, with a lens of names on the place at which the run is working.

import { Box, classes, h } from "../../js/dom.js";
import { icon } from "../../js/icons.js";
import { clamp, grouped, range, round } from "../../js/numbers.js";
import { ems, html } from "../../js/text.js";
import { has, line, size } from "./sets.js";

/** @typedef {import("./sets.js").Edges} Edges */
/** @typedef {Record<"c" | "b" | "rest" | "kept" | "lost", Edges>} Roles */

// In ems: what a cell needs beside its name, and the most that it gives to the name.
const [TRIMMINGS, LONGEST] = [4.1, 9];
const TYPE = 14;

/**
 * A path along what is given up. A few are made wide enough to see. Many keep their true share of
 * the band, or it would look as if nothing were kept.
 * @param {Edges} set
 * @param {number} unit
 * @param {number} width
 */
function hairs(set, unit, width) {
  const least = Math.min(1, width / (5 * set.length));
  const hair = /** @param {number} n */ (n) => {
    const length = Math.max(least, unit * (set[2 * n + 1] - set[2 * n]));
    return `M${(unit * set[2 * n]).toFixed(2)} 15h${length.toFixed(2)}`;
  };
  return range(0, set.length / 2)
    .map(hair)
    .join("");
}

export class Strip {
  #first = 0;
  #moves = -1;
  /** @type {number | null} The requirement under the pointer. */
  #pointed = null;
  #lostLine = { unit: 0, decided: -1, d: "" };

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(store.changed);
    const sample = store.run.data.names.slice(0, 50).map((name) => Math.min(LONGEST, ems([name])));
    const digits = String(store.run.size).length;
    this.cell =
      TRIMMINGS + digits / 2 + sample.reduce((a, b) => a + b, 0) / Math.max(1, sample.length);
  }

  /** @param {import("../../js/dom.js").Child} search */
  view(search) {
    const { store, box } = this;
    const { run, step } = store;
    const { steps, sets } = run;
    /** @type {Roles} */
    const roles = {
      c: sets.get(steps.c[step]),
      b: sets.get(steps.b[step]),
      rest: sets.get(steps.rest[step]),
      ...run.decided(step),
    };
    const count = clamp(
      Math.floor(box.width / store.scale / TYPE / this.cell),
      2,
      Math.max(2, run.size),
    );
    const isLong = count < run.size;
    this.#follow(roles, count);
    const first =
      this.#pointed === null
        ? this.#first
        : clamp(this.#pointed - (count >> 1), 0, run.size - count);
    const restName = steps.kind[step] === "look-ahead" ? "φ" : run.data.restName;
    const cells = range(first, Math.min(run.size, first + count)).map((n) =>
      this.#cell(n, roles, restName),
    );
    /** @type {[keyof Roles, string][]} */
    const names = [
      ["c", "in C"],
      ["b", "in B"],
      ["kept", run.data.terms.kept],
      ["lost", run.data.terms.lost],
    ];
    const tallies = names.map(([role, name]) => {
      const title = `${name[0].toUpperCase()}${name.slice(1)} at step ${grouped(step + 1)}`;
      const onclick = () => store.select({ kind: "set", title, set: roles[role] });
      const props = { class: role, title: "List their names", onclick };
      return h("button", props, h("i"), h("b", {}, grouped(size(roles[role]))), ` ${name}`);
    });
    return h(
      "section",
      {
        class: classes("strip", isLong && "long"),
        "aria-label": `The ${run.data.noun}s, most important first`,
      },
      h(
        "div",
        { class: "requirements", created: box.watch },
        isLong && this.#band(roles, first, count),
        h("ol", {}, cells),
      ),
      h("div", { class: "tallies" }, tallies),
      search,
    );
  }

  /**
   * @param {Roles} roles
   * @param {number} count
   */
  #follow(roles, count) {
    const { run, step, inspecting, selection, marked, moves } = this.store;
    if (moves !== this.#moves) {
      let target = run.workingAt(step, roles.c[0] ?? 0, roles.c.at(-1) ?? 0);
      if (inspecting && selection?.kind === "requirement") target = selection.position;
      else if (inspecting && marked >= 0) target = run.sets.get(run.checks.c[marked])[0] ?? 0;
      if (target < this.#first || target > this.#first + count - 2)
        this.#first = target - (count > 3 ? 1 : 0);
    }
    this.#moves = this.box.width ? moves : -1;
    this.#first = clamp(this.#first, 0, Math.max(0, run.size - count));
  }

  /** What is selected, as a set. */
  get #selected() {
    const { run, selection, marked } = this.store;
    if (selection?.kind === "set") return selection.set;
    if (selection?.kind === "requirement") return [selection.position, selection.position + 1];
    return marked < 0 ? [] : run.sets.get(run.checks.members[marked]);
  }

  /**
   * @param {number} position
   * @param {Roles} roles
   * @param {string} restName
   */
  #cell(position, roles, restName) {
    const { store } = this;
    const { words, run } = store;
    const role = /** @type {const} */ (["c", "b", "rest"]).find((each) =>
      has(roles[each], position),
    );
    const fate = /** @type {const} */ (["kept", "lost"]).find((each) => has(roles[each], position));
    const name = run.data.names[position];
    const props = {
      class: classes(
        "cell",
        role,
        fate,
        has(this.#selected, position) && "marked",
      ),
      title: `${position + 1}. ${name}${fate ? `: ${run.data.terms[fate]}` : ""}`,
      "data-role": role ?? null,
      "data-fate": fate ?? null,
      onclick: () => store.select({ kind: "requirement", position }),
    };
    const button = h(
      "button",
      props,
      h("small", {}, words.paper ? html(words.symbol(position)) : String(position + 1)),
      h("span", {}, name),
      fate ? icon(fate === "kept" ? "consistent" : "inconsistent") : null,
      h("b", {}, role ? { c: "C", b: "B", rest: restName }[role] : ""),
    );
    return h("li", {}, button);
  }

  /**
   * Roles above, decisions below.
   * @param {Roles} roles
   * @param {number} first
   * @param {number} count
   */
  #band(roles, first, count) {
    const { store } = this;
    const { run, step } = store;
    const width = this.box.width / store.scale;
    const unit = width / run.size;
    const decided = run.steps.decided[step];
    if (unit !== this.#lostLine.unit || decided !== this.#lostLine.decided) {
      this.#lostLine = { unit, decided, d: hairs(roles.lost, unit, width) };
    }
    /** @type {(event: PointerEvent) => number} */
    const under = (event) => {
      const { left, width } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
      return clamp(Math.floor((run.size * (event.x - left)) / width), 0, run.size - 1);
    };
    /** @type {(position: number | null) => void} */
    const point = (position) => {
      this.#pointed = position;
      store.changed();
    };
    const props = {
      class: "band",
      "aria-hidden": true,
      viewBox: `0 0 ${width} 27`,
      onpointermove: /** @param {PointerEvent} event */ (event) => point(under(event)),
      onpointerleave: () => point(null),
      onclick: /** @param {PointerEvent} event */ (event) =>
        store.select({ kind: "requirement", position: under(event) }),
    };
    const [left, right] = [round(first * unit), round((first + count) * unit)];
    return h(
      "svg",
      props,
      h("path", { class: "ground", d: `M0 5H${width}M0 15H${width}` }),
      h("path", { class: "b", d: line(roles.b, unit, 5) }),
      h("path", { class: "rest", d: line(roles.rest, unit, 5) }),
      h("path", {
        class: classes("c", size(roles.c) * unit < 3 && "thin"),
        d: line(roles.c, unit, 5),
      }),
      h("path", { class: "kept", d: line(run.sets.get(decided), unit, 15) }),
      h("path", { class: "lost", d: this.#lostLine.d }),
      h("path", { class: "chosen", d: line(this.#selected, unit, 10) }),
      h("path", { class: "lens", d: `M${left} 19H${right}L${width} 27H0z` }),
    );
  }
}
