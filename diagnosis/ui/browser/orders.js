/** Carries out a session's orders, as configurator/storage.py gives them, and reports on them. */

import { blobsOf } from "./database.js";

/** @import { Database, SelectionRecord } from "./database.js" */

/**
 * @typedef {{serial: number} & (
 *   {put: string, record: SelectionRecord, aside?: true} |
 *   {delete: string} |
 *   {drop: string, store: "selections" | "drafts"} |
 *   {read: string, part: number})} Order
 */

// In characters. Streamlit takes at most 25 MB from a browser at a time.
const PART = 4_000_000;

export class Orders {
  done = 0;
  /** @type {number[]} The orders that named a blob which is gone. */
  lacking = [];
  /** @type {{serial: number, text: string, more: boolean} | null} */
  #answer = null;
  #text = "";
  /** @type {Set<string>} */
  #written = new Set();

  /** @param {Database} database */
  constructor(database) {
    this.database = database;
  }

  /**
   * @param {Order[]} orders
   * @param {Record<string, string>} blobs
   */
  async carryOut(orders, blobs) {
    const open = new Set(orders.map(({ serial }) => serial));
    this.lacking = this.lacking.filter((serial) => open.has(serial));
    if (this.#answer && !open.has(this.#answer.serial)) this.#answer = null;
    for (const order of orders.filter(({ serial }) => serial > this.done)) {
      if ("put" in order) await this.#put(order, blobs);
      else if ("delete" in order) await this.#delete(order.delete);
      else if ("drop" in order) await this.database.remove(order.store, ({ key }) => key === this.database.key(order.drop));
      else await this.#read(order);
      this.done = order.serial;
    }
  }

  /**
   * @param {{serial: number, put: string, record: SelectionRecord, aside?: true}} order
   * @param {Record<string, string>} blobs
   */
  async #put({ serial, put, record, aside }, blobs) {
    const { database } = this;
    const key = database.key(put);
    if (!this.#written.has(key)) {
      // What the tab stored before a reload is unknown to this session, and so not its to replace.
      const old = (await database.all("selections")).find((other) => other.key === key);
      if (old && old.digest !== record.digest) await database.put("selections", { ...old, key: `${key}-${old.digest}`, aside: true });
      this.#written.add(key);
    }
    if (!(await database.put("selections", { ...record, key, aside: Boolean(aside) }, blobs))) this.lacking.push(serial);
  }

  /** @param {string} model */
  async #delete(model) {
    await this.database.remove("drafts", (draft) => draft.model === model);
    await this.database.remove("selections", (record) => record.model === model);
  }

  /** @param {{serial: number, read: string, part: number}} order */
  async #read({ serial, read, part }) {
    if (!part) {
      const record = (await this.database.all("selections")).find(({ key }) => key === read);
      const digests = record ? blobsOf(record) : [];
      const blobs = await Promise.all(digests.map(async (digest) => [digest, await this.database.blob(digest)]));
      this.#text = JSON.stringify(record ? { record, blobs: Object.fromEntries(blobs) } : null);
    }
    const more = this.#text.length > (part + 1) * PART;
    this.#answer = { serial, text: this.#text.slice(part * PART, (part + 1) * PART), more };
    if (!more) this.#text = "";
  }

  /** For each model that has tests, those of its newest selection, packed. */
  async tests() {
    const newest = new Map((await this.database.all("selections")).reverse().map(({ model, tests }) => [model, tests]));
    /** @type {Record<string, string | undefined>} */
    const found = {};
    for (const [model, digest] of newest) if (digest) found[model] = await this.database.blob(digest);
    return found;
  }

  async report() {
    const { database } = this;
    const selections = (await database.all("selections")).map(({ key, model, name, files, summary, digest, time, aside }) => (
      { key, model, name, files, summary, digest, time, own: !aside && key.startsWith(database.key("")) }));
    const drafts = (await database.all("drafts")).map(({ model, name, time }) => ({ model, name, time })).reverse();
    const blobs = await database.digests();
    return { done: this.done, lacking: this.lacking, answer: this.#answer, problem: database.problem, selections, drafts, blobs };
  }
}
