// A student's way through a run's questions in predict mode: the answers so far, and the score.

import { upTo } from "../../js/numbers.js";

/**
 * In the order of their `step`, which is the first to show the answer. Each is asked at the step
 * before. A `reason` is the run's own, and a `cause` is plain text about the model's rules.
 * @typedef {Record<"step" | "right", number[]> & Record<"prompt" | "reason" | "cause", string[]>
 *   & {choices: string[][]}} Questions
 */

export class Quiz {
  /** @type {Map<number, number>} The choice for each question that has been answered. */
  answers = new Map();
  /** The question whose verdict is on show, or -1. */
  judged = -1;

  /**
   * @param {Questions} questions
   * @param {number} step What this step already shows is not asked.
   */
  constructor(questions, step) {
    this.questions = questions;
    /** The first question without an answer. */
    this.next = upTo(questions.step, step);
    /** The furthest step that the student has seen. */
    this.reached = step;
  }

  get finished() {
    return this.next === this.questions.step.length;
  }

  /** The last step that gives no answer away. */
  get limit() {
    return this.finished ? Infinity : this.questions.step[this.next] - 1;
  }

  /** Whether the next question is waiting for its answer. */
  get asking() {
    return this.judged < 0 && this.reached === this.limit;
  }

  /** The questions that were answered wrongly. */
  get missed() {
    const { right } = this.questions;
    return [...this.answers.keys()].filter((n) => this.answers.get(n) !== right[n]);
  }

  /**
   * @param {number} choice
   * @returns {boolean} Whether it was one of the choices of a waiting question.
   */
  answer(choice) {
    if (!this.asking || !(choice in this.questions.choices[this.next])) return false;
    this.answers.set(this.next, choice);
    this.judged = this.next++;
    return true;
  }
}
