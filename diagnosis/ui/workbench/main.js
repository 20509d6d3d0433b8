// Shows a change at once, and sends it until the server acknowledges it, so that Streamlit's
// merging of quick reruns loses no click.
class Workbench {
  constructor(root) {
    Object.assign(this, { root, client: String(Math.random()), serial: 0, outbox: [], rows: [] });
    this.tree = new Tree(root.querySelector(".features"), this);
    this.ranking = new Ranking(root.querySelector(".priorities"), this);
    this.verdict = new Verdict(root.querySelector(".verdict"), root.querySelector(".summary"), this);
    root.addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      event.preventDefault();
      this.send(key === "y" || event.shiftKey ? "redo" : "undo");
    });
  }

  get idle() {
    return !this.outbox.length;
  }

  receive(data, setStateValue) {
    this.post = () => {
      const { client, outbox, rows, model } = this;
      setStateValue("message", { client, model, rows, actions: [...outbox], nonce: Math.random() });
    };
    const fresh = data.model !== this.model;
    if (fresh && !data.outline) return this.post();
    const [client, serial] = data.acknowledged;
    this.outbox = this.outbox.filter(([number]) => !fresh && (client !== this.client || number > serial));
    if (!this.idle) return;

    const lost = new Set(data.lost);
    this.data = data;
    this.model = data.model;
    this.wishes = data.wishes.map(([feature, selected, pinned], index) => (
      { feature, selected, pinned, lost: lost.has(index) }));
    this.index();
    if (fresh) this.tree.load(data.outline);
    this.draw();
    this.verdict.draw(this.wishes);
  }

  index() {
    this.picked = new Map(this.wishes.toReversed().map((wish) => [wish.feature, wish.selected]));
  }

  draw() {
    this.root.setAttribute("aria-busy", !this.idle);
    this.tree.draw();
    this.ranking.draw();
  }

  spell(wish) {
    return (wish.selected ? "" : "not ") + this.tree.names[wish.feature];
  }

  // On a large model, the server settles only the rows on screen.
  watch(rows) {
    if (!this.data) return;
    this.rows = rows;
    clearTimeout(this.watching);
    const settled = this.data.settled && new Set(this.data.settled);
    if (settled && !rows.every((row) => settled.has(row))) this.watching = setTimeout(this.post, 90);
  }

  send(...action) {
    this.outbox.push([++this.serial, ...action]);
    this.index();
    this.draw();
    clearTimeout(this.watching);
    this.post();
  }

  pick(feature, selected) {
    const at = this.wishes.findIndex((wish) => wish.feature === feature);
    const pinned = at >= 0 && this.wishes[at].pinned;
    this.wishes = this.wishes.filter((wish) => wish.feature !== feature);
    if (selected !== null) this.wishes.splice(at < 0 ? this.wishes.length : at, 0, { feature, selected, pinned });
    this.send("pick", feature, selected);
    if (selected !== null && at < 0) this.ranking.list.goTo(this.wishes.length - 1);
  }

  move(from, to) {
    this.wishes = this.wishes.toSpliced(from, 1).toSpliced(to, 0, this.wishes[from]);
    this.send("move", from, to);
  }

  pin(index, pinned) {
    this.wishes = this.wishes.with(index, { ...this.wishes[index], pinned });
    this.send("pin", index, pinned);
  }

  remove(index) {
    this.wishes = this.wishes.toSpliced(index, 1);
    this.send("remove", index);
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".bench");
  root.workbench ??= new Workbench(root);
  root.workbench.receive(data, setStateValue);
}
