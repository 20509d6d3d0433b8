const ROW = 32;

// A scrolling list with a keyboard cursor, which draws only the rows on screen.
class VirtualList {
  constructor(box, drawRow, onKey, onDrawn = () => {}) {
    Object.assign(this, { box, drawRow, onDrawn, count: 0, cursor: 0, drawn: new Map() });
    this.canvas = box.appendChild(h("div.canvas", { role: "presentation" }));
    this.blank = box.appendChild(h("div.empty"));
    box.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(box);
    // The list keeps the focus, as its rows come and go.
    box.onmousedown = (event) => {
      if (event.target !== box) event.preventDefault();
      box.focus({ preventScroll: true });
    };
    box.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || !this.count) return;
      if (onKey(event, this.cursor) === false && !this.navigate(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
    };
  }

  target(key) {
    const page = Math.floor(this.box.clientHeight / ROW);
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page };
    const move = { ...moves, Home: -this.count, End: this.count }[key];
    return move === undefined ? null : Math.max(0, Math.min(this.count - 1, this.cursor + move));
  }

  navigate(key) {
    const index = this.target(key);
    if (index !== null) this.goTo(index);
    return index !== null;
  }

  goTo(index) {
    const { box } = this;
    this.cursor = index;
    box.scrollTop = Math.min(index * ROW, Math.max(box.scrollTop, (index + 1) * ROW - box.clientHeight));
    this.draw();
  }

  resize(count, title, advice) {
    this.count = count;
    this.cursor = Math.max(0, Math.min(this.cursor, count - 1));
    this.canvas.style.height = `${count * ROW}px`;
    this.blank.hidden = count > 0;
    this.blank.replaceChildren(h("b", {}, title), h("p", {}, advice));
    this.draw();
  }

  draw() {
    const { box, drawn } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / ROW) - 4);
    const end = Math.min(this.count, Math.ceil((box.scrollTop + box.clientHeight) / ROW) + 4);
    for (const [index, row] of drawn) {
      if (index < first || index >= end) { row.remove(); drawn.delete(index); }
    }
    for (let index = first; index < end; index++) {
      const row = this.drawRow(index);
      row.id = `${box.role}-${index}`;
      row.style.top = `${index * ROW}px`;
      row.classList.toggle("cursor", index === this.cursor);
      row.setAttribute("aria-selected", index === this.cursor);
      const old = drawn.get(index);
      if (old) patch(old, row);
      else drawn.set(index, this.canvas.insertBefore(row, this.following(index)));
    }
    box.setAttribute("aria-activedescendant", `${box.role}-${this.cursor}`);
    this.onDrawn(first, end);
  }

  following(index) {
    const later = [...this.drawn.keys()].filter((other) => other > index);
    return this.drawn.get(Math.min(...later)) ?? null;
  }
}

// Makes an element like a fresh one, in place: replacing it would swallow a click under way.
function patch(old, fresh) {
  if (old.nodeName !== fresh.nodeName) return old.replaceWith(fresh);
  if (old.nodeType === Node.TEXT_NODE) return void (old.data === fresh.data || (old.data = fresh.data));
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  old.onclick = fresh.onclick;
  old.onpointerdown = fresh.onpointerdown;
  fill(old, ...fresh.childNodes);
}

function fill(parent, ...children) {
  const wanted = children.flat().filter(Boolean);
  const present = [...parent.childNodes];
  wanted.forEach((child, index) => (present[index] ? patch(present[index], child) : parent.append(child)));
  present.slice(wanted.length).forEach((child) => child.remove());
}
