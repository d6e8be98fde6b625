import pytest

from tests.browser.dashboard import launch
from tests.browser.walk import differences, walk


@pytest.fixture(scope="module")
def accelerated(playwright):
    with launch(playwright, accelerated=True) as started:
        yield started


def test_an_edit_after_a_click_leaves_no_old_ink_on_an_accelerated_canvas(visit, server, accelerated):
    board, fresh = (visit(server.url, browser=accelerated) for _ in range(2))
    board.open().press("Type new equations").type_model("x' = y\nb = 0.5\ny' = -x - b y")
    board.page.mouse.click(*board.at("portrait", 0.8, 0.8))
    board.settle().type_model("x' = y\nb = 0.5\ny' = -x - b y - x^3")
    assert differences(board, fresh) == []


@pytest.mark.parametrize("seed", [4, 17])
def test_a_random_walk_ends_at_the_picture_of_its_link(seed, visit, server, browser, accelerated):
    board, fresh = (visit(server.url, browser=accelerated if seed % 2 else browser) for _ in range(2))
    taken = walk(board, seed)
    assert differences(board, fresh) == [], taken
