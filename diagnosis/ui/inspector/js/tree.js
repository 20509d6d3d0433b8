// The tree pane, and how it follows the step while the user is free to pan and zoom.

import { Camera, Interval, steer } from "../../js/camera.js";
import { Box, classes, h } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { grouped, upTo } from "../../js/numbers.js";
import { cardsOf } from "./call_cards.js";
import { choice, pane } from "./controls.js";
import { Flame } from "./flame.js";
import { minimap } from "./minimap.js";
import { saveButton } from "./saving.js";
import { linked } from "./sentences.js";
import { currentNode, looksAhead, ofCalls, ofLookAhead } from "./sight.js";

/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {import("./sight.js").Sight} Sight */
/** @typedef {(sight: Sight, props: object, whole: boolean, moved: boolean) => Child} Draw */

// The width of one requirement, while the bars of a recursion follow the step.
const RANK = 22;
// How many conflicts or diagnoses are listed below a graph, with a short list and with a long one.
const [LISTED, LISTED_IF_LONG, LONG] = [12, 4, 9];
const SLIDE = { width: 1000, height: 480 };
const START = "Press → for the next step, Space to play, or End for the whole run.";
const NOT_YET = "The look-ahead has not run yet. It runs when the table lacks a check that is needed.";
const CALLS = [
  ["asking", "being checked"],
  ["consistent", "consistent"],
  ["inconsistent", "inconsistent"],
  ["unchecked", "no check needed"],
];

/**
 * Each class of card, with its meaning.
 * @param {import("./run.js").Data} data
 * @param {boolean} ahead
 */
function legend({ actor }, ahead) {
  if (!ahead) return CALLS;
  return [
    ["queued", "queued"],
    ["running", "running"],
    ["used", `used by ${actor}`],
    ["wasted", "wasted"],
    ["cancelled", "cancelled"],
    ["known", "already in the table"],
    ["taken", "what happened"],
  ];
}

/**
 * The conflicts and diagnoses that a graph has so far, the latest last.
 * @param {import("./store.js").Store} store
 */
function found(store) {
  const most = store.run.size < LONG ? LISTED : LISTED_IF_LONG;
  const lists = store.run.data.calls.found.map(({ title, tone, steps, sets }) => {
    const count = upTo(steps, store.step);
    const latest = sets.slice(Math.max(0, count - most), count).map((set) => `⟦${set}⟧`);
    const text = `${count > most ? "… " : ""}${latest.join(" ")}`;
    return h("p", { class: tone }, h("b", {}, `${title} (${grouped(count)}) `), linked(store, text));
  });
  return h("div.found", { tabindex: 0, role: "group", "aria-label": "Found so far" }, lists);
}

export class TreePane {
  #camera = new Camera();
  /** @type {import("./cards.js").Cards | null} */
  #cards = null;
  /** @type {Flame | null} */
  #flame = null;
  #ahead = false;
  #known = -1;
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
    store.set({ tree: this.#ahead ? "calls" : "lookahead", moves: store.moves + 1 });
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
    const sight = this.#ahead ? ofLookAhead(store) : ofCalls(store);
    const created = /** @param {HTMLElement} element */ (element) => {
      box.watch(element);
      steer(element, this, store.options.height !== null);
    };
    const drawing = sight && box.width > 0 && this.#drawing(sight);
    const alone = store.options.address || store.options.standalone;
    const hint = !sight ? NOT_YET : store.step === 0 && alone && !store.quiz && START;
    const map = drawing && this.#cards && minimap(this.#cards, this.#camera, box, this);
    const meanings = legend(store.run.data, this.#ahead).map(([name, text]) =>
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
      !this.#ahead && store.run.data.calls.graph ? found(store) : h("div.legend", {}, meanings),
    );
  }

  /** @param {Sight} sight */
  #drawing(sight) {
    const { store, box } = this;
    const { run, scale, step } = store;
    const whole = store.overview || (step === run.last && !store.projected);
    // In predict mode, the tree is laid out anew with each call.
    const known = store.horizon < run.last ? run.latestCall(store.horizon) : Infinity;
    if (known !== this.#known) [this.#cards, this.#known] = [null, known];
    const framing = [box.width, box.height, scale, whole].join();
    if (framing !== this.#framing) this.#framed.clear();
    const moved = store.moves !== this.#moves;
    [this.#framing, this.#moves] = [framing, store.moves];
    const { walk } = sight;
    const props = {
      role: "img",
      "aria-label": this.#title(walk),
      "data-tree": walk < 0 ? "calls" : walk + 1,
    };
    if (run.tree(walk).x.length) return this.#asCards(sight, props, whole, moved);
    return this.#asBars(sight, props, whole, moved);
  }

  /** @type {Draw} */
  #asCards({ walk, focus }, props, whole, moved) {
    const { store, box } = this;
    const camera = this.#camera;
    const anew = !this.#framed.has("cards") || this.#cards?.walk !== walk;
    const cards = (this.#cards = this.#cards?.walk === walk ? this.#cards : cardsOf(store, walk));
    this.#framed.add("cards");
    const least = whole ? 0.01 : store.scale * (store.projected ? 1 : 0.85);
    if (anew) camera.frame(cards.bounds, box, least, 1.35 * store.scale);
    if (anew || moved) {
      camera.reveal(cards.family(focus), cards.bounds, box);
      camera.reveal(cards.around(focus), cards.bounds, box);
      this.#glides = !anew;
    }
    const style = `transform: translate(${camera.x}px, ${camera.y}px) scale(${camera.k})`;
    const content = cards.draw(camera.surroundings(box), currentNode(store, walk), camera.k > 0.3);
    return h("svg", props, h("g", { class: classes(this.#glides && "glides"), style }, content));
  }

  /** @type {Draw} */
  #asBars({ focus }, props, whole, moved) {
    const { store, box, ranks } = this;
    const flame = (this.#flame ??= new Flame(store));
    const size = { width: box.width / store.scale, height: box.height / store.scale };
    const anew = !this.#framed.has("bars");
    this.#framed.add("bars");
    this.#cards = null;
    if (anew) ranks.show(ranks.start, whole ? ranks.total : size.width / RANK);
    if (anew || moved) ranks.reveal(this.#rankInSight(flame.ranks[focus]));
    const viewBox = `0 0 ${size.width} ${size.height}`;
    return h("svg", { ...props, viewBox }, flame.draw(ranks, size, currentNode(store, -1)));
  }

  /**
   * The selected requirement, or where in a call's C the run has got to.
   * @param {number[]} ranks
   */
  #rankInSight([first, end]) {
    const { run, step, inspecting, selection } = this.store;
    if (inspecting && selection?.kind === "requirement") return selection.position;
    return inspecting ? first : run.workingAt(step, first, end);
  }

  /** @param {number} walk */
  #title(walk) {
    return walk < 0 ? this.store.run.data.calls.title : `LookAhead tree ${walk + 1}`;
  }

  /** @returns {import("./saving.js").Drawing | null} The tree on show. */
  drawing() {
    const { store, ranks } = this;
    const { run } = store;
    const [cards, flame] = [this.#cards, this.#flame];
    if (!cards && !flame) return null;
    const walk = cards?.walk ?? -1;
    const { shown, check } = run.tree(walk);
    const settled = () => Math.max(...shown, ...check.map((each) => run.checks.judged[each] ?? 0));
    const bounds = cards?.bounds ?? { left: 0, top: 0, right: SLIDE.width, bottom: SLIDE.height };
    return {
      title: this.#title(walk),
      bounds,
      steps: walk < 0 ? [0, run.last] : [shown[0], Math.min(run.last, settled())],
      draw: () =>
        cards?.draw(bounds, currentNode(store, walk), true) ??
        flame?.draw(ranks, SLIDE, currentNode(store, walk)) ??
        [],
    };
  }

  /**
   * @param {Sight | null} sight
   * @returns {Child[]}
   */
  #header(sight) {
    const { store } = this;
    const { walks, calls, actor } = store.run.data;
    /** @type {(label: string, tree: import("./store.js").TreeChoice, title: string) => Child} */
    const option = (label, tree, title) => {
      const props = {
        title,
        class: classes(tree === (this.#ahead ? "lookahead" : "calls") && "showing"),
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
      option(calls.title, "calls", `What ${actor} itself does (T)`),
      option("Auto", "auto", "Whichever tree the step is about"),
    ];
    const known = store.run.steps.walk[store.horizon] + 1;
    return [
      walks.length && calls.title
        ? h("div.choices", {}, options)
        : h("h2", {}, this.#ahead ? "LookAhead" : calls.title),
      this.#ahead && known > 1 && sight && this.#pager(sight.walk, known),
      h("span", { class: "spacer" }),
      iconButton("minus", "Zoom out", () => this.zoom(1 / 1.3), { class: "square zoom" }),
      iconButton("plus", "Zoom in", () => this.zoom(1.3), { class: "square zoom" }),
      iconButton("fit", "Show the whole tree", () => this.showAll()),
      sight && saveButton(store, "tree", "Save the tree"),
    ];
  }

  /**
   * @param {number} walk
   * @param {number} count
   */
  #pager(walk, count) {
    const { store } = this;
    const { walks } = store.run.data;
    /** @type {(name: "back" | "forward", label: string, to: number) => Child} */
    const turn = (name, label, to) => {
      const drawn = walks[to]?.shown.at(-1) ?? 0;
      const go = () => store.go(Math.max(store.step, drawn), { tree: "lookahead", turnedTo: to });
      const disabled = to < 0 || to >= count;
      return iconButton(name, label, go, { disabled });
    };
    const text = h("span", {}, `${grouped(walk + 1)} of ${grouped(count)}`);
    const turns = [
      turn("back", "Previous tree", walk - 1),
      text,
      turn("forward", "Next tree", walk + 1),
    ];
    return h("div", { class: "pager" }, turns);
  }
}
