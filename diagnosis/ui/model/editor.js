/** The UVL editor. It stores its draft in the browser, and has the server check it. */

import { database } from "../browser/database.js";
import { whenSafe } from "../browser/leaving.js";
import { breakLine, indent, replaceRange } from "./indenting.js";

/** @import { Draft } from "../browser/database.js" */

/**
 * @typedef {object} Data
 * @property {string} model
 * @property {string} name
 * @property {string} slot
 * @property {string} original
 * @property {{id: string, error: string, line: number} | null} verdict On the draft last sent.
 */
/** @typedef {{parentElement: ParentNode, data: Data, setTriggerValue: (name: string, value: unknown) => void}} Component */

const DRAFT_VERSION = 1;
const PAUSE_MS = 600;
const RETRY_MS = 5000;

class Editor {
  /** @type {{id: string, text: string, apply: boolean} | null} */
  #sent = null;
  /** @type {Draft | undefined} Another tab's or an earlier visit's, until this tab changes it. */
  #adopted;
  #saved = Promise.resolve();
  /** @type {boolean | undefined} Whether the session was last told of a draft, or of none. */
  #listed;
  #timer = 0;
  #lines = 0;
  #tabLeaves = false;
  #listening = new AbortController();

  /** @param {Component} component */
  constructor(component) {
    this.component = component;
    this.data = component.data;
    this.box = /** @type {HTMLTextAreaElement} */ (this.#part("textarea"));
    const { box } = this;
    /** @type {(selector: string, type: string, listener: (event: any) => void) => void} */
    const on = (selector, type, listener) => (
      this.#part(selector).addEventListener(type, listener, { signal: this.#listening.signal }));
    on("textarea", "input", () => this.#changed());
    on("textarea", "keydown", (event) => this.#onKey(event));
    on("textarea", "scroll", () => this.#part(".sheet").style.setProperty("--scrolled", `${box.scrollTop}px`));
    on(".apply", "click", () => this.#send(true));
    on(".discard", "click", () => this.#discard());
    on(".jump", "click", () => this.#jump());
    box.readOnly = true;
    this.#open();
  }

  close() {
    this.#listening.abort();
    clearTimeout(this.#timer);
  }

  /** @param {string} selector */
  #part(selector) {
    return /** @type {HTMLElement} */ (this.component.parentElement.querySelector(selector));
  }

  get #edited() {
    return this.box.value !== this.data.original;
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
    if (text !== this.box.value) this.box.value = text;
    this.box.readOnly = false;
    if (this.#edited) this.#send(false);
    this.#draw();
  }

  /** @param {Component} component */
  receive(component) {
    const before = this.#verdict;
    this.component = component;
    // A restarted server has forgotten its verdict.
    this.data = { ...component.data, verdict: component.data.verdict ?? this.data.verdict };
    if (this.#verdict) clearTimeout(this.#timer);
    if (!this.box.readOnly) this.#draw();
    if (this.#verdict?.line && this.#sent?.apply && !before) this.#jump();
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
    clearTimeout(this.#timer);
    if (!this.#edited) return;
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

  #jump() {
    const { box } = this;
    const lines = box.value.split("\n");
    const line = Math.min(this.#verdict?.line ?? 1, lines.length);
    const end = lines.slice(0, line).join("\n").length;
    box.focus();
    box.setSelectionRange(end, end);
    box.scrollTop = (line - 0.5) * parseFloat(getComputedStyle(box).lineHeight) - box.clientHeight / 2;
  }

  /** @returns {[string, string]} A meaning, and words. */
  #state() {
    const verdict = this.#verdict;
    if (!this.#edited) return ["", ""];
    if (verdict?.error) {
      const fault = verdict.line ? `Line ${verdict.line}: ${verdict.error}` : verdict.error.replace(/^./, (c) => c.toUpperCase());
      return ["error", `${fault}.${this.#sent?.apply ? " The last good model stays in use." : ""}`];
    }
    if (this.#sent?.apply && this.#sent.text === this.box.value) return ["waiting", "Applying…"];
    return verdict ? ["kept", "The draft reads well. Apply it to use it."] : ["waiting", "Checking the draft…"];
  }

  #draw() {
    const lines = this.box.value.split("\n").length;
    if (lines !== this.#lines) this.#part(".numbers").textContent = Array.from({ length: lines }, (_, at) => at + 1).join("\n");
    this.#lines = lines;
    const line = Math.min(this.#verdict?.line ?? 0, lines);
    const mark = this.#part(".mark");
    mark.style.setProperty("--at", String(line));
    mark.hidden = this.#part(".jump").hidden = !line;
    this.box.setAttribute("aria-invalid", String(Boolean(this.#verdict?.error)));
    [this.#part("#state").className, this.#part("#state span").textContent] = this.#state();
    for (const button of [".apply", ".discard"]) this.#part(button).toggleAttribute("disabled", !this.#edited);
  }
}

/** @type {Editor | undefined} */
let editor;

/** @param {Component} component */
export default function (component) {
  if (editor?.box !== component.parentElement.querySelector("textarea") || editor.data.model !== component.data.model) {
    editor?.close();
    editor = new Editor(component);
  }
  editor.receive(component);
}
