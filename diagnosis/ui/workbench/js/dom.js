/** Builds and updates elements. Children that are strings become text, never markup. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | Handler>} Attributes */
/** @typedef {(event: any) => unknown} Handler */

const HANDLERS = /** @type {const} */ (["onclick", "onpointerdown", "onchange", "onkeydown"]);
const DOUBLE_TAP_MS = 350;

/** @param {(Child | Child[])[]} children */
function nodes(children) {
  return children.flat().flatMap((child) => {
    if (child instanceof Node) return [child];
    return child || child === 0 ? [document.createTextNode(String(child))] : [];
  });
}

/**
 * @param {string} tag With its classes, as in "span.chip.kept".
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.className = classes.filter(Boolean).join(" ");
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [key]: value });
    else if (value !== undefined && value !== null) element.setAttribute(key, String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export const part = (parent, selector) => /** @type {HTMLElement} */ (parent.querySelector(selector));

/**
 * Makes a node like a fresh one, in place: replacing it would swallow a click under way.
 * One with another `data-key` is a different thing, and is replaced.
 * @param {ChildNode} old
 * @param {Node} fresh
 */
export function patch(old, fresh) {
  if (old instanceof Text && fresh instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const elements = old instanceof HTMLElement && fresh instanceof HTMLElement;
  if (!elements || old.tagName !== fresh.tagName || old.dataset.key !== fresh.dataset.key) {
    old.replaceWith(fresh);
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open" && !old.popover) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of HANDLERS) Object.assign(old, { [name]: fresh[name] });
  if (old instanceof HTMLInputElement && !old.matches(":focus")) old.value = old.defaultValue;
  fill(old, ...fresh.childNodes);
}

/**
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function fill(parent, ...children) {
  const wanted = nodes(children);
  const present = [...parent.childNodes];
  wanted.forEach((child, index) => (present[index] ? patch(present[index], child) : parent.append(child)));
  present.slice(wanted.length).forEach((child) => child.remove());
}

/** @param {string} [name] Without one, the icon is that of the meaning around it. */
export const icon = (name) => h("i.icon", { "aria-hidden": true, style: name ? `--icon: "${name}"` : null });

/**
 * @param {string} meaning
 * @param {string} text
 */
export const chip = (meaning, text) => h(`span.chip.${meaning}`, { title: text }, icon(), h("span", {}, text));

let lastTap = { time: -Infinity, x: 0, y: 0 };

/**
 * For a button after which the next row slides into its place: the second half of a double click
 * must not hit that row.
 * @param {() => void} act
 * @returns {(event: PointerEvent) => void}
 */
export const once = (act) => (event) => {
  const { timeStamp: time, clientX: x, clientY: y } = event;
  const near = time - lastTap.time < DOUBLE_TAP_MS && Math.hypot(x - lastTap.x, y - lastTap.y) < 20;
  const touch = event.pointerType === "touch";
  if (touch) lastTap = { time, x, y };
  if (event.detail < 2 && !(near && touch)) act();
};

/**
 * @param {string} classes
 * @param {string} name The icon's.
 * @param {string} label
 * @param {Handler} onclick
 * @param {Attributes} attributes
 */
export function iconButton(classes, name, label, onclick, attributes = {}) {
  return h(`button.tool${classes}`, { "aria-label": label, title: label, onclick, ...attributes }, icon(name));
}

/**
 * @param {{title: string, advice: string}} blank
 * @param {Child[]} buttons
 */
export const empty = ({ title, advice }, buttons = []) => h("div.empty", {}, h("b", {}, title), h("p", {}, advice), buttons);

/** @param {number} number */
export const figure = (number) => number.toLocaleString("en");

/**
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
