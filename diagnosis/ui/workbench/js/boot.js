/**
 * Streamlit sends a component's script with every answer. So the component is only this file,
 * and the workbench's own script and styles come once, with a model's outline.
 */

/** @import { Component } from "./types.js" */

/** @type {Promise<{default: (component: Component) => void}> | null} */
let workbench = null;

/** @param {Component} component */
export default function (component) {
  const { outline } = component.data;
  if (outline) workbench ??= import(URL.createObjectURL(new Blob([outline.script], { type: "text/javascript" })));
  // A message without a model asks for the outline.
  if (workbench) workbench.then((module) => module.default(component));
  else component.setStateValue("message", { nonce: Math.random() });
}
