// Where the camera is, in a tree that is much larger than its pane.

import { h } from "../../js/dom.js";
import { round } from "../../js/numbers.js";

const [WIDTH, HEIGHT] = [150, 64];
// A tree that is larger than the pane by less than this needs no map.
const LARGER = 2;

/**
 * @param {import("./cards.js").Cards} cards
 * @param {import("../../js/camera.js").Camera} camera
 * @param {import("../../js/camera.js").Size} size
 * @param {import("../../js/camera.js").Steering} steering
 */
export function minimap(cards, { x, y, k }, size, steering) {
  const { left, top, right, bottom } = cards.bounds;
  const [width, height] = [right - left, bottom - top];
  if (k * Math.max(width / size.width, height / size.height) < LARGER) return null;
  const [across, down] = [WIDTH / width, HEIGHT / height];
  const d = cards.rects
    .filter((_, node) => cards.tree.shown[node] <= cards.store.step)
    .map((rect) => {
      const length = Math.max(1, round(across * (rect.right - rect.left)));
      return `M${round(across * (rect.left - left))} ${round(down * (rect.top - top) + 2)}h${length}`;
    });
  const seen = {
    x: across * (-x / k - left),
    y: down * (-y / k - top),
    width: Math.max(3, (across * size.width) / k),
    height: Math.max(3, (down * size.height) / k),
  };
  /** @param {MouseEvent & {currentTarget: Element}} event */
  const onclick = (event) => {
    const map = event.currentTarget.getBoundingClientRect();
    const toX = left + (width * (event.x - map.left)) / map.width;
    const toY = top + (height * (event.y - map.top)) / map.height;
    steering.pan(size.width / 2 - k * toX - x, size.height / 2 - k * toY - y);
  };
  const drawing = h(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    h("path", { d: d.join("") }),
    h("rect", seen),
  );
  return h(
    "div",
    { class: "minimap", title: "The whole tree. Click to go there.", onclick },
    drawing,
  );
}
