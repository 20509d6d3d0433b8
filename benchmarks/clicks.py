"""From a click in Chromium to the frame that shows the new answer."""

import json
from collections.abc import Callable
from functools import partial
from statistics import median, quantiles
from urllib.parse import urlencode

from playwright.sync_api import Browser, Locator, Page

from benchmarks.common import PAPER_MODEL, model_named, report
from diagnosis import Requirement, load_configuration, random_conflict
from diagnosis.configurator.links import to_query
from diagnosis.configurator.saved_file import write_selection
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from tools import harness

_CLICKS, _WARM_UP = 20, 2

_TIMED = """(control, value) => new Promise((resolve) => {
  const bench = control.closest(".bench"), start = performance.now();
  const watcher = new MutationObserver(() => {
    if (bench.getAttribute("aria-busy") === "true") return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
  });
  if (value) Object.assign(control, { value }).dispatchEvent(new Event("change"));
  else control.click();
  watcher.observe(bench, { attributeFilter: ["aria-busy"] });
})"""

# Makes the n-th click on its page, and gives the milliseconds that it took.
Clicker = Callable[[int], float]
Opener = Callable[[Selection], Page]


def _settle(page: Page) -> None:
    page.wait_for_selector(".bench[aria-busy=false]:not(.pending, .counting)")
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(150)


def _timed(control: Locator, value: str = "") -> float:
    """What a click sets off after its answer has ended too, before the next page has its turn."""
    _settle(control.page)
    took: float = control.evaluate(_TIMED, value)
    _settle(control.page)
    return took


def _open(browser: Browser, url: str, selection: Selection) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(120_000)
    query = to_query(selection)
    page.goto(f"{url}/?{urlencode(query or {}, doseq=True)}")
    _settle(page)
    if not query:
        page.get_by_role("button", name="Import").first.click()
        saved = write_selection(selection).encode()
        page.locator("input[type=file]").first.set_input_files(
            {"name": "saved.json", "mimeType": "application/json", "buffer": saved}
        )
        page.get_by_placeholder("Search 12 features").wait_for(state="detached")
    return page


def _conflict(open_page: Opener, name: str, file: str, size: int, count: int) -> tuple[Page, str]:
    """A page with a random conflict, and a feature on it that is not among the requirements."""
    model = model_named(file)
    wanted = random_conflict(model, size, count, seed=1)
    taken = {requirement.feature for requirement in wanted}
    free = next(f.name for f in reversed(model.choices) if f.name not in taken and not f.abstract)
    page = open_page(Selection(ModelSource(name)).wanting(wanted))
    page.get_by_label("Search features").fill(free)
    return page, free


def _picks(page: Page, feature: str) -> Clicker:
    """Wants and refuses the feature in turn."""
    labels = f"Want {feature}", f"Don't want {feature}"
    return lambda click: _timed(page.get_by_label(labels[click % 2], exact=True))


def _fewest(page: Page, feature: str) -> Clicker:
    """Orders the alternatives by size, each time for a list that has just changed."""
    pick = _picks(page, feature)
    page.get_by_role("tab", name="Alternatives").click()

    def click(number: int) -> float:
        pick(number)
        took = _timed(page.get_by_role("button", name="Fewest to give up"))
        _timed(page.get_by_role("button", name="By priority"))
        return took

    return click


def _kernel_changes(open_page: Opener) -> Clicker:
    """Each click is another of the corpus's requirements for Debian's configuration."""
    folder = harness.CORPUS / "wishes"
    cases = json.loads((folder / "wishes.json").read_text())
    asked = [next(iter(case["wishes"].items())) for case in cases if case["base"] == "amd64"]
    base = load_configuration(folder / "base-amd64.config", model_named("linux"))
    page = open_page(Selection(ModelSource("linux")).starting_from(base))

    def click(number: int) -> float:
        name, value = asked[number % len(asked)]
        page.get_by_label("Search features").fill(name)
        labels = {"y": f"Want {name}", "m": f"Want {name} as a module", "n": f"Don't want {name}"}
        took = _timed(page.get_by_label(labels[value], exact=True))
        _timed(page.get_by_label("Undo", exact=True))
        return took

    return click


def _slider(open_page: Opener) -> Clicker:
    """Each move goes to a budget that the server has not seen, on the corpus's first list."""
    file = harness.CORPUS / "models/pc-richmond.xml"
    case = json.loads((harness.CORPUS / "numbers/budgets.json").read_text())[0]
    source = ModelSource.uploaded({file.name: file.read_bytes()})
    page = open_page(Selection(source).wanting(map(Requirement, case["requirements"])))
    return lambda move: _timed(page.get_by_role("slider"), str(1100 + 100 * move))


def clicks() -> None:
    environment = {"FASTDIAGP_MODELS": str(harness.CORPUS / "paper")}
    with harness.serve(environment) as server, harness.chromium() as browser:
        open_page = partial(_open, browser, server.url)
        conflict = partial(_conflict, open_page)
        clickers = {
            "smartwatch": (_picks(*conflict("smartwatch", "smartwatch", 2, 4)), 1),
            "click, linux-2.6.33 with 200 requirements": (
                _picks(*conflict("linux-2.6.33", PAPER_MODEL, 8, 200)),
                2,
            ),
            "click, linux with 200 requirements": (_picks(*conflict("linux", "linux", 8, 200)), 3),
            "fewest to give up, linux with 200 requirements": (
                _fewest(*conflict("linux", "linux", 8, 200)),
                3,
            ),
            "click, linux with Debian's configuration as base": (_kernel_changes(open_page), 2),
            "slider move, pc-richmond with 13 requirements": (_slider(open_page), 3),
        }
        times: dict[str, list[float]] = {name: [] for name in clickers}
        for number in range(_WARM_UP + _CLICKS):
            for name, (click, _) in clickers.items():
                times[name].append(click(number))
    watch = median(times.pop("smartwatch")[_WARM_UP:])
    for name, all_times in times.items():
        took, slow = median(all_times[_WARM_UP:]), quantiles(all_times[_WARM_UP:], n=10)[-1]
        note = f"{took:.0f} ms against {watch:.0f} ms; 90th percentile {slow:.0f} ms"
        report(f"{name} over smartwatch", took / watch, most=clickers[name][1], note=note)
