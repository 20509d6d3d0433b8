/**
 * Streamlit takes back a change of page if a component sends a message before the server has
 * answered. So a message that no click of the user's has caused waits for that answer. Streamlit
 * also sends a message a moment after it is given, so a click on a link in that moment waits for it.
 */

const PATIENCE_MS = 10_000;
const SENDING_MS = 30;

// Each component has its own copy of this module.
const shared = /** @type {{fastdiagpLeaving?: {promise: Promise<void>, resolve: () => void}, fastdiagpSending?: number}} */ (globalThis);

/** @param {() => void} send Called at once, unless the page is being left. */
export function whenSafe(send) {
  if (shared.fastdiagpLeaving) shared.fastdiagpLeaving.promise.then(() => whenSafe(send));
  else {
    send();
    clearTimeout(shared.fastdiagpSending);
    shared.fastdiagpSending = setTimeout(() => delete shared.fastdiagpSending, SENDING_MS);
  }
}

/**
 * The path that a click leads to in this tab, if any.
 * @param {MouseEvent} event
 */
function destination(event) {
  const link = event.target instanceof Element && event.target.closest("a");
  const here = link && link.origin === location.origin && link.target !== "_blank" && !link.hasAttribute("download");
  return here && !(event.ctrlKey || event.metaKey || event.shiftKey) ? link.pathname : "";
}

/**
 * Gives the function to call with the name of each page that the server has answered with.
 * @param {AbortSignal} signal
 */
export function watchPages(signal) {
  let [page, path, timer] = ["", location.pathname, 0];
  const arrive = () => {
    clearTimeout(timer);
    shared.fastdiagpLeaving?.resolve();
    delete shared.fastdiagpLeaving;
  };
  /** @param {string} target */
  const leave = (target) => {
    if (target === path) return arrive();
    let resolve = () => {};
    shared.fastdiagpLeaving ??= { promise: new Promise((done) => (resolve = done)), resolve };
    clearTimeout(timer);
    timer = setTimeout(arrive, PATIENCE_MS);
  };
  signal.addEventListener("abort", arrive);
  addEventListener("popstate", () => leave(location.pathname), { signal });
  addEventListener("click", (event) => {
    const target = destination(event);
    if (!target) return;
    leave(target);
    if (shared.fastdiagpSending && shared.fastdiagpLeaving) {
      const link = /** @type {Element} */ (event.target).closest("a");
      event.preventDefault();
      event.stopPropagation();
      setTimeout(() => link?.click(), SENDING_MS);
    }
  }, { signal, capture: true });
  // An open popover hears of the click on the document, and would send a message as it closes.
  document.body.addEventListener("click", (event) => shared.fastdiagpLeaving && destination(event) && event.stopPropagation(), { signal });
  /** @param {string} answered */
  return (answered) => {
    if (answered !== page) arrive();
    if (!shared.fastdiagpLeaving) [page, path] = [answered, location.pathname];
  };
}
