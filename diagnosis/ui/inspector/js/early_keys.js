// A plain script that runs before anything else on the page. It notes the keys that are pressed
// while an inspector is still loading, and keys.js carries them out. Typing is not noted.
{
  const MOST = 500;
  /** @type {KeyboardEvent[]} */
  const keys = [];
  Object.assign(window, { fastdiagpEarlyKeys: keys });
  /** @type {(event: Event, selector: string) => boolean} */
  const isIn = (event, selector) =>
    event.composedPath().some((at) => at instanceof Element && at.matches(selector));
  const BUSY = "input, textarea, select, [contenteditable], [role=dialog], [role=listbox]";
  addEventListener("keydown", (e) => isIn(e, BUSY) || (keys.push(e) > MOST && keys.shift()), true);
  // The keys from before a change of page were meant for the other page.
  addEventListener("click", (event) => isIn(event, "a") && keys.splice(0), true);
  addEventListener("popstate", () => keys.splice(0));
}
