/**
 * Streamlit sends a component's script with every answer. So the component is only this file,
 * and the workbench's own script and styles come once, with a model's outline.
 */

import { whenSafe } from "../../browser/page_change.js";

/** @import { Component } from "./types.js" */

/** @type {Promise<{default: (component: Component) => void}> | null} */
let workbench = null;

const DIALOG_POLL_MS = 100;
let waiting = 0;

/**
 * Any message makes Streamlit draw an open dialog anew, which loses a file that is being uploaded
 * in it. So the latest message, which includes all earlier ones, waits for the dialog to close.
 * @param {() => void} send
 */
function withoutDialog(send) {
  clearTimeout(waiting);
  if (document.querySelector("[data-testid=stDialog]")) waiting = setTimeout(() => withoutDialog(send), DIALOG_POLL_MS);
  else whenSafe(send);
}

/** @param {Component} component */
export default function ({ parentElement, data, setStateValue }) {
  const { outline } = data;
  /** @type {Component["setStateValue"]} */
  const send = (name, value) => withoutDialog(() => setStateValue(name, value));
  if (outline) workbench ??= import(URL.createObjectURL(new Blob([outline.script], { type: "text/javascript" })));
  // A message without a model asks for the outline.
  if (workbench) workbench.then((module) => module.default({ parentElement, data, setStateValue: send }));
  else send("message", { nonce: Math.random() });
}
