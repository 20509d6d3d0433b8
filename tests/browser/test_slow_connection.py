"""No click is lost with 200 ms of latency and a CPU that is slowed four times."""

from playwright.sync_api import expect

from tests.browser.user import EXAMPLE

LATENCY = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
  setTimeout(() => send.call(this, data), 200);
};
"""
# Notes each place at which a control of the toolbar or its open menu is drawn.
PLACES = """
window.places = {};
(function note() {
  const controls = ".st-key-toolbar button, [data-testid=stPopoverBody] button";
  for (const control of document.querySelectorAll(controls)) {
    const { x, y, width } = control.getBoundingClientRect();
    const name = control.querySelector("p")?.textContent;
    if (width && name) (places[name] ??= []).push([x, y]);
  }
  window.noting = requestAnimationFrame(note);
})();
"""
# In one task, so that no answer can come between the clicks, however busy the machine is.
AT_ONCE = """(bench, names) => {
  for (const name of names) {
    const here = (one) => (one.ariaLabel ?? one.textContent) === name;
    [...bench.querySelectorAll("button")].find(here).click();
  }
}"""


def test_a_click_just_after_another_is_carried_out_or_declined(visit):
    user = visit(script=LATENCY + PLACES)
    page = user.page
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})

    def press(*names):
        page.locator(".bench").evaluate(AT_ONCE, names)

    user.press("Examples")
    expect(page.get_by_label("Seed")).to_be_visible()
    user.must_give_up("Analog", "not GPS")
    for name, places in page.evaluate("cancelAnimationFrame(noting), places").items():
        assert max(max(axis) - min(axis) for axis in zip(*places, strict=True)) < 10, name
    page.keyboard.press("Escape")

    press("Want Camera", "Undo", "Want E-ink", "Apply the repair")
    user.has_ranked("Cellular", "Compass", "E-ink")
    press("Undo", "Undo", "Remove Compass")
    user.has_ranked("Cellular", "Analog", "not GPS")
    press("Undo", "Apply the repair", "I must keep Analog", "Want Wifi")
    user.has_ranked("Cellular", "Compass", "Wifi")
    user.is_told("not carried out: Analog is no longer in your list")

    press("Undo", "Undo")
    user.has_ranked(*EXAMPLE)
    page.get_by_role("tab", name="Product and downloads").click()
    expect(user.button("CSV")).to_be_visible()
    with page.expect_download() as download:
        press("Want Camera", "CSV", "Want Wifi")
    assert b"Camera,true" in download.value.path().read_bytes()

    press("Remove Analog")
    user.go("Model")
    expect(page.get_by_role("tab", name="Edit")).to_be_visible()
    assert "r=Analog" not in page.url


def test_a_link_that_is_clicked_as_a_message_leaves_still_changes_the_page(visit):
    user = visit()
    user.must_give_up("Analog", "not GPS")
    user.settle()
    link = user.page.get_by_test_id("stTopNavLink").filter(has_text="Model").element_handle()
    user.button("Want Wifi").evaluate("(button, link) => { button.click(); link.click(); }", link)
    user.sees("12 features")
    user.go("Configure")
    user.has_ranked("Cellular", "Analog", "Compass", "not GPS", "Wifi")


def test_the_workbench_does_not_disturb_an_open_dialog(visit):
    user = visit()
    user.must_give_up("Analog", "not GPS")
    button = user.button("Want Wifi").element_handle()
    user.press("Import")
    box = user.page.get_by_test_id("stFileUploader").element_handle()
    user.settle()
    user.page.evaluate(
        """() => {
          const send = WebSocket.prototype.send;
          window.sent = 0;
          WebSocket.prototype.send = function (data) { window.sent++; send.call(this, data); };
        }"""
    )
    button.evaluate("button => button.click()")  # It stands in for a message on a timer.
    user.settle()
    assert (user.page.evaluate("sent"), box.evaluate("box => box.isConnected")) == (0, True)
    user.page.keyboard.press("Escape")
    user.settle()
    user.reload()
    user.has_ranked("Cellular", "Analog", "Compass", "not GPS", "Wifi")
