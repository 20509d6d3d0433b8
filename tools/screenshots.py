"""Usage: python -m tools.screenshots. Renews the pictures in docs/images."""

from urllib.parse import urlencode

from playwright.sync_api import Page

from diagnosis import load_model, random_requirements
from diagnosis.configurator.links import to_query
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from tools.harness import ROOT, chromium, serve

_KERNEL = "v=1&model=linux&r=-BLOCK&r=EXT4_FS&r=-NET&r=TMPFS&r=VETH&r=HZ_1000&r=HZ_100&r=USB"
_PAPER = "v=1&model=smartwatch&r=Cellular&r=Analog&r=Compass&r=-GPS"
_BELOW_THE_WORKBENCH = 82
_UNDRAWN = "[data-testid=stSkeleton], [data-testid=stPlotlyChart]:not(:has(.main-svg))"


def _random_on_linux() -> str:
    wanted = random_requirements(load_model("linux"), 100, seed=1)
    return urlencode(to_query(Selection(ModelSource("linux")).wanting(wanted)) or {}, doseq=True)


# Each picture's address, height and colour scheme.
_PICTURES = {
    "configure": ("/", 800, False),
    "linux": (f"/?{_KERNEL}", 800, True),
    "trace": (f"/trace?{_PAPER}&max_gcc=10", 1000, False),
    "timing": (f"/timing?{_random_on_linux()}", 1000, False),
    "model": ("/model?v=1&model=smartwatch", 780, False),
    "learn": ("/learn", 860, False),
}


def settle(page: Page) -> None:
    """A page runs again once it knows the window's width, and draws its charts after that."""
    for _ in range(2):
        page.wait_for_timeout(1500)
        page.wait_for_selector("[data-test-script-state=notRunning]", timeout=120_000)
        page.wait_for_selector(_UNDRAWN, state="detached", strict=False)


def main() -> None:
    with serve() as server, chromium() as browser:
        for name, (address, height, dark) in _PICTURES.items():
            page = browser.new_page(
                viewport={"width": 1280, "height": height}, color_scheme="dark" if dark else "light"
            )
            page.goto(server.url + address)
            settle(page)
            if name == "timing":  # The first run shared the cores with the page's loading.
                for label in "Run again", "Measure":
                    page.get_by_role("button", name=label).click()
                    settle(page)
            path = ROOT / "docs" / "images" / f"{name}.png"
            shown = height - _BELOW_THE_WORKBENCH * (name in ("configure", "linux"))
            page.screenshot(path=path, clip={"x": 0, "y": 0, "width": 1280, "height": shown})
            page.close()


if __name__ == "__main__":
    main()
