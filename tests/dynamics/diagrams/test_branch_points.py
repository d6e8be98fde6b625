import numpy as np
import pytest

import dynamics
from dynamics._continuation import Region, classify_branch_point
from dynamics._problem import Problem
from dynamics._text import parse_model

TRANSCRITICAL, UNNAMED = ("transcritical", None), (None, None)
SUPER, SUB = ("pitchfork", "supercritical"), ("pitchfork", "subcritical")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = p x - x^2", TRANSCRITICAL),
        ("x' = p^2 - x^2", TRANSCRITICAL),
        ("x' = (1 + p)*log(x) - x + 1", TRANSCRITICAL),
        ("x' = p x - 0.01x^2 - x^3", TRANSCRITICAL),
        ("x' = x(1 - x) - x y; y' = y(x - 1 + p); x in [0, 2]; y in [0, 2]", TRANSCRITICAL),
        ("x' = p x - x^3", SUPER),
        ("x' = -p x - x^3", SUPER),
        ("x' = p x + x^3", SUB),
        ("x' = -p x + x^3", SUB),
        ("x' = p x - x^5", SUPER),
        ("x' = (1 + p)*tanh(x - 7) - x + 7", SUPER),
        ("x' = p(x - p) - (x - p)^3", SUPER),
        ("x' = p x - 1e24 x^3", SUPER),
        ("x' = y; y' = p x - x^3", SUPER),
        ("x' = y; y' = p x + x^3 - y", SUB),
        ("x' = p x + x y; y' = 2x^2 - y", SUB),  # the cubic term comes through y
        ("x' = p x + x y; y' = 2x^2 + y", SUPER),  # of saddles
        ("u' = (2 + p)/(1 + v^2) - u; v' = (2 + p)/(1 + u^2) - v", SUPER),
        ("x' = 10(y - x); y' = x(1 + p - z) - y; z' = x y - 8z/3", SUPER),
        ("x' = p x - x^2; z' = -z^2", TRANSCRITICAL),  # z adds an eigenvalue that is always 0
        ("z' = z^3(x - 9); x' = p x - x^3; z in [0, 1]", SUPER),
        ("x' = p x + x^3 + z; z' = -z^2; z in [0, 1]", SUB),
        ("x' = p x - x^4", UNNAMED),
        ("x' = x^2(p - x)", UNNAMED),
        ("x' = p x - x^3; y' = p y - y^3", UNNAMED),
    ],
)
def test_a_branch_point_has_its_textbook_name(text, expected):
    diagram = dynamics.diagram(dynamics.parse(f"{text}; p = 0.1"), {"p": (-0.3, 0.4)})
    assert [(point.type, point.criticality) for point in diagram.points if point.kind == "branch"] == [
        expected
    ]


def test_an_invasion_is_named_under_a_top_predator_that_needs_mates():
    """y invades (1, 0, 0) at d = 1/2. At y = 1/4, so d = 3/7, z joins, but no eigenvalue changes sign."""
    text = "x' = x(1 - x - y); y' = y(x/(1 + x) - d - z); z' = z^2(y - 1/4); d = 0.4"
    model = dynamics.parse(f"{text}; x in [0, 2]; y in [0, 2]; z in [0, 2]")
    points = [point for point in dynamics.diagram(model, {"d": (0.4, 0.6)}).points if point.kind == "branch"]
    assert sorted((point.parameters["d"], point.type) for point in points) == [
        (pytest.approx(3 / 7), None),
        (pytest.approx(1 / 2), "transcritical"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "x' = p - x^2; z' = z^2(x - z)",  # a fold within the face
        "x' = p + p x - x^3; z' = z^2(x - z)",  # a hysteresis point
        "x' = p + x^2 - x; z' = z^2(x - z)",  # a regular point
        "x' = p x - x^2; z' = z(x - z)",  # the eigenvalue of z is 0 along one branch only
    ],
)
def test_what_is_no_simple_branch_point_of_a_face_has_no_name(text):
    problem = Problem.of(parse_model(f"{text}; p = 0; x in [-1, 1]; z in [0, 1]"))
    assert classify_branch_point(Region.of(problem, {"p": (-0.3, 0.4)}), np.zeros(3)) == UNNAMED


@pytest.mark.parametrize(
    ("text", "vary", "words"),
    [
        ("x' = r + x^2", "r", "No isolated equilibrium lies in the window for this range of r"),
        ("x' = r - x", "r", "No bifurcation was found in this range of r"),
        ("x' = q - x", "r", "do not depend on r"),
        ("x' = r + q - x", "rq", "No curve of bifurcations was found in these ranges of r and q"),
    ],
)
def test_a_diagram_with_nothing_to_show_says_why(text, vary, words):
    (note,) = dynamics.diagram(dynamics.parse(f"{text}; r = 1; q = 1"), dict.fromkeys(vary, (1, 2))).notes
    assert words in note


def test_a_diagram_with_a_bifurcation_has_no_such_note():
    assert dynamics.diagram(dynamics.parse("x' = r + x^2; r = 1"), {"r": (-1, 1)}).notes == []
