import math

import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import dynamics

BURSTER = "x' = y - x^3 + 3x^2 - z + I\ny' = 1 - 5x^2 - y\nz' = r(4(x + 1.6) - z)\nI = 2; r = 0.0001"


def periods(found):
    return [(cycle.stability, cycle.period) for cycle in found.cycles]


def test_cycles_of_radius_1e_minus_4_and_10_are_found_together():
    text = "x' = x g - y(1 + q)\ny' = y g + x(1 + q)\nq = x^2 + y^2\ng = (1e-8 - q)(1 - q)(100 - q)/100"
    found = dynamics.cycles(dynamics.parse(text, window=dict.fromkeys("xy", (-20, 20))))
    assert periods(found) == [
        (stability, approx(2 * math.pi / (1 + square), rel=1e-8))
        for stability, square in [("stable", 100), ("unstable", 1), ("stable", 1e-8)]
    ]


def test_a_cycle_near_a_heteroclinic_loop_is_found(scipy_period):
    def rates(u, v):
        return [3 * u * (1 - u) - u * v - 0.705 * (1 - math.exp(-5 * u)), -v + 3 * u * v]

    text = "u' = 3u(1 - u) - u v - 0.705(1 - exp(-5u))\nv' = -v + 3u v\nu in [0, 1.2]\nv in [0, 3]"
    expected = scipy_period(rates, [0.34, 0.3], 0, 1 / 3, 900)
    assert periods(dynamics.cycles(dynamics.parse(text))) == [("stable", approx(expected))]


def test_an_unstable_cycle_just_inside_a_separatrix_is_found(scipy_period):
    def backwards(x, y):
        return [
            1.38 * y + 0.09 * x**3 - 1.3654 * y**2,
            0.61 * x**2 - y * (1.3 + 0.65 * x - 0.13 * y - 0.16 * y**2),
        ]

    text = "x' = 1.3654y^2 - 1.38y - 0.09x^3\ny' = y(1.3 + 0.65x - 0.13y - 0.16y^2) - 0.61x^2"
    expected = scipy_period(backwards, [2.6, 1.6], 1, 1.6, 400)
    assert periods(dynamics.cycles(dynamics.parse(text))) == [("unstable", approx(expected))]


def test_a_burst_of_75_spikes_is_a_cycle():
    found = dynamics.cycles(dynamics.parse(BURSTER + "\nx(0) = -1; y(0) = -5; z(0) = 2"))
    assert ("stable", approx(3140.174517)) in periods(found)  # SciPy's DOP853 at 1e-12, over ten bursts


@pytest.mark.parametrize(
    ("values", "period"),
    [({"I": 2.28, "r": 0.0121}, 90.41445), ({"I": 2.95209, "r": 0.00338}, 207.0435)],  # the same
    ids=["beside another burst", "after a chaotic transient"],
)
def test_a_burst_that_the_first_orbits_miss_is_found(values, period):
    assert ("stable", approx(period, rel=1e-6)) in periods(
        dynamics.cycles(dynamics.parse(BURSTER, values=values))
    )


def test_a_branch_of_canards_between_two_hopf_points_is_drawn_once(stabilities_at):
    oregonator = dynamics.parse("x' = (x(1 - x) - f z (x - q)/(x + q))/0.001\nz' = x - z\nq = 0.002; f = 1")
    diagram = dynamics.diagram(oregonator, {"f": (0.3, 3)})
    assert [stabilities_at(diagram, f) for f in (1, 2.37, 2.392, 2.4)] == [*[["stable"]] * 3, []]


def test_a_periodic_window_in_transient_chaos_is_listed_or_warned_of():
    """Only starts within about 1e-4 of this stable cycle reach it. The others leave for an equilibrium."""

    def rates(_, state):
        x, y, z = state
        return [
            -0.63928 * y + 0.45 * z + 0.9 * x * z - 0.8 * x - 0.13 * x**3,
            -1.84 * x**2 + 0.66 * y * z - 0.15 * y**3,
            -0.2 * x * y + 1.07 * z - 1.6 * y * z - 0.22 * z**3,
        ]

    orbit = solve_ivp(rates, (0, 800), [-0.271222, 1.097541, 0.499111], "DOP853", rtol=1e-10, atol=1e-12)
    assert abs(orbit.y).max() < 1.3
    text = """x' = -0.63928y + 0.45z + 0.9x z - 0.8x - 0.13x^3
        y' = -1.84x^2 + 0.66y z - 0.15y^3
        z' = -0.2x y + 1.07z - 1.6y z - 0.22z^3"""
    found = dynamics.cycles(dynamics.parse(text))
    assert found.cut_short or ("stable", approx(15.96, abs=0.01)) in periods(found)


def test_a_repelling_cycle_that_hugs_a_separatrix_is_found(scipy_period):
    def backwards(s, i):
        return [28.199326 * s * i**2 - 0.297 * (0.9205 - s - i), i - 28.199326 * s * i**2]

    text = "S' = 0.297(0.9205 - S - I) - 28.199326S I^2\nI' = 28.199326S I^2 - I"
    expected = scipy_period(backwards, [0.5, 0.16], 1, 0.16, 1500)
    assert expected > 55
    assert periods(dynamics.cycles(dynamics.parse(text))) == [("unstable", approx(expected, rel=1e-4))]


def test_a_weakly_repelling_cycle_beside_a_takens_bogdanov_point_is_found(scipy_period):
    def backwards(u, v):
        return [u * v**2 - 0.0609 * (1 - u), 0.123374194 * v - u * v**2]

    text = "u' = -u v^2 + 0.0609(1 - u)\nv' = u v^2 - 0.123374194v"
    expected = scipy_period(backwards, [0.493, 0.2507], 0, 0.4921, 100_000)
    assert periods(dynamics.cycles(dynamics.parse(text))) == [("unstable", approx(expected, rel=1e-5))]


def test_a_cycle_among_equilibria_that_crowd_in_a_far_too_wide_window_is_found(scipy_period):
    def rates(x, y, z):
        return [
            1.55 * y * z + 0.12 * y * z**2 + 1.96 * x * y,
            -1.92 - 1.56 * x**2 * z - 1.77 * y**2 - 1.93 * x * z**2 + 0.1 * x**2 * y,
            -1.43 * y - 0.62 * x + 1.5 * x * z + 1.87 * x * y * z - 1.06 * y**3,
        ]

    text = """x' = 1.55y z + 0.12y z^2 + 1.96x y
        y' = -1.92 - 1.56x^2 z - 1.77y^2 - 1.93x z^2 + 0.1x^2 y
        z' = -1.43y - 0.62x + 1.5x z + 1.87x y z - 1.06y^3"""
    window = {"x": (-9.803e5, 1.082e6), "y": (-1.082e5, 1.266e5), "z": (-8211, 8792)}
    expected = scipy_period(rates, [0.17, 0, -15], 0, 0, 100)  # a multiplier of 0.99 draws it in slowly
    assert ("stable", approx(expected, rel=1e-3)) in periods(
        dynamics.cycles(dynamics.parse(text, window=window))
    )
