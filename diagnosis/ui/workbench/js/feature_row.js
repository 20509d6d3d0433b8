/** One row of the tree: the name, what is known of the feature, and the buttons that pick it. */

import { h } from "../../js/dom.js";
import { icon, iconButton } from "./controls.js";
import { shortened } from "./names.js";

/** @import { Row } from "./outline.js" */
/** @import { Store } from "./store.js" */
/** @import { Mark } from "./types.js" */

/**
 * @typedef {object} RowActions
 * @property {(act: (event: MouseEvent) => void) => (event: MouseEvent) => void} at Moves the cursor first.
 * @property {() => void} fold
 * @property {() => string[]} neighbours
 */

/**
 * @param {Store} store
 * @param {number} feature
 * @param {RowActions} actions
 */
function picks(store, feature, { at }) {
  const { outline, letters } = store;
  const name = outline.names[feature];
  const picked = store.picked.get(feature);
  const lost = picked?.status === "lost" ? ".overruled" : "";
  if (outline.valued.has(feature)) {
    /** @param {{target: HTMLInputElement}} event */
    const onchange = ({ target }) => {
      const value = target.value.trim();
      store.pick(feature, value ? true : null, { value });
    };
    const attributes = { "aria-label": `Value of ${name}`, tabindex: -1, placeholder: "value", onchange };
    return h(`input.value${lost}`, { ...attributes, value: picked?.value ?? "", kind: feature });
  }
  /**
   * @param {string} meaning
   * @param {string} symbol
   * @param {string} label
   * @param {boolean | null} selected
   */
  const button = (meaning, symbol, label, selected, value = "") => {
    // A kernel option that is just wanted may be y or m.
    const pressed = (picked?.selected ?? null) === selected && (!value || !picked?.value || picked.value === value);
    const press = at((event) => store.pick(feature, selected, { value, otherEnd: event.shiftKey }));
    const made = iconButton(`.${meaning}`, symbol, label, press, { tabindex: -1, "aria-pressed": pressed });
    return letters && selected !== null ? { ...made, children: [h("i.letter", { "data-letter": value || "n" })] } : made;
  };
  return h(
    `span.picks${lost}`, {},
    button("want", "add", `Want ${name}`, true, letters ? "y" : ""),
    letters && (outline.tristates.has(feature) ? button("want", "", `Want ${name} as a module`, true, "m") : h("span.tool")),
    button("neutral", "circle", `No preference for ${name}`, null),
    button("refuse", "remove", `Don't want ${name}`, false),
  );
}

/**
 * @param {string} name
 * @param {Mark} mark
 * @param {(event: MouseEvent) => void} onclick
 */
function markButton(name, [state, text, cause], onclick) {
  const [title, label] = {
    forced: [`Forced ${state}. Click to see why`, `Why is ${name} forced ${state}?`],
    changed: [`Changes to ${text}. Click to see why`, `Why does ${name} change to ${text}?`],
    base: [`${text}, as in your base`, `About ${name}, which is ${text}`],
  }[cause];
  const symbol = { forced: state === "on" ? "check" : "block", changed: "arrow_forward", base: "" }[cause];
  const attributes = { tabindex: -1, title, "aria-label": label, onclick };
  return h(`button.state.${state}.by-${cause}`, attributes, symbol && icon(symbol), h("span", {}, text));
}

/**
 * @param {Store} store
 * @param {Row} row
 * @param {RowActions} actions
 */
export function featureRow(store, { feature, depth, caption, found }, actions) {
  const place = { role: "treeitem", "aria-level": depth + 1, style: `--depth: ${Math.min(depth, 10)}` };
  if (caption) return h("div.row.caption", place, caption);
  const { outline, data, view } = store;
  const { at, fold, neighbours } = actions;
  const name = outline.names[feature];
  const groups = outline.groups[feature];
  const unfolded = groups && !found ? outline.unfolded.has(feature) : undefined;
  const folder = outline.folders.has(feature);
  const picked = store.picked.get(feature);
  const mark = folder ? undefined : store.marks[feature];
  const open = data.open?.required.includes(feature);
  const kind = groups?.length === 1 && !found ? groups[0][0] : "";
  const path = found ? outline.whereabouts(feature) : [];
  const tag = [!open && kind, outline.descriptions[feature] ?? path.join(" ‹ "), outline.hidden.has(feature) && "hidden"];
  const attribute = outline.attributes.find((one) => one.name === data.totals?.attribute);
  const instead = view.picked === feature && store.instead;
  const shown = {
    open: open && (kind || "choose"), tag: tag.filter(Boolean).join(" · "), amount: attribute?.amounts[feature], mark: mark?.[1],
  };
  // The label begins with the words on screen, in their order, for those who control it by voice.
  const spoken = [
    name, instead && "instead", ...Object.values(shown), mark?.[2] === "forced" && "forced", open && "still open",
    picked && (picked.selected ? "wanted" : "not wanted"),
  ];
  const classes = [
    picked && "picked", outline.abstract.has(feature) && "abstract", view.about === feature && "shown",
    mark?.[0] === "off" && mark[2] === "forced" && "ruled-out",
  ];
  /** @param {MouseEvent} event */
  const take = (event) => {
    event.stopPropagation();
    if (instead) store.accept(instead.action);
  };
  const about = at(() => store.look({ about: view.about === feature ? 0 : feature }));
  return h(
    ["div.row", ...classes].filter(Boolean).join("."),
    { ...place, "aria-expanded": unfolded, "aria-label": spoken.filter(Boolean).join(", ") },
    h("span.twist", { onclick: at(fold), title: found ? "Show in the tree" : null },
      found ? icon("my_location") : unfolded !== undefined && icon(unfolded ? "expand_more" : "chevron_right")),
    h("span.label", { onclick: folder || (unfolded !== undefined && !outline.descriptions[feature]) ? at(fold) : about },
      shortened(name, neighbours), " ",
      instead && h("button.offer.instead", { tabindex: -1, title: instead.title, onclick: take }, icon(instead.icon), "instead "),
      open && h("span.open", { title: "A choice that is still open" }, shown.open), " ",
      h("span.tag", { title: outline.descriptions[feature] }, shown.tag)), " ",
    shown.amount && h("span.amount", {}, shown.amount), " ",
    h("span.mark", {}, mark && markButton(name, mark, about)),
    !folder && picks(store, feature, actions),
  );
}
