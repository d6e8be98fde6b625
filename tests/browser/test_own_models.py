import csv
import io
import runpy
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.servers import Server

FIXTURES = Path(__file__).parent.parent / "fixtures"
BRUSSELATOR = "dx/dt = 1 − (b + 1)x + x²y\ndy/dt = b x − x²y\n"


def test_a_typed_model_reopens_from_its_link_against_a_restarted_server(visit):
    with Server("--workers", "1") as server:
        board = visit(server.url).open().press("Type new equations").type_model(BRUSSELATOR)
        board.expect_text("#editor .mistake", "Line 1, column 14")
        assert board.scene["parameters"] == {"mu": 1}  # the last good model stays
        board.press("Add a slider for b").type_number("Exact value of b", "3").press("Done")
        board.page.mouse.click(*board.at("portrait", 0.6, 0.6))
        orbits = board.settle().traces("portrait", "orbit")
        assert len(orbits) == 2
        board.switch_to("Bifurcations").type_number("Range of b, to", "3").finish_jobs()
        board.expect_text(".special-points", "Hopf point, supercritical: b = 2")
        scene, link = board.scene, board.link()
    with server:
        other = visit(server.url).open(url=link)
        other.finish_jobs()
        assert other.scene == scene
        other.expect_text(".special-points", "Hopf point, supercritical: b = 2")
        assert other.switch_to("Explore").traces("portrait", "orbit") == orbits


def test_editing_a_catalogue_model_keeps_the_sliders_and_seeds(board):
    before = board.open().type_number("Exact value of K", "2.5").scene
    text = board.press("Edit").page.locator("#model-text").input_value()
    after = board.type_model(text.replace("- d*X", "- d*X + sin(t)/100")).scene
    assert (after["parameters"], after["seeds"]) == (before["parameters"], before["seeds"])
    assert after["view"]["window"] == before["view"]["window"]
    board.expect_text("#findings", "The equations contain t")
    board.type_model("S' = (").press("Done")
    expect(board.page.locator("#model-text")).to_have_value("S' = (")
    board.page.goto("about:blank")
    board.page.go_back()
    expect(board.settle().page.locator("#model-text")).to_have_value("S' = (")


def test_back_and_reload_restore_the_scene_and_a_damaged_link_gives_a_working_page(board):
    first = board.open().scene
    board.link()
    second, link = board.choose("Model", "pendulum").scene, board.link()
    board.page.reload()
    assert board.settle().scene == second
    board.page.go_back()
    board.page.wait_for_function("() => scene.now().model !== 'pendulum'")
    assert board.settle().scene == first
    board.page.goto("about:blank")
    board.open(url=link[:-30]).expect_text("#message", "damaged")
    assert board.traces("portrait", "orbit")


def test_a_scene_file_and_an_xppaut_file_open(board):
    saved = board.open("sir").press("Spread").scene
    data = board.press("Export").download("Save to a file")
    assert board.open("linear").press("Export").upload("Open a file", "mine.json", data).scene == saved
    board.press("Export").upload("Open a file", "noisy.ode", b"wiener n\nx'=-x+n\ndone\n")
    board.expect_text("#message", "noise")
    assert board.scene == saved
    board.upload("Open a file", "decay.ode", (FIXTURES / "model-1.ode").read_bytes())
    assert board.choose("Scene", "fast").scene["parameters"] == {"k": 5}


def test_exports_hold_the_scene_and_users_text_stays_text(board, tmp_path):
    title = '<img src=x onerror=alert(1)> $\\x$ """'
    text = "x' = y\ny' = -k*x - y\nk = 2 # <b>stiff</b>\nx in [-2, 2] # <i>place</i>\ny in [-2, 2]"
    toml = f"title = '{title}'\nequations = '''{text}'''"
    board.open().press("Export").upload("Open a file", "spring.toml", toml.encode())
    board.expect_text("#portrait .xtitle", "x, <i>place</i>")
    board.expect_text("[data-parameter=k]", "<b>stiff</b>")
    board.press("Export")
    words = "".join(ElementTree.fromstring(board.download("Portrait as SVG")).itertext())
    assert all(part in words for part in (title, "y' = -k*x - y", "k = 2", "stable equilibrium"))
    assert board.download("Time series as PNG").startswith(b"\x89PNG")
    (row,) = csv.DictReader(io.StringIO(board.download("Equilibria").decode()))
    assert (row["kind"], row["stability"]) == ("focus", "stable")
    *_, last = csv.DictReader(io.StringIO(board.download("Orbits").decode()))
    (tmp_path / "scene.py").write_bytes(board.download("Python script"))
    (orbit,) = runpy.run_path(str(tmp_path / "scene.py"))["orbits"]
    assert orbit.state["x"][-1] == pytest.approx(float(last["x"]), abs=1e-9)
    board.press("Close").open().switch_to("Bifurcations").finish_jobs()
    rows = csv.DictReader(io.StringIO(board.press("Export").download("Branches").decode()))
    assert [float(row["K"]) for row in rows if row["kind"] == "hopf"] == pytest.approx([3])


def test_a_named_quantity_can_be_plotted_and_exported(board):
    text = b"x' = y\ny' = -x\nx(0) = 2\ny(0) = 0\nspeed = abs(y)\nenergy = (x^2 + y^2)/2"
    board.open().press("Export").upload("Open a file", "spring.txt", text)
    board.choose("Side plot", "quantity").choose("Quantity to plot", "energy")
    heights = board.page.evaluate(
        "Array.from(document.querySelector('#side-plot .js-plotly-plot').data[0].y)"
    )
    assert heights == pytest.approx([2] * len(heights), rel=1e-5)
    *_, last = csv.DictReader(io.StringIO(board.press("Export").download("Orbits").decode()))
    assert float(last["speed"]) == abs(float(last["y"]))
