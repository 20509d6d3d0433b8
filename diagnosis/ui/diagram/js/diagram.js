/** A feature diagram with its controls. Any component can hold one; main.js is an example. */

import { build, h, part, render } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { savePicture } from "../../js/picture.js";
import { ASPECT } from "../../js/text.js";
import { Canvas } from "./canvas.js";
import { onKey } from "./keys.js";
import { details, legend, rules } from "./panes.js";
import { Search } from "./search.js";
import { sheet } from "./sheet.js";
import { Store } from "./store.js";

/** @import { Data, Host } from "./types.js" */

// Up to this many given-up requirements, of this many letters together, get a button each.
const [BUTTONS, LETTERS] = [3, 40];

export class Diagram {
  #due = false;

  /**
   * @param {HTMLElement} element An empty one with a height. The diagram's styles stay inside it.
   * @param {Host} host
   */
  constructor(element, host) {
    this.element = element;
    this.root = build(h("div"));
    element.attachShadow({ mode: "open" }).append(build(h("style", {}, host.css)), this.root);
    this.store = new Store(host, () => this.#drawSoon());
    this.canvas = new Canvas(this.store);
    this.search = new Search(this.store, () => this.focus());
    this.#drawSoon();
  }

  /** Asks for the first view that suits the element's width. */
  open() {
    this.store.look({ width: this.element.clientWidth });
  }

  /** @param {Data} data The server's answer. */
  show(data) {
    if (data === this.store.data) return;
    this.store.receive(data);
    this.search.resume();
  }

  /** @param {number} feature It is given up or forced, and its reason is shown as a path. */
  explain(feature) {
    this.store.explain(feature);
  }

  /** @param {number} feature */
  reveal(feature) {
    this.store.reveal(feature);
  }

  focus(selector = ".canvas") {
    part(this.root, selector)?.focus({ preventScroll: true });
  }

  close() {
    this.store.close();
  }

  #drawSoon() {
    if (this.#due) return;
    this.#due = true;
    queueMicrotask(() => {
      this.#due = false;
      this.#draw();
    });
  }

  /** @param {Data} data */
  #reasons({ given_up: lost, why }) {
    const { store } = this;
    if (lost.length <= BUTTONS && lost.map(([, text]) => text).join("").length <= LETTERS) {
      return lost.length > 0 && h("div.reasons", { role: "group", "aria-label": "Reasons" }, h("span.faint", {}, "Why give up"),
        lost.map(([feature, text]) => (
          h("button", { "aria-pressed": feature === why, onclick: () => store.explain(feature === why ? 0 : feature) }, text))));
    }
    const onchange = (/** @type {{target: HTMLSelectElement}} */ { target }) => store.explain(Number(target.value));
    const updated = (/** @type {HTMLSelectElement} */ select) => {
      if (!store.busy) select.value = String(lost.some(([feature]) => feature === why) ? why : 0);
    };
    return h("select", { "aria-label": "Reasons", onchange, updated },
      h("option", { value: 0 }, "Why give up…"), lost.map(([value, text]) => h("option", { value }, text)));
  }

  /** @param {Data} data For a diagram that cannot unfold. */
  #extent({ nodes, size }) {
    const whole = nodes.every(({ hidden }) => !hidden);
    return whole ? size : `The top levels of ${size}. The app's Model page unfolds the rest.`;
  }

  #toolbar() {
    const { store, canvas, root } = this;
    const { data, host, view } = store;
    const enlarge = () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());
    const toggle = () => store.look({ plain: !view.plain });
    /** @type {(format: string, ending: string) => import("../../js/dom.js").Tag} */
    const save = (format, ending) => {
      const onclick = () => data && savePicture(sheet(data), `feature-diagram.${ending}`, part(root, ".panes"));
      return h("button", { title: `Saves what is unfolded as ${format}`, onclick }, format);
    };
    const unfold = h("button", { title: "Unfolds all below the selected feature", onclick: () => store.unfoldAll() }, "Unfold all");
    const camera = [
      iconButton("minus", "Zoom out", () => canvas.zoom(0.8)),
      iconButton("plus", "Zoom in", () => canvas.zoom(1.25)),
      iconButton("fit", "Fit the diagram", () => canvas.fit()),
      document.fullscreenEnabled && iconButton("present", "Full screen", enlarge),
    ];
    if (host.compact) return h("div.tools", {}, data?.nodes.some(({ hidden }) => hidden) && unfold, camera);
    return h("div.toolbar", {},
      host.ask ? this.search.describe() : data && h("span.faint", {}, this.#extent(data)),
      host.ask && data?.has_problem && h("button.switch", { "aria-pressed": !view.plain, onclick: toggle }, "Requirements"),
      host.ask && data && this.#reasons(data),
      h("div.tools", {},
        host.ask && unfold,
        host.ask && h("button", { title: "Goes back to the first view", onclick: () => store.reset() }, "Reset"),
        camera,
        save("SVG", "svg"),
        save("TikZ", "tex")));
  }

  #draw() {
    const { store } = this;
    const { data } = store;
    render(this.root, h("div.diagram", { class: store.host.compact && "compact", "aria-busy": store.busy, style: `--aspect: ${ASPECT}` },
      this.#toolbar(),
      this.canvas.describe((event) => onKey(this, event)),
      legend(store),
      h("div.panes", {}, store.host.pick && details(store), data && rules(store, data, () => this.focus()))));
  }
}
