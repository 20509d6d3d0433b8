// A scrolling list of any length. Of a long one, only the rows in sight are in the document.

import { Box, h } from "../../js/dom.js";
import { clamp, range } from "../../js/numbers.js";

const HEIGHT = 18;
const ALL_UP_TO = 24;

export class Rows {
  #top = 0;
  #scroll = false;
  /** @type {unknown} */
  #occasion;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(store.changed);
  }

  get #pitch() {
    return Math.round(HEIGHT * this.store.scale * (this.store.enlarged ? 1.3 : 1));
  }

  /**
   * Scrolls to a row, once for each occasion.
   * @param {number} row
   * @param {unknown} occasion
   */
  reveal(row, occasion) {
    const key = [occasion, this.box.height, this.#pitch].join();
    if (key === this.#occasion) return;
    const y = Math.max(0, row) * this.#pitch;
    this.#top = clamp(this.#top, y + this.#pitch - this.box.height, y);
    [this.#occasion, this.#scroll] = [key, true];
  }

  /**
   * @param {number} count
   * @param {(index: number) => import("../../js/dom.js").Tag} row
   * @param {string} [role]
   */
  view(count, row, role = "group") {
    const [pitch, { height }] = [this.#pitch, this.box];
    this.#top = clamp(this.#top, 0, Math.max(0, count * pitch - height));
    const first = count <= ALL_UP_TO ? 0 : Math.max(0, Math.floor(this.#top / pitch) - 1);
    const end = count <= ALL_UP_TO ? count : Math.min(count, first + Math.ceil(height / pitch) + 3);
    const props = {
      class: "rows",
      role: count > 0 && role,
      tabindex: count > 0 && 0,
      created: /** @param {Element} element */ (element) => {
        this.box.watch(element);
        this.#scroll = true;
      },
      updated: /** @param {Element} element */ (element) => {
        if (this.#scroll) element.scrollTop = this.#top;
        this.#scroll = false;
      },
      onscroll: /** @param {{target: Element}} event */ ({ target }) => {
        if (Math.abs(target.scrollTop - this.#top) < 1) return;
        this.#top = target.scrollTop;
        this.store.changed();
      },
    };
    const style = `height: ${count * pitch}px; padding-top: ${first * pitch}px; --row: ${pitch}px`;
    return h("div", props, h("div", { style }, range(first, end).map(row)));
  }
}
