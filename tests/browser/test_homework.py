import math

import numpy as np
from pytest import approx


def typed(board, text):
    return board.open().press("Type new equations").type_model(text)


def test_the_linearisation_has_its_matrix_its_chart_and_its_eigenlines(board):
    typed(board, "u' = u + 2v\nv' = 3u").choose("Side plot", "linear")
    board.expect_text("#findings .finding >> nth=0", "1230trace 1determinant −6")
    assert board.page.wait_for_selector("#findings .maths svg").bounding_box()["height"] > 20
    (mark,) = board.traces("side-plot", "saddle")
    assert (*mark["x"], *mark["y"]) == approx((1, -6))
    slopes = {
        line["dash"]: line["y"][0] / line["x"][0] for line in board.traces("portrait", "eigendirection")
    }
    assert slopes == approx({"dash": 1, "solid": -1.5})


def test_one_variable_opens_on_the_graph_of_its_rate_and_has_a_potential(board):
    typed(board, "u' = u - u^3")
    assert board.traces("side-plot", "stable equilibrium")[0]["y"] == [0, 0]
    board.choose("Side plot", "potential")
    assert board.traces("side-plot", "stable equilibrium")[0]["y"] == approx([-0.25, -0.25], abs=1e-3)


def test_level_curves_follow_what_is_typed_and_a_mistake_is_named(board):
    typed(board, "u' = v\nv' = -u - v").choose("Side plot", "levels")
    board.page.locator("#level-text").fill("u^2 + w")
    board.expect_text("#findings .caution", "not defined")
    board.page.locator("#level-text").fill("V = u^2 + v^2 = 1, 4")
    board.toggle("Shade by").expect_text("#findings", "never rises")
    radii = [
        np.nanmean(np.hypot(*np.array([c["x"], c["y"]], float)))
        for c in board.traces("portrait", "level curve")
    ]
    assert radii == approx([1, 2], rel=1e-5)


def test_a_polar_system_is_drawn_in_the_plane_and_edited_as_typed(board):
    text = "r' = r(a - r)\nθ' = 2\na = 1.5\n"
    typed(board, text).expect_text("#findings", f"stable, period {math.pi:.4f}")
    board.expect_text("#findings", "x −1.5 to 1.5")
    assert board.press("Done").press("Edit").page.locator("#model-text").input_value() == text
    assert board.press("Use r and θ as the axes").scene["view"]["axes"] == ["r", "theta"]


def test_euler_s_steps_are_drawn_with_their_error_at_the_end(board):
    typed(board, "u' = u\nu(0) = 1").choose("Side plot", "steps")
    board.type_number("Time span", "1").type_number("Step size", "0.25")
    (steps,) = board.traces("portrait", "Euler, step 0.25")
    assert steps["y"] == approx(1.25 ** np.arange(5))
    board.expect_text("#findings", f"Euler(2.441){math.e - 1.25**4:.3f}")
