"""The main path in Firefox and WebKit. SCREENSHOTS names a folder for a picture of each stage."""

import os
from pathlib import Path

import pytest

from components.links import read_link
from tests.browser.dashboard import COVERED_CONTROLS
from tests.browser.engines import firefox, webkit

HAS_INK = """[document.querySelector("#portrait > canvas")]
    .some((one) => one.getContext("2d").getImageData(0, 0, one.width, one.height).data.some(Boolean))"""


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_student_drags_seeds_types_sketches_and_shares(start, server, tmp_path):
    def look(stage):
        page.until("document.querySelector('#model .maths svg') !== null")
        if folder := os.environ.get("SCREENSHOTS"):
            Path(folder, f"{start.__name__}-{stage}.png").write_bytes(page.screenshot())
        assert page.run(f"return ({COVERED_CONTROLS})()") == []
        assert page.run("return faults") == []

    with start(tmp_path) as page:
        page.resize(1366, 768)
        page.open(server.url)
        page.click("#portrait .nsewdrag", 0.7, 0.7)
        page.until("document.querySelectorAll('.seed').length === 4")
        look("explore")

        page.run(f"""addEventListener("frame", () => (window.painted ||= {HAS_INK}), true)""")
        page.pointer([page.place("[role=slider]", 0.5), "down", page.place("[role=slider]", 0.25), "up"])
        page.until("window.painted")
        page.settle()
        assert "Rests at the stable focus" in page.text("#findings")
        assert page.run("return document.querySelector('#portrait > canvas').style.visibility") == "hidden"

        page.click("#new-model")
        page.until("document.activeElement.id === 'model-text' && document.activeElement.selectionEnd > 0")
        page.type("x' = y\ny' = r x - x^3 - y\nr = 1 in [-1, 2]")
        page.until("document.querySelector('[data-parameter=r] [aria-label$=to]')?.value === '2'")
        page.click("#close-editor")
        page.click(".start-sketch")
        page.click(".sketch-tools label", text="saddle")
        page.click("#portrait .nsewdrag")
        page.click("button", text="Check")
        page.until("document.querySelector('.score')?.textContent === '1 right, 2 missed.'")
        look("sketch")

        page.click("header label", text="Bifurcations")
        page.until(
            "document.querySelector('.special-points').textContent.includes('Pitchfork, supercritical')"
        )
        look("bifurcations")
        page.click("header label", text="Compare")
        page.until("document.querySelectorAll('#gallery .drawn .scatterlayer .trace').length > 10")
        look("compare")

        page.click("header button", text="Link")
        link = page.until("document.querySelector('#share textarea').value")
        assert read_link(link.partition("#")[2]).sketch.checked
        page.open(link)
        assert page.run("return document.body.dataset.tab") == "compare"

        page.open(server.url + "?model=lorenz")
        assert "saddle-focus" in page.text("#findings")
        page.click("#portrait", 0.4, 0.6)
        page.until("document.querySelectorAll('.seed').length === 2")
        look("space")
