"""The 3D view under a mouse and under fingers."""

import numpy as np
import pytest


def on_screen(board, point):
    return board.page.evaluate(
        """(point) => {
            const [plot] = plots.visible(), { left, top } = plot.holder.getBoundingClientRect();
            const [x, y] = plot.view().place(...point);
            return [left + x, top + y];
        }""",
        list(point),
    )


def test_a_click_seeds_under_the_pointer_and_a_drag_turns_the_box(board):
    before, place = board.open("lorenz").scene, board.at("portrait", 0.45, 0.75)
    board.page.mouse.move(*place)
    board.page.mouse.down()
    board.page.mouse.move(place[0] + 90, place[1] + 20, steps=3)
    board.page.mouse.up()
    assert board.settle().scene["view"]["camera"] != before["view"]["camera"]
    assert board.scene["seeds"] == before["seeds"]
    board.page.mouse.click(*place)
    seed = board.settle().scene["seeds"][-1]
    assert on_screen(board, seed.values()) == pytest.approx(place, abs=1.5)
    board.page.keyboard.down("Shift")
    board.page.mouse.click(*place)
    board.page.keyboard.up("Shift")
    assert board.settle().scene["seeds"] == before["seeds"]
    board.page.locator("#portrait").press("Enter")
    centre = np.mean(list(before["view"]["window"].values()), axis=1)
    seed = board.settle().scene["seeds"][-1]
    assert on_screen(board, seed.values()) == pytest.approx(on_screen(board, centre), abs=10)


def test_a_tap_seeds_and_a_pinch_zooms(visit, server):
    board = visit(server.url, 390, 844, has_touch=True, is_mobile=True).open("lorenz")
    before, (x, y) = board.scene, board.at("portrait", 0.5, 0.5)
    board.touch(((x - 30, y), (x - 60, y)), ((x + 30, y), (x + 60, y)))
    board.page.wait_for_function("() => !scene.now().view.fitted")
    after = board.settle().scene
    for name, ends in before["view"]["window"].items():
        assert np.ptp(after["view"]["window"][name]) == pytest.approx(np.ptp(ends) / 2, rel=0.05)
    assert (after["seeds"], after["view"]["camera"]) == (before["seeds"], before["view"]["camera"])
    board.page.touchscreen.tap(x, y)
    assert len(board.settle().scene["seeds"]) == len(before["seeds"]) + 1
