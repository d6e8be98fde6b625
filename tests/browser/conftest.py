import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard, launch
from tests.servers import Server


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    return launch(playwright)


@pytest.fixture(scope="session")
def server():
    with Server("--workers", "2") as started:
        yield started


@pytest.fixture
def visit(browser):
    """Opens further browsers, each with its own storage. None may end with an error in its console."""
    boards = []

    def new(url, width=1366, height=768, browser=browser, **options):
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        boards.append(Dashboard(context.new_page(), url))
        return boards[-1]

    yield new
    errors = [error for board in boards for error in board.errors]
    for board in boards:
        board.page.context.close()
    assert errors == []


@pytest.fixture
def board(visit, server):
    return visit(server.url)
