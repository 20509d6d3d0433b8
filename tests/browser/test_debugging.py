from playwright.sync_api import expect


def test_tests_are_written_and_the_repair_is_protected_traced_accepted_and_undone(visit):
    user = visit("/model")
    user.tab("Tests")
    page, box = user.page, user.page.get_by_label("The model's tests")
    user.is_told("All 13 tests pass")
    box.fill("Camera & Analog\nnever Wifi & Bluetoth")
    user.is_told('Line 2: unknown feature "Bluetoth" (did you mean "Bluetooth"?)')
    box.fill("Camera & Analog\nnever Wifi & Bluetooth")
    user.is_told("2 of 2 tests fail")
    user.press("Upload tests")
    user.upload("One test a line", {"more.testcases": b"2\r\nGPS\r\nGPS & ~Connector\r\n"})
    expect(box).to_have_value("Camera & Analog\nnever Wifi & Bluetooth\nGPS\nGPS & ~Connector\n")
    expect(page.locator(".tests_box .mark .words")).to_have_text(
        ["Test 1 fails", "Test 2 fails", "Test 4 is impossible"]
    )
    expect(page.locator(".failing li").first).to_contain_text("Camera requires High Resolution")
    expect(page.locator(".diff del")).to_have_text(['- Camera => "High Resolution"'])
    user.button("Protect").press("Enter")
    expect(page.locator(".diff ins")).to_have_text(["+ or", "+ !(Wifi & Bluetooth)"])
    expect(page.locator(".st-key-test-repair")).to_be_focused()
    user.is_accessible()

    user.press("Open the run on Trace")
    user.is_told("the search for the repair")
    user.go("Model")
    user.tab("Tests")
    user.press("Accept the repair")
    user.is_told("1 of 4 tests fails")
    text = user.edit()
    assert text.startswith("// The running example") and "alternative" not in text
    user.tab("Tests")
    user.press("Undo the repair")
    user.is_told("3 of 4 tests fail")
    user.reload()
    user.tab("Tests")
    user.is_told("3 of 4 tests fail")


def test_the_editor_marks_findings_at_their_lines(visit):
    user = visit("/model")
    user.tab("Tests")
    user.page.get_by_label("The model's tests").fill("Wifi & ~Cellular")  # It leaves at once.
    good, box, marks = user.edit(), user.editor, user.page.locator(".editor .mark")

    def marked():
        return marks.evaluate_all("all => all.map(mark => +mark.style.getPropertyValue('--at'))")

    box.fill(good + "    Wifi => Cellular\n    Compass => !GPS\n    Camera\n    sum(Cost) < 3\n")
    user.sees("You can still apply the draft")
    found = user.page.locator(".findings > li")
    expect(found.filter(has_text="Compass is dead")).to_contain_text("Compass requires GPS")
    expect(found.filter(has_text="Test 1 fails")).to_contain_text("Line 24")
    expect(found.filter(has_text='attribute "Cost"')).to_contain_text("Line 27")
    expect(found.filter(has_text="Camera is false-optional")).to_contain_text("Line 17")
    user.is_accessible()
    before = marked()
    box.press("Control+Home")
    box.press("Enter")
    assert marked() == [line + 1 for line in before]

    box.fill(good + "    Compass & !GPS\n")
    user.sees("The draft has no product")
    assert marked() == [24, 22]
    user.press("Apply")
    user.sees("The last good model stays in use")
    box.fill(good + "    Wifi => GPS\n")
    user.sees("The draft reads well")
    expect(marks).to_have_count(0)

    user.tab("Tests")  # Neither a repair nor its undoing loses the draft.
    user.page.get_by_label("The model's tests").fill("Cellular & Analog")
    user.press("Accept the repair")
    user.is_told("The test passes")
    user.press("Undo the repair")
    user.is_told("1 of 1 test fails")
    assert user.edit() == good + "    Wifi => GPS\n"


def test_a_model_without_a_product_opens_on_its_repair(visit):
    user, void = visit("/model"), b"features\n A\n  optional\n   B\nconstraints\n B\n !B\n"
    user.upload("Or upload", {"void.uvl": void})
    user.is_told("The model has no product")
    user.tab("Edit")
    expect(user.page.locator(".findings > li")).to_contain_text("Line 7")
    user.go("Configure")
    user.sees("void.uvl has no valid product")
    user.page.get_by_role("link", name="See why, and repair the model").click()
    expect(user.page.locator(".diff del")).to_have_text(["-  !B"])
    user.press("Accept the repair")
    user.is_told("All 3 tests pass")
    user.press("Undo the repair")
    user.is_told("The model has no product")
    user.edit()
    user.editor.fill("features\n Bike\n")
    user.press("Apply")
    expect(user.page.get_by_role("combobox", name="Model")).to_have_value("Bike-edited.uvl")
