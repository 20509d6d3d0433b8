// Puts inspectors on a page, in the app or in a file, and decides which of them gets the keys.

import { readAddress } from "./address.js";
import { Inspector } from "./inspector.js";
import { listenToKeys, pressEarlyKeys } from "./keys.js";
import { unpack } from "./run.js";

/** @typedef {import("./store.js").Options} Options */
/** @typedef {import("./store.js").View} View */
/** @typedef {{run: string, options: Options}} Given */

/** @type {Map<ParentNode, {given: string, inspector: Promise<Inspector>}>} */
const mounted = new Map();
/** @type {Set<Inspector>} */
const inspectors = new Set();
/** @type {Map<string, {run: string, view: View, quiz: Inspector["store"]["quiz"]}>} By key, so that a view outlasts a visit elsewhere. */
const remembered = new Map();
/** @type {Inspector | undefined} */
let touched;

/** From the top left of the page, whichever was ready first. */
function inOrder() {
  const place = (/** @type {Inspector} */ { root }) => root.getBoundingClientRect();
  return [...inspectors].sort(
    (a, b) => Math.round((place(a).top - place(b).top) / 100) || place(a).left - place(b).left,
  );
}

listenToKeys((event) => {
  const candidates = inOrder().filter((each) => each.inSight());
  const focused = candidates.find((each) => event.composedPath().includes(each.root));
  return focused ?? (touched && candidates.includes(touched) ? touched : candidates[0]);
});
addEventListener("popstate", () => remembered.clear());
addEventListener("hashchange", () => {
  for (const { store } of inspectors) {
    if (store.options.address !== "hash") continue;
    const view = readAddress("hash", store.view);
    if (view.predicting && !store.quiz) store.predict(Math.min(view.step, store.run.last));
    store.go(view.step, { tree: view.tree, notation: view.notation });
  }
});

/**
 * @param {Given} given
 * @param {number} last
 * @returns {View}
 */
function firstView({ run, options }, last) {
  const { tree, notation, address, predict } = options;
  const step = options.step < 0 ? last + 1 + options.step : options.step - 1;
  const asked = { step, tree, notation, presenting: false, predicting: predict };
  if (!address) return asked;
  const before = remembered.get(options.key);
  if (!before) return readAddress(address, asked);
  if (before.run === run) return before.view;
  return { ...before.view, step, predicting: before.view.predicting || predict };
}

/**
 * Takes the others of the group to the same time.
 * @param {Inspector} leader
 */
function lead(leader) {
  const { run, step, options, notation, tree } = leader.store;
  const time = run.steps.time[step];
  for (const { store } of inspectors) {
    if (store === leader.store || store.options.group !== options.group) continue;
    const same = store.run.stepAt(time, step - run.stepAt(time, 0));
    store.go(step === run.last ? store.run.last : same, { notation, tree });
  }
}

/**
 * @param {ParentNode} parent
 * @param {Given} given
 * @param {Promise<Inspector>} [replaced]
 */
async function create(parent, given, replaced) {
  const run = await unpack(given.run);
  await remove(replaced);
  const { key, group, address } = given.options;
  const earlier = remembered.get(key);
  let before = "";
  const inspector = new Inspector(parent, run, given.options, firstView(given, run.last), () => {
    const { view, quiz } = inspector.store;
    if (address) remembered.set(key, { run: given.run, view, quiz });
    const moved = before && before !== JSON.stringify(view);
    before = JSON.stringify(view);
    if (group && moved && inspector === (touched ?? inOrder()[0])) lead(inspector);
  });
  if (earlier?.run === given.run) inspector.store.quiz = earlier.quiz;
  for (const type of ["pointerdown", "focusin"]) {
    inspector.root.addEventListener(type, () => (touched = inspector), true);
  }
  inspectors.add(inspector);
  inspector.draw();
  // On Trace and in a file, the inspector is what the page is for.
  const whole = inspectors.size === mounted.size && given.options.height === null;
  if (whole) pressEarlyKeys();
  return inspector;
}

/** @param {Promise<Inspector>} [promised] */
async function remove(promised) {
  const inspector = await promised;
  if (!inspector) return;
  inspectors.delete(inspector);
  if (touched === inspector) touched = undefined;
  inspector.remove();
}

/**
 * Streamlit calls this again whenever the data or the theme may have changed.
 * @param {{parentElement: ParentNode, data: Given}} component
 */
export default async function mount({ parentElement: parent, data }) {
  const [given, before] = [JSON.stringify(data), mounted.get(parent)];
  if (before?.given !== given) {
    mounted.set(parent, { given, inspector: create(parent, data, before?.inspector) });
  }
  (await mounted.get(parent)?.inspector)?.draw();
  return () => {
    if (/** @type {Node} */ (parent).isConnected) return;
    remove(mounted.get(parent)?.inspector);
    mounted.delete(parent);
  };
}
