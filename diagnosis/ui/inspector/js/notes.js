// What stands beside the run: which run it is, where the paper's figures are, and the keys.

import { h } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { KEYS } from "./keys.js";

/** @typedef {import("./store.js").Store} Store */

const REPLAY = "The outcomes are real. The times are those of a replay.";
const MOUSE =
  "Drag and scroll to move over a tree or the workers. Click a line of the code to run to it.";

/** @param {Store} store */
export function footer(store) {
  const { title, simulated, notEnforced, landmarks } = store.run.data;
  const { note, address, standalone } = store.options;
  const ended = store.horizon === store.run.last;
  const notices = ended ? [...store.run.data.notices] : [];
  // In the app, it is the page that says this.
  if (notEnforced && standalone) notices.push(`Not enforced: ${notEnforced}`);
  const links = (address || standalone) && ended ? landmarks.map((landmark) => link(store, landmark)) : [];
  const times = simulated
    ? h("b", { class: "simulated", title: REPLAY }, "Simulated")
    : h("b", {}, "Measured");
  return h(
    "footer",
    {},
    h(
      "p",
      {},
      times,
      h("span", { class: "title" }, ` · ${title}.`),
      note && h("span", { class: "why" }, ` ${note}`),
    ),
    links.length > 0 && h("nav", {}, "In the paper:", links),
    notices.length > 0 && h("p", { class: "notices", tabindex: 0 }, notices.join(" ")),
  );
}

/**
 * @param {Store} store
 * @param {import("./run.js").Landmark} landmark
 */
function link(store, { name, about, step, tree, pane }) {
  const enlarged = store.presenting ? pane : null;
  const view = { tree, tab: pane, enlarged, overview: true, selection: null };
  const onclick = () => store.go(step, { ...view, notation: "paper" });
  return h("button", { class: "link", title: about, onclick }, name);
}

/** @param {Store} store */
export function help(store) {
  const rows = KEYS.flatMap(([keys, text]) => {
    const caps = keys.split(" ").map((key) => h("kbd", {}, key));
    return [h("dt", {}, caps), h("dd", {}, text)];
  });
  const close = iconButton("close", "Close the keys", () => store.set({ popup: null }));
  const header = h("header", {}, h("h2", {}, "Keys"), close);
  return h("aside", { class: "help popup", "aria-label": "Keys", tabindex: 0 }, header, h("dl", {}, rows), h("p", {}, MOUSE));
}
