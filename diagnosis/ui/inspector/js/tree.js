// The tree pane, and how it follows the step while the user is free to pan and zoom.

import { Camera, Interval, steer } from "../../js/camera.js";
import { Cards } from "./cards.js";
import { choice, iconButton, pane } from "./controls.js";
import { Box, classes, h } from "../../js/dom.js";
import { Flame } from "./flame.js";
import { minimap } from "./minimap.js";
import { grouped } from "../../js/numbers.js";
import { savePicture } from "../../js/picture.js";
import { looksAhead, ofLookAhead, ofRecursion } from "./sight.js";

/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("./sight.js").Sight} Sight */
/** @typedef {(sight: Sight, props: object, whole: boolean, moved: boolean) => Child} Draw */

// The width of one requirement, while the bars of FD's recursion follow the step.
const RANK = 22;
const SLIDE = { width: 1000, height: 480 };
const START = "Press → for the next step, Space to play, or End for the whole run.";
const NOT_YET = "LookAhead has not run yet. It runs when the table lacks a check that FD needs.";
const LEGENDS = {
  lookahead: [
    ["queued", "queued"],
    ["running", "running"],
    ["used", "used by FD"],
    ["wasted", "wasted"],
    ["cancelled", "cancelled"],
    ["known", "already in the table"],
    ["taken", "what happened"],
  ],
  fd: [
    ["asking", "being checked"],
    ["consistent", "consistent"],
    ["inconsistent", "inconsistent"],
    ["unchecked", "no check needed"],
  ],
};

/** @type {(walk: number) => string} */
const title = (walk) => (walk < 0 ? "FD's recursion" : `LookAhead tree ${walk + 1}`);

export class TreePane {
  #camera = new Camera();
  /** @type {Cards | null} */
  #cards = null;
  /** @type {Flame | null} */
  #flame = null;
  #ahead = false;
  #framing = "";
  /** @type {Set<"cards" | "bars">} What has been fitted to this framing, and is the user's to zoom. */
  #framed = new Set();
  #moves = -1;
  #glides = false;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(store.changed);
    this.ranks = new Interval(store.run.size, 4);
  }

  toggle() {
    const { store } = this;
    store.set({ tree: this.#ahead ? "fd" : "lookahead", moves: store.moves + 1 });
  }

  showAll() {
    this.#framed.clear();
    this.store.set({ overview: true });
  }

  /**
   * @param {number} factor
   * @param {number} [x]
   * @param {number} [y]
   */
  zoom(factor, x = this.box.width / 2, y = this.box.height / 2) {
    this.#camera.zoom(factor, x, y);
    if (!this.#cards) this.ranks.zoom(factor, x / this.box.width);
    this.#glides = false;
    this.store.changed();
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.#camera.pan(dx, dy);
    if (!this.#cards) this.ranks.pan(dx / this.box.width);
    this.#glides = false;
    this.store.changed();
  }

  view() {
    const { store, box } = this;
    this.#ahead = looksAhead(store, this.#ahead);
    const sight = this.#ahead ? ofLookAhead(store) : ofRecursion(store);
    const created = /** @param {HTMLElement} element */ (element) => {
      box.watch(element);
      steer(element, this, store.options.height !== null);
    };
    const drawing = sight && box.width > 0 && this.#drawing(sight);
    const hint = !sight ? NOT_YET : store.step === 0 && store.options.address && START;
    const map = drawing && this.#cards && minimap(this.#cards, this.#camera, box, this);
    const legend = LEGENDS[this.#ahead ? "lookahead" : "fd"].map(([name, text]) =>
      h("span", { class: name }, h("i"), text),
    );
    return pane(
      store,
      "tree",
      "Tree",
      this.#header(sight),
      h(
        "div",
        { class: "canvas", created },
        drawing,
        map,
        hint && h("p", { class: classes("empty", hint === START && "start") }, hint),
      ),
      h("div", { class: "legend" }, legend),
    );
  }

  /** @param {Sight} sight */
  #drawing(sight) {
    const { store, box } = this;
    const { run, scale, step } = store;
    const whole = store.overview || store.options.fixed || (step === run.last && !store.presenting);
    const framing = [box.width, box.height, scale, whole].join();
    if (framing !== this.#framing) this.#framed.clear();
    const moved = store.moves !== this.#moves;
    [this.#framing, this.#moves] = [framing, store.moves];
    const { walk } = sight;
    const props = {
      role: "img",
      "aria-label": title(walk),
      "data-tree": walk < 0 ? "fd" : walk + 1,
    };
    if (run.tree(walk).x.length) return this.#asCards(sight, props, whole, moved);
    return this.#asBars(sight, props, whole, moved);
  }

  /** @type {Draw} */
  #asCards({ walk, focus, current }, props, whole, moved) {
    const { store, box } = this;
    const camera = this.#camera;
    const anew = !this.#framed.has("cards") || this.#cards?.walk !== walk;
    const cards = (this.#cards = this.#cards?.walk === walk ? this.#cards : new Cards(store, walk));
    this.#framed.add("cards");
    const least = whole ? 0.01 : store.scale * (store.presenting ? 1 : 0.85);
    if (anew) camera.frame(cards.bounds, box, least, 1.35 * store.scale);
    if (anew || moved) {
      camera.reveal(cards.family(focus), cards.bounds, box);
      camera.reveal(cards.around(focus), cards.bounds, box);
      this.#glides = !anew;
    }
    const style = `transform: translate(${camera.x}px, ${camera.y}px) scale(${camera.k})`;
    const content = cards.draw(camera.surroundings(box), current, camera.k > 0.3);
    return h("svg", props, h("g", { class: classes(this.#glides && "glides"), style }, content));
  }

  /** @type {Draw} */
  #asBars({ focus, current }, props, whole, moved) {
    const { store, box, ranks } = this;
    const flame = (this.#flame ??= new Flame(store));
    const size = { width: box.width / store.scale, height: box.height / store.scale };
    const anew = !this.#framed.has("bars");
    this.#framed.add("bars");
    this.#cards = null;
    if (anew) ranks.show(ranks.start, whole ? ranks.total : size.width / RANK);
    if (anew || moved) ranks.reveal(this.#rankInSight(flame.ranks[focus]));
    const viewBox = `0 0 ${size.width} ${size.height}`;
    return h("svg", { ...props, viewBox }, flame.draw(ranks, size, current));
  }

  /**
   * The selected requirement, or where in a call's C the run has got to.
   * @param {number[]} ranks
   */
  #rankInSight([first, end]) {
    const { run, step, inspecting, selection } = this.store;
    if (inspecting && selection?.kind === "requirement") return selection.position;
    return inspecting ? first : Math.max(first, Math.min(end, run.steps.decided[step]) - 1);
  }

  /**
   * @param {Sight} sight
   * @param {string} format
   * @param {Element} beside
   */
  #save({ walk, current }, format, beside) {
    const { run, step } = this.store;
    const bounds = this.#cards?.bounds ?? {
      left: 0,
      top: 0,
      right: SLIDE.width,
      bottom: SLIDE.height,
    };
    const content =
      this.#cards?.draw(bounds, current, true) ??
      this.#flame?.draw(this.ranks, SLIDE, current) ??
      [];
    const about = `${title(walk)} at step ${step + 1}. ${run.data.title}${run.data.simulated ? ", simulated" : ""}`;
    const name = `${run.data.stem}-${walk < 0 ? "fd" : `lookahead-${walk + 1}`}-step-${step + 1}`;
    savePicture({ frames: [content], bounds, title: about, classes: "canvas" }, `${name}.${format}`, beside);
  }

  /**
   * @param {Sight | null} sight
   * @returns {Child[]}
   */
  #header(sight) {
    const { store } = this;
    const { walks } = store.run.data;
    /** @type {(label: string, tree: import("./store.js").TreeChoice, title: string) => Child} */
    const option = (label, tree, title) => {
      const props = {
        title,
        class: classes(tree === (this.#ahead ? "lookahead" : "fd") && "showing"),
      };
      return choice(
        label,
        store.tree === tree,
        () => store.set({ tree, moves: store.moves + 1 }),
        props,
      );
    };
    const options = [
      option("LookAhead", "lookahead", "The look-ahead trees (T)"),
      option("FD recursion", "fd", "FD's calls (T)"),
      option("Auto", "auto", "Whichever tree the step is about"),
    ];
    /** @type {(format: "svg" | "png") => Child} */
    const saver = (format) => {
      const onclick = /** @param {{target: Element}} event */ ({ target }) =>
        sight && this.#save(sight, format, target);
      const title = "Save this tree, as it stands at this step";
      return h("button", { class: "save", title, disabled: !sight, onclick }, format.toUpperCase());
    };
    return [
      walks.length ? h("div", { class: "choices" }, options) : h("h2", {}, "FD recursion"),
      this.#ahead && walks.length > 1 && sight && this.#pager(sight.walk),
      h("span", { class: "spacer" }),
      iconButton("minus", "Zoom out", () => this.zoom(1 / 1.3), { class: "square zoom" }),
      iconButton("plus", "Zoom in", () => this.zoom(1.3), { class: "square zoom" }),
      iconButton("fit", "Show the whole tree", () => this.showAll()),
      saver("svg"),
      saver("png"),
    ];
  }

  /** @param {number} walk */
  #pager(walk) {
    const { store } = this;
    const { walks } = store.run.data;
    /** @type {(name: "back" | "forward", label: string, to: number) => Child} */
    const turn = (name, label, to) => {
      const drawn = walks[to]?.shown.at(-1) ?? 0;
      const go = () => store.go(Math.max(store.step, drawn), { tree: "lookahead", turnedTo: to });
      const disabled = !walks[to] || (store.options.fixed && drawn > store.step);
      return iconButton(name, label, go, { disabled });
    };
    const text = h("span", {}, `${grouped(walk + 1)} of ${grouped(walks.length)}`);
    const turns = [
      turn("back", "Previous tree", walk - 1),
      text,
      turn("forward", "Next tree", walk + 1),
    ];
    return h("div", { class: "pager" }, turns);
  }
}
