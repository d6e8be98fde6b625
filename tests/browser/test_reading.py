import csv
import io
import math
import runpy

import numpy as np
import pytest
from playwright.sync_api import expect


def typed(board, text):
    return board.open().press("Type new equations").type_model(text)


def test_two_lines_of_lotka_and_volterra_give_closed_orbits_in_one_click(board):
    typed(board, "dx/dt = ax - bxy\ndy/dt = -cy + dxy").press("Add sliders for a, b, c and d")
    assert board.scene["parameters"] == {"a": 1, "b": 1, "c": 1, "d": 1}
    board.expect_text(".reading", "Read ax as a·x, bxy as b·x·y, cy as c·y, dxy as d·x·y.")
    (orbit,) = board.traces("portrait", "orbit")
    x, y = np.array(orbit["x"]), np.array(orbit["y"])
    assert np.ptp(x - np.log(x) + y - np.log(y)) < 1e-3
    assert np.ptp(np.unwrap(np.arctan2(y - 1, x - 1))) > 2 * math.pi
    board.expect_text("#findings", "centre")


def test_a_new_slider_reaches_the_saddle_node(board):
    typed(board, "x' = r + x^2").press("Add a slider for r").switch_to("Bifurcations").finish_jobs()
    board.expect_text(".special-points", "r = 0")


def test_the_ends_of_sliders_and_axes_are_typed_and_kept_in_the_link(board, visit):
    typed(board, "x' = r + x^2\nr = 1").type_number("Slider of r, from", "-4")
    board.page.get_by_role("slider").press("Home")
    assert board.settle().scene["parameters"] == {"r": -4}
    board.type_number("Slider of r, to", "-5").expect_text("#message", "lower end")
    board.page.get_by_text("Limits", exact=True).click()
    board.type_number("Axis of x, to", "7")
    axis = "document.querySelector('#portrait .js-plotly-plot').layout.yaxis.range[1]"
    assert board.page.evaluate(axis) == 7
    board.type_model("x' = r + 2x^2\nr = 1")
    other = visit(board.url).open(url=board.link()).switch_to("Bifurcations")
    other.finish_jobs()
    assert other.scene["diagram"]["vary"] == [{"name": "r", "range": [-4, 2]}]


def test_each_reading_and_each_suggestion_has_a_button(board):
    typed(board, "x' = -1/2x + sinn(x)").press("1/(2 x)").press("Write sin")
    expect(board.page.locator("#model-text")).to_have_value("x' = -1/(2x) + sin(x)")
    assert board.scene["own"]["equations"] == "x' = -1/(2x) + sin(x)"
    board.page.goto("about:blank")
    assert board.open("lorentz").press("Open lorenz").scene["model"] == "lorenz"


def test_a_file_without_values_opens_in_the_editor(board):
    board.open().press("Export").upload("Open a file", "growth.txt", b"N' = rN(1 - N/K)")
    assert board.press("Add sliders for r and K").scene["parameters"] == {"r": 1, "K": 1}


def test_a_second_order_equation_in_x_names_its_axes_and_exports(board, tmp_path):
    typed(board, "\\frac{d^2y}{dx^2} + y = 0\ny(0) = 0; y'(0) = 1")
    expect(board.page.locator("#side-plot .xtitle")).to_have_text("x")
    expect(board.page.locator("#portrait .ytitle")).to_have_text("y′")
    *_, last = csv.DictReader(io.StringIO(board.press("Export").download("Orbits").decode()))
    assert float(last["y'"]) == pytest.approx(math.cos(float(last["x"])), abs=1e-5)
    (tmp_path / "scene.py").write_bytes(board.download("Python script"))
    (orbit,) = runpy.run_path(str(tmp_path / "scene.py"))["orbits"]
    assert orbit.state["y'"] == pytest.approx(np.cos(orbit.t), abs=1e-5)


def test_a_misspelt_name_in_a_file_is_mended_by_a_button(board):
    board.open().press("Edit").upload("Open a file", "decay.ode", b"par rate=2\nx'=1-rte*x\ndone\n")
    assert board.press("Open it with rate").scene["parameters"] == {"rate": 2}


def test_a_link_keeps_a_derivative_as_a_variable_and_the_level_curves(board, visit):
    board.open().press("Type new equations").type_model("u'' + u = 0").choose("Side plot", "levels")
    board.page.locator("#level-text").fill("u^2 + u'^2")
    board.expect_text("#findings", "constant")
    other = visit(board.url).open(url=board.link())
    other.expect_text("#findings", "constant")
    assert other.scene == board.scene
