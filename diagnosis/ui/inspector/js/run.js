// A run as data.py describes it, and what is known about it at a step.
// Steps, checks and nodes count from 0, -1 stands for none, and a set is its number in `sets`.

import { clamp, upTo } from "../../js/numbers.js";
import { common, SetTable, without } from "./sets.js";

/** @typedef {"used" | "wasted" | "cancelled" | "failed"} Fate */
/** @typedef {"unborn" | "queued" | "running" | "ended" | Fate} Status */
/** @typedef {"check" | "miss" | "drop"} Jump */
/** @typedef {"strip" | "tree" | "code" | "table" | "lanes" | "rules"} Pane */

/** @typedef {{x: number[], width: number[]}} Layout Each card's centre and width. */
/** @typedef {{status: string, check: number, outcome: "consistent" | "inconsistent" | ""}} Call */

/**
 * What an algorithm's calls and a look-ahead have in common. Without `x`, it is too large for cards.
 * @typedef {object} Tree
 * @property {number[]} parent
 * @property {number[]} c
 * @property {number[]} b
 * @property {number[][]} rest The third set in hand, or the parts of φ.
 * @property {number[]} check
 * @property {number[]} shown The step at which the node appears.
 * @property {number[]} x
 * @property {number[]} width
 */

/**
 * A call ends with a `result`, a `label` from `labels` and a few words on `why`. In a `graph`, it
 * has a set on its `edge`, and may turn out to be the `same` node as an earlier call. `growing`
 * has the centres for the first call alone, for the first two, and so on.
 * @typedef {Tree & Record<"result" | "label" | "answered" | "returned" | "edge" | "same", number[]>
 *   & Record<"name" | "why", string[]> & {title: string, graph: boolean, 
 *   growing: {x: number[][], width: number[]},
 *   labels: Record<"words" | "symbol" | "tone", string>[],
 *   found: {title: string, tone: string, steps: number[], sets: number[]}[]}} Calls
 */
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
/** @typedef {{name: string, about: string, step: number, tree: "calls" | "lookahead", pane: Pane}} Landmark */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} stem For the names of files.
 * @property {string} summary
 * @property {string[]} notices
 * @property {string} notEnforced
 * @property {boolean} simulated
 * @property {boolean} parallel
 * @property {boolean} ranked Whether each check adds one stretch of the list to B.
 * @property {string} actor The algorithm's name inside a sentence.
 * @property {string} noun For one of the `names`, such as "requirement".
 * @property {string} restName The symbol of the third set in hand.
 * @property {Record<"kept" | "lost" | "jump", string>} terms For a requirement that is outside the
 *   answer and one that is in it, and for the button that goes to the next of those.
 * @property {number} seconds
 * @property {string[]} names
 * @property {number} firstIndex The first requirement's index in the paper's notation.
 * @property {number} found The answer.
 * @property {number[]} finds The steps that add to the answer.
 * @property {number[]} decisions The step that decides each requirement.
 * @property {string[]} lanes
 * @property {Listing[]} listings
 * @property {Landmark[]} landmarks
 * @property {Steps} steps
 * @property {Checks} checks
 * @property {Record<"check" | "asked" | "answered" | "shown", number[]>} waits
 * @property {import("./quiz.js").Questions} quiz
 * @property {boolean} questionsCut Whether the run has more questions than the quiz.
 * @property {string[]} rules
 * @property {string} rulesNote
 * @property {Calls} calls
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
  /** @type {{set: number, lost: number[], kept: number[]} | null} Few steps change it. */
  #decided = null;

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
      drop: data.finds,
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

  /** @param {number} walk -1 stands for the algorithm's own calls. */
  tree(walk) {
    return walk < 0 ? this.data.calls : this.data.walks[walk];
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
    const set = this.steps.decided[step];
    if (this.#decided?.set !== set) {
      const lost = common(this.sets.get(this.data.found), this.sets.get(set));
      this.#decided = { set, lost, kept: without(this.sets.get(set), lost) };
    }
    return this.#decided;
  }

  /**
   * The last of the algorithm's own calls to have begun.
   * @param {number} step
   */
  latestCall(step) {
    return upTo(this.data.calls.shown, step) - 1;
  }

  /**
   * Where between two positions the run has got to: at the edge of what it has decided.
   * @param {number} step
   * @param {number} first
   * @param {number} end
   */
  workingAt(step, first, end) {
    const [start = first, stop] = this.sets.get(this.steps.decided[step]);
    return clamp(start === 0 && stop ? stop - 1 : start, first, end - 1);
  }

  /**
   * One of the algorithm's own calls, with its check once that exists.
   * @param {number} node
   * @param {number} step
   * @returns {Call}
   */
  call(node, step) {
    const { check, answered } = this.data.calls;
    const outcome = answered[node] <= step ? this.outcome(check[node], step) : "";
    const status = outcome || (check[node] < 0 ? "unchecked" : "asking");
    return { status, outcome, check: this.status(check[node], step) === "unborn" ? -1 : check[node] };
  }

  /**
   * How one of the algorithm's own calls has ended, if it has.
   * @param {number} node
   * @param {number} step
   */
  ending(node, step) {
    const { returned, label, labels, result, why } = this.data.calls;
    if (returned[node] > step || label[node] < 0) return null;
    return { ...labels[label[node]], set: this.sets.get(result[node]), why: why[node] };
  }

  /**
   * A look-ahead call has the paper's id: .1 assumes its parent consistent, .2 inconsistent.
   * @param {number} walk
   * @param {number} node
   */
  nodeName(walk, node) {
    if (walk < 0) return this.data.calls.name[node];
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
