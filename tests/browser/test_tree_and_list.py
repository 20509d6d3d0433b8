"""Finding one's way in the tree and in a long list, with controls that stay where they are."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from diagnosis import load_model


def boxes(user):
    controls = user.page.locator(".features .picks, .priorities .tools button, [role=tab]")
    return controls.evaluate_all("all => all.map(one => one.getBoundingClientRect().toJSON())")


def test_open_choices_marks_and_a_pick_to_the_top_on_one_screen(visit):
    user = visit("/?v=1&model=smartwatch", viewport={"width": 1280, "height": 720})
    page, keys = user.page, user.page.keyboard
    user.sees("2 choices to make")
    before = boxes(user)
    user.press("Next open choice")
    expect(page.locator(".features .cursor .name")).to_have_text("Connector")
    keys.press(".")
    expect(page.locator(".features .cursor .name")).to_have_text("Screen")
    for key in "ArrowDown", "+":
        keys.press(key)
    user.sees("1 choice to make")
    user.button("Want Compass").click(modifiers=["Shift"])
    user.has_ranked("Compass", "Analog")
    expect(user.button("Why is GPS forced on?")).to_have_text("on")
    expect(user.button("Why is E-ink forced off?")).to_have_text("off")
    page.get_by_role("button", name="New picks go").click()
    user.press("Want Cellular")
    user.has_ranked("Cellular", "Compass", "Analog")
    user.must_give_up("Analog")
    assert boxes(user) == before
    assert page.get_by_test_id("stMain").evaluate("e => e.scrollHeight <= e.clientHeight")


def test_a_long_list_on_a_phone_is_filtered_and_a_double_click_removes_one(visit):
    names = [feature.name for feature in load_model("car").choices][2:22]
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True}
    user = visit("/?" + urlencode({"v": 1, "model": "car", "r": names}, doseq=True), **phone)
    page = user.page
    page.get_by_role("button", name="Priorities (20)").click()
    user.button("Remove Hatchback").dblclick()
    page.get_by_role("button", name="Priorities (19)").click()
    box = user.button("Remove Estate").bounding_box()
    page.touchscreen.tap(box["x"] + 9, box["y"] + 9)
    expect(page.get_by_role("button", name="Priorities (18)")).to_be_visible()

    user.press("I must keep Diesel")
    user.press("Protected")
    user.has_ranked("Diesel")
    user.press("Given up")
    page.get_by_label("Filter requirements").fill("battery")
    user.has_ranked("Standard battery", "Long-range battery")

    page.get_by_role("button", name="Features", exact=True).click()
    before = boxes(user)
    user.press("Want Hatchback")
    expect(user.button("Hatchback instead").last).to_be_in_viewport()
    assert boxes(user) == before
