"""A seeded random walk through the page's actions. Its plots must equal those of its link, opened afresh.

python -m tests.browser.walk --seeds 0:200     odd seeds get an accelerated canvas
"""

import argparse
import difflib
import io
import random
import sys
from contextlib import suppress

import numpy as np
from PIL import Image
from playwright.sync_api import Error, sync_playwright

from tests.browser.dashboard import Dashboard, launch
from tests.servers import Server

STEPS = 8
MODELS = ["linear", "competition", "logistic", "rosenzweig-macarthur", "van-der-pol", "pendulum", "lorenz"]
TEXTS = [
    "x' = y\ny' = -x - b y\nb = 0.5",
    "x' = y\ny' = -x - b y - x^3\nb = 0.5",
    "x' = y\ny' = x - b y - x^3\nb = 0.5",
    "x' = r + x^2\nr = -1",
    "x' = y\ny' = -x - b y + (",
    "u' = a - u v\nv' = u v - v + sin(t)/5\na = 1",
]
BUTTONS = "Spread|Undo|Clear|[+−⌂↺✕⤢⤡]|Fit|Edit|Done|Discard|Sketch|Check|Close|Open|Add a .*|Try .*|Recomp.*"
WORDS = "#findings, .special-points, #compare-words, .verdict, .mistake"
SLOW_MENUS = "[aria-label='Second parameter']"  # a map of two parameters takes many seconds
SHADE = 48  # of 255: a pixel that differs by less is the same ink, smoothed otherwise
MOST_PIXELS = 12


def _place(board, rng):
    plot = rng.choice(board.page.locator(".plot.drawn:visible").all())
    box = plot.bounding_box(timeout=1000)
    return box["x"] + rng.uniform(0.3, 0.9) * box["width"], box["y"] + rng.uniform(0.15, 0.7) * box["height"]


def _press_one(board, rng, selector):
    rng.choice(board.page.locator(selector).locator("visible=true").all()).click(timeout=1500)


def click(board, rng):
    board.page.mouse.click(*_place(board, rng))


def drag(board, rng):
    (x, y), mouse = _place(board, rng), board.page.mouse
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + rng.uniform(-90, 30), y + rng.uniform(-20, 70), steps=3)
    mouse.up()


def scroll(board, rng):
    board.page.mouse.move(*_place(board, rng))
    board.page.mouse.wheel(0, rng.choice([-100, 100]))


def slide(board, rng):
    board.page.get_by_role("slider").first.wait_for(timeout=1000)
    board.hold_slider([rng.uniform(0.1, 0.8) for _ in range(3)], pause=40)
    board.page.mouse.up()


def switch(board, rng):
    _press_one(board, rng, "main :is([type=checkbox], [type=radio])")


def change_tab(board, rng):
    _press_one(board, rng, "header [type=radio]:not(:checked)")


def press(board, rng):
    _press_one(board, rng, f"main button:enabled:text-matches('^({BUTTONS})$')")


def choose(board, rng):
    menu = rng.choice(board.page.locator(f"select:visible:not({SLOW_MENUS})").all())
    values = menu.evaluate(
        "(menu) => [...menu.options].map((one) => one.value).filter(Boolean)", timeout=1000
    )
    menu.select_option(rng.choice(values), timeout=1000)


def open_model(board, rng):
    board.page.evaluate("(value) => act('open-model', {value})", rng.choice(MODELS))


def type_text(board, rng):
    if board.settle().scene["draft"] is None:
        board.press("Edit")
    board.page.locator("#model-text").fill(rng.choice(TEXTS), timeout=1000)


def go_back(board, _):
    if board.page.evaluate("navigation.currentEntry.index") > 0:
        board.page.evaluate("history.back()")


ACTIONS = [click, click, drag, scroll, slide, slide, switch, switch, change_tab, press, press, press]
ACTIONS += [choose, choose, open_model, type_text, type_text, go_back]


def _at_rest(board):
    """What the page shows once nothing is on its way: the link, the words, and the pixels of each plot."""
    page = board.page
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(), act('dismiss')")
    board.finish_jobs()
    page.wait_for_timeout(100)  # for plots whose size has just changed
    board.finish_jobs()
    screen = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    plots = {}
    for plot in page.locator(".plot.drawn:visible").all():
        x, y, width, height = (round(value) for value in plot.bounding_box().values())
        plots[plot.get_attribute("id")] = np.asarray(screen.crop((x, y, x + width, y + height)), int)
    words = page.locator(WORDS).locator("visible=true")
    return board.link(), words.all_inner_texts(), plots, screen


def differences(board, fresh, pictures=None):
    """Between the page as it is, and its link in another browser. `pictures` is where to save both."""
    link, words, plots, screen = _at_rest(board)
    fresh.page.goto("about:blank")
    _, fresh_words, fresh_plots, fresh_screen = _at_rest(fresh.open(url=link))
    lines, fresh_lines = ("\n".join(one).splitlines() for one in (words, fresh_words))
    found = [line for line in difflib.ndiff(fresh_lines, lines) if line[0] in "+-"]
    for name in plots.keys() | fresh_plots.keys():
        if np.shape(plots.get(name)) != np.shape(fresh_plots.get(name)):
            found.append(f"{name} has another size")
        elif (count := (np.abs(plots[name] - fresh_plots[name]).max(axis=2) > SHADE).sum()) > MOST_PIXELS:
            found.append(f"{name} differs in {count} pixels")
    if found and pictures:
        screen.save(f"{pictures}-walked.png")
        fresh_screen.save(f"{pictures}-fresh.png")
    return found


def walk(board, seed):
    """The names of the actions taken. Half do not wait for the answer to the one before."""
    rng, taken = random.Random(seed), []
    board.page.goto("about:blank")
    board.open(rng.choice(MODELS))
    for action in rng.choices(ACTIONS, k=STEPS):
        with suppress(Error, IndexError, TypeError):  # no such control, or it went while it was aimed at
            action(board, rng)
            taken.append(action.__name__)
        if rng.random() < 0.5:
            board.settle()
    board.page.wait_for_timeout(600)  # the editor's pause, and that of a wheel
    return taken


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", nargs="+", default=["0:200"], help="numbers, or ranges such as 0:200")
    parser.add_argument("--pictures", help="a folder for the screenshots of runs that fail")
    arguments = parser.parse_args()
    ends = [[int(end) for end in part.split(":")] for part in arguments.seeds]
    seeds = [seed for end in ends for seed in (range(*end) if end[1:] else end)]
    failed = 0
    with Server("--workers", "1") as server, sync_playwright() as playwright:
        browsers = [launch(playwright, accelerated) for accelerated in (False, True)]
        size = {"width": 1366, "height": 768}
        pairs = [[Dashboard(one.new_page(viewport=size), server.url) for _ in range(2)] for one in browsers]
        for seed in seeds:
            board, fresh = pairs[seed % 2]
            taken = walk(board, seed)
            faults = differences(board, fresh, arguments.pictures and f"{arguments.pictures}/{seed}")
            faults += board.errors + fresh.errors
            for one in (board, fresh):
                one.errors.clear()
                one.page.goto("about:blank")
            failed += bool(faults)
            print(seed, " ".join(taken), "→", "; ".join(faults) or "the same", flush=True)
    print(f"{len(seeds) - failed} of {len(seeds)} runs passed.")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
