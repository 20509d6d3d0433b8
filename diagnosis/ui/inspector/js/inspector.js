// One inspector: arranges the panes for the room that there is, and draws them at each change.

import { Box, classes, h, part, render } from "../../js/dom.js";
import { clamp } from "../../js/numbers.js";
import { ASPECT } from "../../js/text.js";
import { AddressWriter } from "./address.js";
import { CodePane } from "./code.js";
import { Details } from "./details.js";
import { LanesPane } from "./lanes.js";
import { footer, help } from "./notes.js";
import { questionPane, RulesPane } from "./questions.js";
import { saveMenu } from "./saving.js";
import { Search } from "./search.js";
import { Store } from "./store.js";
import { Strip } from "./strip.js";
import { TablePane } from "./table.js";
import { narration, toolbar } from "./toolbar.js";
import { TreePane } from "./tree.js";

/** @typedef {Exclude<import("./run.js").Pane, "strip">} Pane */

/** @type {Record<Pane, string>} */
const TABS = { tree: "Tree", code: "Code", table: "Table", lanes: "Workers", rules: "Rules" };
/** @type {Pane[][]} */
const [WITH_TREE, WITHOUT_TREE] = [
  ["tree", "code", "table", "lanes"],
  ["table", "code", "lanes"],
];
const PHONE = 760;
// The size for which everything is designed, and how much larger the type is when presenting.
const [WIDTH, HEIGHT, PRESENTED] = [1280, 720, 1.5];
const [LEAST_HEIGHT, MARGIN] = [440, 6];

export class Inspector {
  root = document.createElement("div");
  #listeners = new AbortController();
  #top = 0;
  #presented = false;
  #popped = false;

  /**
   * @param {ParentNode} parent
   * @param {import("./run.js").Run} run
   * @param {import("./store.js").Options} options
   * @param {import("./store.js").View} view
   * @param {() => void} drawn
   */
  constructor(parent, run, options, view, drawn) {
    const store = (this.store = new Store(run, options, view, () => this.draw()));
    this.drawn = drawn;
    this.address = options.address ? new AddressWriter(options.address) : null;
    this.box = new Box(store.changed);
    this.tree = new TreePane(store);
    this.panes = {
      tree: this.tree,
      code: new CodePane(store),
      table: new TablePane(store),
      lanes: new LanesPane(store),
      rules: new RulesPane(store),
    };
    this.strip = new Strip(store);
    this.search = new Search(store);
    this.details = new Details(store);
    parent.append(this.root);
    this.box.watch(this.root);
    const { signal } = this.#listeners;
    addEventListener("resize", store.changed, { signal });
    document.addEventListener(
      "fullscreenchange",
      () => document.fullscreenElement || store.set({ presenting: false }),
      { signal },
    );
    // What is typed here is not for the page's own shortcuts.
    for (const type of ["keydown", "keyup"])
      this.root.addEventListener(type, (event) => event.stopPropagation());
    if (options.height === null) this.#fillWindow(signal);
  }

  /**
   * What stands above may grow or shrink at any time, and no event tells of that.
   * @param {AbortSignal} signal
   */
  #fillWindow(signal) {
    const measure = () => {
      let top = this.root.getBoundingClientRect().top;
      for (
        let /** @type {Node | null} */ at = this.root;
        at;
        at = at instanceof ShadowRoot ? at.host : at.parentNode
      ) {
        top += at instanceof Element ? at.scrollTop : 0;
      }
      const moved = !this.store.presenting && Math.ceil(top) !== this.#top;
      if (moved) this.#top = Math.ceil(top);
      return moved;
    };
    measure();
    const timer = setInterval(() => measure() && this.draw(), 200);
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  inSight() {
    const { top, bottom, height } = this.root.getBoundingClientRect();
    return height > 0 && top < innerHeight && bottom > 0;
  }

  remove() {
    this.#listeners.abort();
    this.store.stop();
    this.address?.stop();
    this.root.remove();
  }

  togglePresenting() {
    const presenting = !this.store.presenting;
    this.store.set({ presenting });
    // Where the browser refuses the whole screen, the window will do.
    if (presenting) document.documentElement.requestFullscreen?.().catch(() => {});
  }

  draw() {
    if (this.#listeners.signal.aborted) return;
    const { store, root } = this;
    const { options, presenting } = store;
    const isPhone = innerWidth < PHONE;
    const room = Math.min(innerWidth / WIDTH, innerHeight / HEIGHT);
    const grown = options.height === null ? clamp(0.4 + 0.6 * room, 1, 2) : 1;
    store.scale = presenting ? Math.max(1.1, PRESENTED * room) : grown * options.scale;
    const free = Math.max(LEAST_HEIGHT, innerHeight - this.#top - MARGIN);
    const props = {
      class: classes(
        "inspector",
        presenting && "presenting",
        isPhone && "phone",
        store.quiz && "predicting",
        Boolean(options.group) && "grouped",
      ),
      style: `--scale: ${store.scale}; --aspect: ${ASPECT}; height: ${presenting ? "100%" : `${options.height ?? free}px`}`,
      popover: presenting && "manual",
      "data-step": store.step + 1,
      "data-steps": store.horizon + 1,
    };
    const content = [
      toolbar(store, () => this.togglePresenting()),
      narration(store),
      options.panes.includes("strip") && this.strip.view(this.search.view()),
      this.#panes(isPhone),
      footer(store),
      this.#popup(),
    ];
    const opener = !store.popup && this.#popped && part(root, ".save[aria-expanded=true]");
    render(root, h("div", props, content));
    if (opener) opener.focus();
    this.#popped = Boolean(store.popup);
    this.#present(presenting);
    this.address?.write(store.view);
    this.drawn();
  }

  #popup() {
    const { store, panes } = this;
    if (store.popup === "keys") return help(store);
    const drawing = store.popup && panes[store.popup].drawing();
    return drawing && saveMenu(store, drawing);
  }

  /**
   * As a popover, the inspector lies over everything on the page.
   * @param {boolean} presenting
   */
  #present(presenting) {
    if (presenting === this.#presented) return;
    this.#presented = presenting;
    if (presenting) this.root.showPopover();
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  /**
   * The first pane is the large one. On a phone all are tabs, and in a presentation the last two.
   * In predict mode, the question stands above tabs for all but the first.
   * @param {boolean} isPhone
   */
  #panes(isPhone) {
    const { store, panes } = this;
    const { run, options, presenting, scale } = store;
    const enlarged = isPhone ? null : store.enlarged;
    const { quiz } = store;
    const [first, ...others] = (run.data.calls.title || run.data.parallel ? WITH_TREE : WITHOUT_TREE).filter(
      (name) => options.panes.includes(name),
    );
    // A presentation covers the page, which may have shown the model instead.
    const withRules = quiz && (presenting || options.panes.includes("rules"));
    /** @type {Pane[]} */
    const names = withRules ? [first, "rules", ...others] : [first, ...others];
    const beside = isPhone ? 0 : enlarged ? Infinity : quiz ? 1 : presenting ? 2 : Infinity;
    const tabbed = names.slice(beside);
    const front = tabbed.find((name) => name === store.tab) ?? tabbed[0];
    const shown = names.filter((name) =>
      tabbed.includes(name) ? name === front : !enlarged || name === enlarged,
    );
    // The tree needs the height more than the lanes need the width, unless there is much to see.
    const roomy =
      this.box.height / scale > 700 || panes.lanes.rows > 4 || run.size > 8 || shown.length < 4;
    const major = shown.filter((name, n) => n === 0 || (name === "lanes" && roomy && !tabbed.length));
    const minor = shown.filter((name) => !major.includes(name));
    /** @type {(name: Pane) => import("../../js/dom.js").Child[]} */
    const view = (name) => [
      name === front && tabbed.length > 1 && this.#tabs(tabbed, front),
      panes[name].view(),
    ];
    const style = `--lanes: ${clamp(45 + 17 * panes.lanes.rows, 80, 180)}`;
    return h(
      "div",
      { class: classes("panes", major[0] !== "tree" && "right"), style },
      h("div.major", {}, major.flatMap(view)),
      (quiz || minor.length > 0) &&
        h("div.minor", {}, quiz && questionPane(store, quiz), minor.flatMap(view)),
      this.details.view(),
    );
  }

  /**
   * @param {Pane[]} names
   * @param {Pane} front
   */
  #tabs(names, front) {
    const tabs = names.map((tab) => {
      const onclick = () => this.store.set({ tab });
      return h(
        "button",
        { role: "tab", "aria-selected": tab === front, onclick },
        tab === "lanes" ? this.panes.lanes.title : TABS[tab],
      );
    });
    return h("div", { class: "choices tabs", role: "tablist" }, tabs);
  }
}
