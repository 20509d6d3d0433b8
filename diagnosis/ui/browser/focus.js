/**
 * The server closes a menu by replacing it, which would leave the keyboard's focus on nothing.
 * So the focus goes to the button of the new menu.
 */

const PATIENCE_MS = 30_000;
const MENU_BUTTON = '[data-testid="stPopoverButton"]';

/** @param {Element} button */
const label = (button) => button.querySelector("p")?.textContent;

/** @param {AbortSignal} signal */
export function keepFocusOnMenus(signal) {
  addEventListener("click", ({ target, detail }) => {
    const byKey = detail === 0 && target instanceof Element && target.closest('[data-testid="stPopoverBody"]');
    const old = byKey && document.querySelector(`${MENU_BUTTON}[aria-expanded="true"]`);
    if (!old) return;
    const observer = new MutationObserver(() => {
      const buttons = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(MENU_BUTTON));
      const fresh = [...buttons].find((button) => button !== old && label(button) === label(old));
      if (!fresh) return;
      observer.disconnect();
      if (document.activeElement === document.body) fresh.focus();
    });
    observer.observe(document.body, { childList: true, subtree: true });
    setTimeout(() => observer.disconnect(), PATIENCE_MS);
  }, { signal, capture: true });
}
