// What the user has chosen: the step, the selection and the view. Every pane is drawn from this.

import { clamp, upTo } from "../../js/numbers.js";
import { Quiz } from "./quiz.js";
import { Words } from "./words.js";

/** @typedef {import("./run.js").Pane} Pane */
/** @typedef {"auto" | "calls" | "lookahead"} TreeChoice */
/**
 * What the address keeps.
 * @typedef {{step: number, tree: TreeChoice, notation: "names" | "paper", presenting: boolean,
 *   predicting: boolean}} View
 */
/**
 * A call's `walk` is -1 among the algorithm's own calls.
 * @typedef {{kind: "check", check: number}
 *   | {kind: "call", check: number, walk: number, node: number}
 *   | {kind: "requirement", position: number}
 *   | {kind: "set", title: string, set: number[]}} Selection
 */
/**
 * As `component.mount` explains them.
 * @typedef {object} Options
 * @property {string} key
 * @property {number | null} height
 * @property {Pane[]} panes
 * @property {TreeChoice} tree
 * @property {number} step
 * @property {boolean} predict
 * @property {number} scale
 * @property {boolean} standalone
 * @property {View["notation"]} notation
 * @property {number | null} span
 * @property {"query" | "hash" | ""} address
 * @property {string} group
 * @property {string} note
 */

/** Steps a second. */
export const SPEEDS = [0.5, 1, 2, 5, 20, 100];
const FRAME = 1000 / 60;

export class Store {
  /** @type {Selection | null} */
  selection = null;
  /** Whether the panes turn to the selection, as they do until the next step. */
  inspecting = false;
  /** Counts the moves that the panes follow. Between them, the user may look elsewhere. */
  moves = 0;
  /** @type {Pane | null} The pane that fills the screen. */
  enlarged = null;
  /** @type {Pane | null} The pane in front, where they are tabs. */
  tab = null;
  /** Whether to show all of the tree, however small that makes it. */
  overview = false;
  /** The look-ahead tree that the user has turned to, until the next move. */
  turnedTo = -1;
  /** @type {"keys" | "tree" | "lanes" | null} The list of keys, or a pane's menu for saving. */
  popup = null;
  /** @type {Quiz | null} There is one in predict mode. */
  quiz = null;
  speed = 1;
  /** How much larger than usual everything is drawn. */
  scale = 1;
  #timer = 0;

  /**
   * @param {import("./run.js").Run} run
   * @param {Options} options
   * @param {View} view
   * @param {() => void} changed
   */
  constructor(run, options, view, changed) {
    this.run = run;
    this.options = options;
    this.step = clamp(view.step, 0, run.last);
    this.tree = view.tree;
    this.notation = view.notation;
    this.presenting = view.presenting;
    this.changed = changed;
    if (view.predicting) this.#startQuiz(this.step);
    // Of a finished run, the first look-ahead says more than the last.
    if (options.step < 0 && this.step === run.last) this.turnedTo = 0;
  }

  /** @returns {View} */
  get view() {
    return {
      step: this.step,
      tree: this.tree,
      notation: this.notation,
      presenting: this.presenting,
      predicting: Boolean(this.quiz),
    };
  }

  /** The last step that the user may know of. No pane may show anything that depends on a later one. */
  get horizon() {
    return this.quiz?.reached ?? this.run.last;
  }

  /** The last step to which the user may go. */
  get limit() {
    return Math.min(this.quiz?.limit ?? Infinity, this.run.last);
  }

  /**
   * What a function would draw at another step.
   * @template T
   * @param {number} step
   * @param {() => T} draw
   */
  asAt(step, draw) {
    const present = this.step;
    this.step = step;
    const drawn = draw();
    this.step = present;
    return drawn;
  }

  get words() {
    return new Words(this.run, this.notation === "paper");
  }

  /** Whether it is for the back of a room, where large type matters more than the whole tree. */
  get projected() {
    return this.presenting || this.options.scale > 1;
  }

  get playing() {
    return this.#timer !== 0;
  }

  /** The selected check, if it exists at this step. */
  get marked() {
    const check = this.selection && "check" in this.selection ? this.selection.check : -1;
    return this.run.status(check, this.step) === "unborn" ? -1 : check;
  }

  /** The check that the panes keep in sight. */
  get followed() {
    return this.inspecting && this.marked >= 0 ? this.marked : this.run.steps.check[this.step];
  }

  /** @param {Partial<Store>} changes */
  set(changes) {
    Object.assign(this, changes);
    this.changed();
  }

  /**
   * @param {number} step
   * @param {Partial<Store>} [changes]
   */
  go(step, changes = {}) {
    this.stop();
    this.#move(step, changes);
  }

  /**
   * @param {number} step
   * @param {Partial<Store>} [changes]
   */
  #move(step, changes = {}) {
    const { quiz } = this;
    this.step = clamp(step, 0, this.limit);
    // A verdict stays while the student looks back, and goes with the first step onward.
    if (quiz && step > quiz.reached) Object.assign(quiz, { reached: this.step, judged: -1 });
    this.set({
      moves: this.moves + 1,
      inspecting: false,
      overview: false,
      turnedTo: -1,
      ...changes,
    });
  }

  /**
   * @param {import("./run.js").Jump} kind
   * @param {boolean} [back]
   * @returns {number | undefined}
   */
  next(kind, back = false) {
    const steps = this.run.jumps[kind];
    return back ? steps[upTo(steps, this.step - 1) - 1] : steps[upTo(steps, this.step)];
  }

  /**
   * Starts predict mode, by default from this step, or from the first if nothing is left to ask.
   * @param {number} [step]
   */
  predict(step = this.step < (this.run.data.quiz.step.at(-1) ?? 0) ? this.step : 0) {
    this.#startQuiz(step);
    this.go(this.step, { selection: null });
  }

  /**
   * From the start of the run, it goes straight to the first question.
   * @param {number} step
   */
  #startQuiz(step) {
    const { quiz } = this.run.data;
    this.step = step || (quiz.step[0] ?? 1) - 1;
    this.quiz = new Quiz(quiz, this.step);
  }

  togglePredicting() {
    if (this.quiz) this.go(this.step, { quiz: null });
    else this.predict();
  }

  /** @param {number} choice */
  answer(choice) {
    const { quiz } = this;
    if (!quiz?.answer(choice)) return;
    quiz.reached = Math.min(quiz.questions.step[quiz.judged], this.limit);
    this.go(quiz.reached);
  }

  /** To the next question, or after the last one to the end. */
  onward() {
    this.go(Infinity);
  }

  /**
   * @param {import("./run.js").Jump} kind
   * @param {boolean} [back]
   */
  jump(kind, back = false) {
    // In predict mode, staying would tell that there is none to come.
    this.go(this.next(kind, back) ?? (this.quiz && !back ? Infinity : this.step));
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.stop();
    this.set({ selection, inspecting: Boolean(selection), turnedTo: -1, moves: this.moves + 1 });
  }

  stop() {
    clearInterval(this.#timer);
    this.#timer = 0;
  }

  togglePlay() {
    if (this.playing) return this.go(this.step);
    this.#start();
    this.#move(this.step === this.run.last ? 0 : this.step + 1);
  }

  /** @param {number} speed */
  setSpeed(speed) {
    this.speed = speed;
    if (this.playing) this.#start();
    this.changed();
  }

  #start() {
    this.stop();
    const stride = Math.ceil((this.speed * FRAME) / 1000);
    this.#timer = setInterval(
      () => {
        if (this.step + stride >= this.limit) this.stop();
        this.#move(this.step + stride);
      },
      (1000 * stride) / this.speed,
    );
  }

  toggleKeys() {
    this.set({ popup: this.popup === "keys" ? null : "keys" });
  }

  toggleNotation() {
    this.set({ notation: this.notation === "paper" ? "names" : "paper" });
  }

  /** Closes whatever was opened last. */
  dismiss() {
    if (this.popup) this.set({ popup: null });
    else if (this.selection) this.select(null);
    else if (this.enlarged) this.set({ enlarged: null });
    else this.set({ presenting: false });
  }
}
