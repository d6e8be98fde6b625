import json

import numpy as np
from playwright.sync_api import expect

from tests.browser.dashboard import COVERED_CONTROLS

DUFFING = "x' = y\ny' = r x - x^3 - b y\nr = 1 in [-1, 2]\nb = 0.5\nx in [-2, 2]\ny in [-2, 2]"


def tick(board, group, label):
    board.page.get_by_role("group", name=group).get_by_label(label, exact=True).check()


def test_a_lecturer_writes_an_exercise_and_a_student_solves_it_from_its_link(board, visit, server):
    board.open().press("Type new equations").type_model(DUFFING).press("Done")
    board.press("Lessons").press("Write an exercise on this scene").write("Title", "<i>Two</i> wells")
    board.write("Instructions", r"Solve $\dot x = \dot y = 0$. $\href{/}{x}$ <img src=x>")
    board.write("Solution", r"$x = 0, \pm\sqrt r$").choose("The student sketches", "equilibria")
    board.expect_text("#exercise", "not for exams")
    tick(board, "Hide until", "Nullclines")
    tick(board, "Leave out", "Editor")
    tick(board, "Show the value", "b")
    link = board.press("Link for students").shared()

    student = visit(server.url).open(url=link)
    student.expect_text("#lesson h2", "<i>Two</i> wells")
    expect(student.page.locator("#lesson svg")).to_have_count(1)
    expect(student.page.locator("#lesson :is(a, img, i)")).to_have_count(0)
    expect(student.page.get_by_role("slider")).to_have_count(1)
    expect(student.page.locator("#open-editor")).to_be_hidden()
    assert student.traces("portrait", "saddle") == student.traces("portrait", "x′ = 0") == []
    student.mark("saddle", 0, 0).mark("stable node", 1.05, 0).press("Check")
    student.expect_text(".score", "1 right, 1 wrong, 1 missed.")
    assert student.traces("portrait", "saddle")
    student.press("Try again").mark("centre", 0, 0).mark("saddle", 0, 0)
    student.mark("stable focus", -1, 0).mark("stable focus", 1.05, 0).press("Check")
    student.expect_text(".score", "All right.")
    assert student.press("Reveal nullclines").traces("portrait", "x′ = 0")
    expect(student.press("Reveal the solution").page.locator("#lesson svg")).to_have_count(2)
    assert student.page.evaluate(COVERED_CONTROLS) == []


def test_a_finger_draws_a_nullcline_and_marks_a_bifurcation(visit, server):
    board = visit(server.url, 390, 844, has_touch=True, is_mobile=True).open().press("Sketch")
    seeds = board.choose("What to sketch", "nullclines").switch_to("X′ = 0").scene["seeds"]
    for ends in ([(1, 0.1), (1, 3.5)], [(0, 0), (4.5, 0)]):
        board.touch([board.pixel("portrait", *end) for end in ends])
        board.settle()
    board.press("Check").expect_text(".verdict", "You did not draw S′ = 0")
    board.expect_text(".score", "2 right, 1 missed.")
    assert board.scene["seeds"] == seeds
    board.choose("What to sketch", "bifurcations")
    expect(board.page.locator(".tick, .special-points li")).to_have_count(0)
    board.page.touchscreen.tap(*board.at("diagram", (3 - 0.2) / 7.8, 0.5))
    board.settle().press("Check").expect_text(".verdict", "is right. Hopf point, supercritical: K = 3")
    board.expect_text(".verdict", "You missed this. Transcritical point: K = 1")


def test_scenes_of_two_models_make_a_lesson_that_opens_from_its_link_and_its_file(board, visit, server):
    board.open("logistic").press("Lessons").press("Write an exercise on this scene").write("Title", "Growth")
    board.choose("The student sketches", "orbit").press("Add to your lesson").write(
        "Title of your lesson", "Week 1"
    )
    board.page.keyboard.press("Escape")
    board.choose("Model", "pendulum").press("Lessons").press("Add this scene to your lesson").press(
        "Move step 2 up"
    )
    file = board.download("Save the lesson to a file")
    assert [step["model"] for step in json.loads(file)["steps"]] == ["pendulum", "logistic"]

    student = visit(server.url).open(url=board.press("Link to the lesson").shared())
    student.expect_text("#lesson", "Week 1 · 1 of 2")
    student.press("Next").expect_text("#lesson h2", "Growth")
    t = np.linspace(0, student.scene["view"]["until"], 12)
    student.draw(zip(t, 1 / (1 + np.exp(-t)), strict=True)).press("Check").expect_text(".score", "All right.")
    student.open().press("Export").upload("Open a file", "week-1.json", file)
    student.expect_text("#lesson", "Week 1 · 1 of 2")
