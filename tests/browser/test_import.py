"""The Import dialog."""

import re

from playwright.sync_api import expect

from tests.lists import BIKE_UVL, workbook

ORDER = [
    ["Order of May"],
    ["Feature", "In stock", "Customer wants", "Priority", "<img src=x onerror=alert(1)>"],
    ["Camera", False, True, 2, "<b>holidays</b>"],
    ["Analog", True, True, 1],
    ["Compas", True, True, 3],
]


def reads(user, *names):
    expect(user.page.locator(".import-result td:nth-child(2)")).to_have_text(list(names))


def test_a_workbook_is_asked_about_previewed_and_put_right(visit):
    user = visit()
    user.preview_file("order.xlsx", workbook(April=[["GPS", True]], May=ORDER))
    user.is_told('The sheets "April" and "May" each hold features')
    user.choose("Sheet", "May")
    user.is_told('"In stock" and "Customer wants" could each say what is wanted')
    expect(user.page.locator(".import-source")).to_contain_text("<b>holidays</b>")
    expect(user.button("Import the list")).to_be_disabled()
    user.choose("Wanted", "Customer wants")
    reads(user, "Analog", "Camera", "Compas")
    user.is_told("1 name is not in the model")
    user.choose("Nearest names", "Compass")
    reads(user, "Analog", "Camera", "Compass")
    user.choose("Priority", "Order of rows")
    reads(user, "Camera", "Analog", "Compass")
    user.press("Import 3 requirements")
    user.has_ranked("Camera", "Analog", "Compass")
    user.must_give_up("Analog")


def test_pasted_text_becomes_the_base_and_a_model_is_offered(visit):
    user = visit()
    user.press("Import")
    user.page.get_by_label("Or paste a list").fill("Wifi | Analog")
    user.press("Preview")
    user.is_told("is a formula")
    user.press("Back")
    expect(user.page.get_by_label("Or paste a list")).to_have_value("Wifi | Analog")
    user.page.get_by_label("Or paste a list").fill("Wifi & Analog")
    user.press("Preview")
    reads(user, "Wifi", "Analog")
    user.page.get_by_role("dialog").get_by_text("Start from it").click()
    user.press("Import 2 settings")
    user.is_told("Starting from the pasted text")

    user.preview_file("wishes.csv", BIKE_UVL.encode())
    user.is_told("This is a model (UVL)")
    user.press("Open it as the model")
    expect(user.page.locator(".bench")).to_contain_text("Dynamo")


def test_unknown_headings_and_a_cross_are_asked_about(visit):
    user = visit()
    user.preview_file("a.txt", "Gut:\nCamera ✓\nWifi x\nCompass\n\nPfui:\nGPS".encode())
    user.is_told('Any of "Gut" and "Pfui" could mean that its features are not wanted')
    user.choose("Means not wanted", "Pfui")
    user.page.locator(".import-title").click()
    user.is_told('"x" could mean yes or no')
    user.choose("A cross means", re.compile("^No$"))
    expect(user.page.locator(".import-result")).to_contain_text("Read: 2 wanted, 2 not wanted")
    reads(user, "Camera", "Wifi", "Compass", "GPS")
    user.is_accessible()
    user.press("Import 4 requirements")
    user.has_ranked("Camera", "not Wifi", "Compass", "not GPS")
