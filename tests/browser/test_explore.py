import numpy as np
import pytest
from playwright.sync_api import expect

from dynamics._library import catalogue


@pytest.mark.parametrize("section", "ABCDEF")
def test_every_model_opens_drags_and_seeds(board, section):
    board.open().record_frames()
    for entry in (entry for entry in catalogue().values() if entry.section == section):
        opened = board.choose("Model", entry.id).scene
        assert opened["model"] == entry.id
        board.page.evaluate("seen.length = 0")
        board.hold_slider([0.3, 0.35, 0.4])
        board.page.mouse.up()
        board.settle()
        assert board.scene["parameters"] != opened["parameters"], entry.id
        assert board.page.evaluate("seen.length") > 0, entry.id
        if opened["view"]["space"]:
            board.switch_to("Plane")
        board.page.mouse.click(*board.at("portrait", 0.6, 0.4))
        assert len(board.settle().traces("portrait", "orbit")) == len(opened["seeds"]) + 1, entry.id
        expect(board.message).to_be_empty()
    assert all(url.startswith((board.url, "data:", "blob:")) for url in board.requests)


def test_the_picture_follows_a_drag_over_a_slow_network(board):
    board.open().record_frames()
    network = board.page.context.new_cdp_session(board.page)
    network.send(
        "Network.emulateNetworkConditions",
        {"offline": False, "latency": 80, "downloadThroughput": -1, "uploadThroughput": -1},
    )
    board.hold_slider(np.linspace(0.6, 0.25, 60))
    assert len({frame["K"] for frame in board.page.evaluate("seen")}) >= 3
    board.page.mouse.up()
    capacity = board.settle().scene["parameters"]["K"]
    # Below K = 3 the equilibrium at S = 1, X = 2(1 - 1/K) is stable.
    (stable,) = board.traces("portrait", "stable equilibrium")
    assert [*stable["x"], *stable["y"]] == pytest.approx([1, 2 * (1 - 1 / capacity)])
    expect(board.page.locator(".sketched")).to_have_count(0)
    board.expect_text(".condition.holds", "at rest")


def test_ten_quick_clicks_give_ten_orbits_which_can_be_undone(board):
    board.open().press("Clear")
    places = [board.at("portrait", 0.1 + 0.08 * i, 0.5) for i in range(10)]
    for place in places:
        board.page.mouse.click(*place)
    assert len(board.settle().traces("portrait", "orbit")) == 10
    low, high = board.scene["view"]["window"]["S"]
    assert board.scene["seeds"][0]["S"] == pytest.approx(low + 0.1 * (high - low), abs=0.02)
    assert len(board.press("Remove orbit 3").scene["seeds"]) == 9
    assert len(board.press("Spread").scene["seeds"]) == 25
    assert len(board.press("Undo").press("Undo").scene["seeds"]) == 10


def test_typed_values_are_exact_and_mistakes_change_nothing(board):
    board.open().type_number("Exact value of K", "0.5425").type_number("Start of S for orbit 1", "1/3")
    assert (board.scene["parameters"]["K"], board.scene["seeds"][0]["S"]) == (0.5425, 1 / 3)
    board.expect_text(".seed >> nth=0", "X (predator) dies out")
    board.type_number("Exact value of K", "2,5").expect_text("#message", "comma")
    board.type_number("Start of X for orbit 1", "-1").expect_text("#message", "too small")
    assert board.scene["parameters"]["K"] == 0.5425
    assert board.press("Reset K to 4").scene["parameters"]["K"] == 4


def test_panning_recomputes_and_seeds_nothing(board):
    before = board.open().scene
    board.page.mouse.move(*board.at("portrait", 0.8, 0.5))
    board.page.mouse.down()
    board.page.mouse.move(*board.at("portrait", 0.3, 0.5), steps=5)
    board.page.mouse.up()
    board.page.wait_for_function("() => scene.now().view.window.S[0] > 2")
    assert board.settle().scene["seeds"] == before["seeds"]
    (axis,) = board.traces("portrait", "X′ = 0")
    assert np.nanmax(np.array(axis["x"], float)) == pytest.approx(
        board.scene["view"]["window"]["S"][1], rel=1e-3
    )
    assert board.press("Reset the window").scene["view"]["window"] == before["view"]["window"]


def test_edits_made_while_an_answer_is_on_its_way_are_all_kept(board):
    home = board.open().scene["view"]["window"]["S"]
    for _ in range(2):
        board.page.evaluate("act('zoom', 0.5)")
    assert np.ptp(board.settle().scene["view"]["window"]["S"]) == pytest.approx(np.ptp(home) / 4, rel=0.01)
    view = board.at_once(["reset-view", None], ["set", [["view", "until"], 7]]).scene["view"]
    assert (view["window"]["S"], view["until"]) == (home, 7)
    board.at_once(["open-model", {"value": "van-der-pol"}], ["set", [["tab"], "compare"]])
    assert (board.scene["model"], board.scene["tab"]) == ("van-der-pol", "compare")
    assert len(board.at_once(*[["add-variant", None]] * 2).scene["compare"]["variants"]) == 4


def test_a_refused_command_does_not_hold_up_the_next(board):
    board.open().at_once(["remove-variant", "no number"], ["open-model", {"value": "logistic"}])
    assert board.scene["model"] == "logistic"
    assert "400" in board.errors[0]
    board.errors.clear()


def test_a_note_says_which_values_it_is_for_and_log_ticks_are_round(board):
    expect(board.open().page.locator("#model .note")).not_to_contain_text("Written for")
    board.type_number("Exact value of K", "2").expect_text("#model .note", "Written for K = 4.")
    assert board.press("Return").scene["parameters"]["K"] == 4
    board.toggle("log axis for the time series")
    assert {"0.3", "1"} <= set(board.page.locator("#side-plot .ytick").all_text_contents())


def test_layers_switch_off_and_basins_shade_both_winners(board):
    assert board.open("competition").traces("portrait", "stable manifold")
    assert not board.toggle("Manifolds").traces("portrait", "stable manifold")
    board.toggle("Basins").finish_jobs()
    board.expect_text("#explore .regions", "rests at (0, 1)")
    board.expect_text("#explore .regions", "rests at (1, 0)")
    expect(board.page.locator("#portrait .imagelayer image")).to_have_count(1)


def test_a_log_axis_reaches_below_the_smallest_double(board):
    board.open("rm-scaled").type_number("Exact value of λ", "0.01").type_number("Exact value of m", "0.01")
    board.expect_text("#findings", "×10⁻⁵³²")
    board.type_number("Time span", "80000").toggle("log axis for s").press("Fit")
    (cycle,) = board.traces("portrait", "stable cycle")
    assert min(cycle["x"]) == pytest.approx(-531.81, abs=0.5)


def test_the_camera_stays_put_and_a_slice_gives_the_third_coordinate(board):
    board.open("gsp-chain")
    board.page.mouse.move(600, 300)
    board.page.mouse.down()
    board.page.mouse.move(700, 340, steps=4)
    board.page.mouse.up()
    eye = "plots.visible()[0].queue.then(() => plots.visible()[0].graph.layout.meta.space.camera.eye)"
    turned = board.page.evaluate(eye)
    assert abs(turned["x"] - 0.75) > 0.2
    board.type_number("Exact value of b", "0.49")
    assert board.page.evaluate(eye) == pytest.approx(turned, abs=0.02)
    board.expect_text(".seed >> nth=0", "Chaotic")
    board.choose("Side plot", "return-map")
    assert board.page.locator("#side-plot .points path").count() > 300
    board.switch_to("Plane").type_number("z in the slice", "0.07").expect_text("#portrait-tools", "projected")
    board.page.mouse.click(*board.at("portrait", 0.5, 0.5))
    assert board.settle().scene["seeds"][-1]["z"] == 0.07


def test_a_slope_field_s_curve_passes_through_the_click(board):
    board.open("logistic").press("Clear")
    board.page.mouse.click(*board.at("portrait", 0.5, 0.3))
    (seed,), (curve,) = board.settle().scene["seeds"], board.traces("portrait", "orbit")
    t, x = np.array(curve["x"], float), np.array(curve["y"], float)
    assert seed["@time"] > 1
    assert x == pytest.approx(
        1 / (1 + (1 / seed["x"] - 1) * np.exp(seed["@time"] - t)), rel=1e-4, nan_ok=True
    )
    assert board.type_number("Starting time of orbit 1", "2").scene["seeds"][0]["@time"] == 2
    view = board.scene["view"]
    assert board.press("Zoom in").press("Reset the window").scene["view"] == view


def test_play_moves_marks_and_a_row_rings_its_equilibrium(board):
    marks = "(id) => document.querySelectorAll(`#${id} > canvas`)[1].toDataURL()"
    board.open()
    blank = board.page.evaluate(marks, "portrait")
    board.page.locator("#findings tbody").nth(1).hover()
    assert board.page.evaluate(marks, "portrait") != blank
    board.press("Play", exact=False)
    for plot in ("portrait", "side-plot"):
        before = board.page.evaluate(marks, plot)
        board.page.wait_for_function(f"([id, before]) => ({marks})(id) !== before", arg=[plot, before])
    paused = board.press("Pause", exact=False).page.evaluate(marks, "portrait")
    board.page.wait_for_timeout(100)
    assert board.page.evaluate(marks, "portrait") == paused


def test_a_tick_names_its_bifurcation_and_the_time_series_takes_the_main_place(board):
    board.open().press("Hopf point, supercritical: K = 3")
    assert board.scene["parameters"]["K"] == pytest.approx(3)
    board.press("Give this plot the main place")
    series, portrait = (board.page.locator(f"#{name}").bounding_box() for name in ("side-plot", "portrait"))
    assert series["width"] > 600 > portrait["width"]
    assert series["height"] > 450
