// Which tree to show at a step, and around which node.

/** @typedef {import("./store.js").Store} Store */
/** @typedef {{walk: number, focus: number}} Sight `walk` is -1 for the algorithm's calls. */

// The steps that are about the look-ahead and its workers. The others are the algorithm's.
const AHEAD = new Set(["look-ahead", "plan", "take", "end", "cancel"]);
// From so many steps a second on, changing between the trees would only flicker.
const FLICKER = 5;

/**
 * Whether to show a look-ahead. A selection changes the tree only if this one lacks it.
 * @param {Store} store
 * @param {boolean} before Whether one is being shown.
 */
export function looksAhead(store, before) {
  const { run, step, tree, inspecting, marked, selection } = store;
  if (!run.data.walks.length) return false;
  if (!run.data.calls.parent.length) return true;
  if (tree !== "auto") return tree === "lookahead";
  if (store.playing && store.speed >= FLICKER) return false;
  // The questions are about the algorithm's own calls.
  if (store.quiz && !inspecting) return false;
  if (!inspecting) return AHEAD.has(run.steps.kind[step]);
  if (selection?.kind === "call") return selection.walk >= 0;
  return before || (marked >= 0 && nodeOf(store, -1, marked) < 0);
}

/**
 * @param {Store} store
 * @returns {Sight}
 */
export function ofCalls(store) {
  const { run, step, inspecting, selection, marked } = store;
  const call = run.steps.call[step];
  const isCall = selection?.kind === "call" && selection.walk < 0;
  const chosen = !inspecting ? -1 : isCall ? selection.node : nodeOf(store, -1, marked);
  return { walk: -1, focus: Math.max(0, chosen < 0 ? call : chosen) };
}

/**
 * The latest look-ahead, unless the check in question belongs to an earlier one.
 * @param {Store} store
 * @returns {Sight | null}
 */
export function ofLookAhead(store) {
  const { run, step, inspecting, selection, followed, turnedTo } = store;
  const latest = run.steps.walk[step];
  if (latest < 0) return null;
  const growing = run.steps.kind[step] === "look-ahead";
  let [walk, node] = [latest, run.steps.node[step]];
  if (turnedTo >= 0) [walk, node] = [turnedTo, 0];
  else if (inspecting && selection?.kind === "call" && selection.walk >= 0)
    ({ walk, node } = selection);
  else if (followed >= 0 && (inspecting || !growing)) {
    node = nodeOf(store, walk, followed);
    const origin = run.checks.walk[followed];
    if (node < 0 && origin >= 0) [walk, node] = [origin, run.checks.node[followed]];
  }
  return { walk, focus: Math.max(0, node) };
}

/**
 * The node of a tree that the step is about, or -1.
 * @param {Store} store
 * @param {number} walk
 */
export function currentNode(store, walk) {
  const { run, step } = store;
  const { kind, call, node, check } = run.steps;
  if (walk < 0) return step === run.last ? -1 : call[step];
  const growing = kind[step] === "look-ahead" && walk === run.steps.walk[step];
  return growing ? node[step] : nodeOf(store, walk, check[step]);
}

/**
 * @param {Store} store
 * @param {number} walk
 * @param {number} check
 */
function nodeOf({ run, step }, walk, check) {
  const tree = run.tree(walk);
  const node = check < 0 ? -1 : tree.check.indexOf(check);
  return tree.shown[node] <= step ? node : -1;
}
