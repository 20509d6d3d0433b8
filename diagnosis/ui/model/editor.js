/** The UVL editor. It stores its draft in the browser, and has the server check it. */

import { database } from "../browser/database.js";
import { whenSafe } from "../browser/page_change.js";
import { fill, h, part } from "../js/dom.js";
import { breakLine, indent, replaceRange } from "./indentation.js";
import { Sheet } from "./sheet.js";

/** @import { Draft } from "../browser/database.js" */
/** @import { Child } from "../js/dom.js" */
/** @import { Mark } from "./sheet.js" */

/**
 * What the server says of a draft. With an `error`, it cannot be applied. `summary` counts the
 * other findings, and is empty if all is well.
 * @typedef {{id: string, error: string, summary: string, marks: Mark[]}} Verdict
 */
/**
 * @typedef {object} Data
 * @property {string} model
 * @property {string} name
 * @property {string} slot
 * @property {string} original
 * @property {Verdict | null} verdict On the draft last sent.
 */
/** @typedef {{parentElement: ParentNode, data: Data, setTriggerValue: (name: string, value: unknown) => void}} Component */

const DRAFT_VERSION = 1;
const PAUSE_MS = 600;
const RETRY_MS = 5000;
const PRIMER = [
  "Indent a group under a feature: `mandatory`, `optional`, `or`, `alternative` or `[1..2]`.",
  'Indent its features under the group. A name with spaces needs "double quotes".',
  "Numbers go in braces after the name: `GPS {Price 40}`.",
  "Constraints use `!` not, `&` and, `|` or, `=>` requires, and `<=>` exactly when.",
  "`Tab` and `Shift+Tab` indent; `Esc`, then `Tab`, leaves the editor. `Ctrl+Enter` applies.",
].map((tip) => h("li", {}, tip.split("`").map((text, at) => (at % 2 ? h("code", {}, text) : text))));

class Editor {
  /** @type {{id: string, text: string, apply: boolean} | null} */
  #sent = null;
  /** @type {Draft | undefined} Another tab's or an earlier visit's, until this tab changes it. */
  #adopted;
  #saved = Promise.resolve();
  /** @type {boolean | undefined} Whether the session was last told of a draft, or of none. */
  #listed;
  #timer = 0;
  /** @type {Child} Described once for each verdict, so that a long list costs nothing while one types. */
  #findings;
  #tabLeaves = false;
  #listening = new AbortController();

  /** @param {Component} component */
  constructor(component) {
    this.component = component;
    this.data = component.data;
    this.root = part(component.parentElement, ".editor");
    this.root.replaceChildren();
    this.sheet = new Sheet({
      "aria-label": "The model in UVL",
      "aria-describedby": "state",
      oninput: () => this.#changed(),
      onkeydown: (/** @type {KeyboardEvent} */ event) => this.#onKey(event),
    });
    fill(this.root, h("div.writing", {}, this.sheet.view()));
    this.box = this.sheet.box;
    this.box.readOnly = true;
    this.#draw();
    this.#open();
  }

  close() {
    this.#listening.abort();
    clearTimeout(this.#timer);
  }

  get #edited() {
    return !this.box.readOnly && this.box.value !== this.data.original;
  }

  /** The verdict on the text as it is now. */
  get #verdict() {
    const { verdict } = this.data;
    return verdict?.id === this.#sent?.id && this.#sent?.text === this.box.value ? verdict : null;
  }

  async #open() {
    const { model, slot, original } = this.data;
    const drafts = (await database().all("drafts")).filter((draft) => draft.model === model && draft.version <= DRAFT_VERSION);
    if (this.#listening.signal.aborted) return;
    const own = drafts.find(({ key }) => key === database().key(slot));
    this.#adopted = own ? undefined : drafts[0];
    const text = (own ?? this.#adopted)?.text ?? original;
    this.box.value = text;
    this.box.readOnly = false;
    this.#send(false);
  }

  /** @param {Component} component */
  receive(component) {
    const before = this.#verdict;
    this.component = component;
    // A restarted server has forgotten its verdict.
    this.data = { ...component.data, verdict: component.data.verdict ?? this.data.verdict };
    const verdict = this.#verdict;
    if (verdict) clearTimeout(this.#timer);
    if (verdict && verdict.id !== before?.id) {
      this.sheet.setMarks(verdict.marks);
      const items = verdict.marks.map((mark, index) => this.#finding(mark, index));
      this.#findings = items.length > 0 && h("ul.findings", { "aria-label": "Findings", tabindex: 0 }, items);
    }
    this.#draw();
    const line = verdict?.error && verdict.marks[0]?.lines[0];
    if (line && this.#sent?.apply && !before) this.sheet.jump(line);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const command = event.ctrlKey || event.metaKey;
    const leaves = this.#tabLeaves;
    if (event.key !== "Shift") this.#tabLeaves = event.key === "Escape";
    if (this.box.readOnly || event.isComposing || event.altKey) return;
    if (event.key === "Tab" && !command && !leaves) indent(this.box, event.shiftKey);
    else if (event.key === "Enter" && command) this.#send(true);
    else if (event.key === "Enter") breakLine(this.box);
    else return;
    event.preventDefault();
  }

  #changed() {
    this.#save();
    this.#draw();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(false), PAUSE_MS);
  }

  /** At once, but one write at a time. */
  #save() {
    const { model, name, slot } = this.data;
    const key = database().key(slot);
    const [text, edited, adopted] = [this.box.value, this.#edited, this.#adopted];
    this.#adopted = undefined;
    this.#saved = this.#saved.then(async () => {
      if (!adopted && text !== this.box.value && !this.#listening.signal.aborted) return;
      if (edited) await database().put("drafts", { version: DRAFT_VERSION, key, model, name, text });
      else await database().remove("drafts", (draft) => draft.key === key);
      if (adopted) await database().remove("drafts", (draft) => draft.key === adopted.key && draft.time === adopted.time);
      if (edited !== this.#listed) database().dispatchEvent(new Event("change"));
      this.#listed = edited;
    });
  }

  /** @param {boolean} apply Or only check. */
  async #send(apply) {
    if (apply && !this.#edited) return;
    clearTimeout(this.#timer);
    const sent = (this.#sent = { id: String(Math.random()), text: this.box.value, apply });
    if (apply) this.#save();
    this.#draw();
    await this.#saved;
    const post = () => {
      if (sent !== this.#sent || sent.text !== this.box.value || !this.box.isConnected || this.#listening.signal.aborted) return;
      this.component.setTriggerValue("draft", { ...sent, model: this.data.model });
      this.#timer = setTimeout(() => whenSafe(post), RETRY_MS); // A message is lost while the server is away.
    };
    whenSafe(post);
  }

  #discard() {
    const { box } = this;
    replaceRange(box, 0, box.value.length, this.data.original);
    box.setSelectionRange(0, 0);
    box.scrollTop = 0;
  }

  /** @returns {[string, string]} A meaning, and words. */
  #state() {
    const verdict = this.#verdict;
    const applying = this.#sent?.apply && this.#sent.text === this.box.value;
    if (verdict?.error) return ["error", verdict.error + (applying ? " The last good model stays in use." : "")];
    if (applying) return ["waiting", "Applying…"];
    if (!verdict) return this.#edited ? ["waiting", "Checking the draft…"] : ["", ""];
    if (verdict.summary) return ["warning", verdict.summary + (this.#edited ? " You can still apply the draft." : "")];
    return this.#edited ? ["kept", "The draft reads well. Apply it to use it."] : ["", ""];
  }

  /**
   * @param {Mark} mark
   * @param {number} index
   */
  #finding({ meaning, title, reason, steps, lines }, index) {
    const jumps = lines.slice(0, 3).map((line, at) => (
      h("button.jump", { onclick: () => this.sheet.jump(this.sheet.marks[index].lines[at] || line) }, `Line ${line}`)));
    const why = steps.length
      ? h("details", {}, h("summary", {}, reason), h("ol", {}, steps.map((step) => h("li", {}, step))))
      : h("p", {}, reason);
    return h("li", { class: meaning }, icon(), h("div", {}, h("b", {}, title), jumps, why));
  }

  #draw() {
    const [meaning, words] = this.#state();
    const disabled = !this.#edited;
    this.box.setAttribute("aria-invalid", String(Boolean(this.#verdict?.error)));
    const bar = h("div.bar", {},
      h("button.apply", { disabled, onclick: () => this.#send(true) }, "Apply"),
      h("button", { disabled, onclick: () => this.#discard() }, "Discard the draft"),
      h("p", { id: "state", role: "status", class: meaning }, icon(), h("span", {}, words)));
    const primer = h("details.primer", { open: !this.#findings }, h("summary", {}, "How to write UVL"), h("ul", {}, PRIMER));
    fill(this.root, h("div.writing", {}, this.sheet.view(), bar), h("div.margin", {}, this.#findings, primer));
  }
}

const icon = () => h("i.icon", { "aria-hidden": true });

/** @type {Editor | undefined} */
let editor;

/** @param {Component} component */
export default function (component) {
  if (editor?.root !== part(component.parentElement, ".editor") || editor.data.model !== component.data.model) {
    editor?.close();
    editor = new Editor(component);
  }
  editor.receive(component);
}
