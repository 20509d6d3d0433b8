// A run as data.py describes it, and what is known about it at a step.
// Steps, checks and nodes count from 0, -1 stands for none, and a set is its number in `sets`.

import { upTo } from "../../js/numbers.js";
import { below, SetTable, without } from "./sets.js";

/** @typedef {"used" | "wasted" | "cancelled" | "failed"} Fate */
/** @typedef {"unborn" | "queued" | "running" | "ended" | Fate} Status */
/** @typedef {"check" | "miss" | "drop"} Jump */
/** @typedef {"strip" | "tree" | "code" | "table" | "lanes"} Pane */

/**
 * What FD's recursion and a look-ahead have in common. Without `x`, it is too large for cards.
 * @typedef {object} Tree
 * @property {number[]} parent
 * @property {number[]} c
 * @property {number[]} b
 * @property {number[][]} rest ρ, or the parts of φ.
 * @property {number[]} check
 * @property {number[]} shown The step at which the node appears.
 * @property {number[]} x
 * @property {number[]} width
 */

/** @typedef {Tree & Record<"result" | "answered" | "returned", number[]>} Recursion */
/**
 * @typedef {Tree & Record<"assumed" | "happened", number[]> & Record<"case" | "effect", string[]>
 *   & Record<"worker" | "start" | "end", number>} Walk
 */
/**
 * `added`, `started`, `ended` and `judged` are steps; `start` and `end` are times. `walk` and
 * `node` tell the look-ahead call that added the check.
 * @typedef {Record<"members" | "c" | "b" | "lane" | "start" | "end" | "outcome" | "added"
 *   | "started" | "ended" | "judged" | "walk" | "node", number[]> & {fate: Fate[], error: string[]}} Checks
 */
/**
 * @typedef {Record<"call" | "check" | "walk" | "node" | "entries" | "answers" | "decided" | "time"
 *   | "c" | "b" | "rest", number[]> & Record<"kind" | "lines" | "sentence", string[]>} Steps
 */
/** @typedef {Record<"key" | "name" | "caption" | "signature", string> & {lines: string[][]}} Listing */
/** @typedef {{name: string, about: string, step: number, tree: "fd" | "lookahead", pane: Pane}} Landmark */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} stem For the names of files.
 * @property {string} summary
 * @property {string[]} notices
 * @property {string} notEnforced
 * @property {boolean} simulated
 * @property {boolean} parallel
 * @property {boolean} halves Whether the algorithm is FD's recursion.
 * @property {number} seconds
 * @property {string[]} names
 * @property {number} firstIndex The first requirement's index in the paper's notation.
 * @property {number} diagnosis
 * @property {number[]} decisions The step that decides each requirement.
 * @property {string[]} lanes
 * @property {Listing[]} listings
 * @property {Landmark[]} landmarks
 * @property {Steps} steps
 * @property {Checks} checks
 * @property {Record<"check" | "asked" | "answered" | "shown", number[]>} questions
 * @property {Recursion} recursion
 * @property {Walk[]} walks
 * @property {number[][]} sets
 */

/** @param {string} packed */
export async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Run(await new Response(stream).json());
}

export class Run {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.steps = data.steps;
    this.checks = data.checks;
    this.sets = new SetTable(data.sets);
    this.size = data.names.length;
    this.last = data.steps.kind.length - 1;
    /** @type {Record<Jump, number[]>} */
    this.jumps = {
      check: this.#stepsOf("answer"),
      miss: this.#stepsOf("miss"),
      drop: this.#stepsOf("drop"),
    };
    const { fate, judged, ended, started } = data.checks;
    /** @type {(steps: number[]) => number[]} */
    const sorted = (steps) => steps.toSorted((a, b) => a - b);
    /** @type {(wanted: Fate) => number[]} */
    const verdicts = (wanted) => sorted(judged.filter((_, check) => fate[check] === wanted));
    this.verdicts = {
      used: verdicts("used"),
      wasted: verdicts("wasted"),
      cancelled: verdicts("cancelled"),
      failed: verdicts("failed"),
    };
    this.dequeued = sorted(started.map((step, check) => Math.min(step, ended[check])));
  }

  /** @param {string} kind */
  #stepsOf(kind) {
    return this.steps.kind.flatMap((each, step) => (each === kind ? [step] : []));
  }

  /** @param {number} walk -1 stands for FD's recursion. */
  tree(walk) {
    return walk < 0 ? this.data.recursion : this.data.walks[walk];
  }

  /**
   * @param {number} check
   * @param {number} step
   * @returns {Status}
   */
  status(check, step) {
    const { added, started, ended, judged, fate } = this.checks;
    if (check < 0 || step < added[check]) return "unborn";
    if (step >= judged[check]) return fate[check];
    return step >= ended[check] ? "ended" : step >= started[check] ? "running" : "queued";
  }

  /**
   * @param {number} check
   * @param {number} step
   * @returns {"consistent" | "inconsistent" | ""}
   */
  outcome(check, step) {
    const { ended, outcome } = this.checks;
    if (check < 0 || step < ended[check] || outcome[check] < 0) return "";
    return outcome[check] ? "consistent" : "inconsistent";
  }

  /**
   * @param {Fate} fate
   * @param {number} step
   */
  count(fate, step) {
    return upTo(this.verdicts[fate], step);
  }

  /** @param {number} step */
  queued(step) {
    return this.steps.entries[step] - upTo(this.dequeued, step);
  }

  /** @param {number} step */
  decided(step) {
    const count = this.steps.decided[step];
    const lost = below(this.sets.get(this.data.diagnosis), count);
    return { lost, kept: without(count ? [0, count] : [], lost) };
  }

  /**
   * A look-ahead call has the paper's id: .1 assumes its parent consistent, .2 inconsistent.
   * @param {number} walk
   * @param {number} node
   */
  nodeName(walk, node) {
    if (walk < 0) return node ? `FD ${node}` : "FastDiag";
    const { parent, assumed } = this.data.walks[walk];
    let name = "";
    for (let at = node; at > 0; at = parent[at]) name = `.${2 - assumed[at]}${name}`;
    return `1${name}`;
  }

  /**
   * The step at `time` that is the `offset`-th of its instant, or the last one before.
   * @param {number} time
   * @param {number} [offset]
   */
  stepAt(time, offset = Infinity) {
    const first = upTo(this.steps.time, time - 1e-12);
    return Math.max(0, Math.min(first + offset, upTo(this.steps.time, time + 1e-12) - 1));
  }
}
