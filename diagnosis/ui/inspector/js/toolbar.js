// The controls for stepping, and the sentence for the step.

import { choice, icon, iconButton } from "./controls.js";
import { h } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { union } from "./sets.js";
import { SPEEDS } from "./store.js";
import { html } from "../../js/text.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {{target: HTMLInputElement}} Input */

/** @type {[import("./run.js").Jump, string, string][]} */
const JUMPS = [
  ["check", "check", "The next check that FD gets an answer to (C)"],
  ["miss", "miss", "The next table miss (M)"],
  ["drop", "given up", "The next requirement given up (G)"],
];
// In ems, for a set in a sentence.
const ROOM = 19;

/**
 * @param {Store} store
 * @param {() => void} present
 */
export function toolbar(store, present) {
  const { run, step, playing } = store;
  const [atStart, atEnd] = [{ disabled: step === 0 }, { disabled: step === run.last }];
  const scrubber = h("input", {
    type: "range",
    min: 1,
    max: run.last + 1,
    value: step + 1,
    "aria-label": "Step",
    style: `--done: ${(100 * step) / run.last}%`,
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
  const jumps = JUMPS.filter(([kind]) => kind !== "miss" || run.data.parallel).map(
    ([kind, text, title]) => {
      const onclick = /** @param {MouseEvent} event */ (event) => store.jump(kind, event.shiftKey);
      const props = {
        title,
        onclick,
        "aria-label": `Next ${text}`,
        disabled: store.next(kind) === undefined,
      };
      return h("button", props, text);
    },
  );
  const total = grouped(run.last + 1);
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
      iconButton("last", "Last step", () => store.go(run.last), atEnd),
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
        ` of ${total}`,
      ),
    ),
    h("div", { class: "jumps" }, h("span", {}, "Next"), h("div", { class: "choices" }, jumps)),
    h(
      "div",
      { class: "switches" },
      choice("Paper's notation", store.notation === "paper", () => store.toggleNotation(), {
        class: "switch",
        title: "The paper's symbols and pseudocode (N)",
      }),
      h(
        "button",
        { ...presenter, "aria-pressed": String(store.presenting) },
        icon("present"),
        h("span", {}, "Present"),
      ),
      iconButton("help", "Keys", () => store.set({ helping: !store.helping }), {
        class: "square keys",
      }),
    ),
  );
}

/** @param {Store} store */
export function narration(store) {
  const { run, step, words } = store;
  const sentence = step === run.last && !words.paper ? [run.data.summary] : spelt(store);
  const props = {
    class: "narration",
    role: "status",
    "aria-live": store.playing ? "off" : "polite",
  };
  return h("div", { class: "telling" }, h("p", props, sentence));
}

/**
 * A sentence has ⟦3⟧ for set 3, and ⟦3+5⟧ for the check of C = set 3 beside B = set 5.
 * @param {Store} store
 */
function spelt(store) {
  const { run, step, words } = store;
  return run.steps.sentence[step].split(/⟦(.*?)⟧/).map((part, n) => {
    if (n % 2 === 0) return part;
    const [c, b] = part.split("+").map((number) => run.sets.get(Number(number)));
    const text = b ? words.check(c, b, ROOM, true) : words.set(c, ROOM, true);
    const onclick = () =>
      store.select({
        kind: "set",
        title: `Named at step ${grouped(step + 1)}`,
        set: union(c, b ?? []),
      });
    return h("span", { class: "named", title: "List their names", onclick }, html(text));
  });
}
