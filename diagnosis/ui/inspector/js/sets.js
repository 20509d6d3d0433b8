// Sets of requirements, as the ascending positions at which membership changes:
// {0, 1, 2, 5} is [0, 3, 5, 6]. set_table.py writes the table that `SetTable` reads.

import { round, upTo } from "../../js/numbers.js";

/** @typedef {number[]} Edges */

const CACHED = 2000;

/** @type {(set: Edges, position: number) => boolean} */
export const has = (set, position) => upTo(set, position) % 2 === 1;

/** @type {(set: Edges) => number} */
export const size = (set) => set.reduce((sum, edge, n) => sum + (n % 2 ? edge : -edge), 0);

/** @type {(a: Edges, b: Edges) => Edges} */
export const union = (a, b) => combine(a, b, (inA, inB) => inA || inB);

/** @type {(a: Edges, b: Edges) => Edges} */
export const common = (a, b) => combine(a, b, (inA, inB) => inA && inB);

/** @type {(a: Edges, b: Edges) => Edges} */
export const without = (a, b) => combine(a, b, (inA, inB) => inA && !inB);

/**
 * @param {Edges} set
 * @param {number} cut
 */
function below(set, cut) {
  const edges = set.slice(0, upTo(set, cut - 1));
  return edges.length % 2 ? [...edges, cut] : edges;
}

/** @param {Edges} set */
export function members(set) {
  const found = [];
  for (let n = 0; n < set.length; n += 2) {
    for (let position = set[n]; position < set[n + 1]; position++) found.push(position);
  }
  return found;
}

/**
 * @param {Edges} a
 * @param {Edges} b
 * @param {(inA: boolean, inB: boolean) => boolean} keep
 */
function combine(a, b, keep) {
  const edges = [];
  for (let [i, j] = [0, 0]; i < a.length || j < b.length;) {
    const edge = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    if (a[i] === edge) i++;
    if (b[j] === edge) j++;
    if (keep(i % 2 === 1, j % 2 === 1) !== (edges.length % 2 === 1)) edges.push(edge);
  }
  return edges;
}

/**
 * A path along the set, to be drawn as a thick line. Gaps too small to see are closed.
 * @param {Edges} set
 * @param {number} unit The width of one requirement.
 * @param {number} y
 */
export function line(set, unit, y) {
  let path = "";
  for (let n = 0; n < set.length; n += 2) {
    const start = set[n];
    while (n + 2 < set.length && (set[n + 2] - set[n + 1]) * unit < 0.3) n += 2;
    path += `M${round(start * unit)} ${y}h${Math.max(0.3, round((set[n + 1] - start) * unit))}`;
  }
  return path;
}

export class SetTable {
  /** @type {Map<number, Edges>} */
  #known = new Map();

  /** @param {number[][]} entries */
  constructor(entries) {
    this.entries = entries;
  }

  /**
   * @param {number} number
   * @returns {Edges}
   */
  get(number) {
    let set = this.#known.get(number);
    if (!set) {
      const [base, cut, ...flips] = this.entries[number];
      set = base < 0 ? flips : combine(below(this.get(base), cut), flips, (a, b) => a !== b);
      if (this.#known.size > CACHED) this.#known.clear();
      this.#known.set(number, set);
    }
    return set;
  }

  /**
   * Needs only the set's base in full, and so is quick for all sets of a run.
   * @param {number} number
   * @param {number} position
   */
  has(number, position) {
    const [base, cut, ...flips] = this.entries[number];
    return (base >= 0 && position < cut && has(this.get(base), position)) !== has(flips, position);
  }
}
