from playwright.sync_api import expect


def test_variants_share_sliders_and_seeds(board):
    board.open("chemostat-plane").switch_to("Compare")
    expect(board.page.locator("#gallery .plot:visible")).to_have_count(4)
    seeds = len(board.scene["seeds"])
    board.page.mouse.click(*board.at("variant-2", 0.5, 0.5))
    assert [len(board.settle().traces(f"variant-{i}", "orbit")) for i in range(4)] == [seeds + 1] * 4
    # At S0 = 4 Monod's Hopf point, 3.06, is passed, and Ivlev's, 4.10, is not.
    assert [bool(board.traces(f"variant-{i}", "stable cycle")) for i in range(2)] == [True, False]
    assert board.type_number("Exact value of S₀", "4.5").traces("variant-1", "stable cycle")
    board.press("Remove variant D").press("Remove variant C").switch_to("Overlaid")
    expect(board.page.locator("#gallery .plot:visible")).to_have_count(1)
    assert board.traces("variant-0", "A: stable cycle") != board.traces("variant-0", "B: stable cycle")
    assert board.switch_to("Time series").traces("variant-0", "B: y")
    board.switch_to("Diagrams").finish_jobs()
    hopf = sorted(
        round(note["order"], 4) for note in board.page.evaluate("jobs.found('notes')") if note["code"] == "H"
    )
    assert hopf == [3.0556, 4.0969]


def test_a_variant_can_have_a_value_of_its_own(board):
    board.open().switch_to("Compare").choose("Give variant A a value of its own", "d")
    board.type_number("d of variant A", "0.9").expect_text(
        "#compare-words", "A Rests at the stable node (4, 0)"
    )
    board.choose("Give variant A a value of its own", "K").expect_text("#compare-words", "has its own K")
    picture = board.press("Export").download("B: K = 2.4 as SVG").decode()
    assert "K = 2.4, r = 1" in picture
    board.press("Close").press("Share d again").switch_to("Diagrams")
    board.expect_text("#compare-words", "alike, apart from K")


def test_the_window_holds_every_variant_until_the_user_zooms(board):
    def right_ends():
        return board.page.evaluate("plots.visible().map((plot) => plot.graph.layout.xaxis.range[1])")

    board.open().switch_to("Compare").choose("Give variant A a value of its own", "K")
    board.type_number("K of variant A", "12")
    first, second = right_ends()
    assert first == second > 11.9  # the prey all but reaches K
    board.page.mouse.move(*board.at("variant-1", 0.1, 0.1))
    board.page.mouse.wheel(0, -300)
    board.page.wait_for_function("() => !scene.now().view.fitted")
    board.settle()
    assert max(right_ends()) < first
    board.press("Fit the window to all variants")
    assert right_ends() == [first, first]


def test_equations_that_change_while_the_typesetter_loads_come_out_right(board):
    held = []
    board.page.route("**/async-mathjax*", lambda route: held.append(route))
    board.open("chemostat-plane").switch_to("Compare")
    held[0].continue_()
    expect(board.page.locator("#model mjx-container")).to_have_count(3, timeout=30_000)


def test_a_diagram_takes_the_place_of_a_3d_view(board):
    board.open("lorenz").switch_to("Compare").switch_to("Diagrams").finish_jobs()
    assert board.traces("variant-1", "stable equilibrium")


def test_fits_to_the_same_data_predict_different_fates(board):
    board.open().switch_to("Compare").press("Fit feeding data…")
    board.expect_text("#compare-words", "A Joins cycle 1")
    board.expect_text("#compare-words", "D Rests")
    rows = "".join(
        f"{x:g};{3 * 2 * x / (1 + 2 * x):.6f}\r\n".replace(".", ",") for x in (0.1, 0.25, 0.5, 1, 2, 4)
    )
    board.upload("Upload CSV", "daphnia.csv", f"Fütterung\r\n\r\nDichte;Aufnahme\r\n{rows}".encode("cp1252"))
    assert board.scene["compare"]["variants"][0]["parameters"] == {"a": 3, "b": 2}
    board.page.locator("#feeding-text").fill("1 2\n2 x y\n")
    expect(board.page.locator("#feeding .mistake p")).to_be_visible()
    assert board.settle().traces("fits", "data")[0]["x"] == [0.1, 0.25, 0.5, 1, 2, 4]
