// One inspector: arranges the panes for the room that there is, and draws them at each change.

import { AddressWriter } from "./address.js";
import { CodePane } from "./code.js";
import { choice, iconButton } from "./controls.js";
import { Details } from "./details.js";
import { Box, classes, h, render } from "./dom.js";
import { KEYS } from "./keys.js";
import { LanesPane } from "./lanes.js";
import { clamp } from "./numbers.js";
import { Search } from "./search.js";
import { Store } from "./store.js";
import { Strip } from "./strip.js";
import { TablePane } from "./table.js";
import { ASPECT } from "./text.js";
import { narration, toolbar } from "./toolbar.js";
import { TreePane } from "./tree.js";

/** @typedef {Exclude<import("./run.js").Pane, "strip">} Pane */

/** @type {Record<Pane, string>} */
const TABS = { tree: "Tree", code: "Code", table: "Table", lanes: "Workers" };
const PHONE = 760;
// The size for which everything is designed, and how much larger the type is when presenting.
const [WIDTH, HEIGHT, PRESENTED] = [1280, 720, 1.5];
const [LEAST_HEIGHT, MARGIN] = [440, 6];

export class Inspector {
  root = document.createElement("div");
  #listeners = new AbortController();
  #top = 0;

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
    const { run, options, presenting } = store;
    const isPhone = innerWidth < PHONE;
    const room = Math.min(innerWidth / WIDTH, innerHeight / HEIGHT);
    const grown = options.height === null ? clamp(0.4 + 0.6 * room, 1, 2) : 1;
    store.scale = presenting ? Math.max(1.1, PRESENTED * room) : grown;
    const free = Math.max(LEAST_HEIGHT, innerHeight - this.#top - MARGIN);
    const props = {
      class: classes(
        "inspector",
        presenting && "presenting",
        isPhone && "phone",
        options.fixed && "fixed",
      ),
      style: `--scale: ${store.scale}; --aspect: ${ASPECT}; height: ${presenting ? "100%" : `${options.height ?? free}px`}`,
      popover: presenting && "manual",
      "data-step": store.step + 1,
      "data-steps": run.last + 1,
    };
    const content = [
      !options.fixed && toolbar(store, () => this.togglePresenting()),
      narration(store),
      options.panes.includes("strip") && this.strip.view(!options.fixed && this.search.view()),
      this.#panes(isPhone),
      this.#footer(),
      store.helping && this.#help(),
    ];
    render(root, h("div", props, content));
    this.#present(presenting);
    this.address?.write(store.view);
    this.drawn();
  }

  #presented = false;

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

  /** @param {boolean} isPhone */
  #panes(isPhone) {
    const { store, panes } = this;
    const { run, options, enlarged, presenting, scale } = store;
    const names = /** @type {Pane[]} */ (Object.keys(TABS)).filter(
      (name) => options.panes.includes(name) && (name !== "tree" || run.data.halves),
    );
    const tabbed = isPhone ? names : presenting && !enlarged ? names.slice(1) : [];
    const front = tabbed.find((name) => name === store.tab) ?? tabbed[0];
    const shown = names.filter((name) =>
      tabbed.includes(name) ? name === front : !enlarged || name === enlarged,
    );
    const tabs = tabbed.map((name) =>
      choice(TABS[name], name === front, () => store.set({ tab: name }), {
        role: "tab",
        "aria-selected": String(name === front),
      }),
    );
    const tabList = tabs.length > 1 && h("div", { class: "choices tabs", role: "tablist" }, tabs);
    // The tree needs the height more than the lanes need the width, unless there is much to see.
    const roomy =
      this.box.height / scale > 700 || panes.lanes.rows > 4 || run.size > 8 || shown.length < 4;
    const major = shown.filter((name, n) => n === 0 || (name === "lanes" && roomy && !presenting));
    const minor = shown.filter((name) => !major.includes(name));
    const style = `--lanes: ${clamp(45 + 17 * panes.lanes.rows, 80, 180)}`;
    return h(
      "div",
      { class: classes("panes", Boolean(enlarged) && enlarged !== "tree" && "right"), style },
      h(
        "div",
        { class: "major" },
        isPhone && tabList,
        major.map((name) => panes[name].view()),
      ),
      minor.length > 0 &&
        h(
          "div",
          { class: "minor" },
          tabList,
          minor.map((name) => panes[name].view()),
        ),
      this.details.view(),
    );
  }

  #footer() {
    const { store } = this;
    const { title, simulated, notEnforced, landmarks } = store.run.data;
    // In the app, the page says what is not enforced.
    const caveat =
      notEnforced && store.options.address === "hash" ? [`Not enforced: ${notEnforced}`] : [];
    const notices = [...store.run.data.notices, ...caveat];
    const { note, fixed, height, group } = store.options;
    const links = (fixed || height !== null || group ? [] : landmarks).map(
      ({ name, about, step, tree, pane }) => {
        const selection = null;
        const onclick = () =>
          store.go(step, {
            tree,
            notation: "paper",
            tab: pane,
            overview: true,
            enlarged: null,
            selection,
          });
        return h("button", { class: "link", title: about, onclick }, name);
      },
    );
    const times = simulated
      ? h(
          "b",
          { class: "simulated", title: "The outcomes are real. The times are those of a replay." },
          "Simulated",
        )
      : h("b", {}, "Measured");
    return h(
      "footer",
      {},
      h("p", {}, times, h("span", { class: "title" }, ` · ${title}.`), note && ` ${note}`),
      links.length > 0 && h("nav", {}, "In the paper:", links),
      notices.length > 0 && h("p", { class: "notices" }, notices.join(" ")),
    );
  }

  #help() {
    const rows = KEYS.flatMap(([keys, text]) => [
      h(
        "dt",
        {},
        keys.split(" ").map((key) => h("kbd", {}, key)),
      ),
      h("dd", {}, text),
    ]);
    const close = iconButton("close", "Close the keys", () => this.store.set({ helping: false }));
    const more =
      "Drag and scroll to move over a tree or the workers. Click a line of the code to run to it.";
    return h(
      "aside",
      { class: "help popup" },
      h("header", {}, h("h2", {}, "Keys"), close),
      h("dl", {}, rows),
      h("p", {}, more),
    );
  }
}
