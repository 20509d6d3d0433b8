"""What a person does in the app."""

import random
import re

from playwright.sync_api import expect

from tests.browser import axe

EXAMPLE = "Cellular", "Analog", "Compass", "not GPS"
BIKE = b"features\n\tBike\n\t\talternative\n\t\t\tSteel\n\t\t\tCarbon\n"
# Its comment does not compress enough for a link.
LARGE_BIKE = b"// " + random.Random(1).randbytes(8000).hex().encode() + b"\n" + BIKE

_QUIET = """(quiet) => {
  const now = performance.now();
  const idle = document.querySelector("html[data-stored] [data-test-script-state=notRunning]");
  if (!idle || !(now - quiet.seen < 200)) quiet.since = now;
  quiet.seen = now;
  return now - quiet.since > 250;
}"""


class User:
    def __init__(self, page, base):
        self.page, self.faults = page, []
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("dialog", lambda dialog: self.faults.append(dialog))
        ours = base, "data:", "blob:"
        page.on("request", lambda r: r.url.startswith(ours) or self.faults.append(r.url))

    def settle(self):
        """One run can lead to the next, by way of the browser, so the quiet has to last."""
        self.page.wait_for_function(_QUIET, arg={}, polling=20)

    def is_accessible(self):
        """axe-core finds no serious fault in the page as it stands, in either theme."""
        self.settle()
        found = axe.faults(self.page)
        assert not found, "\n".join(found)

    def reload(self):
        self.settle()
        self.page.reload()

    def button(self, name):
        """A label may follow the name of its icon."""
        return self.page.get_by_role(
            "button", name=re.compile(rf"^(\w+ (icon )?)?{re.escape(name)}$")
        )

    def press(self, name):
        self.button(name).first.click()

    def go(self, name):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=name).click()
        self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def choose(self, box, option):
        self.page.get_by_role("combobox", name=box).click()
        self.page.get_by_role("option", name=option).first.click()

    def upload(self, label, files):
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
        box.first.wait_for(state="attached")
        self.settle()
        with self.page.expect_response("**/_stcore/upload_file/**"):
            box.set_input_files(
                [{"name": n, "mimeType": "text/plain", "buffer": d} for n, d in files.items()]
            )
        self.settle()

    def preview_file(self, name, data):
        self.press("Import")
        self.upload("A requirement list", {name: data})

    def import_file(self, name, data):
        """A saved selection opens without a preview."""
        self.preview_file(name, data)
        if b"fastdiagp-selection" not in data:
            self.page.locator(".st-key-import_now button").click()
        expect(self.page.get_by_role("dialog")).to_have_count(0)

    def download(self, label):
        self.settle()
        with self.page.expect_download() as download:
            self.press(label)
        return download.value.path().read_bytes()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def is_told(self, text):
        expect(self.page.locator(".note", has_text=text)).to_be_visible()

    def has_ranked(self, *names):
        expect(self.page.locator(".priorities .row .name")).to_have_text(list(names))
        expect(self.page.locator(".bench")).to_have_attribute("aria-busy", "false")

    def must_give_up(self, *names):
        expect(self.page.locator(".bench")).to_have_attribute("aria-busy", "false")
        expect(self.page.locator(".loser b")).to_have_text(list(names))

    def picks_model(self, title):
        self.choose("Model", title)
        expect(self.page.get_by_role("combobox", name="Model")).to_have_value(re.compile(title))
        self.settle()

    def your_model(self, title):
        """Its card under Your models, which this opens."""
        if not self.page.locator(".st-key-your-models").count():
            self.press("Your models")
        return self.page.locator('[class*="st-key-stored-"]').filter(has_text=title)

    @property
    def editor(self):
        return self.page.get_by_label("The model in UVL")

    def edit(self):
        """Opens the editor, and gives its text."""
        self.tab("Edit")
        expect(self.editor).to_be_editable()
        return self.editor.input_value()
