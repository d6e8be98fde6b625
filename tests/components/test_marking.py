"""Sketches are made from closed forms, with a seeded tremor, and checked through the page's own callback."""

import numpy as np
import pytest

from components.marking.curves import followed, resampled
from components.opening import open_scene
from components.panels import explore
from components.scene import Scene, Subject
from components.sketches import axes_for, tasks_for
from dynamics._entry import Entry

BOX = "; x in [-2, 2]; y in [-2, 2]"
DUFFING = "x' = y; y' = x - x^3 - y/2" + BOX
SPIRAL = "x' = -x/5 - y; y' = x - y/5" + BOX
TREMOR = np.random.default_rng(0)


def scene_of(text, **view):
    scene = open_scene(Subject(own=Entry(id="own", title="", equations=text)))
    view = scene.view.model_copy(update={"space": False, "until": 30} | view)
    return scene.model_copy(update={"view": view, "seeds": []})


def checked(scene, task, *strokes):
    strokes = [{"name": name, "points": np.reshape(points, (-1, 2)).tolist()} for name, points in strokes]
    sketch = {"task": task, "axes": axes_for(scene, task), "strokes": strokes, "checked": True}
    picture, _ = explore.draw({"scene": scene.model_dump() | {"sketch": sketch}, "stamp": 1})
    return picture["figures"]["portrait"]["layout"]["meta"]["verdict"]


def statuses(*arguments):
    return " ".join(status for status, _ in checked(*arguments))


def by_hand(x, y):
    points = np.column_stack(np.broadcast_arrays(x, y))
    return points + TREMOR.normal(0, 0.02, points.shape)


@pytest.mark.parametrize(
    ("text", "marks", "expected"),
    [
        (
            DUFFING,
            [("saddle", 0.1, 0), ("stable focus", 1, 0.1), ("stable focus", -1, 0)],
            "right right right",
        ),
        (DUFFING, [("saddle", 0, 0), ("stable node", 1, 0), ("centre", 1, 1)], "right wrong wrong missed"),
        (DUFFING, [("saddle", 0, 0), ("saddle", 0.1, 0)], "right wrong missed missed"),
        ("x' = y; y' = -x" + BOX, [("centre", 0, 0)], "right"),
        ("x' = -x; y' = -y" + BOX, [("stable node", 0, 0)], "right"),
        ("x' = -y - x^3; y' = x - y^3" + BOX, [("centre", 0, 0)], "wrong"),
        ("x' = x^2; y' = -y" + BOX, [("other", 0, 0)], "right"),
        ("x' = 1; y' = y" + BOX, [], "right"),
        ("x' = 0; y' = -y" + BOX, [("saddle", 1, 0)], "unjudged"),
        ("x' = 0; y' = -y" + BOX, [], "missed"),
        ("x' = x^2(1 - x); x in [-2, 2]", [("half-stable", 20, 0), ("stable", 3, 1)], "right right"),
        (
            "x' = x(1 - x)(20x - 1); x in [-1, 2]",
            [("unstable", 0, 0), ("stable", 0, 0.05)],
            "wrong wrong missed",
        ),
        ("x' = y - 2x y; y' = 2x y - y" + BOX, [("centre", 0.5, 0.5)], "unjudged"),
        ("x' = x^3; x in [-2, 2]", [("stable", 0, 0)], "wrong"),
        (
            "x' = -x; y' = -y; z' = z - z^3; z in [-2, 2]" + BOX,
            [("stable", 0, 0), ("saddle", 0, 0)],
            "right right missed",
        ),
    ],
)
def test_marks_are_judged_by_place_and_kind(text, marks, expected):
    assert statuses(scene_of(text), "equilibria", *((kind, at) for kind, *at in marks)) == expected


def test_the_verdict_names_the_true_kind_and_the_place_that_was_missed():
    (_, misnamed), *missed = checked(scene_of(DUFFING), "equilibria", ("stable node", (1, 0)))
    assert "stable focus at (1, 0)" in misnamed
    assert [words for _, words in missed] == [
        "You missed the stable focus at (−1, 0).",
        "You missed the saddle at (0, 0).",
    ]


def test_marks_on_log_axes_are_powers_of_ten_and_the_axes_are_not_missed():
    text = "x' = x(1 - x - y); y' = y(100x - 1); x in [0, 2]; y in [0, 2]"
    scene = scene_of(text, log={"x": True, "y": True})
    assert statuses(scene, "equilibria", ("stable focus", (-2, 0))) == "right"


def test_nullclines_are_judged_curve_by_curve():
    scene, along = scene_of("x' = y - x^2 + 1; y' = x" + BOX), np.linspace(-2, 2, 40)
    parabola, upright = by_hand(along, along**2 - 1), by_hand(0, along)
    assert statuses(scene, "nullclines", ("x", parabola), ("y", upright)) == "right right"
    assert statuses(scene, "nullclines", ("x", parabola[:20]), ("y", upright)) == "right right missed"
    assert statuses(scene, "nullclines", ("x", by_hand(along, along**2 / 2))) == "wrong missed missed"
    assert "follows x′ = 0, but you drew it as y′ = 0" in checked(scene, "nullclines", ("y", parabola))[0][1]


def spiral(decay, until):
    t = np.linspace(0, until, 150)
    return by_hand(1.8 * np.exp(-decay * t) * np.cos(t), 1.8 * np.exp(-decay * t) * np.sin(t))


@pytest.mark.parametrize(
    ("strokes", "expected", "words"),
    [
        ([spiral(0.2, 16)], "right", "rests at the stable focus (0, 0)"),
        (np.split(spiral(0.2, 16), 2), "right", "follows the flow"),
        ([spiral(0.2, 3)], "right missed", "stops early"),
        ([spiral(0.2, 16)[::-1]], "wrong", "against the flow"),
        ([spiral(0.2, 16) * [1, -1]], "wrong", "leaves the true orbit"),
        ([spiral(0, 6.3)], "wrong", "leaves the true orbit"),
        ([spiral(0.2, 0.05)], "unjudged", "too short"),
    ],
)
def test_an_orbit_is_judged_by_its_path_and_its_direction(strokes, expected, words):
    lines = checked(scene_of(SPIRAL), "orbit", *(("", stroke) for stroke in strokes))
    assert " ".join(status for status, _ in lines) == expected
    assert words in lines[-1][1]


def test_an_orbit_may_be_drawn_beyond_the_time_span():
    assert statuses(scene_of(SPIRAL, until=2), "orbit", ("", spiral(0.2, 16))) == "right"


def test_a_solution_curve_of_one_forced_variable_starts_at_its_own_time():
    scene, t = scene_of("x' = cos(t); x in [-2, 2]", until=8), np.linspace(2, 8, 60)
    assert tasks_for(scene) == ["orbit"]
    assert statuses(scene, "orbit", ("", by_hand(t, np.sin(t)))) == "right"
    assert statuses(scene, "orbit", ("", by_hand(t, -np.sin(t)))).endswith("wrong")


TURN, TIMES = np.linspace(0, 2 * np.pi, 60), np.linspace(0, 10, 60)
WIDE = "; x in [-6, 6]; y in [-6, 6]"


@pytest.mark.parametrize(
    ("text", "x", "y", "expected"),
    [
        ("x' = -x/10 + y; y' = -x - y/10" + WIDE, 2 * np.cos(TURN), -2 * np.sin(TURN), "wrong"),
        (
            "x' = y; y' = -x" + WIDE,
            (1.9 - TURN / 7) * np.cos(2 * TURN),
            (TURN / 7 - 1.9) * np.sin(2 * TURN),
            "wrong",
        ),
        ("x' = y; y' = -x" + WIDE, 2 * np.cos(TURN), -2 * np.sin(TURN), "right"),
        ("x' = -x + sin(t); x in [-6, 6]", TIMES, 0 * TIMES, "wrong"),
        ("x' = x(1 - x); x in [-1, 2]", TIMES, 1 - np.exp(-TIMES / 2) * np.cos(TIMES) / 2, "wrong"),
        ("x' = x(1 - x); x in [-1, 2]", TIMES, 0 * TIMES + 0.01, "right"),
        ("x' = x; y' = -y" + WIDE, 0.04 + 0 * TIMES, 5.5 - 0.55 * TIMES, "right"),
    ],
)
def test_small_orbits_are_judged_at_their_own_size_and_separatrices_can_be_drawn(text, x, y, expected):
    assert statuses(scene_of(text, until=10), "orbit", ("", np.column_stack([x, y]))) == expected


def test_a_turn_that_is_left_out_breaks_the_frechet_coupling():
    loop = resampled(np.array([[0, 0], [0.5, 0], [0.5, 0.4], [0.5, 0], [1, 0]]))
    straight = resampled(np.array([[0.0, 0], [1, 0]]))
    assert followed(straight, loop, 0.05)[0] == pytest.approx(56, abs=1)
    assert followed(loop, loop, 0.05) == (len(loop), len(loop))


def test_a_sketch_for_other_axes_is_not_drawn():
    stored = scene_of(DUFFING).model_dump()
    stored["sketch"] = {"task": "equilibria", "axes": ["y", "x"], "strokes": [{"points": [[0, 0]]}]}
    picture, words = explore.draw({"scene": Scene.model_validate(stored).model_dump(), "stamp": 1})
    assert "pad" not in picture["figures"]["portrait"]["layout"]["meta"]
    assert "saddle" in str(words)
