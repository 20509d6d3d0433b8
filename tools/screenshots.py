"""Usage: python -m tools.screenshots [NAME ...]. Renews the pictures in docs/images."""

import sys
from typing import NamedTuple
from urllib.parse import urlencode

from playwright.sync_api import Page

from diagnosis.configurator import examples
from diagnosis.configurator.links import to_query
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from tools import trace_pictures
from tools.harness import ROOT, chromium, serve

_UNDRAWN = "[data-testid=stSkeleton], [data-testid=stPlotlyChart]:not(:has(.main-svg))"


class _Picture(NamedTuple):
    address: str
    height: int = 720
    dark: bool = False
    buttons: tuple[str, ...] = ()


def _link(selection: Selection) -> str:
    return urlencode(to_query(selection) or {}, doseq=True)


def _example(model: str, title: str) -> str:
    return _link(examples.load(Selection(ModelSource(model)), title))


def _pictures() -> dict[str, _Picture]:
    kernel = _example("linux", "Options that will not stick")
    tests = "Camera & Analog\nWifi & ~Cellular\nnever Wifi & Bluetooth\n"
    tested = _link(Selection(ModelSource("smartwatch"), tests=tests))
    return {
        "configure": _Picture("/"),
        "linux": _Picture(f"/?{kernel}", dark=True, buttons=("Next change",)),
        "budget": _Picture(f"/?{_example('pc', 'A gaming PC for 1,700 €')}"),
        "timing": _Picture("/timing", 660),
        "model": _Picture("/model", buttons=("not GPS",)),
        "debugging": _Picture(f"/model?{tested}&tab=tests", buttons=("Protect",)),
        "learn": _Picture("/learn?chapter=fastdiag", buttons=("Inconsistent", "Next question")),
    }


def settle(page: Page) -> None:
    """A page runs again once it knows the window's width, and draws its charts after that."""
    for _ in range(2):
        page.wait_for_timeout(1500)
        page.wait_for_selector("[data-test-script-state=notRunning]", timeout=120_000)
        page.wait_for_selector(_UNDRAWN, state="detached", strict=False)


def main(names: list[str]) -> None:
    with serve() as server, chromium() as browser:
        for name, picture in _pictures().items():
            if names and name not in names:
                continue
            page = browser.new_page(
                viewport={"width": 1280, "height": picture.height},
                color_scheme="dark" if picture.dark else "light",
            )
            page.goto(server.url + picture.address)
            settle(page)
            for label in picture.buttons:
                page.get_by_role("button", name=label).first.click()
                settle(page)
            page.mouse.move(0, 0)
            page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
            page.close()
        if not names or "trace" in names:
            trace_pictures.take(browser, server.url)


if __name__ == "__main__":
    main(sys.argv[1:])
