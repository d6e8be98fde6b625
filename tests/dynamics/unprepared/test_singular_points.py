import math

import pytest
from pytest import approx
from scipy.optimize import brentq

import dynamics

RATIO = "x' = x(1 - x) - a x y/(x + y)\ny' = -d y + 0.8x y/(x + y)\na = 1.3; d = 0.4"


def points_of(diagram):
    return sorted((point.kind.value, *point.parameters.values()) for point in diagram.points)


@pytest.mark.parametrize("window", [None, {"x": (0, 1.2), "y": (0, 1.2)}])
def test_ratio_dependence_has_its_hopf_point_and_no_invented_branch_points(window):
    diagram = dynamics.diagram(dynamics.parse(RATIO, window=window), {"a": (0.5, 1.9)})
    assert points_of(diagram) == [("hopf", approx(1.6))]  # the trace is 0.75a - 1.2


def test_its_cycles_end_at_the_loop_through_the_origin(stabilities_at):
    diagram = dynamics.diagram(dynamics.parse(RATIO), {"d": (0.1, 1)})
    assert (stabilities_at(diagram, 0.2), stabilities_at(diagram, 0.245)) == ([], ["stable"])
    assert stabilities_at(diagram, 0.5, cycles=False).count("stable") == 1


@pytest.mark.parametrize("radius", ["sqrt(x^2 + y^2)", "hypot(x, y)", "(x*x + y*y)^0.5"])
def test_a_polar_form_is_smooth_at_the_origin(radius):
    model = dynamics.parse(f"x' = x(a - r) - 2y\ny' = y(a - r) + 2x\nr = {radius}\na = -0.3")
    (origin,) = dynamics.equilibria(model).equilibria
    assert (origin.stability, origin.eigenvalues.tolist()) == ("stable", approx([-0.3 + 2j, -0.3 - 2j]))
    assert points_of(dynamics.diagram(model, {"a": (-1, 1)})) == [("hopf", approx(0, abs=1e-9))]


def test_the_tip_of_a_cone_is_not_smooth():
    (origin,) = dynamics.equilibria(dynamics.parse("x' = sqrt(x^2 + y^2) - 2x\ny' = -y")).equilibria
    assert origin.kind == "non-smooth"


def test_a_degenerate_origin_stays_unstable(stabilities_at):
    diagram = dynamics.diagram(
        dynamics.parse("x' = x(x(1 - x) - y)\ny' = y(x - a)\na = 0.4"), {"a": (0.3, 1.2)}
    )
    assert {branch.stability for branch in diagram.branches if max(branch.state["x"]) < 1e-4} == {"unstable"}
    assert points_of(diagram) == [("branch", approx(1)), ("hopf", approx(0.5))]


def test_a_canard_past_a_degenerate_origin_is_no_connection():
    model = dynamics.parse("x' = x(x(1 - x) - y)\ny' = 0.01y(x - a)\na = 0.4")
    assert "infinite-period" not in {
        branch.ending for branch in dynamics.diagram(model, {"a": (0.4, 0.6)}).branches
    }


@pytest.mark.parametrize("root", [1e-60, 1e-110, 1e-200])
def test_a_tiny_root_is_told_from_the_origin(root):
    found = dynamics.equilibria(dynamics.parse(f"x' = x({root} - x)/{root}")).equilibria
    assert [(point.state["x"] / root, point.stability) for point in found] == [
        (0, "unstable"),
        (approx(1), "stable"),
    ]


def test_a_branch_through_a_pole_has_no_bifurcation_there():
    model = dynamics.parse("x' = (1.2x - a)/(2 + 2x) - 0.5x^5\na = 1")
    assert points_of(dynamics.diagram(model, {"a": (-2, 0)})) == []


@pytest.mark.parametrize("function", ["sin", "asinh", "tanh"])
def test_a_triple_root_hidden_by_cancellation_is_one_point(function):
    found = dynamics.equilibria(dynamics.parse(f"x' = x - {function}(x)"))
    assert ([(p.state["x"], p.stability) for p in found.equilibria], found.curves) == ([(0, "unstable")], [])


def test_hopf_criticality_does_not_depend_on_the_units():
    text = "x' = 10(y/1e-9 - x)\ny' = 1e-9*(x(r - z/1e6) - y/1e-9)\nz' = 1e6*(x y/1e-9 - 8z/3e6)\nr = 20"
    diagram = dynamics.diagram(dynamics.parse(text), {"r": (24, 25)})
    hopf = [(point.parameters["r"], point.criticality) for point in diagram.points if point.kind == "hopf"]
    assert hopf == [(approx(470 / 19), "subcritical")] * 2


@pytest.mark.parametrize("unit", [1e-7, 1.0, 1e7])
def test_cubic_damping_is_never_taken_for_a_centre(unit):
    text = f"x' = y/{unit}\ny' = {unit}*(-x - (y/{unit})^3)"
    (origin,) = dynamics.equilibria(dynamics.parse(text)).equilibria
    assert origin.stability == "stable"
    assert abs(origin.eigenvalues[0]) == approx(1)


@pytest.mark.parametrize(("power", "root"), [(3, 1e-110), (2, 1e-170)])
def test_a_rate_that_only_underflows_at_0_has_no_root_there(power, root):
    found = dynamics.equilibria(dynamics.parse(f"x' = ({root} - x)^{power}"))
    assert [point.state["x"] for point in found.equilibria] == [approx(root, rel=1e-12, abs=0)]


def test_a_branch_through_a_pole_has_no_branch_point_there():
    """The branch passes y = -1.29 and y = -2/3, where a numerator vanishes with its denominator."""
    text = """x' = (-a z^2 + 1.1y z + 1.42x y)/(1.29 + y)
        y' = (1.54x - 0.79y + 0.89x^2 + 1.05x z - 0.54y z)/(0.52 + 0.78y)
        z' = (-1.86x y + 0.53z)/(0.41 + 0.42z^2)
        a = 0.847; x(0) = -1.78; y(0) = -1.17; z(0) = 1.1"""
    kinds = {point.kind for point in dynamics.diagram(dynamics.parse(text), {"a": (-2, 2)}).points}
    assert "fold" in kinds
    assert "branch" not in kinds


def test_eigenvalues_that_pass_through_a_pole_make_no_hopf_point():
    """On x = 0 the Jacobian has the pole y = -0.82/1.04, which the branch y = -a/0.39 meets at a = 0.3075."""
    text = """Y' = 0.1((-1.2x^3 + 0.48x y + 0.37x)/(0.82 + 1.04y))
        X' = 1e-15((a + 0.39y + 1.5x - 0.94x^2 y)/(1.88 + 0.18y))
        x = X/1e-6; y = Y/1e8; a = -0.00767"""
    points = dynamics.diagram(dynamics.parse(text), {"a": (-2, 2)}).points
    assert points
    assert [point.kind for point in points if point.parameters["a"] == approx(0.3075)] == []


def test_a_bell_that_underflows_at_0_is_part_of_the_rate():
    orbit = dynamics.orbit(dynamics.parse("x' = 100exp(-(x - 30)^2) - x"), {"x": 30}, 20)
    assert orbit.state["x"][-1] == approx(brentq(lambda x: 100 * math.exp(-((x - 30) ** 2)) - x, 30, 33))
