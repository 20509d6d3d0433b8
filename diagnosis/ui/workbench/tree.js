const OPEN_AT_FIRST = 70;
const PICKS = [
  [true, ".want", "add", "Want"],
  [null, ".neutral", "circle", "No preference for"],
  [false, ".refuse", "remove", "Don't want"],
];
const PICK_KEYS = {
  "+": true, "=": true, y: true, "-": false, n: false, 0: null, Delete: null, Backspace: null,
};

// The feature tree with its search. A row is a feature, or the caption of a group.
class Tree {
  constructor(panel, bench) {
    this.bench = bench;
    this.search = panel.querySelector("input");
    this.why = panel.querySelector(".why");
    this.rows = [];
    this.list = new VirtualList(
      panel.querySelector(".list"),
      (index) => this.drawRow(index),
      (event, index) => this.onKey(event, this.rows[index]),
      (first, end) => bench.watch(this.rows.slice(first, end).flatMap((row) => row.feature ?? [])),
    );
    this.search.oninput = () => { this.layOut(); this.list.goTo(0); };
    this.search.onkeydown = (event) => {
      event.stopPropagation();
      if (!["ArrowDown", "Enter"].includes(event.key)) return;
      event.preventDefault();
      this.list.box.focus();
    };
  }

  load(outline) {
    Object.assign(this, outline);
    for (const name of ["folders", "abstract", "hidden"]) this[name] = new Set(outline[name]);
    this.lower = this.names.map((name) => name.toLowerCase());
    this.parents = new Map();
    for (const parent of Object.keys(this.groups)) {
      for (const child of this.children(parent)) this.parents.set(child, Number(parent));
    }
    // Open level after level, while the tree stays short.
    this.open = new Set([0]);
    let level = this.children(0);
    for (let shown = level.length, depth = 0; level.length; depth++) {
      const next = level.flatMap((feature) => this.children(feature));
      shown += next.length;
      if (depth && shown > OPEN_AT_FIRST) break;
      level.forEach((feature) => this.open.add(feature));
      level = next;
    }
    this.search.value = "";
    this.search.placeholder = `Search ${counted(this.parents.size, "feature")}`;
    this.layOut();
    this.list.goTo(0);
  }

  children(feature) {
    return (this.groups[feature] ?? []).flatMap(([, members]) => members);
  }

  layOut() {
    const query = this.search.value.trim().toLowerCase().replace(/^config_/, "");
    this.rows = query ? this.matches(query) : this.unfolded();
    this.list.resize(this.rows.length, "No feature matches", "Try a part of its name.");
  }

  matches(query) {
    const words = query.split(/\s+/);
    const ranks = [[], [], []];
    for (const feature of this.parents.keys()) {
      const name = this.lower[feature];
      if (!words.every((word) => name.includes(word))) continue;
      ranks[name === query ? 0 : name.startsWith(query) ? 1 : 2].push({ feature, depth: 0, found: true });
    }
    return ranks.flat();
  }

  unfolded() {
    const rows = [];
    const add = (parent, depth) => {
      const groups = this.groups[parent] ?? [];
      for (const [caption, members] of groups) {
        if (caption && groups.length > 1) rows.push({ caption, depth });
        for (const feature of members) {
          rows.push({ feature, depth });
          if (this.open.has(feature)) add(feature, depth + 1);
        }
      }
    };
    add(0, 0);
    return rows;
  }

  toggle(feature) {
    if (!this.open.delete(feature)) this.open.add(feature);
    this.layOut();
  }

  reveal(feature) {
    for (let up = this.parents.get(feature); up; up = this.parents.get(up)) this.open.add(up);
    this.search.value = "";
    this.layOut();
    this.list.goTo(this.rows.findIndex((row) => row.feature === feature));
  }

  drawRow(index) {
    const { feature, depth, caption, found } = this.rows[index];
    const place = { role: "treeitem", "aria-level": depth + 1, style: `--depth: ${Math.min(depth, 12)}` };
    if (caption) return h("div.row.caption", place, caption);
    const { bench } = this;
    const name = this.names[feature];
    const groups = this.groups[feature];
    const open = groups && !found ? this.open.has(feature) : undefined;
    const folder = this.folders.has(feature);
    const picked = bench.picked.get(feature) ?? null;
    const forced = folder ? undefined : bench.data.forced[feature];
    const kind = groups?.length === 1 && groups[0][0];
    const tag = [found ? this.names[this.parents.get(feature)] : kind, this.hidden.has(feature) && "hidden"];
    const state = [
      picked === null ? "" : picked ? "wanted" : "not wanted",
      forced === undefined ? "" : `forced ${forced ? "on" : "off"}`,
    ];
    const at = (act) => () => { this.list.cursor = index; act(); this.list.draw(); };
    const fold = at(() => (found ? this.reveal(feature) : groups && this.toggle(feature)));
    return h(
      `div.row${picked === null ? "" : ".picked"}${this.abstract.has(feature) ? ".abstract" : ""}`,
      { ...place, "aria-expanded": open, "aria-label": [name, kind, ...state].filter(Boolean).join(", ") },
      h("span.label", { onclick: fold, title: [name, this.descriptions[feature]].filter(Boolean).join("\n") },
        h("span.twist", {}, open !== undefined && icon(open ? "expand_more" : "chevron_right")),
        h("span.name", {}, name),
        h("span.tag", {}, tag.filter(Boolean).join(" · "))),
      h("span.mark", {}, forced !== undefined && h(
        "button.chip.forced",
        { tabindex: -1, title: `Forced ${forced ? "on" : "off"}`, "aria-label": `Why is ${name} forced ${forced ? "on" : "off"}?`,
          onclick: at(() => bench.send("why", feature)) },
        icon(), h("span", {}, forced ? "on" : "off", h("small", {}, " why?")))),
      !folder && h("span.picks", {}, PICKS.map(([value, meaning, symbol, words]) => iconButton(
        meaning, symbol, `${words} ${name}`, at(() => bench.pick(feature, value)), { "aria-pressed": picked === value }))),
    );
  }

  onKey({ key }, { feature, found }) {
    if (!feature) return false;
    const { bench } = this;
    const opens = this.groups[feature] && !found;
    const pickable = !this.folders.has(feature);
    if (key in PICK_KEYS && pickable) bench.pick(feature, PICK_KEYS[key]);
    else if (key === " " && pickable) {
      const picked = bench.picked.get(feature);
      bench.pick(feature, picked === undefined ? true : picked ? false : null);
    } else if (key === "?") bench.send("why", feature);
    else if (key === "/") this.search.focus();
    else if (key === "Enter" && found) this.reveal(feature);
    else if (opens && ["Enter", this.open.has(feature) ? "ArrowLeft" : "ArrowRight"].includes(key)) this.toggle(feature);
    else if (key === "ArrowRight" && opens) this.list.navigate("ArrowDown");
    else if (key === "ArrowLeft" && this.parents.get(feature)) this.reveal(this.parents.get(feature));
    else return false;
  }

  draw() {
    const { why } = this.bench.data;
    this.list.draw();
    this.why.hidden = !why;
    const close = iconButton("", "close", "Close", () => this.bench.send("why", 0), { tabindex: 0 });
    if (why) fill(this.why, h("div", {}, h("b", {}, why.title), reasonOf(why)), close);
  }
}
