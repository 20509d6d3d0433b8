/** The search box. The server finds the features, as most of them are not drawn. */

import { h } from "../../js/dom.js";
import { clamp, grouped } from "../../js/numbers.js";

/** @import { Store } from "./store.js" */

export class Search {
  #active = 0;
  #focused = false;
  /** Enter was pressed before the matches had arrived. */
  #entered = false;

  /**
   * @param {Store} store
   * @param {() => void} done Takes the focus to the drawing.
   */
  constructor(store, done) {
    this.store = store;
    this.done = done;
  }

  /** Null until the server has answered what is typed. */
  get #found() {
    const { data, view } = this.store;
    return view.query && data?.found?.query === view.query ? data.found : null;
  }

  /** Call it after each answer. */
  resume() {
    if (this.#entered && this.#found) this.#take(this.#active);
  }

  /** @param {number} index */
  #take(index) {
    const match = this.#found?.matches[index];
    this.#entered = !this.#found && Boolean(this.store.view.query);
    if (!match) return;
    this.done();
    this.store.reveal(match[0]);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by) this.#active = clamp(this.#active + by, 0, (this.#found?.matches.length || 1) - 1);
    else if (event.key === "Enter") this.#take(this.#active);
    else if (event.key === "Escape") this.done();
    else return;
    event.preventDefault();
    this.store.changed();
  }

  describe() {
    const { store } = this;
    const found = this.#focused && store.view.query ? store.data?.found : null;
    const matches = found?.matches ?? [];
    /** @param {boolean} focused */
    const focus = (focused) => () => {
      this.#focused = focused;
      store.changed();
    };
    /** @param {{target: HTMLInputElement}} event */
    const oninput = ({ target }) => {
      [this.#active, this.#entered] = [0, false];
      store.search(target.value);
    };
    const input = h("input", {
      type: "text", role: "combobox", autocomplete: "off", spellcheck: "false", value: store.view.query,
      placeholder: `Search ${store.data?.size ?? ""}`, "aria-label": "Search the diagram", "aria-controls": "matches",
      "aria-expanded": matches.length > 0, "aria-activedescendant": matches.length ? `match${this.#active}` : null,
      oninput, onfocus: focus(true), onblur: focus(false), onkeydown: (/** @type {KeyboardEvent} */ event) => this.#onKey(event),
    });
    const options = matches.map(([feature, name, parent], index) => {
      const onclick = () => (this.done(), store.reveal(feature));
      const props = { id: `match${index}`, role: "option", "aria-selected": index === this.#active, onclick };
      return h("li", props, h("span", {}, name), h("small", {}, parent && `in ${parent}`));
    });
    const rest = (found?.count ?? 0) - matches.length;
    const keepFocus = (/** @type {Event} */ event) => event.preventDefault();
    return h("div.search", {}, input,
      h("div.popup", { hidden: !found, onmousedown: keepFocus },
        h("ul", { id: "matches", role: "listbox", "aria-label": "Matches", hidden: !matches.length }, options),
        h("p", { role: "status" }, found && (rest ? `${grouped(rest)} more. Type on to narrow them.` : !found.count && "No feature matches."))));
  }
}
