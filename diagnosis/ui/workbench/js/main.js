/** The workbench: features, priorities and the result, side by side or one at a time. */

import { build, fill, h, part } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { drawBase } from "./base.js";
import { chip } from "./controls.js";
import { drawCount } from "./count.js";
import { DiagramView } from "./diagram_view.js";
import { Features } from "./features.js";
import { Priorities } from "./priorities.js";
import { offerButton } from "./reasons.js";
import { Result } from "./result.js";
import { Store } from "./store.js";
import { Totals } from "./totals.js";

/** @import { Component } from "./types.js" */

const LONGEST_PRESS_MS = 3000;
// A touch's click comes a moment after the finger is lifted.
const CLICK_DELAY_MS = 100;

class Workbench {
  #listening = new AbortController();

  /**
   * @param {HTMLElement} root
   * @param {Store} store
   */
  constructor(root, store) {
    this.root = root;
    this.store = store;
    /** @param {number} feature */
    const feature = (feature) => {
      this.#turnTo("features");
      (this.diagramView.isOpen ? this.diagramView.open() : this.features).reveal(feature);
    };
    /** @param {number} feature */
    const reason = (feature) => {
      this.#turnTo("features");
      const diagram = this.diagramView.open();
      diagram.explain(feature);
      diagram.focus();
    };
    /** @param {string} text */
    const requirement = (text) => {
      this.#turnTo("priorities");
      this.priorities.show(text);
    };
    this.features = new Features(part(root, ".features"), store);
    this.diagramView = new DiagramView(root, store);
    this.priorities = new Priorities(part(root, ".priorities"), store, feature);
    this.totals = new Totals(part(root, ".totals"), store, () => this.#turnTo("result"));
    this.result = new Result(part(root, ".result"), store, { feature, requirement, reason });
    root.dataset.pane = store.data.given_up.length ? "result" : "features";
    store.onChange = () => this.#draw();
    const { signal } = this.#listening;
    document.addEventListener("keydown", (event) => this.#onKey(event), { signal });
    root.addEventListener("pointerdown", (event) => this.#onPress(event));
  }

  /**
   * No answer is drawn between the press on a button and its click.
   * @param {PointerEvent} event
   */
  #onPress({ button, target }) {
    if (button || !(target instanceof Element && target.closest("button, summary, .row"))) return;
    this.store.pause();
    const pressed = new AbortController();
    const { signal } = pressed;
    const timer = setTimeout(() => pressed.abort(), LONGEST_PRESS_MS);
    /** @param {number} milliseconds */
    const endIn = (milliseconds) => () => setTimeout(() => pressed.abort(), milliseconds);
    addEventListener("click", endIn(0), { signal, capture: true });
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, endIn(CLICK_DELAY_MS), { signal, capture: true });
    signal.onabort = () => {
      clearTimeout(timer);
      this.store.resume();
    };
  }

  close() {
    this.#listening.abort();
    this.diagramView.diagram?.close();
    this.store.close();
    this.root.remove();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (!this.root.isConnected) return;
    const key = event.key?.toLowerCase();
    const [target] = event.composedPath();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || !(target instanceof Element)) return;
    if (target.matches("textarea, input:not([type=range], :placeholder-shown)") || target.closest("[role=dialog]")) return;
    event.preventDefault();
    this.store.send(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  /** @param {string} pane The one that a narrow window shows. */
  #turnTo(pane) {
    this.root.dataset.pane = pane;
    this.#drawSwitch();
  }

  /** In a narrow window: the panes, and the headline with the last pick's "instead" button. */
  #drawSwitch() {
    const { root, store } = this;
    const { headline } = store.data;
    const labels = { features: "Features", priorities: `Priorities (${grouped(store.requirements.length)})`, result: "Result" };
    fill(part(root, ".switch"), Object.entries(labels).map(([pane, label]) => h(
      `button.to-${pane}`, { "aria-pressed": root.dataset.pane === pane, onclick: () => this.#turnTo(pane) }, label)));
    if (!store.current) return;
    const { instead } = store;
    fill(part(root, ".summary"),
      h("button", { onclick: () => this.#turnTo("result") }, chip(headline.meaning, headline.title)),
      instead && offerButton(store, instead));
  }

  #draw() {
    const { root, store } = this;
    const focused = root.querySelector(":focus");
    const panel = focused?.closest(".panel");
    root.setAttribute("aria-busy", String(store.busy));
    root.classList.toggle("behind", !store.current);
    root.classList.toggle("pending", store.data.pending);
    root.classList.toggle("counting", Boolean(store.data.count?.due));
    this.totals.draw();
    this.priorities.draw();
    drawBase(part(root, ".base"), store);
    this.result.draw();
    this.#drawSwitch();
    this.features.draw();
    this.diagramView.draw();
    for (const box of root.querySelectorAll(".count")) drawCount(box, store);
    if (focused && (!focused.isConnected || focused.matches(":disabled, [hidden] *"))) this.#refocus(panel);
  }

  /**
   * The control that had the focus is gone. The focus stays in its panel: on the list, or on the
   * headline, which says what came of the action.
   * @param {Element | null | undefined} panel
   */
  #refocus(panel) {
    const home = panel ? part(panel, ".list, .headline") : part(this.root, ".summary button");
    home.focus({ preventScroll: true });
  }
}

/** @type {{parent: ParentNode, bench: Workbench} | null} */
let mounted = null;

/**
 * This is called with every answer. Each model gets a fresh workbench.
 * @param {Component} component
 */
export default function ({ parentElement: parent, data, setStateValue }) {
  /** @param {object} message */
  const transport = (message) => setStateValue("message", message);
  const template = /** @type {HTMLTemplateElement} */ (part(parent, "template"));
  if (mounted?.parent !== parent || !mounted.bench.root.isConnected || mounted.bench.store.data.model !== data.model) {
    // A message without a model asks for the outline.
    if (!data.outline) return transport({ nonce: Math.random() });
    mounted?.bench.close();
    const root = part(document.importNode(template.content, true), ".bench");
    root.prepend(build(h("style", {}, data.outline.styles)));
    template.after(root);
    mounted = { parent, bench: new Workbench(root, new Store(data, transport)) };
  }
  mounted.bench.store.transport = transport;
  mounted.bench.store.receive(data);
}
