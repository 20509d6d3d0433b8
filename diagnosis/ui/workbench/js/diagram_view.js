/** The feature diagram, which the Features panel can show in place of its list. */

import { Diagram } from "../../diagram/js/diagram.js";
import { fill, h, part } from "../../js/dom.js";

/** @import { Store } from "./store.js" */

export class DiagramView {
  isOpen = false;
  /** @type {Diagram | undefined} Made when it is first opened. */
  diagram;
  #styles;

  /**
   * @param {HTMLElement} root The workbench.
   * @param {Store} store It has the outline.
   */
  constructor(root, store) {
    this.root = root;
    this.store = store;
    this.#styles = store.data.outline?.diagram_styles ?? "";
  }

  open() {
    const { root, store } = this;
    this.diagram ??= new Diagram(part(root, ".diagram-host"), {
      css: this.#styles,
      ask: (diagram) => this.isOpen && store.look({ diagram }),
      pick: (feature, selected) => store.pick(feature, selected),
    });
    if (!this.isOpen) {
      this.isOpen = root.classList.toggle("with-diagram", true);
      this.diagram.open();
    }
    return this.diagram;
  }

  close() {
    this.isOpen = this.root.classList.toggle("with-diagram", false);
    this.store.view.diagram = null;
    this.draw();
  }

  draw() {
    const { data, current } = this.store;
    fill(part(this.root, ".views"),
      h("button", { "aria-pressed": !this.isOpen, onclick: () => this.close() }, "List"),
      h("button", { "aria-pressed": this.isOpen, onclick: () => this.open() }, "Diagram"));
    if (data.diagram && current) this.diagram?.show(data.diagram);
  }
}
