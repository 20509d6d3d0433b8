/** Sees to it that a click on a link to another page of the app gets there. */

const CHECKS_MS = [1000, 3000, 7000];

/**
 * Streamlit forgets a change of page if any component sends a message before the server has
 * answered it. So the link is clicked again, unless the user has meanwhile done something else.
 * @param {AbortSignal} signal
 */
export function followThrough(signal) {
  /** @type {number[]} */
  let timers = [];
  const forget = () => timers.splice(0).forEach(clearTimeout);
  for (const type of ["pointerdown", "keydown", "popstate"]) addEventListener(type, forget, { signal, capture: true });
  addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    const plain = event.isTrusted && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!link || !plain || link.origin !== location.origin || link.target === "_blank" || link.hasAttribute("download")) return;
    forget();
    const again = () => link.isConnected && link.pathname !== location.pathname && link.click();
    timers = CHECKS_MS.map((wait) => setTimeout(again, wait));
  }, { signal, capture: true });
}
