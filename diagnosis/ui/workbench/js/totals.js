import { fill, h, part } from "../../js/dom.js";
import { icon, iconButton } from "./controls.js";

/** @import { Store } from "./store.js" */
/** @import { Side, Totals as Figures } from "./types.js" */

/** An attribute's total, the range that is left, and the slider that bounds it. */
export class Totals {
  /** @type {Side} */
  #side = "<=";
  #sliding = false;
  /** @type {Figures["figures"]} The last ones stay, dimmed, until the next are known. */
  #figures = null;

  /**
   * @param {HTMLElement} box
   * @param {Store} store
   * @param {() => void} showProduct
   */
  constructor(box, store, showProduct) {
    this.box = box;
    this.store = store;
    this.showProduct = showProduct;
    this.slider = /** @type {HTMLInputElement} */ (part(box, "[type=range]"));
    this.amount = /** @type {HTMLInputElement} */ (part(box, "[type=number]"));
    this.choice = /** @type {HTMLSelectElement} */ (part(box, "select"));
    fill(this.choice, store.outline.attributes.map(({ name }) => h("option", { value: name }, name)));
    this.choice.disabled = store.outline.attributes.length < 2;
    this.choice.onchange = () => {
      this.#figures = null;
      store.look({ attribute: this.choice.value, goal: "" });
    };
    this.slider.oninput = () => {
      this.#sliding = true;
      this.amount.value = this.slider.value;
    };
    this.slider.onchange = () => this.#bound(this.slider.value);
    this.slider.onblur = () => (this.#sliding = false);
    this.amount.onchange = () => this.amount.validity.badInput || this.#bound(this.amount.value);
  }

  /** @param {string} amount Empty for no bound. */
  #bound(amount) {
    this.#sliding = false;
    this.store.send("bound", this.choice.value, this.#side, amount, this.store.picksGoFirst);
  }

  /** @param {Figures} totals */
  #drawBound({ attribute, unit, scale: [low, high, step], bounds }) {
    const { box, slider, amount } = this;
    const bound = bounds[this.#side];
    const words = this.#side === "<=" ? "at most" : "at least";
    const flip = () => {
      this.#side = this.#side === "<=" ? ">=" : "<=";
      this.draw();
    };
    fill(part(box, ".side"), h("button.end", { onclick: flip, title: "Switch between at most and at least" }, words, icon("swap_vert")));
    fill(part(box, ".unit"), unit, iconButton("", "close", `No limit on ${attribute}`, () => this.#bound(""), { disabled: bound ? null : "" }));
    slider.ariaLabel = `${attribute} ${words}`;
    amount.ariaLabel = `${attribute} ${words}, as a number`;
    Object.assign(slider, { min: low, max: high, step });
    slider.classList.toggle("unset", !bound);
    if (this.store.current && !this.#sliding) {
      slider.value = bound ?? String(this.#side === "<=" ? high : low);
      if (!amount.matches(":focus")) amount.value = bound ?? "";
    }
    const [from, to] = (this.#figures?.ends ?? [low, low]).map((end) => (100 * (end - low)) / (high - low || 1));
    slider.style.cssText = `--from: ${from}%; --to: ${to}%`;
  }

  draw() {
    const { box, store } = this;
    const { totals } = store.data;
    box.hidden = !totals;
    if (!totals) return;
    this.#figures = totals.figures ?? this.#figures;
    box.classList.toggle("stale", !totals.figures || !store.current);
    fill(part(box, ".total"), this.#figures?.total ?? "…");
    fill(part(box, ".scope"), this.#figures?.scope ?? "");
    fill(part(box, ".range"), this.#figures?.range ?? "");
    const label = totals.goal === "plain" ? "This product" : `${totals.goals[totals.goal]} product`;
    const best = () => {
      this.showProduct();
      store.look({ tab: "product" });
    };
    fill(part(box, ".best"), h("button.offer", { onclick: best, title: "Show the product that has this total" }, h("span", {}, label), icon("arrow_forward")));
    this.#drawBound(totals);
  }
}
