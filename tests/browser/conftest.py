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
    """Opens an address as a new user. No page may throw, or ask another host for anything."""
    users = []

    def open_address(address="/", server=None, **options):
        base = (server or request.getfixturevalue("server")).url
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 800}} | options)
        users.append(User(context.new_page(), base))
        users[-1].page.goto(address if address.startswith("http") else base + address)
        return users[-1]

    yield open_address
    for user in users:
        crashes = user.page.get_by_test_id("stException").all_inner_texts()
        user.page.context.close()
        assert user.faults + crashes == []
