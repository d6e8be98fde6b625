import pytest
from playwright.sync_api import expect

from components.tours import tours


@pytest.mark.parametrize("name", tours())
def test_a_lesson_can_be_walked_to_its_end(board, name):
    lesson = tours()[name]
    board.open().press("Lessons").press(lesson.title)
    for number, step in enumerate(lesson.steps, 1):
        board.expect_text("#lesson h2", step.title)
        assert board.scene["model"] == step.model
        assert board.page.locator(".plot.drawn:visible").count() > 0
        expect(board.message).to_be_empty()
        board.press("Next" if number < len(lesson.steps) else "Finish")
    expect(board.page.locator("#lesson")).to_be_empty()


def test_leaving_a_lesson_keeps_what_was_tried(board):
    board.open().press("Lessons").press(next(iter(tours().values())).title).press("Spread")
    tried = board.scene
    assert board.press("Leave the lesson and keep the scene").scene == tried | {"lesson": None}
