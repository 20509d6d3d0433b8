/** The first tab of the result: what to give up and why, and what changes in the base. */

import { h } from "../../js/dom.js";
import { grouped } from "../../js/numbers.js";
import { chip, empty, icon, iconButton, once } from "./controls.js";
import { offerButton, reasonOf } from "./reasons.js";

/** @import { Store } from "./store.js" */
/** @import { Card, Change, Changes } from "./types.js" */
/** @typedef {{requirement: (text: string) => void, feature: (feature: number) => void, reason: (feature: number) => void}} Show */

const KEPT_SHOWN = 24;
const ONWARD = { trace: "See how this diagnosis was found", timing: "See what each core did" };
const NOTHING_CHANGES = { title: "No changes", advice: "Pick a feature, and see here what it takes." };

/**
 * @param {Store} store
 * @param {Card} card
 * @param {Show} show
 */
function givenUp(store, card, show) {
  const { text, feature } = store.requirements[card.index];
  return h(
    "article.card.lost", { "aria-label": `Give up ${text}`, kind: text },
    h("header", {},
      h("button.loser", { title: "Show in the list", onclick: () => show.requirement(text) }, icon(), h("b", {}, text)),
      feature > 0 && card.sentence && iconButton("", "account_tree", `Show in the diagram why ${text} is given up`, () => show.reason(feature)),
      card.test && offerButton(store, card.test, "quiet")),
    reasonOf(store, card),
  );
}

/**
 * @param {Store} store
 * @param {Change} change
 * @param {Show} show
 */
function changed(store, change, show) {
  const keep = change.offers.find(({ action }) => action[0] === "protect feature");
  return h(
    "article.card.change", { kind: change.name, "data-key": change.name },
    h("header", {},
      h("button", { title: "Show in the tree", onclick: () => show.feature(change.feature) }, h("b", {}, change.name)),
      change.before && h("span.before", { title: change.before }, change.before),
      change.before && icon("arrow_forward"),
      h(`span.state.by-changed.${change.on ? "on" : "off"}`, { title: change.to }, h("span", {}, change.to)),
      change.asked && h("span.asked", {}, "You asked for it"),
      keep && offerButton(store, keep, "quiet")),
    reasonOf(store, { ...change, offers: change.offers.filter((offer) => offer !== keep) }),
  );
}

/**
 * @param {Store} store
 * @param {number} left
 */
function more(store, left) {
  const onclick = once(() => store.look({ more: store.view.more + 1 }));
  return left > 0 && h("button.plain", { onclick }, `Show more (${grouped(left)} left)`);
}

/**
 * @param {Store} store
 * @param {Changes} changes
 * @param {Show} show
 */
function section(store, { title, count, shown }, show) {
  return h(
    "section.changes", { "aria-label": title, kind: title },
    h("h3", {}, title, h("small", {}, ` ${grouped(count)}`)),
    shown.map((change) => changed(store, change, show)),
    more(store, count - shown.length),
  );
}

/**
 * @param {Store} store
 * @param {string[]} names
 */
function protectedFeatures(store, names) {
  return h("section", {}, h("h3", {}, "Protected"), h("div.chips", {}, names.map((name) => h(
    "button.chip.protected",
    { "aria-label": `Let ${name} change`, title: `Let ${name} change`, onclick: once(() => store.send("protect feature", name, false)) },
    icon(), h("span", {}, name), icon("close")))));
}

/**
 * @param {Store} store
 * @param {Show} show
 */
export function diagnosis(store, show) {
  const { cards, given_up: lost, base, changes } = store.data;
  const kept = store.requirements.filter((item) => item.status === "kept");
  const unlisted = kept.length - KEPT_SHOWN;
  return [
    cards.length > 0 && h(
      "section", { kind: "given up" },
      base && h("h3", {}, "Cannot hold", h("small", {}, ` ${grouped(lost.length)}`)),
      cards.map((card) => givenUp(store, card, show)),
      more(store, lost.length - cards.length)),
    ...changes.map((part) => section(store, part, show)),
    base && !cards.length && !changes.length && empty(NOTHING_CHANGES),
    base && base.protected.length > 0 && protectedFeatures(store, base.protected),
    !base && kept.length > 0 && h(
      "section.keeps", { kind: "kept" },
      h("h3", {}, "You keep"),
      h("div.chips", {}, kept.slice(0, KEPT_SHOWN).map((item) => chip("kept", item.text)),
        unlisted > 0 && h("span.small", {}, `and ${grouped(unlisted)} more`))),
    !base && lost.length > 0 && h("nav.onward", {}, Object.entries(ONWARD).map(([page, label]) => h(
      "button", { onclick: () => store.send("open", page) }, label, icon("arrow_forward")))),
  ];
}
