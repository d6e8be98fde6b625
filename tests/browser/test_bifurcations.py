from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect


def test_a_diagram_leads_to_its_portrait(board):
    board.open().switch_to("Bifurcations").finish_jobs()
    assert sum(url.endswith("_slice") for url in board.requests) == 1  # it was precomputed
    board.expect_text(".special-points", "Hopf point, supercritical: K = 3")
    assert {trace["dash"] for trace in board.traces("diagram", "unstable equilibrium")} == {"dash"}
    low, high = board.scene["diagram"]["vary"][0]["range"]
    board.page.mouse.click(*board.at("diagram", (2 - low) / (high - low), 0.7))
    scene = board.settle().scene
    assert (scene["tab"], scene["parameters"]["K"]) == ("explore", pytest.approx(2, abs=0.03))
    board.expect_text("#findings", "stable focus")
    expect(board.page.locator("[data-parameter=K] .tick")).to_have_count(2)


def test_the_small_portrait_follows_the_cursor(board):
    board.open().switch_to("Bifurcations").record_frames()
    assert board.traces("small-portrait", "stable cycle")
    board.page.locator("#diagram .cursor").hover()
    board.page.mouse.down()
    board.page.mouse.move(*board.at("diagram", 0.2, 0.5), steps=12)
    board.page.mouse.up()
    assert board.settle().scene["tab"] == "bifurcations"
    assert board.page.evaluate("seen.length") > 0
    assert not board.traces("small-portrait", "stable cycle")


def test_a_diagram_says_which_values_it_is_for_and_recomputes(board):
    board.open().switch_to("Bifurcations").type_number("Exact value of H", "2")
    board.expect_text("#diagram-words", "This diagram is for H = 1")
    board.press("Recompute for the sliders").finish_jobs()
    board.expect_text(".special-points", "Hopf point, supercritical: K = 6")  # H(p + d)/(p - d)
    board.choose("Parameter to vary", "d").finish_jobs()
    board.expect_text(".special-points", "Transcritical point: d = 0.6666667")  # pK/(H + K)


def test_chaos_lies_under_the_branches_and_a_zoom_recomputes_it_and_can_be_cancelled(board):
    board.open("gsp-chain").switch_to("Bifurcations").finish_jobs()
    values = "jobs.found('dots').flatMap((dots) => Array.from(dots.values))"
    assert len(board.page.evaluate(values)) >= 1000
    expect(board.page.locator("#diagram .imagelayer image")).to_have_count(1)
    expect(board.page.locator(".special-points > li")).to_have_count(5)
    board.page.get_by_text("Period-doubling cascade: b = 0.4074 to 0.5649").click()
    expect(board.page.get_by_role("button", name="Period doubling: b = 0.549")).to_be_visible()
    board.choose("What the diagram shows", "orbits").finish_jobs()
    board.page.mouse.move(*board.at("diagram", 0.36, 0.9))
    board.page.mouse.down()
    board.page.mouse.move(*board.at("diagram", 0.46, 0.1), steps=4)
    board.page.mouse.up()
    board.press("Cancel").expect_text("#bifurcations .progress", "Stopped")
    board.press("Resume").finish_jobs()
    zoomed = board.page.evaluate(values)
    assert len(zoomed) >= 1000
    assert 0.5 < min(zoomed) < max(zoomed) < 0.6


def test_the_arctan_map_shows_five_regions_and_a_point_to_drag(board):
    board.open("chemostat-plane").choose("predator's response to prey", "arctan").switch_to("Bifurcations")
    board.choose("Diagram", "S0-D-arctan").finish_jobs()
    expect(board.page.locator("#bifurcations .regions li")).to_have_count(5)
    board.expect_text(".special-points", "Bautin point: S₀ = 7.58911")
    board.page.locator("#diagram .cursor").hover()
    board.page.mouse.down()
    board.page.mouse.move(*board.at("diagram", 0.04, 0.9), steps=5)
    board.page.mouse.up()
    (washout,) = board.settle().traces("small-portrait", "stable equilibrium")
    assert (washout["x"], washout["y"]) == ([0], [0])


def test_an_exported_diagram_explains_its_marks_and_the_diagram_follows_the_editor(board):
    board.open().switch_to("Bifurcations").finish_jobs()
    picture = board.press("Export").download("Diagram as SVG").decode()
    assert [words for words in ("H: Hopf point", ">K = 4<", "stable cycle") if words not in picture] == []
    elements = list(ElementTree.fromstring(picture).iter())
    assert sum(element.get("data-mml-node") == "mfrac" for element in elements) == 3
    glyphs = {link for element in elements if (link := element.get("{http://www.w3.org/1999/xlink}href"))}
    assert glyphs <= {f"#{element.get('id')}" for element in elements}
    board.press("Close").choose("Parameter to vary", "d").press("Edit")
    board.type_model(board.scene["draft"].replace("d*X", "d*X^2"))
    assert [axis["name"] for axis in board.scene["diagram"]["vary"]] == ["d"]
    board.type_model("x' = -x").expect_text("#diagram-words", "no parameter")
    expect(board.page.locator("#diagram .js-plotly-plot")).to_have_css("opacity", "0")
