/** The keys of the drawing. Those for picking are the same as in the list on Configure. */

/** @import { Diagram } from "./diagram.js" */
/** @import { Node } from "./types.js" */

const PAN = 80;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {Record<string, (diagram: Diagram) => void>} */
const ACTIONS = {
  Enter: ({ store }) => store.selected && store.toggle(store.selected),
  " ": (diagram) => ACTIONS.Enter(diagram),
  "*": ({ store }) => store.unfoldAll(),
  Home: ({ store }) => store.reset(),
  z: ({ canvas }) => canvas.zoom(1.25),
  Z: ({ canvas }) => canvas.zoom(0.8),
  f: ({ canvas }) => canvas.fit(),
  "/": (diagram) => diagram.focus("input"),
  "+": ({ store }) => store.pick(true),
  "=": ({ store }) => store.pick(true),
  "-": ({ store }) => store.pick(false),
  0: ({ store }) => store.pick(null),
  "?": ({ store }) => store.selected && store.explain(store.selected.feature),
  Escape: ({ store }) => (store.data?.why ? store.explain(0) : store.select(undefined)),
};

/**
 * The keys and what they do, for this kind of diagram.
 * @param {import("./types.js").Host} host
 */
export const keysOf = ({ ask, pick, compact }) => [
  ["Arrows", "move"],
  ...(ask ? [["Enter", "fold"]] : []),
  ...(pick ? [["+", "want"], ["−", "don't"], ["0", "clear"], ["?", "why"]] : []),
  ["Shift+arrows", "pan"],
  ["Z", "zoom in"],
  ["Shift+Z", "out"],
  ["F", "fit"],
  ...(ask && !compact ? [["/", "search"]] : []),
];

/**
 * Up is the parent, down the nearest child, and sideways the next node of the level.
 * @param {Node[]} nodes
 * @param {Node} node
 * @param {[number, number]} direction
 */
function neighbour(nodes, node, [dx, dy]) {
  if (dy < 0) return nodes[node.parent];
  const at = nodes.indexOf(node);
  const ahead = nodes.filter(({ parent, depth, x }) => (dy ? parent === at : depth === node.depth && dx * (x - node.x) > 0));
  return ahead.sort((a, b) => Math.abs(a.x - node.x) - Math.abs(b.x - node.x))[0];
}

/**
 * @param {Diagram} diagram
 * @param {KeyboardEvent} event
 */
export function onKey(diagram, event) {
  const { store, canvas } = diagram;
  const [arrow, action, node] = [ARROWS[event.key], ACTIONS[event.key], store.selected];
  if (event.ctrlKey || event.metaKey || event.altKey || !store.data || !(arrow || action)) return;
  event.preventDefault();
  event.stopPropagation();
  if (action) return action(diagram);
  if (event.shiftKey) return canvas.pan(-PAN * arrow[0], -PAN * arrow[1]);
  const next = node ? neighbour(store.data.nodes, node, arrow) : store.data.nodes[0];
  if (next) {
    canvas.reveal([next]);
    store.select(next, true);
  } else if (node?.hidden && arrow[1] > 0) {
    store.toggle(node);
  }
}
