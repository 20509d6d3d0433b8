// The pseudocode in full, scrolled to the line of the step.

import { Box, classes, h } from "../../js/dom.js";
import { html, marked } from "../../js/text.js";
import { choice, pane } from "./controls.js";

/** @typedef {import("./run.js").Listing} Listing */

export class CodePane {
  /** @type {HTMLElement | null} */
  #scroller = null;
  #followed = "";
  /** @type {Map<string, import("../../js/dom.js").Tag>} Listings without a marked line. */
  #quiet = new Map();

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(store.changed);
  }

  view() {
    const { store } = this;
    const { run, step } = store;
    const lines = run.steps.lines[step].split(" ");
    const origin =
      store.marked < 0 ? "" : run.steps.lines[run.checks.added[store.marked]].split(" ").at(-1);
    const active = lines[lines.length - 1].split(":")[0];
    const tabs = run.data.listings.map(({ key, name }) =>
      choice(name, key === active, () => this.#scrollTo(`[data-listing="${key}"]`, true)),
    );
    const props = {
      class: "listings",
      role: "group",
      "aria-label": "Lines",
      tabindex: 0,
      created: /** @param {HTMLElement} element */ (element) => {
        this.box.watch(element);
        [this.#scroller, this.#followed] = [element, ""];
      },
      updated: () => {
        const line = store.inspecting && origin ? origin : lines[lines.length - 1];
        const occasion = [
          line,
          store.notation,
          store.scale,
          this.box.width,
          this.box.height,
        ].join();
        if (occasion !== this.#followed) this.#scrollTo(`[data-line="${line}"]`, false);
        this.#followed = occasion;
      },
    };
    const listings = run.data.listings.map((listing) =>
      this.#listing(listing, lines, origin ?? ""),
    );
    const header = [h("div", { class: "choices flat" }, tabs), h("span", { class: "spacer" })];
    return pane(store, "code", "Pseudocode", header, h("div", props, h("div", {}, listings)));
  }

  /**
   * Shows a line's listing from its start where that leaves the line in sight.
   * @param {string} selector
   * @param {boolean} always
   */
  #scrollTo(selector, always) {
    const scroller = this.#scroller;
    const line = /** @type {HTMLElement | null | undefined} */ (scroller?.querySelector(selector));
    if (!scroller || !line) return;
    const start = /** @type {HTMLElement} */ (line.closest("[data-listing]")).offsetTop;
    const [room, end] = [scroller.clientHeight, line.offsetTop + line.offsetHeight];
    if (always || end - start <= room) scroller.scrollTop = start;
    else if (line.offsetTop < scroller.scrollTop + room / 3 || end > scroller.scrollTop + room) {
      scroller.scrollTop = end - 0.8 * room;
    }
  }

  /**
   * @param {Listing} listing
   * @param {string[]} lines Those that the step runs. The last is the current one.
   * @param {string} origin The line that added the selected check.
   */
  #listing(listing, lines, origin) {
    const paper = this.store.notation === "paper";
    const isQuiet = ![...lines, origin].some((line) => line.startsWith(`${listing.key}:`));
    const known = isQuiet && this.#quiet.get(listing.key + paper);
    if (known) return known;
    const rows = listing.lines.map(([formal, plain], index) => {
      const [id, text] = [`${listing.key}:${index + 1}`, paper ? formal : plain];
      const current = id === lines[lines.length - 1];
      const [, indent, code, comment] = /^( *)(.*?)(\{case [\d.]+\})?$/.exec(text) ?? [];
      const props = {
        class: classes(
          "line",
          lines.includes(id) && (current ? "current" : "via"),
          id === origin && "marked",
        ),
        "data-line": id,
        "aria-current": current ? "step" : null,
        title: "Run to this line",
        onclick: () => this.#runTo(id),
      };
      const words = h(
        "span",
        { style: `padding-left: ${indent.length / 2}em` },
        styled(code),
        comment && h("em", {}, comment),
      );
      return text && h("div", props, h("small", {}, String(index + 1)), words);
    });
    const heading = h(
      "h3",
      {},
      h("span", {}, listing.caption),
      " ",
      html(marked(listing.signature)),
    );
    const tag = h("div", { "data-listing": listing.key }, heading, rows);
    if (isQuiet) this.#quiet.set(listing.key + paper, tag);
    return tag;
  }

  /** @param {string} line */
  #runTo(line) {
    const { run, step } = this.store;
    const next = run.steps.lines.findIndex(
      (lines, n) => n > step && lines.split(" ").includes(line),
    );
    // In predict mode, a line that is never reached again must seem like any other.
    if (next >= 0 || this.store.quiz) this.store.go(next < 0 ? Infinity : next);
  }
}

/** @param {string} code */
function styled(code) {
  if (code.startsWith("{")) return [h("em", {}, code)];
  const parts = code.split(/(^(?:else if|end if|if|else|while|return)\b|\b(?:then|do)\b)/);
  return parts.flatMap((part, n) => (n % 2 ? [h("b", {}, part)] : html(marked(part))));
}
