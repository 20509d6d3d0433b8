/** Writes the address in place. Streamlit's own way adds a history entry for every change. */

/**
 * @param {string[]} names The parameters to take out.
 * @param {[string, string][]} values Those to put in.
 * @param {"before" | "after"} place Beside the parameters that stay.
 */
export function rewrite(names, values, place) {
  const others = [...new URLSearchParams(location.search)].filter(([name]) => !names.includes(name));
  const query = String(new URLSearchParams(place === "before" ? [...values, ...others] : [...others, ...values]));
  if (query !== location.search.slice(1)) {
    history.replaceState(history.state, "", `${location.pathname}${query && "?"}${query}${location.hash}`);
  }
}

/**
 * A page's own parameters.
 * @param {{data: {names: string[], values: [string, string][]}}} component
 */
export default function ({ data }) {
  rewrite(data.names, data.values, "after");
}
