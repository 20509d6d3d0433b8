/** A text box with line numbers, in which lines can be marked. The model and its tests are typed in one. */

import { h } from "../js/dom.js";

/** @import { Props, Tag } from "../js/dom.js" */

/**
 * A finding. `lines` count from 1. `steps` unfold a long reason.
 * @typedef {{meaning: string, title: string, reason: string, steps: string[], lines: number[]}} Mark
 */

/**
 * Where each line of the old text is in the new one, or 0 if it is among those that have changed.
 * @param {string[]} before
 * @param {string[]} after
 * @returns {(line: number) => number}
 */
function movement(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return (line) => (line <= head ? line : line > before.length - tail ? line + after.length - before.length : 0);
}

export class Sheet {
  /** @type {Mark[]} They follow their lines while one types, until `setMarks` brings new ones. A changed line becomes 0. */
  marks = [];
  /** @type {string[]} The text to which the marks' lines refer. */
  #lines = [];
  #numbers = h("pre");
  #rows = h("div");
  /** @type {HTMLTextAreaElement | undefined} */
  #box;

  /** @param {Props} props Those of the text box. */
  constructor(props) {
    this.textarea = h("textarea", {
      ...props,
      wrap: "off", spellcheck: "false", autocapitalize: "off", autocomplete: "off", autocorrect: "off",
      created: (/** @type {HTMLTextAreaElement} */ box) => (this.#box = box),
      onscroll: () => this.#scrolled(),
    });
  }

  /** The text box, once the `view` is in the document. */
  get box() {
    return /** @type {HTMLTextAreaElement} */ (this.#box);
  }

  /** @param {Mark[]} marks For the text as it is now. */
  setMarks(marks) {
    this.#follow();
    this.marks = marks;
    this.#describeRows();
  }

  /** @param {number} line */
  jump(line) {
    const { box } = this;
    const end = box.value.split("\n").slice(0, line).join("\n").length;
    box.focus();
    box.setSelectionRange(end, end);
    box.scrollTop = (line - 0.5) * parseFloat(getComputedStyle(box).lineHeight) - box.clientHeight / 2;
  }

  /** @returns {Tag} */
  view() {
    this.#follow();
    return h("div.sheet", {}, this.#numbers, h("div.page", {}, this.#rows, this.textarea));
  }

  #describeRows() {
    /** @type {Map<number, Mark>} The first mark of each line. */
    const shown = new Map();
    for (const mark of this.marks) for (const line of mark.lines) if (line && !shown.has(line)) shown.set(line, mark);
    // An unseen copy of the line puts the words behind its end.
    const rows = [...shown].map(([line, { meaning, title, reason }]) => (
      h("div.mark", { class: meaning, style: `--at: ${line}` },
        h("span.copy", {}, this.#lines[line - 1]), h("span.words", {}, reason ? `${title}. ${reason}` : title))));
    this.#rows = h("div", { "aria-hidden": true }, rows);
  }

  #follow() {
    const lines = (this.#box?.value ?? "").split("\n");
    if (lines.length !== this.#lines.length) {
      this.#numbers = h("pre.numbers", { "aria-hidden": true }, lines.map((_, at) => at + 1).join("\n"));
    }
    const moved = movement(this.#lines, lines);
    this.#lines = lines;
    if (this.marks.some((mark) => mark.lines.some((line) => moved(line) !== line))) {
      this.marks = this.marks.map((mark) => ({ ...mark, lines: mark.lines.map(moved) }));
      this.#describeRows();
    }
  }

  #scrolled() {
    const { style } = /** @type {HTMLElement} */ (this.box.closest(".sheet"));
    style.setProperty("--down", `${this.box.scrollTop}px`);
    style.setProperty("--across", `${this.box.scrollLeft}px`);
  }
}
