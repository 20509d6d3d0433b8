// Small arithmetic, and numbers in words.

const GROUPED = new Intl.NumberFormat("en");

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** @type {(value: number) => number} For coordinates, which need no more than this. */
export const round = (value) => Math.round(value * 10) / 10;

/** @type {(start: number, end: number) => number[]} */
export const range = (start, end) => Array.from({ length: end - start }, (_, n) => start + n);

/** @type {(value: number) => string} */
export const grouped = (value) => (value < 1000 ? String(value) : GROUPED.format(value));

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * How many of the ascending values are at most `limit`.
 * @param {number[]} values
 * @param {number} limit
 */
export function upTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {number} seconds
 * @param {number} [like] A time that decides the unit.
 */
export function duration(seconds, like = seconds) {
  const [value, unit] = like >= 0.2 ? [seconds, "s"] : [1000 * seconds, "ms"];
  return `${GROUPED.format(value)} ${unit}`;
}

/**
 * Round values between `start` and `end`, at least `gap` apart.
 * @param {number} start
 * @param {number} end
 * @param {number} gap
 */
export function ticks(start, end, gap) {
  const power = 10 ** Math.floor(Math.log10(gap));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= gap) ?? 10);
  return range(Math.ceil(start / step), Math.floor(end / step + 1e-9) + 1).map((n) => n * step);
}
