import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.dashboard import Server, Visitor, chromium_path, launch_chromium, new_context


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        reason = "Chromium was not found: put it on PATH, or name it in CREWLINE_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("dashboard")) as running:
        yield running


@pytest.fixture(scope="session")
def context(browser):
    """Shared, because fetching and compiling the page's scripts is half the cost of a first visit."""
    return new_context(browser)


@pytest.fixture
def visitor(context, server):
    """A new visitor who has not opened a page yet. The dashboard must ask nothing of any other address."""
    visitor = Visitor(context, server)
    yield visitor
    if visitor.page.url.startswith(server.url):
        visitor.page.evaluate("localStorage.clear()")
    visitor.page.close()
    assert [url for url in visitor.requests if not url.startswith((server.url, "data:", "blob:"))] == []
