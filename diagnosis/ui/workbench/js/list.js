import { amended, build, fill, h } from "../../js/dom.js";
import { range } from "../../js/numbers.js";
import { empty } from "./controls.js";

export const ROW = 32;
const SPARE_ROWS = 4;

/**
 * @typedef {object} Rows
 * @property {(index: number) => import("../../js/dom.js").Tag} draw
 * @property {(event: KeyboardEvent, index: number) => boolean} onKey True if it took the key.
 * @property {(first: number, end: number) => void} [onDrawn]
 */

/** A scrolling list with a keyboard cursor, which draws only the rows on screen. */
export class VirtualList {
  count = 0;
  cursor = 0;
  #canvas = build(h("div.canvas", { role: "presentation" }));
  #blank = build(h("div.blank"));

  /**
   * @param {HTMLElement} box
   * @param {Rows} rows
   */
  constructor(box, rows) {
    this.box = box;
    this.rows = rows;
    box.append(this.#canvas);
    box.after(this.#blank);
    box.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(box);
    // The list keeps the focus, as its rows come and go.
    box.onmousedown = (event) => {
      if (event.target instanceof HTMLInputElement) return;
      if (event.target !== box) event.preventDefault();
      box.focus(/** @type {FocusOptions} */ ({ preventScroll: true, focusVisible: false }));
    };
    box.onkeydown = (event) => {
      if (event.target !== box || event.ctrlKey || event.metaKey || !this.press(event)) return;
      event.preventDefault();
      event.stopPropagation();
    };
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (this.rows.onKey(event, this.cursor)) return true;
    const index = this.target(event.key);
    if (index !== null) this.goTo(index);
    return index !== null;
  }

  /**
   * The row to which a key moves the cursor, if it is such a key.
   * @param {string} key
   */
  target(key) {
    const page = Math.floor(this.box.clientHeight / ROW);
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -this.count, End: this.count };
    const move = new Map(Object.entries(moves)).get(key);
    return move === undefined ? null : Math.max(0, Math.min(this.count - 1, this.cursor + move));
  }

  /**
   * @param {number} index
   * @param {number} below How many of the following rows should be seen too.
   */
  goTo(index, below = 0) {
    const { box } = this;
    this.cursor = index;
    box.scrollTop = Math.min(index * ROW, Math.max(box.scrollTop, (index + 1 + below) * ROW - box.clientHeight));
    this.draw();
  }

  /**
   * @param {number} count
   * @param {{title: string, advice: string}} blank What an empty list says.
   */
  resize(count, blank) {
    this.count = count;
    this.cursor = Math.max(0, Math.min(this.cursor, count - 1));
    // A list that is scrolled to its end keeps its length, or its rows would slide down.
    const { scrollTop, clientHeight } = this.box;
    const seen = scrollTop > 0 && scrollTop < count * ROW ? scrollTop + clientHeight : 0;
    this.#canvas.style.height = `${Math.max(count * ROW, seen)}px`;
    fill(this.#blank, count === 0 && empty(blank));
    this.draw();
  }

  draw() {
    const { box } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / ROW) - SPARE_ROWS);
    const end = Math.min(this.count, Math.ceil((box.scrollTop + box.clientHeight) / ROW) + SPARE_ROWS);
    fill(this.#canvas, range(first, end).map((index) => {
      const row = this.rows.draw(index);
      const cursor = index === this.cursor;
      const style = `top: ${index * ROW}px; ${row.props.style ?? ""}`;
      return amended(row, { key: index, id: `${box.role}-${index}`, class: cursor && "cursor", "aria-selected": cursor, style });
    }));
    if (first <= this.cursor && this.cursor < end) box.setAttribute("aria-activedescendant", `${box.role}-${this.cursor}`);
    else box.removeAttribute("aria-activedescendant");
    this.rows.onDrawn?.(first, end);
  }
}
