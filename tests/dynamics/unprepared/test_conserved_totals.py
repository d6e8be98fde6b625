import math

import pytest
from pytest import approx

import dynamics

SIRS = """S' = -beta S I + 0.01R
I' = beta S I - 0.1I
R' = 0.1I - 0.01R
beta = 0.5
S(0) = 1.99; I(0) = 0.01; R(0) = 0"""
# On the level z = 1 - x, the normal form of a Hopf point with the growth rate z + x - a.
HOPF = """x' = x g - y
y' = y g + x
z' = y - x g
g = z + x - a - x^2 - y^2
a = 0.75
x(0) = 0.2; y(0) = 0; z(0) = 0.8"""


def test_an_epidemic_has_its_threshold_on_the_level_of_its_start():
    diagram = dynamics.diagram(dynamics.parse(SIRS), {"beta": (0, 1)})
    assert [(point.kind, point.parameters["beta"]) for point in diagram.points] == [
        ("branch", approx(0.1 / 2))
    ]
    assert diagram.notes[0].endswith("S + I + R = 2.")


def test_its_equilibria_are_still_curves():
    assert len(dynamics.equilibria(dynamics.parse(SIRS)).curves) == 2


@pytest.mark.parametrize(("seeds", "total"), [([], 1.0), ([{"z": 1.55}], 1.75)])
def test_a_cycle_is_that_of_the_start_s_level_and_has_a_second_multiplier_of_one(seeds, total):
    found = dynamics.cycles(dynamics.parse(HOPF), seeds)
    (cycle,) = found.cycles
    growth = total - 0.75
    assert (cycle.stability, cycle.period, cycle.max["y"]) == (
        "stable",
        approx(2 * math.pi),
        approx(growth**0.5),
    )
    assert cycle.multipliers.real.tolist() == approx([1, 1, math.exp(-4 * math.pi * growth)], rel=1e-5)
    assert f"x + z = {total:g}" in found.notes[0]


def test_two_laws_with_unequal_weights_are_both_found():
    text = "A' = -2r\nB' = -r\nC' = r\nr = k A^2 B - C\nk = 1\nA(0) = 3; B(0) = 2; C(0) = 0"
    (branch,) = dynamics.diagram(dynamics.parse(text), {"k": (0.5, 2)}).branches
    k, (a, b, c) = branch.parameters["k"][-1], (values[-1] for values in branch.state.values())
    assert (branch.stability, a + 2 * c, b + c, k * a**2 * b) == ("stable", approx(3), approx(2), approx(c))


def test_a_total_that_only_one_value_of_the_parameter_conserves_is_no_law():
    model = dynamics.parse("x' = y - x + d(1 - x)\ny' = x - y\nd = 0\nx(0) = 3; y(0) = 0")
    diagram = dynamics.diagram(model, {"d": (0.1, 1)})
    assert diagram.branches[0].state["x"][0] == approx(1)
    assert "conserve" not in " ".join(diagram.notes)


def test_a_cycle_that_repels_within_a_plane_level_is_found_far_from_any_hopf_point():
    text = HOPF.replace("z + x - a - x^2 - y^2", "(z + x - q)(4 - q)(9 - q)/100; q = x^2 + y^2")
    found = sorted(
        (cycle.max["y"], cycle.stability) for cycle in dynamics.cycles(dynamics.parse(text)).cycles
    )
    assert found == [(approx(1), "stable"), (approx(2), "unstable"), (approx(3), "stable")]
