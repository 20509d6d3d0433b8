"""Finds accessibility faults with axe-core, which `npm install` puts into node_modules."""

from tests.conftest import need
from tools.harness import ROOT

SCRIPT = ROOT / "node_modules" / "axe-core" / "axe.min.js"

# Faults inside Streamlit's own widgets, which no argument or style sheet reaches. Each is a rule
# and the elements that are excused from it.
STREAMLITS = {
    # st.code, which shows Share's link, takes no tabindex. Its Copy button gives the whole text.
    "scrollable-region-focusable": '[data-testid="stCode"] pre',
}

_RUN = """async ({ only, excused }) => {
  for (const one of document.getAnimations()) {
    if (one.effect.getTiming().iterations !== Infinity) one.finish();
  }
  const rules = { "label-content-name-mismatch": { enabled: true } };
  const which = only ? { runOnly: only } : { rules };
  const options = { resultTypes: ["violations"], elementRef: true, ...which };
  const { violations } = await axe.run(document, options);
  return violations.flatMap(({ id, nodes }) => nodes
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .filter(({ element }) => !(id in excused && element?.matches(excused[id])))
    .map(({ html, failureSummary }) => `${id}: ${html.slice(0, 240)} ${failureSummary}`));
}"""
_THEME = """(scheme) => {
  const app = document.querySelector(".stApp");
  return !app || getComputedStyle(app).colorScheme === scheme;
}"""


def faults(page):
    """The serious and critical ones on the page as it stands, in the light and the dark theme."""
    need(SCRIPT.exists(), "axe-core is not installed; run npm install")
    if not page.evaluate("'axe' in window"):
        page.evaluate(SCRIPT.read_text(encoding="utf-8"))
    found = []
    for scheme, only in ("dark", ["color-contrast"]), ("light", None):
        page.emulate_media(color_scheme=scheme)
        page.wait_for_function(_THEME, arg=scheme)
        options = {"only": only, "excused": STREAMLITS}
        found += [f"{scheme}, {fault}" for fault in page.evaluate(_RUN, options)]
    return found
