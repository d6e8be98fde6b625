"""No step passes over a stimulus. Each reference is the stimulus's integral, in closed form."""

import math

import pytest

from dynamics._flow import Outcome, follow_orbits
from dynamics._problem import Problem
from dynamics._text import parse_model

ROOT_PI = math.sqrt(math.pi)


def end_of(text, state, until, **options):
    (orbit,) = follow_orbits(Problem.of(parse_model(text)), [state], until, **options)
    assert (orbit.outcome, orbit.times[-1]) == (Outcome.FINISHED, until)
    return orbit.states[-1]


# With their integrals from 0 to 1000.
STIMULI = {
    "heav(t - 500)*heav(600 - t)": 100,
    "heav(t - 500)*heav(500.001 - t)": 0.001,
    "if(t > 500 and t <= 500.001, 1, 0)": 0.001,
    "(abs(t - 500) < 0.0005)": 0.001,
    "((t - 500)^2 < 1e-6)": 0.002,
    "heav(-(t - 500)*(t - 501)*(t - 502)*(t - 504))": 3,
    "max(0, 1 - 100*abs(t - 500))": 0.01,
    "sqrt(max(0, 1 - (t - 500)^2))": math.pi / 2,
    "(mod(t, 2.5) < 0.01)": 4,
    "(mod(t - 50, 100) < 1)*floor(t/100)": 45,
    "heav(sin(2*pi*t/10) - 0.99)": 1000 * math.acos(0.99) / math.pi,
    "heav(sin(2*pi*t/100) - 0.999999)": 1000 * math.acos(0.999999) / math.pi,
    "floor(t)/1000": 499.5,
    "ceil(t/10)/1000": 50.5,
    "max(t - 500, 0)*exp(-(t - 500)/0.01)": 1e-4,
    "heav(t - 500)*(t - 500)/0.1*exp(1 - (t - 500)/0.1)": 0.1 * math.e,
    "(t >= 500)*exp(-(t - 500)/0.01)": 0.01,
    "if(t > 500 and t < 500.0001, sin(pi*(t - 500)/0.0001), 0)": 0.0002 / math.pi,
    "exp(-((t - 500)/0.01)^2)": 0.01 * ROOT_PI,
    "exp(-((t - 500)/0.001)^4)": 0.002 * math.gamma(1.25),
    "2^(-((t - 500)/0.01)^2)": 0.01 * ROOT_PI / math.sqrt(math.log(2)),
    "exp(-abs(t - 500)/0.01)": 0.02,
    "exp(-((mod(t, 10) - 5)/0.01)^2)": ROOT_PI,
    "1/(1 + ((t - 500)/0.001)^2)": 0.002 * math.atan(5e5),
    "(1 + ((t - 500)/0.001)^2)^-2": 0.001 * math.pi / 2,
    "1/(1 + ((t - 500)/0.01)^20)": 0.02 * (math.pi / 20) / math.sin(math.pi / 20),
    "tanh((t - 500)/0.001) - tanh((t - 500.1)/0.001)": 0.2,
    "erf((t - 500)/0.001) - erf((t - 500.1)/0.001)": 0.2,
    "sech((t - 500)/0.001)": 0.001 * math.pi,
    "1/cosh((t - 500)/0.001)^2": 0.002,
    "sin(pi*t/100)^200": 1000 * math.comb(200, 100) / 2**200,
    "cos(pi*(t - 50)/100)^2000": 1000 * (math.comb(2000, 1000) / 2**2000),
    "exp(-1e4*sin(pi*(t - 50)/100)^2)": 1000
    * (1 + 1 / 4e4)
    / math.sqrt(math.pi * 1e4),  # Bessel's I₀, far out
}


@pytest.mark.parametrize("stimulus", STIMULI)
def test_a_stimulus_is_integrated_in_both_directions(stimulus):
    text = f"q' = ({stimulus})/{STIMULI[stimulus]}"
    assert end_of(text, [0], 1000) == pytest.approx([1], rel=2e-6)
    assert end_of(text, [1], 0, begin=1000) == pytest.approx([0], abs=2e-6)


@pytest.mark.parametrize("stimulus", STIMULI)
def test_a_stimulus_reaches_a_stiff_variable_and_a_logged_one(stimulus):
    text = f"v' = 1e6*(({stimulus})/{STIMULI[stimulus]} - v)\nx' = x*v\nx in [0, 1]"
    v, x = end_of(text, [0, 1], 1000)
    assert math.log(x) + v / 1e6 == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "until", "final"),
    [
        ("v' = -v + 10*heav(t - 500)*heav(600 - t)\nq' = v", 1000, [0, 1000]),
        ("s' = 200*(16/(1 + exp((10 - t)/0.001))/(1 + exp((t - 10.5)/0.001)) - s)\nq' = s", 15, [0, 8]),
        ("v' = 100*heav(t - 1000) - v", 1100, [100]),
        ("v' = 1e12*(heav(t - 1e6) - v)\nq' = v", 1e6 + 1, [1, 1]),
    ],
)
def test_a_membrane_at_rest_feels_a_late_stimulus(text, until, final):
    assert end_of(text, [0] * len(final), until) == pytest.approx(final, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("begin", [0, 1e9 - 10])
@pytest.mark.parametrize(
    ("stimulus", "integral"), [("heav(t - 1e9)*heav(1e9 + 1 - t)", 1), ("exp(-(t - 1e9)^2)", ROOT_PI)]
)
def test_a_pulse_is_felt_when_the_clock_has_few_digits_left(begin, stimulus, integral):
    final = end_of(f"v' = {stimulus} - v\nq' = v", [0, 0], 1e9 + 100, begin=begin)
    assert final == pytest.approx([0, integral], abs=1e-6)


def test_a_stimulus_whose_shape_is_set_by_parameters_is_felt():
    text = "q' = sin(pi*t/100)^n + (1 + ((t - c)/w)^2)^m\nn = 200\nm = -2\nc = 500\nw = 0.1"
    assert end_of(text, [0], 1000) == pytest.approx([STIMULI["sin(pi*t/100)^200"] + 0.05 * math.pi], rel=1e-6)


def test_a_removable_singularity_in_time_is_passed():
    sine_integral_at_5 = 1.549931244944674  # scipy.special.sici
    assert end_of("q' = sin(t - 5)/(t - 5)", [0], 10) == pytest.approx([2 * sine_integral_at_5], rel=1e-7)


def test_a_pulse_is_not_missed_when_a_variable_keeps_the_time():
    end = end_of("s' = 2\nq' = exp(-((s - 500)/0.01)^2)", [0, 0], 1000)
    assert end[1] == pytest.approx(0.01 * ROOT_PI / 2, rel=1e-6)


@pytest.mark.parametrize(
    ("pulse", "area"),
    [
        ("exp(-((x - 500)/0.01)^2)", 0.01 * ROOT_PI),
        ("sech((x - 500)/0.01)", 0.01 * math.pi),
        ("1/cosh((x - 500)/0.01)^2", 0.02),
        ("tanh(100(x - 500)) - tanh(100(x - 500.5))", 1),
    ],
)
def test_a_pulse_in_a_variable_that_is_no_clock_is_felt(pulse, area):
    """dy/dx is the pulse."""
    text = f"x' = 1 + x/1000\ny' = (1 + x/1000)*({pulse})"
    assert end_of(text, [0, 0], 1000)[1] == pytest.approx(area, rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "rest"),
    [
        ("exp(x)*heav(50 - x)", 50),
        ("if(x < 60, exp(x), -1)", 60),  # it slides
        ("exp(x)*(50 - x)", 50),
        ("exp(x)*(90 - x)", 90),
    ],
)
def test_an_ignition_too_fast_for_the_clock_stops_where_its_rate_does(rate, rest):
    assert end_of(f"x' = {rate}\ny' = 1", [0, 0], 5) == pytest.approx([rest, 5], rel=1e-7)
