"""Changing one's mind, a base configuration, and a budget."""

from playwright.sync_api import expect

from diagnosis.paths import MODELS


def changes(user, title):
    return user.page.get_by_role("region", name=title, exact=True).locator(".change header b")


def card(user, name):
    return user.page.locator(f'.change[data-key="{name}"]')


def link(user):
    user.press("Share")
    address = user.page.get_by_test_id("stCode").inner_text().strip()
    user.page.keyboard.press("Escape")
    return address


def test_instead_then_a_base_a_requirement_and_the_next_way(visit):
    user = visit("/?v=1&model=car&r=Hatchback&r=Petrol&r=Diesel")
    user.must_give_up("Diesel")
    user.press("Diesel instead")
    user.has_ranked("Hatchback", "Diesel")
    user.press("Start from what I have")
    user.press("Use the current product")
    user.has_ranked()
    user.sees("What should be different?")

    user.page.get_by_label("Search features").fill("third row")
    user.press("Want Third row")
    expect(changes(user, "Gets switched off")).to_have_text(["Hatchback"])
    expect(changes(user, "Set")).to_have_count(2)
    body = changes(user, "Set").last.inner_text()
    expect(card(user, body)).to_contain_text("Third row")
    card(user, body).get_by_role("button", name="Keep this as it is").click()
    (other,) = {"Estate", "SUV"} - {body}
    expect(user.page.locator(".change header b")).to_have_count(3)
    expect(card(user, other)).to_be_visible()

    friend = visit(link(user))
    expect(card(friend, other)).to_be_visible()
    card(friend, "Hatchback").get_by_role("button", name="Keep this as it is").click()
    friend.must_give_up("Third row")
    friend.press("Let Hatchback change")
    friend.press("Apply the changes")
    friend.has_ranked()
    friend.sees("your changed product")


def test_set_a_budget_rank_it_see_the_reason_take_the_cheapest_and_reopen(visit):
    user = visit("/?v=1&model=car&r=SUV&r=Leather")
    totals = user.page.get_by_role("group", name="Totals")
    expect(user.page.get_by_role("treeitem", name="SUV")).to_contain_text("6,900 €")
    expect(totals).to_contain_text("Still possible: 25,890 € to ")
    user.page.get_by_role("slider", name="Price at most").fill("25000")
    user.must_give_up("Price ≤ 25,000 €")
    user.press("Move Price ≤ 25,000 € to the top")
    user.must_give_up("Leather")
    user.sees("the cheapest Car costs 25,890 €, which is 890 € over your budget.")
    expect(totals.locator(".total")).to_have_text("23,900 €")

    user.press("Cheapest product")
    user.sees("The cheapest product: 23,900 €")
    user.sees("Proven optimal")
    product = user.download("CSV").decode().splitlines()
    assert {"SUV,true", "Petrol,true", "Leather,false"} <= set(product)

    friend = visit(link(user))
    friend.has_ranked("Price ≤ 25,000 €", "SUV", "Leather")
    expect(friend.page.get_by_role("slider")).to_have_value("25000")
    friend.press("Raise the budget")
    friend.has_ranked("Price ≤ 25,890 €", "SUV", "Leather")
    friend.must_give_up()

    user.press("Start from this product")
    user.has_ranked("Price ≤ 25,000 €")
    user.sees("Base: the cheapest product")


def test_a_kernel_from_my_config_to_a_fragment(visit):
    user = visit("/?v=1&model=linux")
    search = user.page.get_by_label("Search features")
    user.press("Start from my .config")
    base = (MODELS / "examples/linux-defconfig.config").read_bytes()
    user.upload("The configuration to start from", {"my.config": base})
    user.page.locator(".st-key-import_now button").click()
    user.sees("Base: my.config")
    search.fill("bluetooth usb")
    user.press("Want BT_HCIBTUSB as a module")
    expect(changes(user, "Set")).to_have_text(["BT_HCIBTUSB", "BT"])
    expect(card(user, "BT")).to_contain_text("drivers/bluetooth/Kconfig:")
    search.fill("CONFIG_NR_CPUS=64")
    user.page.get_by_label("Value of NR_CPUS", exact=True).fill("128")
    search.fill("sound")
    user.press("Don't want SOUND")
    user.has_ranked("BT_HCIBTUSB=m", "NR_CPUS=128", "not SOUND")
    expect(user.page.locator(".changes h3")).to_contain_text(["Set", "switched off", "Follows"])
    fragment = set(user.download("Download fragment").decode().splitlines())
    asked = {"CONFIG_BT_HCIBTUSB=m", "CONFIG_NR_CPUS=128", "# CONFIG_SOUND is not set"}
    assert fragment in (asked | {"CONFIG_BT=m"}, asked | {"CONFIG_BT=y"})

    card(user, "SND").get_by_role("button", name="Keep this as it is").click()
    user.must_give_up("not SOUND")
    user.press("Let SND change")
    user.must_give_up()
