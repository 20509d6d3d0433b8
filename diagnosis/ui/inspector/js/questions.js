// The panes of predict mode: the question with its verdict or the score, and the model's rules.

import { classes, h } from "../../js/dom.js";
import { icon } from "../../js/icons.js";
import { counted, grouped } from "../../js/numbers.js";
import { html } from "../../js/text.js";
import { pane } from "./controls.js";
import { linked, spelt } from "./sentences.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("./quiz.js").Quiz} Quiz */

// In ems, for a set. A student needs its names more than a reader does.
const ROOM = 34;
const NO_RULES =
  "This run came without its model's rules. Judge a check by the earlier ones: a set is " +
  "inconsistent if a part of it is, and consistent if a larger one is.";

/**
 * @param {Store} store
 * @param {Quiz} quiz
 */
export function questionPane(store, quiz) {
  const { judged, asking, finished, answers } = quiz;
  const over = finished && judged < 0;
  const number = answers.size + Number(judged < 0);
  const score = `${grouped(answers.size - quiz.missed.length)} of ${grouped(answers.size)} right`;
  const onward = over
    ? h("button.onward", { onclick: () => store.predict(0) }, "Start again")
    : h(
        "button.onward",
        { "aria-disabled": asking, title: "Enter", onclick: () => store.onward() },
        finished ? "Show my score" : answers.size ? "Next question" : "First question",
      );
  const header = [
    h("h2", {}, over ? "Your score" : `Question ${grouped(number)}`),
    h("span.aside.score", {}, answers.size > 0 && !over && score),
    onward,
  ];
  const body = over
    ? summary(store, quiz, score)
    : asking || judged >= 0
      ? question(store, quiz, asking ? quiz.next : judged)
      : [h("p.waiting", {}, "Step on with →. The run waits when there is something to predict.")];
  /** @param {Element} element */
  const updated = (element) => element.querySelector(".verdict")?.scrollIntoView(NEAREST);
  const props = { tabindex: 0, role: "group", "aria-label": "Question", "aria-live": "polite" };
  return h(
    "section.pane.question",
    { "aria-label": "Predict", kind: "question" },
    h("header", {}, header),
    h("div.asked", { ...props, updated }, body),
  );
}

/** @type {ScrollIntoViewOptions} */
const NEAREST = { block: "nearest" };

/**
 * @param {Store} store
 * @param {Quiz} quiz
 * @param {number} n
 */
function question(store, { questions, answers }, n) {
  const [given, right] = [answers.get(n), questions.right[n]];
  const answered = given !== undefined;
  const choices = questions.choices[n].map((choice, index) => {
    const verdict = answered && (index === right ? "consistent" : index === given && "inconsistent");
    const props = {
      class: classes(verdict),
      "aria-disabled": answered,
      "aria-pressed": index === given,
      onclick: () => store.answer(index),
    };
    const text = h("span", {}, html(spelt(store, choice, ROOM)));
    return h("button", props, verdict ? icon(verdict) : h("kbd", {}, index + 1), text);
  });
  const verdict =
    answered &&
    h(
      "p.verdict",
      { class: given === right ? "kept" : "lost" },
      h("b", {}, given === right ? "Right." : "Not so. "),
      // A reason may tell more than the run has found, so only those who need it get it.
      given === right ? [] : [...linked(store, questions.reason[n]), ` ${questions.cause[n]}`],
    );
  const prompt = h("p.prompt", {}, linked(store, questions.prompt[n], ROOM));
  return [prompt, h("div.answers", {}, choices), verdict];
}

/**
 * @param {Store} store
 * @param {Quiz} quiz
 * @param {string} score
 */
function summary(store, { questions, answers, missed }, score) {
  const mistakes = missed.map((n) => {
    const step = questions.step[n];
    return h(
      "li",
      {},
      h("button.link", { onclick: () => store.go(step) }, `Step ${grouped(step + 1)}`),
      linked(store, `${questions.prompt[n]} ${questions.reason[n]}`),
      ` ${questions.cause[n]}`,
    );
  });
  const { questionsCut } = store.run.data;
  return [
    h("p.total", {}, answers.size ? score : "There is nothing left to predict."),
    questionsCut && h("p", {}, `Only the first ${counted(questions.step.length, "question")} of this run are asked.`),
    missed.length > 0 && h("h3", {}, "To look at again"),
    h("ul", {}, mistakes),
  ];
}

export class RulesPane {
  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    const { rules, rulesNote } = store.run.data;
    const note = rules.length || rulesNote ? rulesNote : NO_RULES;
    const items = rules.map((rule) => h("li", {}, rule));
    const props = { tabindex: 0, role: "group", "aria-label": "The model's rules" };
    this.list = h("div.ruled", props, h("ul", {}, items), note && h("p", {}, note));
  }

  view() {
    const header = [h("h2", {}, "The model's rules"), h("span.spacer")];
    return pane(this.store, "rules", "Rules", header, this.list);
  }
}
