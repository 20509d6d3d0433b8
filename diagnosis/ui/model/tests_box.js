/** The box in which a model's tests are typed. The session has the text, and gets each change after a pause. */

import { whenSafe } from "../browser/page_change.js";
import { fill, part } from "../js/dom.js";
import { Sheet } from "./sheet.js";

/** @import { Mark } from "./sheet.js" */

/**
 * `marks` belong to `text`, and are null while the tests run. `seen` is the last message's id.
 * @typedef {{model: string, text: string, seen: string, marks: Mark[] | null, example: string}} Data
 */
/** @typedef {{parentElement: ParentNode, data: Data, setTriggerValue: (name: string, value: unknown) => void}} Component */

const PAUSE_MS = 600;
const RETRY_MS = 5000;

/**
 * Protect, Accept and Undo remove the button that was pressed. The focus then goes to the start of
 * the repair, so that the keyboard goes on from there, and not from the top of the page.
 * @param {Element} root The watch ends when this has left the page.
 */
function keepFocus(root) {
  const REPAIR = ".st-key-test-repair";
  /** @type {Element | null} */
  let button = null;
  const observer = new MutationObserver(() => {
    if (!root.isConnected) return observer.disconnect();
    const { activeElement: active, body } = document;
    const repair = /** @type {HTMLElement | null} */ (document.querySelector(REPAIR));
    if (active !== body) button = active?.closest(`${REPAIR} button`) ?? null;
    else if (button && !button.isConnected && repair) {
      repair.tabIndex = -1;
      repair.focus({ preventScroll: true });
    }
  });
  observer.observe(document.body, { childList: true, attributeFilter: ["data-stale"], subtree: true });
}

class TestsBox {
  /** The id of a change that the session has not yet seen. Until it has, its text is out of date. */
  #unseen = "";
  #timer = 0;

  /** @param {Component} component */
  constructor(component) {
    this.component = component;
    this.root = part(component.parentElement, ".tests_box");
    this.root.replaceChildren();
    this.sheet = new Sheet({
      "aria-label": "The model's tests, one a line",
      placeholder: component.data.example,
      oninput: () => this.#changed(),
      onblur: () => this.#send(),
    });
    this.#draw();
    keepFocus(this.root);
  }

  /** @param {Component} component */
  receive(component) {
    const { text, seen, marks } = component.data;
    this.component = component;
    if (seen === this.#unseen) this.#unseen = "";
    if (this.#unseen) return;
    if (this.sheet.box.value !== text) this.sheet.box.value = text;
    if (marks) this.sheet.setMarks(marks);
    this.#draw();
  }

  #draw() {
    fill(this.root, this.sheet.view());
  }

  #changed() {
    this.#unseen = String(Math.random());
    this.#draw();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => whenSafe(() => this.#send()), PAUSE_MS);
  }

  #send() {
    clearTimeout(this.#timer);
    if (!this.#unseen || !this.sheet.box.isConnected) return;
    const { component } = this;
    component.setTriggerValue("tests", { id: this.#unseen, model: component.data.model, text: this.sheet.box.value });
    this.#timer = setTimeout(() => whenSafe(() => this.#send()), RETRY_MS); // A message is lost while the server is away.
  }
}

/** @type {TestsBox | undefined} */
let box;

/** @param {Component} component */
export default function (component) {
  if (box?.root !== part(component.parentElement, ".tests_box") || box.component.data.model !== component.data.model) {
    box = new TestsBox(component);
  }
  box.receive(component);
}
