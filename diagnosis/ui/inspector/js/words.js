// Sets in words: names while they fit and then ranks, or else the paper's c10…c13.

import { grouped, range } from "../../js/numbers.js";
import { fit, joined } from "../../js/text.js";
import { members, size, union } from "./sets.js";

/** @typedef {import("../../js/text.js").Rich} Rich */
/** @typedef {import("./sets.js").Edges} Edges */

const NAMED = 8;
const RANGES = 4;
/** @type {Rich} */
const MODEL = ["C", { sub: "KB" }];

/** @type {(text: Rich) => Rich} */
const braced = (text) => ["{", ...text, "}"];

/** @type {(set: Edges) => number[][]} Each unbroken stretch, as its first and last position. */
const stretches = (set) => range(0, set.length / 2).map((n) => [set[2 * n], set[2 * n + 1] - 1]);

/** @type {(first: number, last: number) => string} */
const ranks = (first, last) => (first < last ? `${first + 1}–${last + 1}` : `${first + 1}`);

/** Each method takes the `room` that there is, in ems. */
export class Words {
  /**
   * @param {import("./run.js").Run} run
   * @param {boolean} paper
   */
  constructor(run, paper) {
    this.run = run;
    this.paper = paper;
  }

  /**
   * @param {number} position
   * @returns {Rich}
   */
  symbol(position) {
    return ["c", { sub: String(position + this.run.data.firstIndex) }];
  }

  /**
   * @param {Edges} set
   * @param {number} room
   * @param {boolean} [braces] The paper's notation always has them.
   * @param {number} [weight] The font's.
   */
  set(set, room, braces = false, weight = 400) {
    return fit(this.#wordings(set, braces), room, weight);
  }

  /**
   * B, to which the model's constraints belong.
   * @param {Edges} set
   * @param {number} room
   */
  background(set, room) {
    return fit(this.#withModel(set, false), room);
  }

  /**
   * B ∪ C. Where that is long, only C is spelt out, as it is C that tells checks apart.
   * @param {Edges} c
   * @param {Edges} b
   * @param {number} room
   * @param {boolean} [braces]
   */
  check(c, b, room, braces = false) {
    if (!b.length) return fit(this.#withModel(c, braces), room);
    const all = union(b, c);
    const short = this.paper ? all.length <= 2 * RANGES : size(all) <= NAMED;
    const start = this.paper ? "B ∪ " : `B (${grouped(size(b))}) + `;
    const parted = this.#wordings(c, braces).map((text) => [start, ...text]);
    return fit([...this.#withModel(all, braces).slice(0, short ? 1 : 0), ...parted], room);
  }

  /**
   * The ordered parts of φ.
   * @param {Edges[]} parts
   * @param {number} room
   */
  parts(parts, room) {
    if (!parts.length) return ["∅"];
    const wordings = parts.slice(0, 5).map((part) => this.#wordings(part, false));
    /** @type {(texts: Rich[]) => Rich} */
    const listed = (texts) => {
      const all = texts.length < parts.length ? [...texts, ["…"]] : texts;
      return this.paper ? braced(joined(all, ", ")) : joined(all, " | ");
    };
    const short = wordings.map((each) => each[each.length - 1]);
    const cut = short.map((_, n) => listed(short.slice(0, short.length - n)));
    return fit([listed(wordings.map((each) => each[0])), ...cut], room);
  }

  /**
   * @param {Edges} set
   * @param {boolean} braces
   * @returns {Rich[]}
   */
  #withModel(set, braces) {
    if (this.paper && !set.length) return [MODEL];
    return this.#wordings(set, braces).map((text) =>
      this.paper ? [...MODEL, " ∪ ", ...text] : text,
    );
  }

  /**
   * @param {Edges} set
   * @param {boolean} braces
   * @returns {Rich[]} From the fullest to the shortest.
   */
  #wordings(set, braces) {
    if (!set.length) return [["∅"]];
    const [count, first, last] = [size(set), set[0], set[set.length - 1] - 1];
    const pieces = set.length <= 2 * RANGES ? stretches(set) : null;
    const share = pieces?.length === 1 ? "" : `${grouped(count)} of `;
    if (this.paper) {
      const whole = [share, ...braced(this.#symbols(first, last, 1))];
      const listed = pieces?.map(([low, high]) => this.#symbols(low, high, 3));
      return listed ? [braced(joined(listed, ", ")), whole] : [whole];
    }
    const wordings = [];
    if (count <= NAMED) {
      const names = members(set).map((position) => this.run.data.names[position]);
      wordings.push(names.join(", "));
    }
    if (count > 1) {
      if (pieces) wordings.push(`ranks ${pieces.map(([a, b]) => ranks(a, b)).join(", ")}`);
      wordings.push(`${share}ranks ${ranks(first, last)}`, share + ranks(first, last));
    }
    return wordings.map((text) => [braces ? `{${text}}` : text]);
  }

  /**
   * @param {number} first
   * @param {number} last
   * @param {number} listed Up to so many are written out.
   */
  #symbols(first, last, listed) {
    if (last - first >= listed) return [...this.symbol(first), "…", ...this.symbol(last)];
    return joined(
      range(first, last + 1).map((position) => this.symbol(position)),
      ", ",
    );
  }
}
