// Describes elements as plain values, and brings the document into line with a description.
// Text only ever becomes text nodes and attribute values, so a user's names stay text.

/** @typedef {{tag: string, props: Props, children: Child[]}} Tag */
/** @typedef {Tag | string | null | false} Child An absent child keeps its siblings in place. */
/**
 * Attributes, and handlers named `on…`. `created` gets a new element, and `updated` gets it after
 * each change of the document. A `key` finds an element among its siblings, and an element is
 * never reused for another `kind`.
 * @typedef {Record<string, any>} Props
 */

const SVG = "http://www.w3.org/2000/svg";
/** @type {WeakMap<Node, Tag>} */
const described = new WeakMap();

/**
 * @param {string} tag
 * @param {Props} [props]
 * @param {(Child | Child[])[]} children
 * @returns {Tag}
 */
export function h(tag, props = {}, ...children) {
  return { tag, props, children: children.flat() };
}

/** @param {(string | false)[]} names */
export function classes(...names) {
  return names.filter(Boolean).join(" ");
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
    if (tag.props[name] !== old[name]) assign(element, name, tag.props[name]);
  }
  let node = element.firstChild;
  for (const child of tag.children) {
    const later = withKey(node, child);
    if (later) node = removeFrom(node, later);
    const next = node?.nextSibling ?? null;
    const wanted = place(element, node, child, afterwards);
    if (!node) element.append(wanted);
    else if (wanted !== node) node.replaceWith(wanted);
    node = next;
  }
  removeFrom(node, null);
  if (!before) tag.props.created?.(element);
  if (tag.props.updated) afterwards.push(() => tag.props.updated(element));
}

/**
 * The node from this one on that has the child's key, as a row does after its list has scrolled.
 * @param {ChildNode | null} node
 * @param {Child} child
 */
function withKey(node, child) {
  const key = child && typeof child === "object" ? child.props.key : undefined;
  if (key === undefined) return null;
  while (node && described.get(node)?.props.key !== key) node = node.nextSibling;
  return node;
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
  if (!child || typeof child === "string") {
    if (!(node instanceof Text)) return new Text(child || "");
    if (node.data !== (child || "")) node.data = child || "";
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
  if (name.startsWith("on") || name === "value") Reflect.set(element, name, value);
  else if (value === null || value === false) element.removeAttribute(name);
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
