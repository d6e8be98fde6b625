"""Firefox through Marionette and WebKit through Selenium, behind the few verbs that the main path needs."""

import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from marionette_driver.marionette import Marionette
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.webkitgtk.service import Service

from tests.servers import free_port, program

PATIENCE = 60  # seconds
ENTER = "\ue007"  # in WebDriver's table of keys


class Engine:
    def until(self, expression):
        deadline = time.monotonic() + PATIENCE
        while not (value := self.run(f"return {expression}")):
            assert time.monotonic() < deadline, f"{expression} stayed false"
            time.sleep(0.05)
        return value

    def settle(self):
        self.until("document.body?.dataset.state === 'ready' && !document.querySelector('.progress')")

    def open(self, url):
        self.driver_get("about:blank")
        self.driver_get(url)
        self.run(
            """window.faults = [];
            addEventListener("error", (event) => faults.push(event.message));
            addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
            console.error = (error) => faults.push(String(error));"""
        )
        self.settle()

    def resize(self, width, height):
        """To this size inside the window."""
        self.set_size(width, height)
        time.sleep(0.3)
        inner = self.run("return [innerWidth, innerHeight]")
        self.set_size(2 * width - inner[0], 2 * height - inner[1])

    def place(self, selector, across=0.5, up=0.5, text=""):
        """On the first visible element that has this text, once there is one."""
        box = self.until(
            f"""[...document.querySelectorAll({selector!r})]
            .filter((one) => one.getClientRects().length && one.textContent.includes({text!r})).slice(0, 1)
            .map((one) => (one.scrollIntoView({{block: "nearest"}}), one.getBoundingClientRect()))
            .map((box) => box.toJSON())[0]"""
        )
        return round(box["x"] + across * box["width"]), round(box["bottom"] - up * box["height"])

    def click(self, *arguments, **options):
        self.pointer([self.place(*arguments, **options), "down", "up"])
        self.settle()

    def text(self, selector):
        return self.run(f"return document.querySelector({selector!r}).textContent")


class Firefox(Engine):
    def __init__(self, driver):
        self.driver, self.driver_get = driver, driver.navigate

    def run(self, script):
        return self.driver.execute_script(script, sandbox=None)

    def set_size(self, width, height):
        self.driver.set_window_rect(width=width, height=height)

    def pointer(self, steps):
        sequence = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        for step in steps:
            getattr(sequence, f"pointer_{step}")() if isinstance(step, str) else sequence.pointer_move(*step)
        sequence.perform()

    def type(self, text):
        self.driver.actions.sequence("key", "keyboard").send_keys(text.replace("\n", ENTER)).perform()

    def screenshot(self):
        return self.driver.screenshot(format="binary", full=False)


class WebKit(Engine):
    def __init__(self, driver):
        self.driver, self.driver_get, self.run = driver, driver.get, driver.execute_script
        self.set_size, self.screenshot = driver.set_window_size, driver.get_screenshot_as_png

    def pointer(self, steps):
        builder = ActionBuilder(self.driver, duration=0)
        mouse = builder.pointer_action
        for step in steps:
            getattr(mouse, f"pointer_{step}")() if isinstance(step, str) else mouse.move_to_location(*step)
        builder.perform()

    def type(self, text):
        webdriver.ActionChains(self.driver).send_keys(text.replace("\n", ENTER)).perform()


@contextmanager
def _started(command, **options):
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def _screen():
    """The environment for a virtual screen. WebKit has no headless mode."""
    command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1600x1100x24", "-nolisten", "tcp"]
    with _started(command, stdout=subprocess.PIPE, text=True) as server:
        yield os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}


@contextmanager
def firefox(folder):
    port = free_port()
    (folder / "user.js").write_text(f'user_pref("marionette.port", {port});')
    command = [program("firefox-esr", "firefox"), "--marionette", "--no-remote", "--profile", str(folder)]
    with _screen() as environment, _started(command, env=environment, stdout=subprocess.DEVNULL):
        driver = Marionette(port=port, startup_timeout=PATIENCE)
        driver.raise_for_port(PATIENCE)
        driver.start_session()
        yield Firefox(driver)


@contextmanager
def webkit(folder):
    executable, options = program("WebKitWebDriver"), webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    with _screen() as environment:
        service = Service(executable, env=environment | {"XDG_CACHE_HOME": str(folder)})
        with webdriver.WebKitGTK(options, service) as driver:
            yield WebKit(driver)
