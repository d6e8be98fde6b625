"""The tables of docs/sources.md: "ours" is what the code computes, and it matches the reference beside it."""

import re
from pathlib import Path

import pytest

from components.diagrams import with_plan
from components.library import entry_named
from components.opening import open_scene, preset_of
from components.scene import Subject
from tests.components.claims import agrees, closest_return, title_of
from tests.components.scene_results import result_of, with_settings

PAGE = Path(__file__).parents[1] / "docs" / "sources.md"
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def at(model, scene=None, **settings):
    opened = open_scene(Subject(model=model), preset_of(entry_named(model), scene))
    return result_of(with_settings(opened, settings))


def plan(model, name):
    return result_of(with_plan(open_scene(Subject(model=model)), name))


def point(model, name, title, place=0):
    """The parameters of a special point. Those of one kind are counted from the largest."""
    result = plan(model, name)
    found = [one for one in result.diagram.points if title_of(one) == title]
    return sorted(([one.parameters[varied] for varied in result.vary] for one in found), reverse=True)[place]


def saddle_focus():
    (found,) = [one for one in at("gsp-chain").found.equilibria.points if one.state.all()]
    spiral, _, real = found.eigenvalues
    return [real.real, spiral.real, abs(spiral.imag), found.saddle_index]


def infinite_period():
    branches = plan("gsp-chain", "b").diagram.branches
    longest = max(
        (one for one in branches if one.ending == "infinite-period"), key=lambda one: one.period[-1]
    )
    return longest.parameters["b"][-1:]


def decay(gamma):
    result = at("chemostat-web", "small-yield", gamma=gamma)
    return [result.found.equilibria.points[result.fate.index].eigenvalues[0].real]


def extremes(**settings):
    cycle = at("rm-scaled", a=0.1, **settings).cycle
    return [cycle.max[1], *cycle.log10_min]


GSP, RM, PLANE, WEB = "gsp-chain", "rosenzweig-macarthur", "chemostat-plane", "chemostat-web"
SUPER, SUB, DOUBLING = "supercritical hopf", "subcritical hopf", "period-doubling"
OURS = {
    "The specialist invades": lambda: point(GSP, "b", "branch"),
    "The generalist invades": lambda: point(GSP, "b", "branch", 1),
    "Hopf point of all three, supercritical": lambda: point(GSP, "b", SUPER),
    "First period doubling in b": lambda: point(GSP, "b", DOUBLING),
    "Second period doubling in b": lambda: point(GSP, "b", DOUBLING, 1),
    "Last doubling, back to a single loop": lambda: point(GSP, "b", DOUBLING, -1),
    "Hopf point with z = 0, at h = 1/20": lambda: point(GSP, "b-without-generalist", SUPER),
    "Period grows without bound (Shilnikov orbit)": infinite_period,
    "Largest Lyapunov exponent at b = 0.5425": lambda: [at(GSP, "first-chaos").fate.exponent],
    "Largest Lyapunov exponent at b = 0.49": lambda: [at(GSP, "chaos").fate.exponent],
    "Real eigenvalue at b = 0.5": lambda: saddle_focus()[:1],
    "Complex pair at b = 0.5": lambda: saddle_focus()[1:3],
    "Saddle index at b = 0.5": lambda: saddle_focus()[3:],
    "Return of the stable manifold at b = 0.4996451": lambda: [closest_return(at(GSP, "homoclinic"))],
    "The predator invades, K = dH/(p - d)": lambda: point(RM, "K", "branch"),
    "Hopf point, K = H(p + d)/(p - d)": lambda: point(RM, "K", SUPER),
    "Hopf point at a = 0.1, lambda = (1 - a)/2": lambda: point("rm-scaled", "lambda", SUPER),
    "lambda = 0.1, m = 1": lambda: extremes(m=1),
    "lambda = 0.1, m = 0.01": lambda: extremes(m=0.01),
    "lambda = 0.01, m = 2": lambda: extremes(m=2, **{"lambda": 0.01}),
    "lambda = 0.01, m = 0.01": lambda: extremes(m=0.01, **{"lambda": 0.01}),
    "arctan: Hopf point, subcritical": lambda: point(PLANE, "S0-arctan", SUB),
    "arctan: fold of cycles": lambda: point(PLANE, "S0-arctan", "cycle-fold"),
    "arctan: Bautin point (S0, D)": lambda: point(PLANE, "S0-D-arctan", "bautin"),
    "tanh: Bautin point (S0, D)": lambda: point(PLANE, "S0-D-tanh", "bautin"),
    "arctan, a = 7, D = 1: subcritical": lambda: point(PLANE, "S0-arctan-D1", SUB),
    "arctan, a = 7, D = 3: supercritical": lambda: point(PLANE, "S0-arctan-D3", SUPER),
    "tanh, a = 7, D = 3: subcritical": lambda: point(PLANE, "S0-tanh-D3", SUB),
    "tanh, a = 7, D = 5: supercritical": lambda: point(PLANE, "S0-tanh-D5", SUPER),
    "Hopf point in delta, Michaelis-Menten": lambda: point(WEB, "delta-saturating", SUPER),
    "Fold in gamma": lambda: point(WEB, "gamma-fold", "fold"),
    "Hopf point in gamma": lambda: point(WEB, "gamma-hopf", SUPER),
    "Leading real part at gamma = 0.05145": lambda: decay(0.05145),
    "Leading real part at gamma = 0.01": lambda: decay(0.01),
    "Hopf point in delta": lambda: point("omnivory", "delta", SUPER),
    "First period doubling in beta": lambda: point("omnivory", "beta", DOUBLING),
    "Second period doubling in beta": lambda: point("omnivory", "beta", DOUBLING, 1),
}


def rows():
    lines = [line for line in PAGE.read_text(encoding="utf-8").splitlines() if line.startswith("| ")]
    cells = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]
    return {quantity: (reference, ours) for quantity, reference, ours in cells if ours != "ours"}


def test_every_row_is_computed():
    assert set(rows()) == set(OURS)


@pytest.mark.parametrize("quantity", OURS)
def test_row_shows_our_result_and_matches_its_reference(quantity):
    reference, ours = rows()[quantity]
    computed = OURS[quantity]()
    for cell in [ours] if "†" in reference else [ours, reference]:
        written = NUMBER.findall(cell.rpartition("≈")[2])
        assert all(agrees(*pair) for pair in zip(computed, written, strict=True)), computed
