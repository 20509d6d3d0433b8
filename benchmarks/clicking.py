"""From a click in Chromium to the frame that shows the new diagnosis."""

from statistics import median
from urllib.parse import urlencode

from benchmarks.common import model_named, report
from diagnosis import random_conflict
from diagnosis.configurator.links import to_query
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from tools import harness

_CLICKS = 25

_TIMED_CLICK = """button => new Promise((resolve) => {
  const bench = button.closest(".bench"), start = performance.now();
  const watcher = new MutationObserver(() => {
    if (bench.getAttribute("aria-busy") === "true") return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  });
  button.click();
  watcher.observe(bench, { attributeFilter: ["aria-busy"] });
})"""


def _address(name: str, file: str, size: int, count: int) -> tuple[str, str]:
    """A link to a random conflict, and a feature that it does not mention."""
    model = model_named(file)
    wanted = random_conflict(model, size, count, seed=1)
    query = to_query(Selection(ModelSource(name)).wanting(wanted)) or {}
    taken = {requirement.feature for requirement in wanted}
    free = next(f.name for f in reversed(model.choices) if f.name not in taken and not f.abstract)
    return f"/?{urlencode(query, doseq=True)}", free


def clicks() -> None:
    addresses = {
        "smartwatch": _address("smartwatch", "smartwatch", 2, 4),
        "linux-2.6.33": _address("linux-2.6.33", "paper/linux-2.6.33.3.xml", 8, 200),
        "linux": _address("linux", "linux", 8, 200),
    }
    times: dict[str, list[float]] = {name: [] for name in addresses}
    environment = {"FASTDIAGP_MODELS": str(harness.CORPUS / "paper")}
    with harness.serve(environment) as server, harness.chromium() as browser:
        pages = {}
        for name, (address, feature) in addresses.items():
            page = pages[name] = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(server.url + address)
            page.locator(".loser").first.wait_for()
            page.get_by_label("Search features").fill(feature)
        for click in range(_CLICKS + 2):
            for name, page in pages.items():
                label = ("Want ", "Don't want ")[click % 2] + addresses[name][1]
                page.wait_for_selector("[data-test-script-state=notRunning]")
                page.wait_for_timeout(400)
                times[name].append(page.get_by_label(label, exact=True).evaluate(_TIMED_CLICK))
                page.wait_for_timeout(300)
    watch = median(times.pop("smartwatch")[2:])
    for (name, all_times), most in zip(times.items(), (2, 3), strict=True):
        took = median(all_times[2:])
        note = f"{took:.0f} ms against {watch:.0f} ms"
        report(
            f"click, {name} with 200 requirements over smartwatch",
            took / watch,
            most=most,
            note=note,
        )
