/** @import { OutlineData } from "./types.js" */

const OPEN_AT_FIRST = 70;

/** @typedef {{feature: number, depth: number, caption?: string, found?: boolean}} Row */

/** The model's tree, and which of its branches are unfolded. */
export class Outline {
  /** @type {Map<number, number>} */
  parents = new Map();
  /** @type {Map<number, number>} Each feature's place in the tree, from top to bottom. */
  order = new Map();
  unfolded = new Set([0]);

  /** @param {OutlineData} data */
  constructor(data) {
    this.names = data.names;
    this.groups = data.groups;
    this.descriptions = data.descriptions;
    this.attributes = data.attributes;
    this.folders = new Set(data.folders);
    this.abstract = new Set(data.abstract);
    this.hidden = new Set(data.hidden);
    this.tristates = new Set(data.tristates);
    this.valued = new Set(data.valued);
    for (let todo = [0], parent = todo.pop(); parent !== undefined; parent = todo.pop()) {
      this.order.set(parent, this.order.size);
      for (const child of this.children(parent).reverse()) {
        this.parents.set(child, parent);
        todo.push(child);
      }
    }
    // Unfold level after level, while the tree stays short.
    let level = this.children(0);
    for (let shown = level.length, depth = 0; level.length; depth++) {
      const next = level.flatMap((feature) => this.children(feature));
      shown += next.length;
      if (depth && shown > OPEN_AT_FIRST) break;
      level.forEach((feature) => this.unfolded.add(feature));
      level = next;
    }
  }

  /** @param {number} feature */
  children(feature) {
    return (this.groups[feature] ?? []).flatMap(([, members]) => members);
  }

  /**
   * From the parent up.
   * @param {number} feature
   */
  ancestors(feature) {
    const found = [];
    for (let up = this.parents.get(feature); up; up = this.parents.get(up)) found.push(up);
    return found;
  }

  /**
   * The nearest one or two names above a feature. A folder's name is a whole path already.
   * @param {number} feature
   */
  whereabouts(feature) {
    const above = this.ancestors(feature).slice(0, -1);
    return above.slice(0, this.folders.has(above[0]) ? 1 : 2).map((up) => this.names[up]);
  }

  /** The features that are not folded away. A parent with several groups has a caption for each. */
  rows() {
    /** @type {Row[]} */
    const rows = [];
    /** @type {Row[]} */
    const todo = [{ feature: 0, depth: -1 }];
    for (let row = todo.pop(); row; row = todo.pop()) {
      if (row.depth >= 0) rows.push(row);
      if (row.caption || !this.unfolded.has(row.feature)) continue;
      const groups = this.groups[row.feature] ?? [];
      const depth = row.depth + 1;
      for (const [caption, members] of groups.toReversed()) {
        for (const feature of members.toReversed()) todo.push({ feature, depth });
        if (caption && groups.length > 1) todo.push({ feature: 0, depth, caption });
      }
    }
    return rows;
  }
}
