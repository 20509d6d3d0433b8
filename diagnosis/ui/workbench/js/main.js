/** The workbench: features, priorities and the result, side by side or one at a time. */

import { build, fill, h, part } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { drawBase } from "./base.js";
import { chip } from "./controls.js";
import { Features } from "./features.js";
import { Priorities } from "./priorities.js";
import { offerButton } from "./reasons.js";
import { Result } from "./result.js";
import { Store } from "./store.js";
import { Totals } from "./totals.js";

/** @import { Component } from "./types.js" */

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
      this.features.reveal(feature);
    };
    /** @param {number} index */
    const requirement = (index) => {
      this.#turnTo("priorities");
      this.priorities.show(index);
    };
    this.features = new Features(part(root, ".features"), store);
    this.priorities = new Priorities(part(root, ".priorities"), store, feature);
    this.totals = new Totals(part(root, ".totals"), store, () => this.#turnTo("result"));
    this.result = new Result(part(root, ".result"), store, { feature, requirement });
    root.dataset.pane = store.data.given_up.length ? "result" : "features";
    store.onChange = () => this.#draw();
    // On the document: a button that goes away, as "Apply the repair" does, takes the focus along.
    document.addEventListener("keydown", (event) => this.#onKey(event), { signal: this.#listening.signal });
  }

  close() {
    this.#listening.abort();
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

  /** In a narrow window: the panes, and the headline with the way out for the last pick. */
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
    root.setAttribute("aria-busy", String(store.busy));
    root.classList.toggle("behind", !store.current);
    root.classList.toggle("pending", store.data.pending);
    this.totals.draw();
    this.priorities.draw();
    drawBase(part(root, ".base"), store);
    this.result.draw();
    this.#drawSwitch();
    this.features.draw();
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
