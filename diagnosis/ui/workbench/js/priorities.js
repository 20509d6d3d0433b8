import { fill, h, part } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { icon, iconButton, once } from "./controls.js";
import { ROW, VirtualList } from "./list.js";
import { shortened } from "./names.js";

/** @import { Store } from "./store.js" */
/** @import { Requirement } from "./types.js" */

const FILTER_FROM = 9;
const ROOM_FOR_A_LABEL = 15;
const NOTHING_PICKED = { title: "Nothing picked yet", advice: "Press + on a feature you want, or − on one you don't." };
const NO_OPTION_PICKED = { ...NOTHING_PICKED, advice: "Search for an option and press y, m or n, or import a fragment." };
const NOTHING_MATCHES = { title: "None of your requirements matches", advice: "Choose All, or clear the filter." };
/** @type {Record<string, (item: Requirement) => boolean>} */
const FILTERS = {
  All: () => true,
  "Given up": (item) => !["", "kept"].includes(item.status),
  Protected: (item) => item.isProtected,
};

/** @param {string} text */
const folded = (text) => text.toLowerCase().replace(/^config_/, "").replace(/[\s_-]+/g, " ");

/** The ranked requirements, reordered by dragging or by keyboard. */
export class Priorities {
  /** @type {number[]} The positions of the requirements that pass the filter. */
  #shown = [];
  #filter = "All";
  /** @type {{from: number, to: number} | null} */
  #drag = null;

  /**
   * @param {HTMLElement} panel
   * @param {Store} store
   * @param {(feature: number) => void} reveal
   */
  constructor(panel, store, reveal) {
    this.panel = panel;
    this.store = store;
    this.reveal = reveal;
    this.search = /** @type {HTMLInputElement} */ (part(panel, ".filter input"));
    this.search.oninput = () => this.#filterBy(this.#filter);
    this.list = new VirtualList(part(panel, ".list"), {
      draw: (row) => this.#drawRow(row),
      onKey: (event, row) => this.#onKey(event, row),
    });
  }

  /** @param {string} filter */
  #filterBy(filter) {
    this.#filter = filter;
    this.list.box.scrollTop = this.list.cursor = 0;
    this.draw();
  }

  /** @param {string} text A requirement's. */
  show(text) {
    const index = this.store.requirements.findIndex((item) => item.text === text);
    if (index < 0) return;
    if (!this.#shown.includes(index)) {
      this.search.value = "";
      this.#filterBy("All");
    }
    this.list.goTo(this.#shown.indexOf(index));
    this.list.box.focus({ preventScroll: true });
  }

  /**
   * While a requirement is dragged, the list shows where it would land.
   * @param {number} row
   */
  #indexAt(row) {
    if (!this.#drag) return this.#shown[row];
    const { from, to } = this.#drag;
    return this.#shown[row === to ? from : row + Number(from <= row && row < to) - Number(to < row && row <= from)];
  }

  /** @param {number} row */
  #drawRow(row) {
    const { store } = this;
    const index = this.#indexAt(row);
    const { feature, text, status, isProtected, selected } = store.requirements[index];
    const rank = this.#shown[row] + 1;
    const spoken = status === "lost" ? "give up" : status;
    const label = [`${rank}. ${text}`, spoken, isProtected && "protected"].filter(Boolean).join(", ");
    const meaning = ["kept", "lost"].includes(status) ? status : "warning";
    const unfocused = { tabindex: -1 };
    return h(
      `div.row${this.#drag?.to === row ? ".dragged" : ""}${status === "lost" ? ".losing" : ""}`,
      { role: "row", "aria-label": label, "aria-rowindex": row + 1,
        onpointerdown: (/** @type {PointerEvent & {target: HTMLElement}} */ event) => this.#startDrag(event, row) },
      h("div.cell", { role: "gridcell" },
        h("span.grip", {}, icon("drag_indicator"), h("span.rank", {}, rank)), " ",
        h(`span.sign.${selected ? "want" : "refuse"}`, {}, icon(feature || meaning === "warning" ? "" : "functions")),
        shortened(text, () => store.requirements.map((item) => item.text)), " ",
        h("span.mark", { title: spoken }, status && h(
          `span.chip.${meaning}`, {}, icon(), status !== "kept" && (status !== "lost" || text.length <= ROOM_FOR_A_LABEL) && h("span", {}, spoken))),
        iconButton("", "vertical_align_top", `Move ${text} to the top`, once(() => store.move(index, 0)),
          { ...unfocused, disabled: index ? null : "" }),
        iconButton(".protected", "", `I must keep ${text}`, once(() => store.toggleProtection(index)),
          { ...unfocused, "aria-pressed": isProtected }),
        iconButton("", "delete", `Remove ${text}`, once(() => store.remove(index)), unfocused)),
    );
  }

  /**
   * @param {PointerEvent & {target: HTMLElement}} event
   * @param {number} from
   */
  #startDrag(event, from) {
    const byGrip = event.target.closest(".grip");
    if (event.button || event.target.closest("button") || (event.pointerType === "touch" && !byGrip)) return;
    const { list } = this;
    const { box } = list;
    const drag = { from, to: from };
    let y = event.clientY;
    const follow = () => {
      const { top, bottom } = box.getBoundingClientRect();
      box.scrollTop += (Math.max(0, y - bottom) + Math.min(0, y - top)) / 2;
      const row = Math.floor((Math.max(top, Math.min(bottom - 1, y)) - top + box.scrollTop) / ROW);
      list.cursor = drag.to = Math.min(list.count - 1, row);
      list.draw();
    };
    this.#drag = drag;
    const scrolling = setInterval(follow, 40);
    box.setPointerCapture(event.pointerId);
    box.onpointermove = (moved) => {
      y = moved.clientY;
      follow();
    };
    box.onpointerup = box.onpointercancel = ({ type }) => {
      clearInterval(scrolling);
      const dropped = type === "pointerup" && this.#drag;
      this.#drag = box.onpointermove = box.onpointerup = box.onpointercancel = null;
      if (dropped) this.store.move(this.#shown[from], this.#shown[drag.to]);
      list.draw();
    };
    follow();
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} row
   */
  #onKey({ key, altKey, shiftKey }, row) {
    const { store, list } = this;
    const index = this.#shown[row];
    const to = list.target(key);
    if (index === undefined) return false;
    if (to !== null && (altKey || shiftKey)) {
      store.move(index, this.#shown[to]);
      list.goTo(to);
    } else if (key.toLowerCase() === "t") {
      store.move(index, 0);
      list.goTo(0);
    } else if (key.toLowerCase() === "p") store.toggleProtection(index);
    else if (key === "Delete" || key === "Backspace") store.remove(index);
    else if (key === "Enter") this.reveal(store.requirements[index].feature);
    else return false;
    return true;
  }

  #drawTools() {
    const { store } = this;
    /** @type {(name: string, label: string, action: string, enabled: boolean) => import("../../js/dom.js").Tag} */
    const tool = (name, label, action, enabled) =>
      iconButton("", name, label, () => store.send(action), { disabled: enabled ? null : "" });
    const otherEnd = () => {
      store.picksGoFirst = !store.picksGoFirst;
      this.#drawTools();
    };
    fill(
      part(this.panel, ".tools"),
      h("button.end", { onclick: otherEnd, title: "Where a new pick ranks. Shift-click a pick for the other end." },
        "New picks go ", h("b", {}, store.picksGoFirst ? "first" : "last"), icon("swap_vert")),
      tool("undo", "Undo", "undo", store.history.undo),
      tool("redo", "Redo", "redo", store.history.redo),
      tool("delete_sweep", "Remove all", "clear", store.requirements.length > 0),
    );
  }

  draw() {
    const { requirements, picked, view } = this.store;
    const words = folded(this.search.value.trim()).split(" ").filter(Boolean);
    const filtering = requirements.length >= FILTER_FROM || this.#filter !== "All" || words.length > 0;
    const before = this.#shown.length;
    this.#shown = [...requirements.keys()].filter((index) => {
      const item = requirements[index];
      return FILTERS[this.#filter](item) && words.every((word) => folded(item.text).includes(word));
    });
    if (this.#shown.length !== before) this.#drag = null;
    part(this.panel, ".rule").hidden = filtering;
    part(this.panel, ".filter").hidden = !filtering;
    fill(part(this.panel, ".filter .choices"), Object.entries(FILTERS).map(([name, passes]) => h(
      "button", { "aria-pressed": name === this.#filter, onclick: () => this.#filterBy(name) },
      name, name === "All" && h("small", {}, ` ${grouped(requirements.filter(passes).length)}`))));
    this.#drawTools();
    const blank = this.store.letters ? NO_OPTION_PICKED : NOTHING_PICKED;
    this.list.resize(this.#shown.length, requirements.length ? NOTHING_MATCHES : blank);
    this.list.box.ariaRowCount = String(this.#shown.length);
    const fresh = picked.get(view.picked);
    const row = fresh?.status === "" ? this.#shown.indexOf(requirements.indexOf(fresh)) : -1;
    if (row >= 0 && !this.list.box.matches(":hover")) this.list.goTo(row);
  }
}
