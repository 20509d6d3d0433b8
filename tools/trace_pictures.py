"""The pictures of docs/trace.md, for tools.screenshots."""

from urllib.parse import urlencode

from playwright.sync_api import Browser, Page

from diagnosis import load_model, random_requirements
from diagnosis.configurator.links import to_query
from diagnosis.configurator.selection import Selection, Settings
from diagnosis.configurator.sources import ModelSource
from tools.harness import ROOT

_IMAGES = ROOT / "docs" / "images"
_EXAMPLE = (
    "v=2&model=smartwatch&r=Cellular&r=Analog&r=Compass&r=-GPS&algorithm=fastdiagp&max_gcc=10"
)
_EXERCISE = "v=2&model=smartwatch&algorithm=hsdag&exercise=11&conflicts=3"
_LESSONS = {
    "trace-graph": f"{_EXERCISE}&step=999",
    "trace-compare": f"{_EXAMPLE}&compare=hsdag",
    "trace-predict": f"{_EXERCISE}&predict=1&step=70",
}


def _long_run() -> str:
    settings = Settings("fastdiagp", "best-first", workers=4)
    wanted = random_requirements(load_model("linux"), 400, seed=1)
    selection = Selection(ModelSource("linux"), settings=settings).wanting(wanted)
    return urlencode(to_query(selection) or {}, doseq=True)


def _open(browser: Browser, address: str, *, dark: bool = False) -> Page:
    page = browser.new_page(
        viewport={"width": 1280, "height": 720},
        device_scale_factor=1.5,
        color_scheme="dark" if dark else "light",
    )
    page.goto(address)
    page.wait_for_selector("[data-step]", timeout=120_000)
    page.wait_for_selector("html[data-stored] [data-test-script-state=notRunning]")
    page.wait_for_load_state("networkidle")
    return page


def _save(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)
    page.screenshot(path=_IMAGES / f"{name}.png")


def take(browser: Browser, url: str) -> None:
    page = _open(browser, f"{url}/trace?{_EXAMPLE}&step=36")
    _save(page, "trace")
    page.get_by_role("button", name="Table 2").click()
    _save(page, "trace-paper")
    page.close()

    page = _open(browser, f"{url}/trace?{_EXAMPLE}&step=21&present=1")
    _save(page, "trace-presenting")
    page.close()

    for name, query in _LESSONS.items():
        page = _open(browser, f"{url}/trace?{query}")
        if "predict=1" in query:
            page.keyboard.press("Enter")
            page.keyboard.press("1")
        _save(page, name)
        page.close()

    page = _open(browser, f"{url}/trace?{_long_run()}&step=1000&tree=fd", dark=True)
    page.keyboard.press("g")
    _save(page, "trace-linux")
    page.close()
