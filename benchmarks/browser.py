"""What a student sees in Chromium without a GPU: frames a second during a drag, and the bytes of a visit."""

import shutil
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.server import running
from benchmarks.timing import Figures, eight_orbits

# Moves the first slider at every refresh of the screen, and counts the refreshes that show a new frame.
_DRAG = """async (seconds) => {
  const slider = document.querySelector("input[type=range]");
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  let [fresh, shown] = [false, 0];
  document.addEventListener("frame", () => (fresh = true));
  const began = performance.now();
  for (let i = 0; performance.now() - began < 1000 * seconds; i++) {
    setValue.call(slider, 140 + Math.abs((i % 240) - 120));
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise(requestAnimationFrame);
    [fresh, shown] = [false, shown + fresh];
  }
  return shown / seconds;
}"""
_WITH_PLOTLY = """() => {
  plots.sketch = (byId) => plots.visible().forEach((plot) => {
    const figure = jobs.merged({ ...plot.figure, data: figures.decode(byId[plot.id].data) });
    const { clientWidth, clientHeight } = plot.holder;
    const look = figures.lookOf(plot.holder);
    const { data, layout } = figures.forPlotly(figure, look, clientWidth, clientHeight);
    Plotly.react(plot.graph, data, layout);
  });
}"""
_SECONDS = 4


def _ready(page: Page) -> None:
    page.wait_for_selector("body[data-state=ready]")
    page.wait_for_selector("mjx-container")


def _drag(browser: Browser, url: str, model: str | None, latency: int = 0, prepare: str = "0") -> float:
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.goto(f"{url}?model={model or 'rosenzweig-macarthur'}")
        _ready(page)
        if model is None:
            page.evaluate("(seeds) => scene.set(['seeds'], seeds)", eight_orbits().seeds)
            _ready(page)
        page.evaluate(prepare)
        conditions = {"offline": False, "latency": latency, "downloadThroughput": -1, "uploadThroughput": -1}
        page.context.new_cdp_session(page).send("Network.emulateNetworkConditions", conditions)
        return page.evaluate(_DRAG, _SECONDS)


def _visits(browser: Browser, url: str) -> list[float]:
    """Bytes on the wire for a first visit and for a second, in kB."""
    with browser.new_page() as page:
        network, sizes, visits = page.context.new_cdp_session(page), [], []

        def count(event: dict[str, Any]) -> None:
            sizes.append(event["encodedDataLength"])

        network.send("Network.enable")
        network.on("Network.loadingFinished", count)
        for _ in range(2):
            page.goto("about:blank")
            sizes.clear()
            page.goto(url)
            _ready(page)
            visits.append(sum(sizes) / 1e3)
        return visits


def measure() -> Figures:
    with running() as server, sync_playwright() as playwright:
        flags = [
            "--disable-background-networking",
            "--disable-component-update",
            "--enable-unsafe-swiftshader",
        ]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        url = f"http://127.0.0.1:{server.port}/"
        first, again = _visits(browser, url)
        ours, plotly = _drag(browser, url, None), _drag(browser, url, None, prepare=_WITH_PLOTLY)
        return {
            "drag_vs_plotly": ours / plotly,
            "drag_fps": ours,
            "drag_fps_with_plotly": plotly,
            "drag_fps_at_80_ms": _drag(browser, url, None, latency=80),
            "drag_fps_in_3d_at_80_ms": _drag(browser, url, "gsp-chain", latency=80),
            "first_visit_kb": first,
            "second_visit_kb": again,
        }
