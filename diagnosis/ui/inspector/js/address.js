// The view in the address bar: in the query in the app, and after the # in a file.

/** @typedef {import("./store.js").View} View */
/** @typedef {"query" | "hash"} Place */

// Browsers refuse a page that changes its address much more often.
const PAUSE = 350;
/** @type {Map<string, View["tree"]>} Links call every algorithm's own tree "fd". */
const TREES = new Map([
  ["fd", "calls"],
  ["lookahead", "lookahead"],
]);

/** @param {Place} place */
function parameters(place) {
  return new URLSearchParams(place === "hash" ? location.hash.slice(1) : location.search);
}

/**
 * @param {Place} place
 * @param {View} otherwise
 * @returns {View}
 */
export function readAddress(place, otherwise) {
  const given = parameters(place);
  const [step, tree] = [given.get("step") ?? "", given.get("tree")];
  return {
    step: /^\d+$/.test(step) ? Number(step) - 1 : otherwise.step,
    tree: TREES.get(tree ?? "") ?? otherwise.tree,
    notation: given.get("notation") === "paper" ? "paper" : otherwise.notation,
    presenting: given.get("present") === "1",
    predicting: given.get("predict") === "1" || otherwise.predicting,
  };
}

export class AddressWriter {
  #timer = 0;
  #path = location.pathname;
  /** @type {View | null} */
  #waiting = null;

  /** @param {Place} place */
  constructor(place) {
    this.place = place;
  }

  /** @param {View} view */
  write(view) {
    this.#waiting = view;
    if (!this.#timer) this.#flush();
  }

  stop() {
    clearTimeout(this.#timer);
  }

  #flush() {
    const view = this.#waiting;
    [this.#timer, this.#waiting] = [0, null];
    if (!view || location.pathname !== this.#path) return;
    const ours = {
      step: String(view.step + 1),
      tree: [...TREES].find(([, tree]) => tree === view.tree)?.[0],
      notation: view.notation === "paper" ? "paper" : "",
      present: view.presenting ? "1" : "",
      predict: view.predicting ? "1" : "",
    };
    const part = this.place === "hash" ? "hash" : "search";
    // The other parameters stay as they are written, down to their escapes.
    const others = location[part].slice(1).split("&");
    const url = new URL(location.href);
    url[part] = [
      ...others.filter((pair) => pair && !Object.hasOwn(ours, pair.split("=")[0])),
      ...Object.entries(ours).flatMap(([name, value]) => (value ? [`${name}=${value}`] : [])),
    ].join("&");
    if (url.href === location.href) return;
    history.replaceState(history.state, "", url);
    this.#timer = setTimeout(() => this.#flush(), PAUSE);
  }
}
