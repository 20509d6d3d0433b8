/** Tab, Shift+Tab and Enter in a text box, as in an editor for code. */

/**
 * Unlike any other way to change a text box, `execCommand` leaves Ctrl+Z working.
 * @param {HTMLTextAreaElement} box
 * @param {number} start
 * @param {number} end
 * @param {string} text
 */
export function replaceRange(box, start, end, text) {
  box.focus();
  box.setSelectionRange(start, end);
  if (start === end && !text) return;
  if (!document.execCommand(text ? "insertText" : "delete", false, text)) {
    box.setRangeText(text, start, end, "end");
    box.dispatchEvent(new Event("input"));
  }
}

/**
 * One level, as the text's first indented line has it.
 * @param {string} text
 */
const level = (text) => /^(\t| +)(?=\S)/m.exec(text)?.[1] ?? "\t";

/**
 * @param {string} text
 * @param {number} position
 */
const lineStart = (text, position) => (position ? text.lastIndexOf("\n", position - 1) + 1 : 0);

/**
 * @param {HTMLTextAreaElement} box
 * @param {boolean} outwards
 */
export function indent(box, outwards) {
  const { value: text, selectionStart: from, selectionEnd: to } = box;
  const step = level(text);
  if (from === to && !outwards) return replaceRange(box, from, to, step);
  const start = lineStart(text, from);
  const last = to > from && text[to - 1] === "\n" ? to - 1 : to;
  const end = `${text}\n`.indexOf("\n", last);
  const lines = text.slice(start, end);
  const oneLevel = new RegExp(`^(\t| {1,${step === "\t" ? 4 : step.length}})`, "gm");
  const moved = outwards ? lines.replace(oneLevel, "") : lines.replace(/^(?=.)/gm, step);
  if (moved === lines) return;
  replaceRange(box, start, end, moved);
  const caret = Math.max(start, from + moved.length - lines.length);
  box.setSelectionRange(from === to ? caret : start, from === to ? caret : start + moved.length);
}

/**
 * The new line starts as far in as the one before.
 * @param {HTMLTextAreaElement} box
 */
export function breakLine(box) {
  const { value: text, selectionStart: from, selectionEnd: to } = box;
  const margin = /^[ \t]*/.exec(text.slice(lineStart(text, from), from))?.[0];
  replaceRange(box, from, to, `\n${margin}`);
}
