// The ranked list of wishes, reordered by dragging or by keyboard.
class Ranking {
  constructor(panel, bench) {
    this.bench = bench;
    this.tools = panel.querySelector(".tools");
    this.drag = null;
    this.list = new VirtualList(
      panel.querySelector(".list"),
      (index) => this.drawRow(index),
      (event, index) => this.onKey(event, index),
    );
  }

  // While a wish is dragged, the list shows where it would land.
  shownAt(index) {
    if (!this.drag) return index;
    const { from, to } = this.drag;
    if (index === to) return from;
    return index + (from <= index && index < to) - (to < index && index <= from);
  }

  drawRow(index) {
    const { bench } = this;
    const wish = bench.wishes[this.shownAt(index)];
    const text = bench.spell(wish);
    const status = wish.lost === undefined ? "" : wish.lost ? "give up" : "kept";
    const label = [`${index + 1}. ${text}`, status, wish.pinned && "must keep"].filter(Boolean).join(", ");
    return h(
      `div.row${this.drag?.to === index ? ".dragged" : ""}${wish.lost ? ".losing" : ""}`,
      { role: "option", "aria-label": label, "aria-posinset": index + 1, "aria-setsize": bench.wishes.length,
        onpointerdown: (event) => this.startDrag(event, index) },
      h("span.grip", {}, icon("drag_indicator"), h("span.rank", {}, index + 1)),
      h(`span.sign.${wish.selected ? "want" : "refuse"}`, {}, icon()),
      h("span.name", { title: text }, text),
      h("span.mark", { title: status }, status && chip(wish.lost ? "lost" : "kept", status)),
      iconButton(".pinned", "", `I must keep ${text}`, () => bench.pin(index, !wish.pinned), { "aria-pressed": wish.pinned }),
      iconButton("", "delete", `Remove ${text}`, () => bench.remove(index)),
    );
  }

  startDrag(event, from) {
    const byGrip = event.target.closest(".grip");
    if (event.button || event.target.closest("button") || (event.pointerType === "touch" && !byGrip)) return;
    const { list } = this;
    const { box } = list;
    let y = event.clientY;
    const follow = () => {
      const { top, bottom } = box.getBoundingClientRect();
      box.scrollTop += (Math.max(0, y - bottom) + Math.min(0, y - top)) / 2;
      const row = Math.floor((Math.max(top, Math.min(bottom - 1, y)) - top + box.scrollTop) / ROW);
      list.cursor = this.drag.to = Math.min(list.count - 1, row);
      list.draw();
    };
    this.drag = { from, to: from };
    const scrolling = setInterval(follow, 40);
    box.setPointerCapture(event.pointerId);
    box.onpointermove = (moved) => { y = moved.clientY; follow(); };
    box.onpointerup = box.onpointercancel = ({ type }) => {
      const { to } = this.drag;
      clearInterval(scrolling);
      this.drag = box.onpointermove = box.onpointerup = box.onpointercancel = null;
      if (type === "pointerup" && to !== from) this.bench.move(from, to);
      list.draw();
    };
    follow();
  }

  onKey({ key, altKey, shiftKey }, index) {
    const { bench, list } = this;
    const to = list.target(key);
    if (to !== null && (altKey || shiftKey)) {
      if (to !== index) bench.move(index, to);
      list.goTo(to);
    } else if (key.toLowerCase() === "p") bench.pin(index, !bench.wishes[index].pinned);
    else if (key === "Delete" || key === "Backspace") bench.remove(index);
    else if (key === "Enter") bench.tree.reveal(bench.wishes[index].feature);
    else return false;
  }

  draw() {
    const { bench } = this;
    const tool = (name, label, action, enabled) =>
      iconButton("", name, label, () => bench.send(action), { tabindex: 0, disabled: enabled ? null : "" });
    fill(
      this.tools,
      tool("undo", "Undo", "undo", bench.data.can_undo),
      tool("redo", "Redo", "redo", bench.data.can_redo),
      tool("delete_sweep", "Remove all", "clear", bench.wishes.length),
    );
    this.list.resize(bench.wishes.length, "Nothing picked yet", "Press + on a feature you want, or − on one you don't.");
  }
}
