// The menu that saves a pane's drawing: as it stands, or with a Beamer overlay for each step.

import { h } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { grouped, range } from "../../js/numbers.js";
import { savePicture } from "../../js/picture.js";
import { spelt } from "./sentences.js";

/** @typedef {import("./store.js").Store} Store */
/**
 * @typedef {object} Drawing
 * @property {string} title
 * @property {import("../../js/camera.js").Rect} bounds
 * @property {number[]} steps The first and the last at which it changes.
 * @property {() => import("../../js/dom.js").Child[]} draw All of it, at the store's step.
 */

// TeX takes about a second for every few overlays of a large tree.
const MOST_OVERLAYS = 100;

/**
 * @param {Store} store
 * @param {"tree" | "lanes"} pane
 * @param {string} label
 */
export function saveButton(store, pane, label) {
  const open = store.popup === pane;
  const toggle = () => store.set({ popup: open ? null : pane });
  return iconButton("save", label, toggle, { class: "square save", "aria-expanded": open });
}

/**
 * @param {Store} store
 * @param {Drawing} drawing
 */
export function saveMenu(store, drawing) {
  const { step, horizon } = store;
  let [first, last] = [drawing.steps[0], Math.min(drawing.steps[1], horizon)];
  if (last - first >= MOST_OVERLAYS) {
    first = Math.max(first, Math.min(step, last + 1 - MOST_OVERLAYS));
    last = first + MOST_OVERLAYS - 1;
  }
  const overlays = `One overlay for each of the steps ${grouped(first + 1)} to ${grouped(last + 1)}`;
  /** @type {[string, string, string, number[]][]} */
  const formats = [
    ["SVG", "This step, for slide programs and the web", "svg", [step]],
    ["PNG", "This step, as pixels", "png", [step]],
    ["TikZ", "This step, for LaTeX", "tex", [step]],
    ["Beamer", overlays, "tex", range(first, last + 1)],
  ];
  const buttons = formats.map(([name, about, ending, steps], n) => {
    /** @param {{currentTarget: Element}} event */
    const onclick = ({ currentTarget }) => {
      save(store, drawing, steps, ending, currentTarget);
      store.set({ popup: null });
    };
    /** @param {HTMLElement} button */
    const created = (button) => n === 0 && queueMicrotask(() => button.focus());
    return h("button", { onclick, created }, h("b", {}, name), " ", h("span", {}, about));
  });
  const close = iconButton("close", "Close the formats", () => store.set({ popup: null }));
  const header = h("header", {}, h("h2", {}, `Save: ${drawing.title}`), close);
  return h("aside.formats.popup", { "aria-label": "Formats", kind: "formats" }, header, buttons);
}

/**
 * @param {Store} store
 * @param {Drawing} drawing
 * @param {number[]} steps
 * @param {string} ending
 * @param {Element} beside
 */
function save(store, { title, bounds, draw }, steps, ending, beside) {
  const { data } = store.run;
  const ends = [...new Set([steps[0] + 1, steps[steps.length - 1] + 1])];
  const when = ends.length > 1 ? `steps ${ends.join("-")}` : `step ${ends[0]}`;
  const picture = {
    title: `${title} at ${when}. ${data.title}${data.simulated ? ", simulated" : ""}`,
    bounds,
    classes: "canvas",
    frames: steps.map((step) => store.asAt(step, draw)),
    captions: steps.map((step) => spelt(store, data.steps.sentence[step])),
  };
  const name = `${title} ${when}`.toLowerCase().replace(/\W+/g, "-");
  savePicture(picture, `${data.stem}-${name}.${ending}`, beside);
}
