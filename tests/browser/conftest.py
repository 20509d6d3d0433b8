import pytest
from playwright.sync_api import expect

from tests.browser.user import User
from tests.conftest import need
from tools import harness

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    need(harness.chromium_path(), "no Chromium on PATH")
    with harness.chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with harness.serve() as started:
        yield started


@pytest.fixture
def visit(browser, request):
    """Opens an address as a new user, or in a new tab `beside` one. `script` runs first in each
    page. No page may throw, or ask another host for anything."""
    users = []

    def open_address(address="/", server=None, beside=None, script="", **options):
        base = (server or request.getfixturevalue("server")).url
        options = {"viewport": {"width": 1280, "height": 800}} | options
        context = beside.page.context if beside else browser.new_context(**options)
        users.append(User(context.new_page(), base))
        if script:
            users[-1].page.add_init_script(script)
        users[-1].page.goto(address if address.startswith("http") else base + address)
        return users[-1]

    yield open_address
    faults = [fault for user in users for fault in user.faults]
    for user in users:
        if not user.page.is_closed():
            faults += user.page.get_by_test_id("stException").all_inner_texts()
    for user in users:
        user.page.context.close()
    assert faults == []
