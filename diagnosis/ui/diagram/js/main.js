/** A diagram as a Streamlit component, or without `setStateValue` as a page that needs no server. */

import { whenSafe } from "../../browser/page_change.js";
import { build, h } from "../../js/dom.js";
import { Diagram } from "./diagram.js";

/** @import { Data, View } from "./types.js" */
/** @typedef {{diagram: Data, css: string, model: string, height: string, picks: boolean, scrolls: boolean, compact?: boolean}} Given */
/** @typedef {(name: string, value: unknown) => void} Send */

class Mounted {
  /** @type {{serial: number, pick: [string, number, boolean | null]}[]} Those not yet answered. */
  #picks = [];
  /** @type {Send | undefined} */
  #send;

  /**
   * @param {ParentNode} parent
   * @param {Given} given
   * @param {boolean} live
   */
  constructor(parent, { css, model, height, picks, scrolls, compact }, live) {
    this.model = model;
    this.element = build(h("div", { style: `height: ${height}` }));
    parent.append(this.element);
    /** @param {View} view */
    const ask = (view) => whenSafe(() => {
      if (this.element.isConnected) this.#send?.("message", { model, view, picks: this.#picks.map(({ pick }) => pick) });
    });
    /** @type {(feature: number, selected: boolean | null) => void} */
    const pick = (feature, selected) => {
      this.#picks.push({ serial: this.diagram.store.view.serial + 1, pick: [String(Math.random()), feature, selected] });
    };
    /** @type {Diagram} */
    this.diagram = new Diagram(this.element, { css, scrolls, compact, ask: live ? ask : undefined, pick: picks ? pick : undefined });
  }

  /** @type {(data: Data, send?: Send) => void} */
  receive(data, send) {
    const { store } = this.diagram;
    this.#send = send;
    this.#picks = this.#picks.filter(({ serial }) => serial > data.serial);
    // The server still has the view of an earlier diagram in this place.
    if (data.serial > store.view.serial) {
      store.view.serial = data.serial;
      store.look({});
    }
    this.diagram.show(data);
  }
}

/** @type {WeakMap<ParentNode, Mounted>} */
const mounted = new WeakMap();

/**
 * This is called with every answer. Each model gets a fresh diagram.
 * @param {{parentElement: ParentNode, data: Given, setStateValue?: Send}} component
 */
export default function ({ parentElement: parent, data, setStateValue }) {
  let one = mounted.get(parent);
  if (one?.model !== data.model || !one.element.isConnected) {
    one?.diagram.close();
    one?.element.remove();
    mounted.set(parent, (one = new Mounted(parent, data, Boolean(setStateValue))));
  }
  one.receive(data.diagram, setStateValue);
}
