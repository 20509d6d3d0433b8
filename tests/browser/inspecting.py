"""Opens an inspector as the offline file, and reads what it shows."""

import pytest
from playwright.sync_api import expect

from diagnosis.ui import inspector
from tests.browser.user import User

_PANES = """(root) => {
  const all = (selector, read) => [...root.querySelectorAll(selector)].map(read);
  const state = ({ dataset }) => [dataset.status, dataset.outcome].join(" ").trim();
  const checks = (selector) =>
    Object.fromEntries(all(`${selector} [data-check]`, (e) => [e.dataset.check, state(e)]));
  return {
    step: Number(root.dataset.step),
    sentence: root.querySelector(".narration").textContent,
    strip: all(".cell", ({ dataset }) => [dataset.role, dataset.fate].join(" ").trim()),
    tree: Object.fromEntries(all(".tree [data-node]", (e) => [e.dataset.node, state(e)])),
    node: all(".tree .current", (e) => e.dataset.node).join(),
    line: all(".code [aria-current]", (e) => e.dataset.line).join(),
    table: checks(".table"),
    lanes: all(".lane:is([data-lane^=Worker], [data-lane=Solver])", (lane) =>
      [...lane.querySelectorAll("[data-check]")].map((e) => `${e.dataset.check} ${state(e)}`)),
    outcomes: all("[data-outcome]", (e) => Number(e.dataset.check)),
  };
}"""

_OUT_OF_SIGHT = """(root) => [...root.querySelectorAll(".pane .current")].filter((element) => {
  const own = element.getBoundingClientRect();
  const around = element.closest(".canvas, .rows, .listings").getBoundingClientRect();
  return own.top < around.top - 2 || own.bottom > around.bottom + 2
    || own.left < around.left - 2 || own.right > around.right + 2;
}).map((element) => element.textContent)"""

_WALK = f"""async (root) => {{
  const seen = [];
  while (seen.length < root.dataset.steps) {{
    seen.push([({_PANES})(root), ({_OUT_OF_SIGHT})(root)]);
    dispatchEvent(new KeyboardEvent("keydown", {{ key: "ArrowRight" }}));
  }}
  return seen;
}}"""


class Inspecting:
    def __init__(self, page):
        self.page, self.root = page, page.locator("[data-step]")
        expect(self.root).to_be_visible()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.panes()

    def panes(self):
        return self.root.evaluate(_PANES)

    def out_of_sight(self):
        """The current node, line and row, where a pane has failed to follow them."""
        return self.root.evaluate(_OUT_OF_SIGHT)

    def walk(self):
        """The panes, and what is out of sight, at every step."""
        return self.root.evaluate(_WALK)

    def is_at(self, step):
        expect(self.root).to_have_attribute("data-step", str(step))

    def click(self, name):
        self.root.get_by_role("button", name=name, exact=True).click()

    def save(self, kind, what="tree"):
        self.click(f"Save the {what}")
        with self.page.expect_download() as download:
            self.root.locator(".formats").get_by_role("button", name=kind).click()
        return download.value.path().read_bytes()

    def page_scrolls(self):
        return self.page.evaluate(
            """[document.documentElement, ...document.querySelectorAll("[data-testid=stMain]")]
            .some((e) => e.scrollHeight > e.clientHeight || e.scrollWidth > e.clientWidth)"""
        )


@pytest.fixture(name="show")
def offline_files(browser, tmp_path):
    context = browser.new_context(offline=True, reduced_motion="reduce")
    users = []

    def open_file(trace, address="", width=1280, height=720, early=(), model=None):
        file = tmp_path / f"{len(users)}.html"
        file.write_text(inspector.page(trace, model), encoding="utf-8")
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        users.append(user := User(page, file.as_uri()))
        page.on("console", lambda line: line.type == "error" and user.faults.append(line.text))
        page.goto(file.as_uri() + address)
        for key in early:
            page.keyboard.press(key)
        return Inspecting(page)

    yield open_file
    context.close()
    assert [fault for user in users for fault in user.faults] == []
