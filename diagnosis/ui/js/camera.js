// Panning and zooming: the gestures, a camera over a plane, and a window on an axis.

import { clamp } from "./numbers.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Rect */
/** @typedef {{width: number, height: number}} Size */
/**
 * Positions are pixels in the element.
 * @typedef {object} Steering
 * @property {(dx: number, dy: number) => void} pan
 * @property {(factor: number, x: number, y: number) => void} zoom
 */

const DRAG = 4;
// Seeing all of a drawing is worth type that is a little smaller.
const SLACK = 0.85;

/**
 * Drag to pan; the wheel or a pinch zooms. A drag is not a click.
 * @param {HTMLElement} element
 * @param {Steering} steering
 * @param {boolean} scrolls Whether the page scrolls, so that the wheel zooms only with Ctrl.
 */
export function steer(element, steering, scrolls) {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  let dragged = false;
  /** @type {(factor: number, x: number, y: number) => void} */
  const zoom = (factor, x, y) => {
    const { left, top } = element.getBoundingClientRect();
    steering.zoom(factor, x - left, y - top);
  };
  element.style.touchAction = scrolls ? "pan-y" : "none";
  element.addEventListener("pointerdown", (event) => {
    if (event.isPrimary) pointers.clear();
    if (!event.button) pointers.set(event.pointerId, event);
    dragged = false;
  });
  element.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before || !event.buttons) return;
    const [dx, dy] = [event.x - before.x, event.y - before.y];
    if (!dragged && Math.hypot(dx, dy) < DRAG) return;
    dragged = true;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find((each) => each !== event);
    if (!other) return steering.pan(dx, dy);
    const [was, is] = [before, event].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1);
    zoom(is / was, other.x, other.y);
  });
  element.addEventListener("pointerup", (event) => pointers.delete(event.pointerId));
  element.addEventListener("click", (event) => dragged && event.stopPropagation(), true);
  /** @param {WheelEvent} event */
  const wheel = (event) => {
    if (scrolls && !event.ctrlKey) return;
    event.preventDefault();
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return steering.pan(-event.deltaX, 0);
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 130), event.x, event.y);
  };
  element.addEventListener("wheel", wheel, { passive: false });
}

/** A point of the drawing is on screen at `k` times itself, plus `x` and `y`. */
export class Camera {
  x = 0;
  y = 0;
  k = 1;

  /**
   * Shows all of the bounds, if that takes a zoom between about `least` and `most`.
   * @param {Rect} bounds
   * @param {Size} size
   * @param {number} least
   * @param {number} most
   */
  frame({ left, top, right, bottom }, { width, height }, least, most) {
    const fitting = Math.min(width / (right - left), height / (bottom - top));
    this.k = fitting < SLACK * least ? least : Math.min(fitting, most);
    this.x = (width - this.k * (left + right)) / 2;
    this.y = Math.max(0, (height - this.k * (bottom - top)) / 2) - this.k * top;
  }

  /**
   * Moves to the target if it is out of sight, showing no more than need be beyond the bounds.
   * @param {Rect} target
   * @param {Rect} bounds
   * @param {Size} size
   */
  reveal(target, bounds, { width, height }) {
    const { k } = this;
    /** @type {(at: number, room: number, low: keyof Rect, high: keyof Rect) => number} */
    const along = (at, room, low, high) => {
      if (at + k * target[low] >= 0 && at + k * target[high] <= room) return at;
      const ends = [room - k * bounds[high], -k * bounds[low]];
      const centred = (room - k * (target[low] + target[high])) / 2;
      return clamp(centred, Math.min(...ends), Math.max(...ends));
    };
    [this.x, this.y] = [
      along(this.x, width, "left", "right"),
      along(this.y, height, "top", "bottom"),
    ];
  }

  /** @type {Steering["pan"]} */
  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
  }

  /** @type {Steering["zoom"]} */
  zoom(factor, x, y) {
    const by = clamp(this.k * factor, 0.01, 6) / this.k;
    [this.x, this.y, this.k] = [x - by * (x - this.x), y - by * (y - this.y), by * this.k];
  }

  /**
   * What is in sight, and a screen around it.
   * @param {Size} size
   * @returns {Rect}
   */
  surroundings({ width, height }) {
    const { x, y, k } = this;
    const [left, top] = [(-width - x) / k, (-height - y) / k];
    return { left, top, right: left + (3 * width) / k, bottom: top + (3 * height) / k };
  }
}

/** The part from `start` to `end` of an axis that runs from 0 to `total`. */
export class Interval {
  start = 0;

  /**
   * @param {number} total
   * @param {number} least The shortest part to show.
   */
  constructor(total, least) {
    this.total = total;
    this.least = Math.min(least, total);
    this.length = total;
  }

  get end() {
    return this.start + this.length;
  }

  /**
   * @param {number} start
   * @param {number} [length]
   */
  show(start, length = this.length) {
    this.length = clamp(length, this.least, this.total);
    this.start = clamp(start, 0, this.total - this.length);
  }

  /**
   * Turns the page if the point is out of sight or near the end.
   * @param {number} point
   */
  reveal(point) {
    const share = (point - this.start) / this.length;
    if (share < 0 || share > 0.88) this.show(point - 0.45 * this.length);
  }

  /**
   * @param {number} factor
   * @param {number} share Where the point is that stays, from 0 to 1.
   */
  zoom(factor, share) {
    const length = clamp(this.length / factor, this.least, this.total);
    this.show(this.start + share * (this.length - length), length);
  }

  /** @param {number} share */
  pan(share) {
    this.show(this.start - share * this.length);
  }
}
