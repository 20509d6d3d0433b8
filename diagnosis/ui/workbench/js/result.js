import { fill, h, part } from "../../js/dom.js";
import { download } from "../../js/files.js";
import { diagnosis } from "./diagnosis.js";
import { empty, icon } from "./controls.js";
import { alternatives, goals, orders, product } from "./outcomes.js";
import { offerButton } from "./reasons.js";

/** @import { Show } from "./diagnosis.js" */
/** @import { Store } from "./store.js" */
/** @import { Data, Tab } from "./types.js" */

/** @type {Tab[]} */
const TABS = ["diagnosis", "alternatives", "product"];

/** The panel with the answer: a headline, three tabs, and what to do next. */
export class Result {
  /** @type {Partial<Record<Tab, Data["alternatives" | "product"]>>} It stays, dimmed, until the next is known. */
  #last = {};
  #toDownload = "";
  #shownTab = "";
  #shownRevision = "";
  /** @type {string[]} A warning for each download that failed, until the next change. */
  #undelivered = [];

  /**
   * @param {HTMLElement} panel
   * @param {Store} store
   * @param {Show} show
   */
  constructor(panel, store, show) {
    this.panel = panel;
    this.store = store;
    this.show = show;
    part(panel, "[role=tablist]").onkeydown = ({ key }) => {
      const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
      if (!step) return;
      store.look({ tab: TABS.at((TABS.indexOf(store.view.tab) + step) % TABS.length) });
      part(panel, "[role=tab][aria-selected=true]").focus();
    };
  }

  #body() {
    const { store } = this;
    const { tab } = store.view;
    if (tab === "diagnosis") return diagnosis(store, this.show);
    const content = (this.#last[tab] = store.data[tab] ?? this.#last[tab]);
    const choice = tab === "product" ? goals(store) : store.data.given_up.length > 0 && orders(store);
    if (!content) return [choice, h("p.small.waiting-for", {}, "Working it out…")];
    if ("advice" in content) return [choice, empty(content, content.offers.map((offer) => offerButton(store, offer)))];
    if ("ways" in content) return [choice, ...alternatives(store, content)];
    /** @param {string} what */
    const choose = (what) => {
      this.#toDownload = what;
      this.draw();
    };
    return [choice, ...product(store, content, { what: this.#toDownload, choose })];
  }

  /** Below every tab, since they hold for all of them. The first one shows while they are folded. */
  #drawWarnings() {
    const [first, ...others] = [...this.#undelivered, ...this.store.data.warnings];
    fill(part(this.panel, ".cautions"), first && h(
      "details.warnings.warning", {},
      h("summary", {}, icon(), h("span", {}, first), others.length > 0 && h("b", {}, `${others.length} more`)),
      others.map((warning) => h("p", {}, icon(), h("span", {}, warning)))));
  }

  #deliver() {
    const { data, view } = this.store;
    if (this.#shownRevision !== data.revision) this.#undelivered = [];
    for (const { serial, name, mime, text } of data.files) {
      if (!view.downloads.some(([asked]) => asked === serial)) continue;
      view.downloads = view.downloads.filter(([asked]) => asked !== serial);
      if (text === null) this.#undelivered.unshift(`The download (${name}) could not be made for this answer.`);
      else download(new Blob([text], { type: mime }), name);
    }
  }

  draw() {
    const { panel, store } = this;
    const { data, view } = store;
    const labels = { diagnosis: data.base ? "Changes" : "Diagnosis", alternatives: "Alternatives", product: "Product and downloads" };
    fill(part(panel, "[role=tablist]"), TABS.map((tab) => h(
      "button",
      { role: "tab", "aria-selected": tab === view.tab, tabindex: tab === view.tab ? 0 : -1, onclick: () => store.look({ tab }) },
      labels[tab])));
    if (!store.current) return;

    const { meaning, title, detail } = data.headline;
    fill(part(panel, ".headline"),
      h(`div.banner.${meaning}`, { title: detail }, icon(), h("div", {}, h("h2", {}, title), h("p.small", {}, detail))));
    this.#deliver();
    this.#drawWarnings();
    const body = part(panel, ".cards");
    fill(body, this.#body());
    body.classList.toggle("outdated", view.tab !== "diagnosis" && !data[view.tab]);
    body.ariaLabel = labels[view.tab];
    if (this.#shownTab !== view.tab) body.scrollTop = 0;
    this.#shownTab = view.tab;
    if (this.#shownRevision !== data.revision && store.refusal && !body.matches(":hover")) {
      const card = /** @type {HTMLElement | undefined} */ (body.querySelectorAll(".card.lost")[data.cards.indexOf(store.refusal)]);
      if (card) body.scrollTop = Math.min(card.offsetTop, Math.max(body.scrollTop, card.offsetTop + card.offsetHeight + 8 - body.clientHeight));
    }
    this.#shownRevision = data.revision;
    fill(part(panel, "footer"),
      data.offers.map((offer, index) => offerButton(store, offer, index ? "plain" : "primary")),
      h("span.small.run", { title: data.run }, data.run));
  }
}
