// Finds a requirement by its name, rank or symbol, and a check by its number.

import { classes, h } from "../../js/dom.js";
import { icon } from "../../js/icons.js";
import { clamp, grouped } from "../../js/numbers.js";

/** @typedef {{label: string, detail: string, choose: () => void}} Match */

const LISTED = 8;

export class Search {
  #query = "";
  #index = 0;
  /** @type {Match[]} */
  #matches = [];
  #more = 0;
  /** @type {HTMLInputElement | null} */
  #input = null;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.names = store.run.data.names.map((name) => name.toLowerCase());
  }

  focus() {
    this.#input?.focus();
  }

  /** @param {string} query */
  #find(query) {
    const { store } = this;
    const { run } = store;
    const text = query.trim().toLowerCase();
    const [, sign, digits] = /^([#c]?)(\d+)$/.exec(text) ?? [];
    const number = Number(digits) - (sign === "c" ? run.data.firstIndex : 1);
    const named = text ? [...this.names.keys()].filter((n) => this.names[n].includes(text)) : [];
    named.sort((a, b) => this.names[a].length - this.names[b].length || a - b);
    const ranked = sign !== "#" && number in this.names ? [number] : [];
    const positions = [...new Set([...ranked, ...named])];
    this.#matches = positions.slice(0, LISTED).map((position) => {
      const decision = run.data.decisions[position];
      return {
        label: `${position + 1}. ${run.data.names[position]}`,
        detail: decision < 0 || decision > store.horizon ? "" : `decided at step ${grouped(decision + 1)}`,
        choose: () => store.select({ kind: "requirement", position }),
      };
    });
    if (sign === "#" && run.checks.added[number] <= store.horizon) {
      const added = run.checks.added[number];
      const selection = /** @type {const} */ ({ kind: "check", check: number });
      const choose = () => store.go(Math.max(store.step, added), { selection, inspecting: true });
      this.#matches.unshift({
        label: `Check #${number + 1}`,
        detail: `added at step ${grouped(added + 1)}`,
        choose,
      });
    }
    [this.#query, this.#index, this.#more] = [query, 0, Math.max(0, positions.length - LISTED)];
    store.changed();
  }

  /** @param {Match} [match] */
  #close(match) {
    this.#input?.blur();
    match?.choose();
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    if (event.key === "Enter") this.#close(this.#matches[this.#index]);
    else if (event.key === "Escape") this.#close();
    else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      this.#index = clamp(
        this.#index + (event.key === "ArrowUp" ? -1 : 1),
        0,
        this.#matches.length - 1,
      );
      this.store.changed();
    }
  }

  view() {
    const input = h("input", {
      type: "search",
      role: "combobox",
      placeholder: "Find",
      title: "A name or a rank, or a check such as #5 (/)",
      "aria-label": "Find a name or a check",
      "aria-expanded": Boolean(this.#query),
      "aria-controls": this.#query ? "matches" : null,
      "aria-activedescendant": this.#matches.length ? `match-${this.#index}` : null,
      spellcheck: "false",
      value: this.#query,
      created: /** @param {HTMLInputElement} element */ (element) => (this.#input = element),
      oninput: () => this.#find(this.#input?.value ?? ""),
      onblur: () => queueMicrotask(() => this.#find("")),
      onkeydown: /** @param {KeyboardEvent} event */ (event) => this.#pressed(event),
    });
    const options = this.#matches.map((match, n) => {
      const chosen = n === this.#index;
      const props = {
        id: `match-${n}`,
        role: "option",
        class: classes(chosen && "current"),
        "aria-selected": chosen,
      };
      const parts = [h("span", {}, match.label), h("small", {}, match.detail)];
      return h("li", { ...props, onclick: () => this.#close(match) }, parts);
    });
    const rest = !options.length
      ? "Nothing has this name or number."
      : this.#more > 0 && `${grouped(this.#more)} more; keep typing.`;
    const keepFocus = /** @param {Event} event */ (event) => event.preventDefault();
    const list = h(
      "ul",
      { id: "matches", class: "popup", role: "listbox", "aria-label": "Matches", onmousedown: keepFocus },
      options,
      rest && h("li", { class: "rest", role: "option", "aria-disabled": true }, rest),
    );
    return h("div", { class: "search" }, icon("search"), input, this.#query && list);
  }
}
