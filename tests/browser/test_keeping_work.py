import random

from playwright.sync_api import expect

from components.links import read_link
from tests.browser.dashboard import COVERED_CONTROLS

SPRING = "x' = y\ny' = -x - b y\nb = 0.5"


def test_typed_equations_come_back_from_the_menu_with_their_scene(board):
    board.open().press("Type new equations")
    expect(board.page.locator("#model-text")).to_be_focused()
    board.type_model(SPRING).type_model(SPRING.replace("b y", "b y - x^3")).press("Done")
    typed = board.press("Spread").type_number("Exact value of b", "0.2").scene
    board.press("Lessons").press("Reading a phase portrait").open("lorenz").page.locator(
        "#open-models"
    ).click()
    mine = board.page.locator("#models li", has_text="b = 0.5")
    expect(mine).to_have_count(1)
    mine.get_by_text("x^3").click()
    assert board.settle().scene == typed
    board.page.locator("#open-models").click()
    board.page.keyboard.type("pol van\n")
    assert board.settle().scene["model"] == "van-der-pol"


def test_the_text_follows_the_sliders_a_mistake_fades_the_picture_and_discard_goes_back(board):
    before = board.open().press("Type new equations").type_model(SPRING).press("Done").press("Spread").scene
    text, faded = (
        board.press("Edit").page.locator("#model-text"),
        board.page.locator("#portrait .js-plotly-plot"),
    )
    board.type_number("Exact value of b", "3")
    expect(text).to_have_value(SPRING.replace("0.5", "3") + "\n")
    assert board.type_model(SPRING.replace("-x", "-2x")).scene["parameters"] == {"b": 0.5}
    board.type_model("x' = (").press("Fit").expect_text("#editor .mistake", "Line 1")
    expect(faded).to_have_css("opacity", "0.3")
    link = board.link()
    assert board.press("Discard").scene == before
    expect(faded).to_have_css("opacity", "1")
    assert board.page.evaluate(COVERED_CONTROLS) == []
    board.page.goto("about:blank")
    board.open(url=link).expect_text("#editor .mistake", "Line 1")


def test_a_long_link_is_whole_with_no_clipboard_and_no_history(board):
    board.page.add_init_script(
        """Object.defineProperty(navigator, "clipboard", {value: undefined});
        for (const name of ["pushState", "replaceState"]) {
            const write = history[name].bind(history);
            history[name] = (...all) => {
                if (window.rationed) throw new Error("SecurityError");
                write(...all);
            };
        }
        document.addEventListener("copy", ({target}) => (window.copied = target.value));"""
    )
    stale = board.open().link()
    board.page.evaluate("window.rationed = true")
    text = f"{SPRING} # {random.Random(0).randbytes(3000).hex()}"
    link = board.press("Type new equations").type_model(text).press("Link").press("Copy the link").shared()
    assert board.page.evaluate("copied") == link
    assert read_link(link.partition("#")[2]).own.equations == text
    assert board.page.url == stale
    board.page.evaluate("window.rationed = false")
    board.page.wait_for_url(link)
