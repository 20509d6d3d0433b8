"""The app without a mouse, and axe-core's verdict on every page in both themes."""

from playwright.sync_api import expect

from tests.browser import axe

FOCUSED = """() => {
  let element = document.activeElement;
  while (element.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element === document.body ? "" : element.ariaLabel ?? element.innerText;
}"""


def test_axe_finds_no_serious_fault_on_any_page(visit):
    user = visit()
    user.must_give_up("Analog", "not GPS")
    found = {}
    for name in user.page.get_by_test_id("stTopNavLink").all_inner_texts():
        if name == "Timing":  # It goes on measuring for long. Its own test sees the result.
            user.page.get_by_test_id("stTopNavLink").filter(has_text=name).click()
            user.sees("Open a study")
        else:
            user.go(name)
        found[name] = axe.faults(user.page)
    assert len(found) >= 5
    assert {name: faults for name, faults in found.items() if faults} == {}


def test_axe_finds_no_serious_fault_in_the_workbenchs_other_states(visit):
    user = visit("/?v=1&model=car")
    user.press("Start from what I have")
    user.is_accessible()
    user.press("Use the current product")
    for name in "Want Diesel", "Want Petrol", "I must keep Diesel":
        user.press(name)
    user.must_give_up("Petrol")
    user.press("Share")
    user.is_accessible()


def test_the_smartwatch_by_keyboard_alone(visit):
    user = visit("/?v=1&model=smartwatch")
    page, keys = user.page, user.page.keyboard

    def tab_to(name, key="Tab"):
        for _ in range(40):
            keys.press(key)
            if name in page.evaluate(FOCUSED):
                return
        raise AssertionError(f"{name} cannot be reached with {key}")

    user.sees("2 choices to make")
    tab_to("Search features")
    for name, key in (
        ("Cellular", "+"),
        ("Analog", "+"),
        ("Wifi", "+"),
        ("Compass", "+"),
        ("GPS", "-"),
    ):
        keys.press("Control+A")
        keys.type(name)
        for press in "Enter", key:
            keys.press(press)
        expect(page.locator(".priorities .row").last).to_contain_text(name)
        keys.press("/")
    user.must_give_up("Analog", "not GPS")

    tab_to("Requirements, most important first")
    for key in "Home", "ArrowDown", "ArrowDown", "Delete":
        keys.press(key)
    user.has_ranked("Cellular", "Analog", "Compass", "not GPS")
    assert page.evaluate(FOCUSED) == "Requirements, most important first"

    tab_to("Apply the repair")
    keys.press("Enter")
    user.has_ranked("Cellular", "Compass")
    assert "Everything fits" in page.evaluate(FOCUSED)

    tab_to("Remove all", "Shift+Tab")
    keys.press("Enter")
    user.has_ranked()
    assert page.evaluate(FOCUSED) == "Requirements, most important first"
    keys.press("Control+Z")
    user.has_ranked("Cellular", "Compass")
    tab_to("Examples", "Shift+Tab")
    keys.press("Enter")
    expect(user.button("The paper's example")).to_be_visible()
    tab_to("The paper's example")
    keys.press("Enter")
    user.must_give_up("Analog", "not GPS")
    expect(user.button("Examples")).to_be_focused()
    tab_to("Trace", "Shift+Tab")
    keys.press("Enter")
    expect(page.locator("[data-steps]")).to_be_visible()
