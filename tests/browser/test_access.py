import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

OVERFLOW = "['Width', 'Height'].map((s) => document.documentElement[`scroll${s}`] - window[`inner${s}`])"


def serious_faults(board):
    violations = Axe().run(board.page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious_and_nothing_scrolls_on_a_laptop(visit, server, scheme):
    board = visit(server.url, color_scheme=scheme).open("gsp-chain")
    steps = [
        lambda: board.switch_to("Plane"),
        lambda: board.press("Edit").type_model("x' = k"),
        lambda: board.press("Discard").switch_to("Bifurcations").finish_jobs(),
        lambda: board.switch_to("Compare").press("Fit feeding data…"),
        lambda: board.press("Help"),
        lambda: board.press("Take a lesson.").page.locator(".lesson-list button").first.click(),
        lambda: board.settle().press("Export"),
    ]
    for step in steps:
        step()
        assert serious_faults(board.settle()) == []
        assert board.page.evaluate(OVERFLOW) == [0, 0]


def test_the_keyboard_moves_sliders_pans_and_seeds(board):
    before = board.open().scene
    board.page.get_by_role("slider").first.press("ArrowRight")
    assert board.settle().scene["parameters"]["K"] > before["parameters"]["K"]
    for key in ("ArrowUp", "+", "Enter"):
        board.page.locator("#portrait").press(key)
        after = board.settle().scene
    centre = {name: sum(ends) / 2 for name, ends in after["view"]["window"].items()}
    assert after["seeds"][-1] == pytest.approx(centre, abs=0.01)
    assert centre["X"] > sum(before["view"]["window"]["X"]) / 2


@pytest.mark.parametrize("size", [(390, 844), (820, 1180)])
def test_a_tap_seeds_and_nothing_scrolls_sideways_on_a_small_screen(visit, server, size):
    board = visit(server.url, *size, has_touch=True, is_mobile=True).open()
    seeds = len(board.scene["seeds"])
    board.page.touchscreen.tap(*board.at("portrait", 0.5, 0.5))
    assert len(board.settle().scene["seeds"]) == seeds + 1
    for tab in ("Bifurcations", "Compare", "Explore"):
        assert board.switch_to(tab).page.evaluate("document.documentElement.scrollWidth") == size[0]


def test_a_pinch_zooms_and_a_finger_drags_the_cursor(visit, server):
    board = visit(server.url, 390, 844, has_touch=True, is_mobile=True).open()
    before = board.scene
    board.touch(*([board.at("portrait", 0.5 + side * by, 0.5) for by in (0.1, 0.3)] for side in (-1, 1)))
    board.page.wait_for_function("() => scene.now().view.window.S[0] > 0")
    after = board.settle().scene
    assert after["view"]["window"]["S"] == pytest.approx([1.455, 3.045], abs=0.05)
    assert after["seeds"] == before["seeds"]
    board.switch_to("Bifurcations").finish_jobs()
    board.touch([board.at("diagram", (value - 0.2) / 7.8, 0.5) for value in (4, 2)])
    assert board.settle().scene["parameters"]["K"] == pytest.approx(2, abs=0.05)
    expect(board.page.locator("#small-portrait")).to_be_in_viewport(ratio=1)


def test_the_focus_unfolds_eigenvectors_and_outlasts_rebuilt_panels(board):
    row = board.open("lorenz").page.locator("#findings tbody", has_text="(0, 0, 0)")
    expect(row.get_by_text("−2.67: (0, 0, 1)")).to_be_hidden()
    row.focus()
    expect(row.get_by_text("−2.67: (0, 0, 1)")).to_be_visible()
    board.page.get_by_role("radio", name="3D").press("ArrowLeft")
    board.expect_text("#portrait-tools", "projected")
    expect(board.page.get_by_role("radio", name="Plane")).to_be_focused()
    board.press("Edit")
    expect(board.page.locator("#model-text")).to_be_focused()
    board.press("Done")
    expect(board.page.locator("#open-editor")).to_be_focused()


def test_the_look_reaches_the_plots_and_is_remembered(board):
    font = "document.querySelector('#portrait .js-plotly-plot').layout.font"
    light = board.open().page.evaluate(font)
    board.press("Light or dark").press("large type", exact=False).page.reload()
    dark = board.settle().page.evaluate(font)
    assert dark["size"] > 1.3 * light["size"]
    assert int(dark["color"][1:3], 16) > 200 > int(light["color"][1:3], 16)
    expect(board.page.locator("html")).to_have_attribute("data-theme", "dark")
