// The DOM helpers of every component. `h` describes an element as a plain value, and `render` and
// `fill` change the document until it matches. Elements stay in place where they can, so a redraw
// loses neither the focus nor a click that is under way.
// Text only ever becomes text nodes and attribute values, so a user's names stay text.

/** @typedef {{tag: string, props: Props, children: Child[]}} Tag */
/** @typedef {Tag | string | number | null | undefined | false} Child An absent child keeps its siblings in place. */
/**
 * Attributes, and handlers named `on…`. `created` gets a new element, and `updated` gets it after
 * each change of the document. A `key` finds an element among its siblings, and an element is
 * never reused for another `kind`. An attribute is left out if it is null, undefined or false,
 * except that `aria-…` attributes say "false".
 * @typedef {Record<string, any>} Props
 */

const SVG = "http://www.w3.org/2000/svg";
/** @type {WeakMap<Node, Tag>} */
const described = new WeakMap();

/**
 * @param {string} selector A tag's name, and any classes, as in "span.chip.kept".
 * @param {Props} [props]
 * @param {(Child | Child[])[]} children
 * @returns {Tag}
 */
export function h(selector, props = {}, ...children) {
  if (!selector.includes(".")) return { tag: selector, props, children: children.flat() };
  const [tag, ...names] = selector.split(".");
  const all = { ...props, class: classes(...names, props.class) };
  return { tag, props: all, children: children.flat() };
}

/**
 * The same element with more attributes. Classes are added to those that it has.
 * @param {Tag} tag
 * @param {Props} props
 * @returns {Tag}
 */
export function amended(tag, props) {
  return { ...tag, props: { ...tag.props, ...props, class: classes(tag.props.class, props.class) } };
}

/** @param {(string | false | null | undefined)[]} names */
export function classes(...names) {
  return names.filter(Boolean).join(" ");
}

/**
 * An element that is known to be there.
 * @param {ParentNode} parent
 * @param {string} selector
 */
export const part = (parent, selector) =>
  /** @type {HTMLElement} */ (parent.querySelector(selector));

/**
 * A new HTML element, not yet in the document.
 * @param {Tag} tag
 */
export function build(tag) {
  const element = document.createElement(tag.tag);
  render(element, tag);
  return element;
}

/**
 * Makes these the children of `parent`, and leaves its attributes alone.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  /** @type {(() => void)[]} */
  const afterwards = [];
  arrange(parent, children.flat(), afterwards);
  for (const call of afterwards) call();
}

/**
 * Makes `element` look like `tag`, changing only what differs from the last time.
 * @param {Element} element
 * @param {Tag} tag
 */
export function render(element, tag) {
  /** @type {(() => void)[]} */
  const afterwards = [];
  update(element, tag, afterwards);
  for (const call of afterwards) call();
}

/**
 * @param {Element} element
 * @param {Tag} tag
 * @param {(() => void)[]} afterwards
 */
function update(element, tag, afterwards) {
  const before = described.get(element);
  if (before === tag) return;
  described.set(element, tag);
  const old = before?.props ?? {};
  for (const name in old) if (!(name in tag.props)) assign(element, name, null);
  for (const name in tag.props) {
    // A field that the user has left shows the described value again, whatever was typed.
    const left = name === "value" && !element.matches(":focus");
    if (left || tag.props[name] !== old[name]) assign(element, name, tag.props[name]);
  }
  arrange(element, tag.children, afterwards);
  if (!before) tag.props.created?.(element);
  if (tag.props.updated) afterwards.push(() => tag.props.updated(element));
}

/**
 * @param {Element} element
 * @param {Child[]} children
 * @param {(() => void)[]} afterwards
 */
function arrange(element, children, afterwards) {
  let node = element.firstChild;
  for (const child of children) {
    const key = child && typeof child === "object" ? child.props.key : undefined;
    const later = key === undefined ? null : withKey(node, key);
    if (later) node = removeFrom(node, later);
    else if (key !== undefined && node && isWanted(node, children)) {
      node.before(place(element, null, child, afterwards));
      continue;
    }
    const next = node?.nextSibling ?? null;
    const wanted = place(element, node, child, afterwards);
    if (!node) element.append(wanted);
    else if (wanted !== node) node.replaceWith(wanted);
    node = next;
  }
  removeFrom(node, null);
}

/**
 * The node from this one on that has the key, as a row does after its list has scrolled.
 * @param {ChildNode | null} node
 * @param {unknown} key
 */
function withKey(node, key) {
  while (node && described.get(node)?.props.key !== key) node = node.nextSibling;
  return node;
}

/**
 * Whether one of the children has the node's key, so that the node must not serve another.
 * @param {ChildNode} node
 * @param {Child[]} children
 */
function isWanted(node, children) {
  const key = described.get(node)?.props.key;
  return key !== undefined && children.some((c) => typeof c === "object" && c?.props.key === key);
}

/**
 * @param {ChildNode | null} node
 * @param {ChildNode | null} end
 */
function removeFrom(node, end) {
  while (node && node !== end) {
    const next = node.nextSibling;
    node.remove();
    node = next;
  }
  return node;
}

/**
 * The node for a child: `node` itself if it is of the same tag and `kind`.
 * @param {Element} parent
 * @param {ChildNode | null} node
 * @param {Child} child
 * @param {(() => void)[]} afterwards
 * @returns {ChildNode}
 */
function place(parent, node, child, afterwards) {
  if (!child || typeof child !== "object") {
    const text = child || child === 0 ? String(child) : "";
    if (!(node instanceof Text)) return new Text(text);
    if (node.data !== text) node.data = text;
    return node;
  }
  const before = node && described.get(node);
  const same = before?.tag === child.tag && before.props.kind === child.props.kind;
  const space = child.tag === "svg" ? SVG : parent.namespaceURI;
  const element = same ? /** @type {Element} */ (node) : document.createElementNS(space, child.tag);
  update(element, child, afterwards);
  return element;
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {unknown} value
 */
function assign(element, name, value) {
  if (name === "created" || name === "updated" || name === "key" || name === "kind") return;
  const absent = (value ?? null) === null || (value === false && !name.startsWith("aria-"));
  if (name.startsWith("on")) Reflect.set(element, name, value);
  else if (name === "value") Reflect.set(element, name, value ?? "");
  else if (absent) element.removeAttribute(name);
  else element.setAttribute(name, String(value));
}

/** An element's size, kept up to date so that drawing never has to wait for a layout. */
export class Box {
  width = 0;
  height = 0;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.observer = new ResizeObserver(([{ target }]) =>
      requestAnimationFrame(() => this.#measure(target)),
    );
  }

  /** @param {Element} element It is about to be put into the document. */
  watch = (element) => {
    this.observer.disconnect();
    this.observer.observe(element);
    queueMicrotask(() => this.#measure(element));
  };

  /** @param {Element} element */
  #measure({ clientWidth: width, clientHeight: height }) {
    if (!width || (width === this.width && height === this.height)) return;
    [this.width, this.height] = [width, height];
    this.changed();
  }
}
