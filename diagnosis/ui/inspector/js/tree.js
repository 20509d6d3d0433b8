// The tree pane: which tree is shown, around which node, and how the user moves over it.

import { Camera, Interval, steer } from "./camera.js";
import { Cards } from "./cards.js";
import { choice, iconButton, pane } from "./controls.js";
import { Box, classes, h } from "./dom.js";
import { Flame } from "./flame.js";
import { grouped } from "./numbers.js";
import { savePicture } from "./picture.js";

/** @typedef {import("./dom.js").Child} Child */

// The steps that are about the look-ahead and its workers. The others are FD's.
const AHEAD = new Set(["look-ahead", "plan", "take", "end", "cancel"]);
// The width of one requirement, while the bars of FD's recursion follow the step.
const RANK = 22;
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

export class TreePane {
  #camera = new Camera();
  /** @type {Cards | null} */
  #cards = null;
  /** @type {Flame | null} */
  #flame = null;
  #ahead = false;
  #framed = "";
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
    this.#framed = "";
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

  /** Whether to show a look-ahead. A selection changes the tree only if this one lacks it. */
  #looksAhead() {
    const { run, step, tree, inspecting, marked, selection } = this.store;
    if (!run.data.walks.length || tree !== "auto")
      return run.data.walks.length > 0 && tree !== "fd";
    if (!inspecting) return AHEAD.has(run.steps.kind[step]);
    if (selection?.kind === "call") return selection.walk >= 0;
    return this.#ahead || (marked >= 0 && this.#nodeOf(-1, marked) < 0);
  }

  /**
   * @param {number} walk
   * @param {number} check
   */
  #nodeOf(walk, check) {
    const tree = this.store.run.tree(walk);
    const node = check < 0 ? -1 : tree.check.indexOf(check);
    return tree.shown[node] <= this.store.step ? node : -1;
  }

  /** @returns {[walk: number, focus: number, current: number] | null} */
  #place() {
    const { run, step, inspecting, selection, followed } = this.store;
    const { steps } = run;
    const chosen = inspecting && selection?.kind === "call" ? selection : null;
    if (!this.#ahead) {
      if (!run.data.halves) return null;
      const own =
        chosen && chosen.walk < 0 ? chosen.node : inspecting ? this.#nodeOf(-1, followed) : -1;
      return [-1, own < 0 ? steps.call[step] : own, step === run.last ? -1 : steps.call[step]];
    }
    let [walk, node] = [steps.walk[step], steps.node[step]];
    if (walk < 0) return null;
    const growing = steps.kind[step] === "look-ahead";
    /** @type {(shown: number) => number} */
    const current = (shown) =>
      growing && shown === steps.walk[step]
        ? steps.node[step]
        : this.#nodeOf(shown, steps.check[step]);
    if (chosen && chosen.walk >= 0) [walk, node] = [chosen.walk, chosen.node];
    else if (followed >= 0 && (inspecting || !growing)) {
      node = this.#nodeOf(walk, followed);
      const origin = run.checks.walk[followed];
      if (node < 0 && origin >= 0) [walk, node] = [origin, run.checks.node[followed]];
    }
    return [walk, Math.max(0, node), current(walk)];
  }

  view() {
    const { store, box } = this;
    this.#ahead = this.#looksAhead();
    const place = this.#place();
    const created = /** @param {HTMLElement} element */ (element) => {
      box.watch(element);
      steer(element, this, store.options.height !== null);
    };
    const drawing = place && box.width > 0 && this.#drawing(...place);
    const empty = this.#ahead
      ? "LookAhead has not run yet. It runs when the table lacks a check that FD needs."
      : "This algorithm has no recursion to draw.";
    const legend = LEGENDS[this.#ahead ? "lookahead" : "fd"].map(([name, text]) =>
      h("span", { class: name }, h("i"), text),
    );
    return pane(
      store,
      "tree",
      "Tree",
      this.#header(place),
      h("div", { class: "canvas", created }, drawing, !place && h("p", { class: "empty" }, empty)),
      h("div", { class: "legend" }, legend),
    );
  }

  /**
   * @param {number} walk
   * @param {number} focus
   * @param {number} current
   */
  #drawing(walk, focus, current) {
    const { store, box } = this;
    const { run, scale, step } = store;
    const whole = store.overview || store.options.fixed || (step === run.last && !store.presenting);
    const framing = [walk, box.width, box.height, scale, whole].join();
    const [anew, moved] = [framing !== this.#framed, store.moves !== this.#moves];
    [this.#framed, this.#moves] = [framing, store.moves];
    const props = {
      role: "img",
      "aria-label": this.#title(walk),
      "data-tree": walk < 0 ? "fd" : walk + 1,
    };
    if (!run.tree(walk).x.length) {
      const flame = (this.#flame ??= new Flame(store));
      const size = { width: box.width / scale, height: box.height / scale };
      this.#cards = null;
      if (anew) this.ranks.show(this.ranks.start, whole ? run.size : size.width / RANK);
      if (anew || moved) this.ranks.reveal(this.#rankInSight(flame.ranks[focus]));
      const viewBox = `0 0 ${size.width} ${size.height}`;
      return h("svg", { ...props, viewBox, key: "bars" }, flame.draw(this.ranks, size, current));
    }
    const [camera, cards] = [
      this.#camera,
      this.#cards?.walk === walk ? this.#cards : new Cards(store, walk),
    ];
    this.#cards = cards;
    const least = whole ? 0.01 : scale * (store.presenting ? 1 : 0.8);
    if (anew) camera.frame(cards.bounds, box, least, 1.35 * scale);
    if (anew || moved) {
      camera.reveal(cards.around(focus), cards.bounds, box);
      this.#glides = !anew;
    }
    const style = `transform: translate(${camera.x}px, ${camera.y}px) scale(${camera.k})`;
    const content = cards.draw(camera.surroundings(box), current, camera.k > 0.3);
    return h("svg", props, h("g", { class: classes(this.#glides && "glides"), style }, content));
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

  /** @param {number} walk */
  #title(walk) {
    return walk < 0 ? "FD's recursion" : `LookAhead tree ${walk + 1}`;
  }

  /**
   * @param {number} walk
   * @param {number} current
   * @param {"svg" | "png"} format
   * @param {Element} beside
   */
  #save(walk, current, format, beside) {
    const { run, step } = this.store;
    const cards = this.#cards;
    const bounds = cards?.bounds ?? { left: 0, top: 0, right: 1200, bottom: 480 };
    const all = new Interval(run.size, 1);
    const content =
      cards?.draw(bounds, current, true) ??
      this.#flame?.draw(all, { width: 1200, height: 480 }, current);
    const title = `${this.#title(walk)} at step ${step + 1}: ${run.data.title}${run.data.simulated ? ", simulated" : ""}`;
    const name = `${run.data.stem}-${walk < 0 ? "fd" : `lookahead-${walk + 1}`}-step-${step + 1}`;
    savePicture({ content: content ?? [], bounds, title }, `${name}.${format}`, beside);
  }

  /**
   * @param {[walk: number, focus: number, current: number] | null} place
   * @returns {Child[]}
   */
  #header(place) {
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
        place && this.#save(place[0], place[2], format, target);
      const title = "Save this tree, as it stands at this step";
      return h("button", { class: "save", title, disabled: !place, onclick }, format.toUpperCase());
    };
    return [
      walks.length ? h("div", { class: "choices" }, options) : h("h2", {}, "FD recursion"),
      this.#ahead && walks.length > 1 && place && !store.options.fixed && this.#pager(place[0]),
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
      const go = () => store.go(walks[to].shown[walks[to].shown.length - 1], { tree: "lookahead" });
      return iconButton(name, label, go, { disabled: !walks[to] });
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
