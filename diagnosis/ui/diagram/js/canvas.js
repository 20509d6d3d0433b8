/** The drawing, and the camera that pans and zooms over it. */

import { Camera, steer } from "../../js/camera.js";
import { Box, classes, h } from "../../js/dom.js";
import { label } from "../../js/text.js";

/** @import { Rect } from "../../js/camera.js" */
/** @import { Store } from "./store.js" */
/** @import { Data, Node, Shape } from "./types.js" */

// Zooms: the least at which names are still easy to read, and the least for showing a path.
const [LEGIBLE, SMALL] = [0.8, 0.5];
const [LARGEST, PROJECTED] = [1.35, 2.4];

/** @param {Shape[]} shapes */
export const drawn = (shapes) =>
  shapes.map(([tag, style, { size, ...attributes }, text]) => {
    const props = { class: style, ...attributes };
    return tag === "text" ? label(props, [text], size, style === "step-text" ? 700 : 400) : h(tag, props);
  });

/**
 * @param {Node[]} nodes
 * @returns {Rect}
 */
const around = (nodes) => ({
  left: Math.min(...nodes.map(({ x, width }) => x - width / 2)) - 16,
  right: Math.max(...nodes.map(({ x, width }) => x + width / 2)) + 16,
  top: Math.min(...nodes.map(({ y }) => y)) - 31,
  bottom: Math.max(...nodes.map(({ y }) => y)) + 40,
});

export class Canvas {
  camera = new Camera();
  /** Whether the user has moved the camera, which then no longer follows the window's size. */
  #moved = false;
  /** @type {Map<string, Node>} The nodes that the camera was last set for. */
  #framed = new Map();
  /** @type {{inputs: unknown[], tag: import("../../js/dom.js").Tag} | undefined} */
  #content;

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(() => {
      if (!this.#moved) store.aim ||= store.data?.path.length ? "path" : "all";
      store.changed();
    });
  }

  /** @type {(dx: number, dy: number) => void} */
  pan = (dx, dy) => {
    this.camera.pan(dx, dy);
    this.#moved = true;
    this.store.changed();
  };

  /** @type {(factor: number, x?: number, y?: number) => void} */
  zoom = (factor, x = this.box.width / 2, y = this.box.height / 2) => {
    this.camera.zoom(factor, x, y);
    this.pan(0, 0);
  };

  fit() {
    if (this.store.data) this.#frame(this.store.data.bounds, 0);
    this.store.changed();
  }

  /** @param {Node[]} nodes */
  reveal(nodes) {
    if (this.store.data) this.camera.reveal(around(nodes), this.store.data.bounds, this.box);
  }

  /** @type {(bounds: Rect, least: number, most?: number) => void} */
  #frame(bounds, least, most = LARGEST) {
    this.camera.frame(bounds, this.box, least, document.fullscreenElement ? PROJECTED : most);
    this.#moved = false;
  }

  /** @type {(bounds: Rect, zoom: number) => boolean} */
  #fits({ left, right, top, bottom }, zoom) {
    return zoom * (right - left) <= this.box.width && zoom * (bottom - top) <= this.box.height;
  }

  /**
   * After an answer, the selected node stays where it was, and the store's aim comes into sight.
   * @param {Data} data
   */
  #follow({ bounds, nodes, path }) {
    const { store, camera } = this;
    const [was, now] = [this.#framed.get(store.cursor), store.selected];
    if (was && now) camera.pan(camera.k * (was.x - now.x), camera.k * (was.y - now.y));
    const reshaped = this.#framed.size !== store.nodes.size;
    this.#framed = store.nodes;
    if (store.busy && !reshaped) return;
    const aim = store.aim || (reshaped && !this.#moved ? (now ? "cursor" : "all") : "");
    if (!store.busy) store.aim = "";
    const onPath = nodes.filter(({ feature, page }) => page === null && path.includes(feature));
    if (!aim) return;
    if ((aim !== "cursor" || !this.#moved) && this.#fits(bounds, aim === "all" ? SMALL : LEGIBLE)) {
      this.#frame(bounds, 0);
    } else if (aim !== "cursor" && onPath.length) {
      // The curves of its constraints reach out to the left and below.
      const { left, bottom, ...rest } = around(onPath);
      this.#frame({ ...rest, left: Math.max(bounds.left, left - 70), bottom: Math.min(bounds.bottom, bottom + 50) }, SMALL, 1);
    } else if (aim === "all") {
      this.#frame(bounds, LEGIBLE);
      this.reveal(nodes.slice(0, 1));
    } else {
      const node = now ?? nodes[0];
      const parent = node.page === null ? nodes.indexOf(node) : node.parent;
      const family = nodes.filter((each) => each === node || each.parent === parent);
      if (camera.k > 1 && !this.#moved) camera.zoom(1 / camera.k, camera.x + camera.k * node.x, camera.y + camera.k * node.y);
      this.reveal(family);
      this.reveal([node]);
    }
  }

  /**
   * @param {Node} node
   * @param {string} id
   */
  #node(node, id) {
    const { store } = this;
    const { feature, page, hidden, width, x, y } = node;
    const lit = page === null && store.lit?.features.includes(feature);
    const within = store.lit?.within.includes(feature) && hidden > 0;
    const selected = id === store.cursor;
    /** @param {MouseEvent} event */
    const onclick = (event) => {
      event.stopPropagation();
      if (event.detail > 1 && page === null) return;
      store.select(node);
      if (page !== null || /** @type {Element} */ (event.target).matches(".count")) store.toggle(node);
    };
    /** @param {MouseEvent} event */
    const ondblclick = ({ target }) =>
      page === null && !(/** @type {Element} */ (target).matches(".count")) && !store.aim && store.toggle(node);
    const props = {
      id, key: id, role: "treeitem", class: classes("node", lit && "lit", within && "within"), onclick, ondblclick,
      "aria-level": node.depth + 1, "aria-selected": selected, "aria-expanded": node.leaf ? null : !hidden,
    };
    const ring = { x: x - width / 2 - 4, y: y - 19, width: width + 8, height: 38, rx: page === null ? 7 : 19 };
    return h("g", props, h("title", {}, node.about), (selected || lit || within) && h("rect.ring", ring), drawn(node.shapes));
  }

  /**
   * The same tag for as long as only the camera moves, so that panning redraws nothing.
   * @param {Data} data
   */
  #drawing(data) {
    const { nodes, cursor, lit } = this.store;
    const inputs = [data, cursor, lit];
    if (!this.#content?.inputs.every((input, n) => input === inputs[n])) {
      const unread = { "aria-hidden": true, class: "unread" };
      const boxes = [...nodes].map(([id, node]) => this.#node(node, id));
      const tag = h("g", {}, h("g", unread, drawn(data.behind)), h("g", {}, boxes), h("g", unread, drawn(data.above)));
      this.#content = { inputs, tag };
    }
    return this.#content.tag;
  }

  /** @param {(event: KeyboardEvent) => void} onkeydown */
  describe(onkeydown) {
    const { store } = this;
    const data = this.box.width ? store.data : null;
    if (data) this.#follow(data);
    const { x, y, k } = this.camera;
    /** @param {HTMLElement} element */
    const created = (element) => {
      this.box.watch(element);
      steer(element, this, store.host.scrolls ?? false);
    };
    const tree = data && {
      role: "tree", tabindex: 0, "aria-label": data.title, "aria-describedby": "keys",
      "aria-activedescendant": store.selected && store.cursor, onkeydown, onclick: () => store.select(undefined),
    };
    return h("div.canvas", { created, ...tree },
      data && h("svg", { role: "none" }, h("g", { transform: `translate(${x} ${y}) scale(${k})` }, this.#drawing(data))));
  }
}
