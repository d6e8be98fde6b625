"""The page as a user handles it."""

import os

import numpy as np
from playwright.sync_api import expect

from tests.servers import program

CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--enable-unsafe-swiftshader",
]
# The controls in sight whose middle belongs to something else. Those in a panel's scrolled part do not count.
COVERED_CONTROLS = """() => [...document.querySelectorAll(".page :is(button, select, input, summary)")]
    .filter((control) => {
        const {x, y, width, height} = control.getBoundingClientRect();
        const over = document.elementsFromPoint(x + width / 2, y + height / 2);
        const isAside = control.closest(".slider, .ends, details:not([open]) > div");
        return !isAside && over.includes(control) && !control.contains(over[0]);
    })
    .map((control) => control.ariaLabel || control.textContent)"""


def launch(playwright, accelerated=False):
    """Without a GPU, SwiftShader stands in for one, and canvases then take the accelerated path."""
    path = os.environ.get("CHROMIUM") or program("chromium", "chromium-browser", "google-chrome", "chrome")
    flags = CHROMIUM_FLAGS + ["--use-angle=swiftshader"] * accelerated
    return playwright.chromium.launch(executable_path=path, args=flags)


class Dashboard:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.requests = [], []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("request", lambda request: self.requests.append(request.url))

    def open(self, model=None, url=None):
        self.page.goto(url or self.url + (f"?model={model}" if model else ""))
        return self.settle()

    def settle(self):
        self.page.wait_for_selector("body[data-state=ready]")
        return self

    def finish_jobs(self):
        self.settle().page.wait_for_selector(".progress", state="detached", timeout=180_000)
        self.page.evaluate("Promise.all(plots.visible().map((plot) => plot.queue))")

    @property
    def scene(self):
        return self.page.evaluate("scene.now()")

    @property
    def message(self):
        return self.page.locator("#message-text")

    def link(self):
        """The address, once the scene has been written into it."""
        self.settle().page.evaluate(
            "import('./assets/sharing/address.mjs').then((address) => address.written())"
        )
        return self.page.url

    def press(self, name, exact=True):
        self.page.get_by_role("button", name=name, exact=exact).locator("visible=true").first.click()
        return self.settle()

    def choose(self, label, value):
        if label == "Model":
            self.page.locator("#open-models").click()
            self.page.locator(f"#models [data-model='{value}']").click()
            return self.settle()
        self.page.get_by_role("combobox", name=label, exact=True).select_option(value)
        return self.settle()

    def switch_to(self, name):
        self.page.get_by_role("radio", name=name, exact=True).check()
        return self.settle()

    def toggle(self, name):
        self.page.get_by_role("checkbox", name=name).click()
        return self.settle()

    def type_number(self, label, text):
        box = self.page.get_by_role("textbox", name=label, exact=True)
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def type_model(self, text):
        with self.page.expect_response(lambda r: "apply-text" in (r.request.post_data or "")):
            self.page.locator("#model-text").fill(text)
        return self.settle()

    def at(self, plot, across, up):
        """The place on the screen at these fractions of a plot's axes."""
        area = self.page.locator(f"#{plot} .nsewdrag").first.bounding_box()
        return area["x"] + across * area["width"], area["y"] + (1 - up) * area["height"]

    def hold_slider(self, shares, pause=15):
        """Drag the first slider through these fractions of its length, and keep hold of it."""
        box = self.page.get_by_role("slider").first.bounding_box()
        for i, share in enumerate(shares):
            self.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
            if i == 0:
                self.page.mouse.down()
            self.page.wait_for_timeout(pause)

    def touch(self, *strokes, steps=6):
        """Move a finger along each stroke, which is a pair of places on the screen, all at once."""
        session = self.page.context.new_cdp_session(self.page)
        for step in range(steps + 1):
            places = [a + (np.array(b) - a) * step / steps for a, b in strokes]
            points = [{"id": i, "x": float(x), "y": float(y)} for i, (x, y) in enumerate(places)]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def at_once(self, *actions):
        """Run the page's actions, each a name and an argument, before any answer can arrive."""
        self.page.evaluate("(all) => all.forEach(([name, argument]) => act(name, argument))", actions)
        return self.settle()

    def record_frames(self):
        self.page.evaluate(
            "window.seen = []; document.addEventListener('frame', (e) => seen.push(e.detail.parameters))"
        )

    def traces(self, plot, name):
        script = """([id, name]) => document.querySelector(`#${id} .js-plotly-plot`).data
            .filter((t) => t.name === name)
            .map((t) => ({x: Array.from(t.x), y: Array.from(t.y), dash: t.line?.dash}))"""
        return self.page.evaluate(script, [plot, name])

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name, exact=True).click()
        return started.value.path().read_bytes()

    def upload(self, button, name, data):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).locator("visible=true").click()
        with self.page.expect_response("**/_dash-update-component*"):
            chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})
        return self.settle()

    def expect_text(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, timeout=30_000)

    def pixel(self, plot, *point):
        """The place on the screen of a point in a plot's own coordinates."""
        script = """([id, point]) => {
            const plot = plots.visible().find((one) => one.id === id);
            const [{left, top}, [x, y]] = [plot.holder.getBoundingClientRect(), plot.view().place(...point)];
            return [left + x, top + y];
        }"""
        return self.page.evaluate(script, [plot, [float(value) for value in point]])

    def mark(self, kind, *point):
        self.switch_to(kind).page.mouse.click(*self.pixel("portrait", *point))
        return self.settle()

    def draw(self, points):
        for i, point in enumerate(points):
            self.page.mouse.move(*self.pixel("portrait", *point))
            if i == 0:
                self.page.mouse.down()
        self.page.mouse.up()
        return self.settle()

    def write(self, label, text):
        self.page.get_by_role("textbox", name=label).fill(text)
        return self

    def shared(self):
        """The link in the open dialog."""
        return self.page.get_by_role("textbox", name="Link", exact=True).input_value()
