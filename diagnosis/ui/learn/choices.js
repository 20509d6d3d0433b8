/** A row of buttons that stay pressed. It keeps its own state, so that no quick click is lost. */

import { build, h, render } from "../js/dom.js";

/** @typedef {{label: string, names: string[], pressed: number[], single: boolean}} Given */

/** @param {{parentElement: HTMLElement, data: Given, setStateValue: (name: string, value: number[]) => void}} component */
export default function ({ parentElement: parent, data, setStateValue }) {
  if (parent.querySelector(".toggles")) return;
  const root = parent.appendChild(build(h("div")));
  let { pressed } = data;

  /** @param {number} at */
  function press(at) {
    const others = data.single ? [] : pressed.filter((each) => each !== at);
    pressed = data.single || !pressed.includes(at) ? [...others, at] : others;
    draw();
    setStateValue("pressed", pressed);
  }

  function draw() {
    const buttons = data.names.map((name, at) =>
      h("button", { "aria-pressed": pressed.includes(at), title: name, onclick: () => press(at) }, name));
    render(root, h("div.toggles", { role: "group", "aria-label": data.label }, h("b", {}, data.label), buttons));
  }

  draw();
}
