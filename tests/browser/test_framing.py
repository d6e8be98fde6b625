SIRS = "S' = 0.01R - b S I\nI' = b S I - 0.1I\nR' = 0.1I - 0.01R\nb = 0.5\nS(0) = 0.99; I(0) = 0.01; R(0) = 0"


def typed(board, text):
    return board.open().press("Type new equations").type_model(text)


def axis_range(board):
    return board.page.evaluate("document.querySelector('#diagram .js-plotly-plot').layout.yaxis.range")


def test_one_click_shows_a_stable_state_outside_the_picture(board):
    typed(board, "u' = (u - 1)(u - 2)(40 - u)\nv' = u - v\nu in [0, 3]\nv in [0, 3]")
    board.expect_text(".outside", "stable node (40, 40)")
    board.press("stable node (40, 40)")
    assert all(low <= 0 < 40 < high < 50 for low, high in board.scene["view"]["window"].values())
    assert board.page.locator(".outside").count() == 0
    assert 40 in board.traces("portrait", "stable equilibrium")[0]["x"]


def test_a_diagram_marks_where_branches_leave_it_and_can_show_them_whole(board):
    typed(board, "u' = 1 - r u\nr = 1 in [0.01, 3]").switch_to("Bifurcations").finish_jobs()
    board.expect_text("#diagram", "▲")
    assert axis_range(board)[1] < 10
    board.toggle("Show all").finish_jobs()
    assert axis_range(board)[1] >= 100
    assert "▲" not in board.page.locator("#diagram").inner_text()


def test_the_marks_follow_the_level_of_the_selected_seed(board):
    typed(board, SIRS).expect_text("#findings", "S + I + R = 1.")
    board.type_number("Start of S for orbit 1", "0.09").expect_text("#findings", "S + I + R = 0.1.")
    board.expect_text("#findings table", "stable node(0.1, 0, 0)")


def test_an_amplitude_of_0_brings_back_the_equilibria(board):
    typed(board, "u' = v\nv' = -u - v + F cos(t)\nF = 1").expect_text("#findings", "contain t")
    board.type_number("Exact value of F", "0").expect_text("#findings", "stable focus")
    assert board.page.get_by_role("checkbox", name="Nullclines").is_checked()
