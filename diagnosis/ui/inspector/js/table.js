// The checks up to a step. With a look-ahead, they are the paper's LookUp table.

import { classes, h } from "../../js/dom.js";
import { icon } from "../../js/icons.js";
import { counted, duration, grouped } from "../../js/numbers.js";
import { ems, html } from "../../js/text.js";
import { outcomeTag, pane } from "./controls.js";
import { Rows } from "./rows.js";

/** @typedef {import("../../js/dom.js").Child} Child */

const TYPE = 13;
// From so many requirements on, a row shows its set as a strip too.
const MANY = 9;
const PAPER_OUTCOMES = { consistent: "true", inconsistent: "false", "": "–" };

export class TablePane {
  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.rows = new Rows(store);
    /** @type {Map<string, import("../../js/dom.js").Tag>} The rows as last drawn, by all that they show. */
    this.drawn = new Map();
  }

  view() {
    const { store, rows } = this;
    const { run, step, followed, words } = store;
    const count = run.steps.entries[step];
    const isFigure = store.overview && store.tab === "table";
    rows.reveal(isFigure ? 0 : followed < 0 ? count - 1 : followed, store.moves);
    const title = run.data.parallel ? "LookUp table" : "Checks";
    const tallies = /** @type {const} */ (["used", "wasted", "cancelled", "failed"]).map((fate) => {
      const tally = run.data.parallel ? run.count(fate, step) : 0;
      return tally > 0 && h("span", { class: `tally ${fate}` }, `${grouped(tally)} ${fate}`);
    });
    const header = [
      h("h2", {}, title),
      h("span", { class: "aside" }, h("span", {}, counted(count, "row")), tallies),
    ];
    const columns = this.#columns();
    const widths = columns.map(({ width }) => (width ? `${width}em` : "minmax(0, 1fr)")).join(" ");
    const taken = columns.reduce((sum, { width }) => sum + width + 0.45, 1);
    const room = rows.box.width / store.scale / TYPE - taken;
    const heads = columns.map(({ name }) => h("span", { role: "columnheader" }, name));
    const props = {
      class: "grid",
      role: count > 0 && "table",
      "aria-rowcount": count || null,
      style: `--columns: ${widths}`,
    };
    const before = this.drawn;
    this.drawn = new Map();
    const table = h(
      "div",
      props,
      count > 0 &&
        (words.paper || store.enlarged === "table") &&
        h("div", { class: "row head", role: "row" }, heads),
      rows.view(count, (check) => this.#row(check, columns, room, before), "rowgroup"),
      !count && h("p", { class: "empty" }, "No check yet."),
    );
    return pane(store, "table", title, header, table);
  }

  /** @typedef {{name: string, width: number, cell: (check: number, room: number) => Child | Child[]}} Column */

  /** @returns {Column[]} A width is in ems; the column without one gets the rest. */
  #columns() {
    const { run, step, words, scale } = this.store;
    const { checks, sets, data } = run;
    const width = this.rows.box.width / scale / TYPE;
    const worded = width > 33;
    /** @type {Column["cell"]} */
    const members = (n, room) =>
      html(words.check(sets.get(checks.c[n]), sets.get(checks.b[n]), room));
    /** @type {Column["cell"]} */
    const outcome = (n) => {
      const known = run.outcome(n, step);
      return words.paper
        ? h("i", { class: `outcome ${known}` }, PAPER_OUTCOMES[known])
        : worded
          ? outcomeTag(known)
          : known && h("span", { class: "outcome", title: known }, icon(known));
    };
    /** @type {Column["cell"]} */
    const status = (n) => {
      const now = run.status(n, step);
      const text = now === "running" && data.parallel ? `worker ${checks.lane[n] + 1}` : now;
      return now !== "ended" && h("span", { class: `status ${now}` }, text);
    };
    /** @type {Column["cell"]} */
    const origin = (n) => (checks.walk[n] < 0 ? "" : run.nodeName(checks.walk[n], checks.node[n]));
    /** @type {Column["cell"]} */
    const ran = (n) => {
      if (checks.started[n] > step) return "";
      const took = checks.ended[n] > step ? "" : `, ${duration(checks.end[n] - checks.start[n])}`;
      return `${data.lanes[checks.lane[n]]}${took}`;
    };
    /** @type {(Column | false)[]} */
    const columns = [
      { name: "#", width: 1.1 + 0.52 * String(run.steps.entries[this.store.horizon]).length, cell: (n) => `#${n + 1}` },
      data.parallel && (words.paper || width > 55) && { name: "node-id", width: 4.6, cell: origin },
      { name: words.paper ? "constraint set" : `${data.noun}s`, width: 0, cell: members },
      data.ranked &&
        run.size >= MANY &&
        width > 30 &&
        !words.paper && { name: "ranks", width: width / 7, cell: (n) => this.#strip(n) },
      width > 55 && {
        name: data.simulated ? "ran on (simulated)" : "ran on",
        width: 10,
        cell: ran,
      },
      {
        name: words.paper ? "consistent" : "outcome",
        width: words.paper ? 4.8 : 1.4 + (worded ? ems(["inconsistent"], 600) : 0),
        cell: outcome,
      },
      width > 20 && { name: "", width: 4.7, cell: status },
    ];
    return columns.filter((column) => column !== false);
  }

  /**
   * How far B and C reach among all requirements.
   * @param {number} check
   */
  #strip(check) {
    const { sets, checks, size } = this.store.run;
    const parts = /** @type {const} */ (["b", "c"]).map((role) => {
      const set = sets.get(checks[role][check]);
      const [first, end] = [set[0] ?? 0, set.at(-1) ?? 0];
      const style = `left: ${(100 * first) / size}%; width: ${(100 * (end - first)) / size}%`;
      return set.length > 0 && h("i", { class: role, style });
    });
    return h("span", { class: "extent" }, parts);
  }

  /**
   * @param {number} check
   * @param {Column[]} columns
   * @param {number} room
   * @param {TablePane["drawn"]} before
   */
  #row(check, columns, room, before) {
    const { store } = this;
    const { run, step, selection } = store;
    const [current, marked] = [check === run.steps.check[step], check === store.marked];
    const holds =
      selection?.kind === "requirement" &&
      run.sets.has(run.checks.members[check], selection.position);
    const props = {
      key: check,
      class: classes("row", current && "current", marked && "marked", holds && "holds"),
      role: "row",
      "aria-rowindex": check + 1,
      "data-check": check + 1,
      "data-status": run.status(check, step),
      "data-outcome": run.outcome(check, step) || null,
      onclick: () => store.select(marked ? null : { kind: "check", check }),
    };
    const look = [check, props.class, props["data-status"], store.notation, room].join();
    const cells = () => columns.map(({ cell }) => h("span", { role: "cell" }, cell(check, room)));
    const row = before.get(look) ?? h("div", props, cells());
    this.drawn.set(look, row);
    return row;
  }
}
