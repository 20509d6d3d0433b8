import { Outline } from "./outline.js";

/** @import { Action, Data, Message, Reference, Requirement, View } from "./types.js" */

const SCROLL_PAUSE_MS = 90;
const DETAILS_PAUSE_MS = 120;
const COUNT_PAUSE_MS = 500;

/**
 * The server's last answer, with the user's later edits on top.
 *
 * An edit shows at once, and goes out with every message until the server acknowledges it, so
 * that Streamlit's merging of quick reruns loses no click. It names its requirement by `Reference`,
 * since the server's list may by then differ from the one on screen.
 */
export class Store {
  /** @type {View} */
  view = {
    rows: [], query: "", about: 0, picked: 0, tab: "diagnosis", more: 0, page: 0,
    attribute: "", goal: "", details: "", open: "", downloads: [], fewest: false, count: "", wait: "", diagram: null,
  };
  /** @type {Requirement[]} */
  requirements = [];
  /** @type {Map<number, Requirement>} */
  picked = new Map();
  /** @type {NonNullable<Data["marks"]>} The last ones stay until the next are known. */
  marks = {};
  picksGoFirst = false;
  /** @type {(message: Message) => void} */
  transport;
  /** @type {() => void} */
  onChange = () => {};

  #client = String(Math.random());
  #token = "";
  #serial = 0;
  #awaited = 0;
  /** @type {[number, ...Action][]} */
  #outbox = [];
  #timer = 0;
  #paused = false;
  /** @type {Data | null} */
  #waiting = null;

  /**
   * @param {Data} data With an outline.
   * @param {(message: Message) => void} transport
   */
  constructor(data, transport) {
    this.data = data;
    this.transport = transport;
    this.outline = new Outline(/** @type {NonNullable<Data["outline"]>} */ (data.outline));
  }

  /** The server has yet to answer something that the user waits for. */
  get busy() {
    return this.#awaited > 0;
  }

  /** Why the last pick is given up, if it is. */
  get refusal() {
    const { picked } = this.view;
    if (!picked || !this.current) return undefined;
    return this.data.cards.find(({ index }) => this.requirements[index].feature === picked);
  }

  /** The offer to take the last pick instead of what stands in its way. */
  get instead() {
    return this.refusal?.offers.find(({ action }) => action[0] === "instead");
  }

  /** With a base that has values, picks are y, m and n. */
  get letters() {
    return this.data.has_values && this.data.base !== null;
  }

  /** The answer is about the requirements as the user sees them. */
  get current() {
    return this.#outbox.length === 0;
  }

  /** Actions that are still on their way count too, so that Undo and Redo need not wait for them. */
  get history() {
    const { can_undo: undo, can_redo: redo } = this.data;
    return { undo: undo || !this.current, redo: redo || this.#outbox.some(([, name]) => name === "undo") };
  }

  /** Until `resume`, a new answer waits. It could replace the button that is being pressed. */
  pause() {
    this.#paused = true;
  }

  resume() {
    const data = this.#waiting;
    [this.#paused, this.#waiting] = [false, null];
    if (data) this.receive(data);
  }

  /** @param {Data} data About the same model. */
  receive(data) {
    this.#waiting = this.#paused ? data : null;
    if (this.#paused) return;
    const restarted = data.token !== this.#token;
    this.#token = data.token;
    if (restarted && this.#serial) this.#post();
    const served = data.acknowledged[0] === this.#client ? data.acknowledged[1] : 0;
    this.#outbox = this.#outbox.filter(([serial]) => serial > served);
    if (!this.current) return;
    if (served >= this.#awaited) this.#awaited = 0;
    this.data = data.pending && !data.open && !data.base ? { ...data, open: this.data.open } : data;
    this.marks = data.marks ?? this.marks;
    this.requirements = data.requirements.map(([feature, selected, isProtected, text, value = "", name = this.outline.names[feature]]) => (
      { feature, name, selected, isProtected, value, text: text ?? this.#spell(feature, selected, value), status: "kept" }));
    for (const index of data.given_up) this.requirements[index].status = "lost";
    for (const [index, word] of Object.entries(data.unchecked)) this.requirements[Number(index)].status = word;
    this.#changed();
    if (data.pending && !this.busy) {
      this.view.details = data.revision;
      this.#postIn(DETAILS_PAUSE_MS);
    } else if (data.count?.due && served === this.#serial && !this.#timer) this.#postIn(COUNT_PAUSE_MS, data.revision);
  }

  /**
   * @param {number} feature
   * @param {boolean} selected
   * @param {string} value
   */
  #spell(feature, selected, value) {
    const name = this.outline.names[feature];
    return value ? `${name}=${value}` : selected ? name : `not ${name}`;
  }

  #changed() {
    this.picked = new Map(this.requirements.toReversed().map((item) => [item.feature, item]));
    this.onChange();
  }

  /** @param {string} wait See `View`. */
  #post(wait = "") {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.transport({
      client: this.#client, token: this.#token, serial: ++this.#serial, model: this.data.model,
      view: { ...structuredClone(this.view), wait }, actions: [...this.#outbox],
    });
  }

  /**
   * @param {number} milliseconds
   * @param {string} wait
   */
  #postIn(milliseconds, wait = "") {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#post(wait), milliseconds);
  }

  close() {
    clearTimeout(this.#timer);
    this.transport = () => {};
  }

  /**
   * Ask for other parts of the answer.
   * @param {Partial<View>} view
   * @param {number} pause For more typing.
   */
  look(view, pause = 0) {
    Object.assign(this.view, view, this.current && { details: this.data.revision });
    this.#awaited = this.#serial + 1;
    this.#changed();
    if (pause) this.#postIn(pause);
    else this.#post();
  }

  /**
   * On a large model, the server marks only the rows on screen.
   * @param {number[]} rows
   */
  watch(rows) {
    const moved = String(rows) !== String(this.view.rows);
    const settled = this.data.settled && new Set(this.data.settled);
    this.view.rows = rows;
    if (moved && settled && !rows.every((row) => settled.has(row))) this.#postIn(SCROLL_PAUSE_MS);
  }

  /** @param {Action} action */
  send(...action) {
    this.#outbox.push([this.#serial + 1, ...action]);
    this.look({ more: 0, page: 0 });
  }

  /** @param {Action} action One that the server offered. */
  accept(action) {
    if (action[0] === "download") this.download(String(action[1]), String(action[2]));
    else this.send(...action);
  }

  /**
   * @param {string} what
   * @param {string} format
   */
  download(what, format) {
    this.look({ downloads: [...this.view.downloads, [this.#serial + 1, what, format]] });
  }

  /**
   * A changed requirement keeps its rank, unless it is sent to the top.
   * @param {number} feature
   * @param {boolean | null} selected
   * @param {{value?: string, otherEnd?: boolean}} options
   */
  pick(feature, selected, { value = "", otherEnd = false } = {}) {
    const at = this.requirements.findIndex((item) => item.feature === feature);
    const top = at < 0 ? this.picksGoFirst !== otherEnd : otherEnd && !this.picksGoFirst;
    const isProtected = at >= 0 && this.requirements[at].isProtected;
    this.requirements = this.requirements.filter((item) => item.feature !== feature);
    if (selected !== null) {
      const text = this.#spell(feature, selected, value);
      const place = top ? 0 : at < 0 ? this.requirements.length : at;
      this.requirements.splice(place, 0, { feature, name: this.outline.names[feature], selected, isProtected, value, text, status: "" });
    }
    this.view.picked = feature;
    this.send("pick", feature, selected, value, top);
  }

  /**
   * @param {number} index
   * @returns {Reference}
   */
  reference(index) {
    const { name, selected } = this.requirements[index];
    return [index, name, selected];
  }

  /** The last pick takes the place of what stands in its way, even before that is known. */
  takeInstead() {
    const index = this.requirements.findIndex(({ feature }) => feature && feature === this.view.picked);
    if (index >= 0) this.send("instead", this.reference(index));
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  move(from, to) {
    if (from === to) return;
    const reference = this.reference(from);
    this.requirements = this.requirements.toSpliced(from, 1).toSpliced(to, 0, this.requirements[from]);
    this.send("move", reference, to);
  }

  /** @param {number} index */
  toggleProtection(index) {
    const item = this.requirements[index];
    this.requirements = this.requirements.with(index, { ...item, isProtected: !item.isProtected });
    this.send("protect", this.reference(index), !item.isProtected);
  }

  /** @param {number} index */
  remove(index) {
    const reference = this.reference(index);
    this.requirements = this.requirements.toSpliced(index, 1);
    this.send("remove", reference);
  }
}
