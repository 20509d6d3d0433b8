// The controls for stepping, and the sentence for the step.

import { h } from "../../js/dom.js";
import { icon, iconButton } from "../../js/icons.js";
import { grouped } from "../../js/numbers.js";
import { choice } from "./controls.js";
import { linked } from "./sentences.js";
import { SPEEDS } from "./store.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {{target: HTMLInputElement}} Input */

/**
 * @param {Store} store
 * @param {() => void} present
 */
export function toolbar(store, present) {
  const { run, step, playing, horizon, quiz } = store;
  const [atStart, atEnd] = [{ disabled: step === 0 }, { disabled: step === store.limit && !(quiz && quiz.judged >= 0) }];
  const scrubber = h("input", {
    type: "range",
    min: 1,
    max: horizon + 1,
    value: step + 1,
    "aria-label": "Step",
    style: `--done: ${(100 * step) / (horizon || 1)}%`,
    oninput: /** @param {Input} event */ ({ target }) => store.go(target.valueAsNumber - 1),
  });
  const speeds = SPEEDS.map((speed) => h("option", { value: speed }, `${speed}/s`));
  const speed = {
    "aria-label": "Steps a second",
    title: "Steps a second",
    onchange: /** @param {Input} event */ ({ target }) => store.setSpeed(Number(target.value)),
    updated: /** @param {HTMLSelectElement} select */ (select) => {
      if (Number(select.value) !== store.speed) select.value = String(store.speed);
    },
  };
  const total = grouped(horizon + 1);
  const width = `min-width: ${3.8 + total.length}em`;
  const presenter = {
    class: "present",
    title: "Large type, on the whole screen (P)",
    onclick: present,
    "aria-label": "Present",
  };
  return h(
    "div",
    { class: "toolbar", role: "toolbar" },
    h(
      "div",
      { class: "transport" },
      iconButton("first", "First step", () => store.go(0), atStart),
      iconButton("back", "Step back", () => store.go(step - 1), atStart),
      iconButton(playing ? "pause" : "play", playing ? "Pause" : "Play", () => store.togglePlay(), {
        class: "square primary",
      }),
      iconButton("forward", "Step forward", () => store.go(step + 1), atEnd),
      iconButton("last", "Last step", () => store.onward(), atEnd),
      h("select", speed, speeds),
    ),
    h(
      "div",
      { class: "scrubber" },
      scrubber,
      h(
        "span",
        { class: "counter", style: width },
        "Step ",
        h("b", {}, grouped(step + 1)),
        !quiz && ` of ${total}`,
      ),
    ),
    !quiz && jumps(store),
    h(
      "div",
      { class: "switches" },
      (quiz || run.data.quiz.step.length > 0) &&
        choice("Predict", Boolean(quiz), () => store.togglePredicting(), {
          class: "switch predict",
          title: "Answer questions about what comes next (Q)",
        }),
      choice("Paper's notation", store.notation === "paper", () => store.toggleNotation(), {
        class: "switch notation",
        title: "The paper's symbols and pseudocode (N)",
      }),
      h(
        "button",
        { ...presenter, "aria-pressed": String(store.presenting) },
        icon("present"),
        h("span", {}, "Present"),
      ),
      iconButton("help", "Keys", () => store.toggleKeys(), {
        class: "square keys",
      }),
    ),
  );
}

/** @param {Store} store */
function jumps(store) {
  const { actor, terms } = store.run.data;
  /** @type {[import("./run.js").Jump, string, string][]} */
  const all = [
    ["check", "check", `The next check that ${actor} gets an answer to (C)`],
    ["miss", "miss", "The next table miss (M)"],
    ["drop", terms.jump, "The next addition to the answer (G)"],
  ];
  const buttons = all.map(([kind, text, title]) => {
    const onclick = /** @param {MouseEvent} event */ (event) => store.jump(kind, event.shiftKey);
    const disabled = store.next(kind) === undefined;
    const props = { title, onclick, "aria-label": `Next ${text}`, disabled };
    return store.run.jumps[kind].length > 0 && h("button", props, text);
  });
  return h("div.jumps", {}, h("span", {}, "Next"), h("div.choices", {}, buttons));
}

/** @param {Store} store */
export function narration(store) {
  const { run, step, words } = store;
  const ended = step === run.last && !words.paper;
  const sentence = ended ? [run.data.summary] : linked(store, run.steps.sentence[step]);
  const props = {
    class: "narration",
    role: "status",
    tabindex: 0,
    "aria-live": store.playing ? "off" : "polite",
  };
  return h("div", { class: "telling" }, h("p", props, sentence));
}
