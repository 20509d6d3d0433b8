// The keys. They work without a click first, unless the user is busy with another control.

import { clamp, range } from "../../js/numbers.js";
import { SPEEDS } from "./store.js";

/** @typedef {import("./inspector.js").Inspector} Inspector */
/** @typedef {(inspector: Inspector, shift: boolean) => void} Action */

/** @type {(by: number) => Action} */
const step = (by) => (it, shift) => it.store.go(it.store.step + (shift ? 10 * by : by));

/** @type {(kind: import("./run.js").Jump) => Action} */
const jump = (kind) => (it, shift) => it.store.jump(kind, shift);

/** @type {(by: number) => Action} */
const selectCheck = (by) => (it) => {
  const { followed, run, step } = it.store;
  const check = clamp(followed + by, 0, run.steps.entries[step] - 1);
  if (run.steps.entries[step]) it.store.select({ kind: "check", check });
};

/** @type {(by: number) => Action} */
const speed = (by) => (it) =>
  it.store.setSpeed(SPEEDS[SPEEDS.indexOf(it.store.speed) + by] ?? it.store.speed);

/** @type {Record<string, Action>} Page Up and Page Down are what a presenter's remote sends. */
const ACTIONS = {
  arrowright: step(1),
  arrowleft: step(-1),
  pagedown: step(1),
  pageup: step(-1),
  home: ({ store }) => store.go(0),
  end: ({ store }) => store.onward(),
  " ": ({ store }) => store.togglePlay(),
  "[": speed(-1),
  "]": speed(1),
  c: jump("check"),
  m: jump("miss"),
  g: jump("drop"),
  arrowdown: selectCheck(1),
  arrowup: selectCheck(-1),
  t: ({ tree }) => tree.toggle(),
  "+": ({ tree }) => tree.zoom(1.3),
  "=": ({ tree }) => tree.zoom(1.3),
  "-": ({ tree }) => tree.zoom(1 / 1.3),
  f: ({ tree }) => tree.showAll(),
  n: ({ store }) => store.toggleNotation(),
  p: (it) => it.togglePresenting(),
  q: ({ store }) => store.togglePredicting(),
  "/": ({ search }) => search.focus(),
  "?": ({ store }) => store.toggleKeys(),
  escape: ({ store }) => store.dismiss(),
};

/** @type {Record<string, Action>} */
const IN_PREDICT_MODE = {
  ...Object.fromEntries(range(0, 9).map((n) => [n + 1, ({ store }) => store.answer(n)])),
  enter: ({ store }) => store.onward(),
};

export const KEYS = [
  ["← →", "One step; ten with Shift"],
  ["Home End", "The first or the last step"],
  ["Space", "Play or pause"],
  ["[ ]", "Play slower or faster"],
  ["C M G", "The next check, table miss or addition to the answer; the last with Shift"],
  ["↑ ↓", "Select a check"],
  ["/", "Find a requirement or a check"],
  ["T", "Switch between the trees"],
  ["+ − F", "Zoom the tree, or show all of it"],
  ["N", "The paper's notation"],
  ["P", "Present"],
  ["Q", "Predict: answer questions about what comes next"],
  ["1 2 Enter", "While predicting: choose an answer; go to the next question"],
  ["Esc", "Close, or go back"],
];

const TEXT = "input:not([type=range], [type=checkbox], [type=radio]), textarea, [contenteditable]";
const STEERED = "[role=slider], [role=tab], [role=radio], [type=radio], [type=range], select";
const PRESSED = "button, a, summary, [type=checkbox]";
const POPUP = "[role=dialog], [role=listbox], [role=menu]";

// A key that is older than this, in milliseconds, was not pressed while waiting for this run.
const PATIENCE = 60_000;

/** Presses once more the keys that early_keys.js has noted, and that nothing has taken. */
export function pressEarlyKeys() {
  /** @type {KeyboardEvent[]} */
  const noted = Reflect.get(window, "fastdiagpEarlyKeys") ?? [];
  for (const event of noted.splice(0)) {
    if (event.defaultPrevented || performance.now() - event.timeStamp > PATIENCE) continue;
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, ctrlKey, metaKey, altKey }));
  }
  noted.splice(0);
}

/**
 * @param {(event: KeyboardEvent) => Inspector | undefined} listener Who gets a key.
 */
export function listenToKeys(listener) {
  // A control that was only clicked keeps the focus, but the keys are not meant for it.
  let tabbed = false;
  addEventListener("pointerdown", () => (tabbed = false), true);

  /** @type {(event: KeyboardEvent, inspector: Inspector) => boolean} */
  const isTaken = (event, inspector) => {
    const [target] = event.composedPath();
    if (!(target instanceof Element)) return false;
    if (inspector.root.contains(target)) {
      const pressed = [" ", "Enter"].includes(event.key) && target.matches(PRESSED);
      const scrolled = ["ArrowUp", "ArrowDown"].includes(event.key) && target.matches("[tabindex]");
      const own = pressed || scrolled || target.matches("select");
      return target.matches(TEXT) || (own && (tabbed || Boolean(target.closest(".formats"))));
    }
    if (target.matches("[role=combobox][aria-expanded=false]")) return tabbed;
    const busy = target.matches(`${TEXT}, [role=slider], [type=range]`) || target.closest(POPUP);
    return Boolean(busy) || (tabbed && target.matches(`${STEERED}, ${PRESSED}`));
  };

  /** @param {KeyboardEvent} event */
  const pressed = (event) => {
    if (event.key === "Tab") tabbed = true;
    const key = event.key?.toLowerCase();
    const known = key in ACTIONS || key in IN_PREDICT_MODE;
    if (!known || event.ctrlKey || event.metaKey || event.altKey) return;
    const inspector = listener(event);
    const action = ACTIONS[key] ?? (inspector?.store.quiz && IN_PREDICT_MODE[key]);
    if (!inspector || !action || isTaken(event, inspector)) return;
    if (event.key !== "Escape") {
      event.preventDefault();
      event.stopPropagation();
    }
    action(inspector, event.shiftKey);
  };
  addEventListener("keydown", pressed, true);
}
