import { amended, fill, h, part, render } from "../../js/dom.js";
import { counted, grouped } from "../../js/numbers.js";
import { icon, iconButton } from "./controls.js";
import { featureRow } from "./feature_row.js";
import { VirtualList } from "./list.js";
import { reasonOf } from "./reasons.js";

/** @import { Row } from "./outline.js" */
/** @import { Store } from "./store.js" */

const TYPING_PAUSE_MS = 70;
const NOTHING_FOUND = { title: "No feature matches", advice: "Try a part of its name, or fewer words." };
/** @type {Map<string, boolean | null>} */
const PICK_KEYS = new Map([
  ["+", true], ["=", true], ["-", false], ["n", false], ["0", null], ["Delete", null], ["Backspace", null],
]);

/** The panel with the tree, its search, one feature's details and the way to the next choice. */
export class Features {
  /** @type {Row[]} */
  #rows = [];
  #shownQuery = "";
  /** @type {KeyboardEvent[]} Keys pressed while the matches were on their way. */
  #typedAhead = [];
  #stepWanted = false;
  #lastStop = 0;
  #revealed = 0;

  /**
   * @param {HTMLElement} panel
   * @param {Store} store
   */
  constructor(panel, store) {
    this.panel = panel;
    this.store = store;
    this.search = /** @type {HTMLInputElement} */ (part(panel, "input"));
    this.list = new VirtualList(part(panel, ".list"), {
      draw: (index) => this.#drawRow(index),
      onKey: (event, index) => this.#onKey(event, index),
      onDrawn: (first, end) => store.watch(this.#rows.slice(first, end).map((row) => row.feature).filter(Boolean)),
    });
    this.search.placeholder = `Search ${counted(store.outline.parents.size, "feature")}`;
    this.search.oninput = () => store.look({ query: this.search.value.trim() }, TYPING_PAUSE_MS);
    this.search.onkeydown = (event) => {
      if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
      if (!["ArrowDown", "Enter"].includes(event.key)) return;
      event.preventDefault();
      this.list.box.focus();
    };
    this.#layOut();
  }

  #layOut() {
    const { outline, data } = this.store;
    const matches = this.#shownQuery ? data.found?.features : null;
    this.#rows = matches?.map((feature) => ({ feature, depth: 0, found: true })) ?? outline.rows();
    this.list.resize(this.#rows.length, NOTHING_FOUND);
  }

  /** @param {number} feature */
  #toggle(feature) {
    const { unfolded } = this.store.outline;
    if (!unfolded.delete(feature)) unfolded.add(feature);
    this.#layOut();
  }

  /**
   * @param {number} feature
   * @param {boolean} withChildren
   */
  reveal(feature, withChildren = false) {
    const { outline, view } = this.store;
    if (!outline.parents.has(feature)) return;
    for (const up of outline.ancestors(feature)) outline.unfolded.add(up);
    if (withChildren) outline.unfolded.add(feature);
    this.search.value = view.query = this.#shownQuery = "";
    this.#layOut();
    this.#revealed = feature;
    const below = withChildren ? outline.children(feature).length : 0;
    this.list.goTo(this.#rows.findIndex((row) => row.feature === feature), below + 2);
    this.list.box.focus({ preventScroll: true });
    this.#drawFooter();
  }

  /**
   * @param {number} index
   * @returns {import("../../js/dom.js").Tag}
   */
  #drawRow(index) {
    const { outline } = this.store;
    const row = this.#rows[index];
    const drawn = featureRow(this.store, row, {
      at: (act) => (event) => {
        this.list.cursor = index;
        act(event);
        this.list.draw();
      },
      fold: () => (row.found ? this.reveal(row.feature) : this.#toggle(row.feature)),
      neighbours: () => this.#rows.slice(Math.max(0, index - 30), index + 30).map((other) => outline.names[other.feature]),
    });
    const revealed = index === this.list.cursor && row.feature > 0 && row.feature === this.#revealed;
    return amended(drawn, { class: revealed && "revealed" });
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} index
   */
  #onKey(event, index) {
    const { store, list } = this;
    const { outline } = store;
    const { key } = event;
    if (store.view.query !== this.#shownQuery && key !== "Tab") return this.#typedAhead.push(event) > 0;
    const { feature = 0, found = false } = this.#rows[index] ?? {};
    const folds = feature in outline.groups && !found;
    const pickable = !outline.folders.has(feature) && !outline.valued.has(feature);
    const { selected: picked, value } = store.picked.get(feature) ?? {};
    const choice = PICK_KEYS.get(key);
    if (key === "/") this.search.focus();
    else if (key === ".") this.#step();
    else if (key === "Escape" && store.view.about) store.look({ about: 0 });
    else if (!feature) return false;
    else if (choice === null || (choice !== undefined && pickable)) store.pick(feature, choice);
    else if (key === "t" && pickable) store.pick(feature, picked ?? true, { value, otherEnd: !store.picksGoFirst });
    else if (key === "y" && pickable) store.pick(feature, true, { value: store.letters ? "y" : "" });
    else if (key === "m" && outline.tristates.has(feature)) store.pick(feature, true, { value: "m" });
    else if (key === " " && pickable) store.pick(feature, picked === undefined ? true : picked ? false : null);
    else if (key === " " && outline.valued.has(feature)) part(list.box, ".cursor input")?.focus();
    else if (key === "i") store.takeInstead();
    else if (key === "?") store.look({ about: feature });
    else if (key === "Enter" && found) this.reveal(feature);
    else if (folds && ["Enter", outline.unfolded.has(feature) ? "ArrowLeft" : "ArrowRight"].includes(key)) this.#toggle(feature);
    else if (key === "ArrowRight" && folds) list.goTo(index + 1);
    else if (key === "ArrowLeft") this.reveal(outline.parents.get(feature) ?? 0);
    else return false;
    return true;
  }

  /** What "Next" goes through: changes to a base, or else the choices that are still open. */
  #stops() {
    const { base, open } = this.store.data;
    return base?.changed ?? (open?.required.length ? open.required : open?.optional);
  }

  #step() {
    const { store } = this;
    const stops = this.#stops();
    this.#stepWanted = !stops || !store.current;
    if (!stops) store.look({ open: store.data.revision });
    if (this.#stepWanted || !stops?.length) return;
    const { outline, data } = store;
    const place = (/** @type {number} */ feature) => outline.order.get(feature) ?? 0;
    const from = this.#rows[this.list.cursor]?.feature ?? 0;
    const sorted = stops.toSorted((a, b) => place(a) - place(b));
    const ahead = sorted.find((stop) => place(stop) > place(from) || (stop === from && stop !== this.#lastStop));
    this.#lastStop = ahead ?? sorted[0];
    this.reveal(this.#lastStop, data.open?.required.includes(this.#lastStop));
  }

  #drawFooter() {
    const { base, open, found } = this.store.data;
    const stops = this.#stops();
    let [text, next] = [open ? "Every feature is decided" : "", "Next open choice"];
    if (base) [text, next] = [base.changed.length ? counted(base.changed.length, "change") : "As in your base", "Next change"];
    else if (open?.stopped) text = "Open choices not known";
    else if (open?.required.length) text = `${counted(open.required.length, "choice")} to make`;
    else if (open?.optional.length) text = `${counted(open.optional.length, "optional feature")} open`;
    const pressing = !base && Boolean(open?.required.length);
    const cut = found && found.count > found.features.length ? `The best ${found.features.length} of ` : "";
    const matches = this.#shownQuery && found && `${cut}${grouped(found.count)} match${found.count === 1 ? "" : "es"}`;
    render(part(this.panel, ".status"), h("span.status", { role: "status", class: pressing && !matches && "pressing" }, matches || text));
    render(part(this.panel, ".next"), h(
      "button.offer.next", { onclick: () => this.#step(), disabled: stops?.length === 0 && this.store.current ? "" : null },
      h("span", {}, next), icon("arrow_downward")));
  }

  #drawAbout() {
    const { store } = this;
    const { about } = store.data;
    const box = part(this.panel, ".why");
    box.hidden = !about || !store.view.about;
    if (!about) return;
    fill(
      box,
      h("header", {}, h("b", {}, about.title), iconButton("", "close", "Close", () => store.look({ about: 0 }))),
      h("div", { kind: about.feature },
        reasonOf(store, about),
        about.text && h("p.help", {}, about.text),
        about.facts.length > 0 && h("p.small", {}, about.facts.join(" · "))),
    );
  }

  draw() {
    const { view, data, busy } = this.store;
    const query = view.query && data.found?.query !== view.query ? this.#shownQuery : view.query;
    if (query !== this.#shownQuery) {
      this.#shownQuery = query;
      this.list.box.scrollTop = this.list.cursor = 0;
      this.#layOut();
    }
    this.#drawAbout();
    this.#drawFooter();
    this.list.draw();
    if (query === view.query) this.#typedAhead.splice(0).forEach((event) => this.list.press(event));
    if (this.#stepWanted && !busy) this.#step();
  }
}
