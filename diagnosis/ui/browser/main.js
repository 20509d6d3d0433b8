/** Reports to the tab's session, stores the selections that it sends, and keeps the address current. */

import { rewrite } from "./address.js";
import { database } from "./database.js";
import { keepFocusOnMenus } from "./focus.js";
import { watchPages, whenSafe } from "./page_change.js";
import { Orders } from "./orders.js";

/** @import { Order } from "./orders.js" */

/**
 * @typedef {object} Data
 * @property {string} session Another one means that the server has restarted, or forgotten the tab.
 * @property {string} page
 * @property {boolean} greeted
 * @property {number} width
 * @property {{names: string[], values: [string, string][], stored: string} | null} address
 * @property {Order[]} orders
 * @property {Record<string, string>} blobs
 * @property {boolean} report
 */
/** @typedef {(name: string, value: unknown) => void} Setter */
/** @typedef {{data: Data, setStateValue: Setter, setTriggerValue: Setter}} Component */

const WIDTHS = [1560, 1400, 1260, 1080, 900, 760, 600, 480];
const FIRST_RETRY_MS = 3000;

const width = () => WIDTHS.find((least) => innerWidth >= least) ?? 375;

/** @param {boolean} stored Whether the storage and the address have caught up with the session. */
const showStored = (stored) => document.documentElement.toggleAttribute("data-stored", stored);

class Tab {
  #orders = new Orders(database());
  #queue = Promise.resolve();
  /** The last report, as far as a change in it is worth another. */
  #reported = "";
  #reportedDone = -1;
  #retry = 0;

  /** @param {Component} component */
  constructor(component) {
    this.component = component;
    this.session = component.data.session;
    this.listening = new AbortController();
    const { signal } = this.listening;
    const check = () => this.#then(() => this.#report(false));
    database().addEventListener("change", check, { signal });
    this.arrived = watchPages(signal);
    keepFocusOnMenus(signal);
    addEventListener("focus", check, { signal });
    addEventListener("resize", () => width() === this.component.data.width || check(), { signal });
  }

  close() {
    this.listening.abort();
    clearTimeout(this.#retry);
  }

  /** @param {() => Promise<void>} step */
  #then(step) {
    this.#queue = this.#queue.then(() => (this.listening.signal.aborted ? undefined : step())).catch(reportError);
  }

  /** @param {Component} component */
  receive(component) {
    this.component = component;
    const { data } = component;
    this.arrived(data.page);
    if (!data.address?.stored) this.#showAddress();
    showStored(false);
    this.#then(async () => {
      await this.#orders.carryOut(data.orders, data.blobs);
      if (data !== this.component.data) return;
      this.#showAddress();
      showStored(Boolean(data.address) && !data.report);
      await this.#insist(FIRST_RETRY_MS);
    });
  }

  /** An address that points into the storage is shown only once the selection is stored there. */
  #showAddress() {
    const { address } = this.component.data;
    if (!address) return;
    /** @type {[string, string][]} */
    const stored = address.stored ? [["held", database().key(address.stored)]] : [];
    rewrite(address.names, [...address.values, ...stored], "before");
  }

  /**
   * Reports until the session's data asks no longer: a message is lost while the server is away.
   * @param {number} wait
   */
  async #insist(wait) {
    const { data } = this.component;
    if (data.greeted && !data.report && !this.#orders.lacking.length) return;
    await this.#report(wait > FIRST_RETRY_MS || this.#orders.done !== this.#reportedDone);
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => this.#then(() => this.#insist(2 * wait)), wait);
  }

  /** @param {boolean} always Or only with news. */
  async #report(always) {
    const report = await this.#orders.report();
    const tests = this.component.data.greeted ? null : await this.#orders.tests();
    await new Promise((resolve) => whenSafe(() => resolve(null)));
    const others = report.selections.filter(({ own }) => !own);
    const news = JSON.stringify([width(), report.problem, others, report.drafts.map(({ model }) => model).sort()]);
    if (this.listening.signal.aborted || (!always && news === this.#reported)) return;
    [this.#reported, this.#reportedDone] = [news, report.done];
    const { data, setStateValue, setTriggerValue } = this.component;
    // Streamlit repeats a state with every message, and so a later session learns of this one.
    if (!data.greeted) setStateValue("session", this.session);
    const address = data.greeted ? "" : location.search.slice(1);
    setTriggerValue("report", { ...report, tests, session: this.session, width: width(), address });
  }
}

/** @type {Tab | undefined} */
let tab;

/** @param {Component} component */
export default function (component) {
  if (tab?.session !== component.data.session) {
    tab?.close();
    tab = new Tab(component);
  }
  tab.receive(component);
}
