"""Where to look for cycles at one set of parameter values, and in what order."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._cycles.attractors import Pursuit, Repeat
from dynamics._cycles.budget import Budget
from dynamics._cycles.findings import Findings
from dynamics._cycles.foci import search_focus
from dynamics._cycles.loop import present_in, units_of
from dynamics._cycles.plane import search_ray
from dynamics._system import Problem

_RUNS = (12, 24, 48, 96, 192)  # peaks
_WANDERING = 30  # peaks without a repeat, after which an orbit has had a fair trial
_MOST_STARTS = 40
_MOST_FOCI = 6
_SCATTERED = 8  # starts across the window
_PUSH = 0.01  # off an equilibrium, in the units of `units_of`
_INVADERS = 1e-3  # of the window
_ZERO = 1e-13  # of the window: a population that an equilibrium has only through rounding


def face_point(problem: Problem, state: ArrayLike) -> Floats:
    """An equilibrium in working coordinates."""
    x = np.asarray(state, float)
    absent = problem.system.is_population & (x < _ZERO * problem.window[:, 1])
    return problem.system.to_working(np.where(absent, 0.0, x))


def face_jacobian(problem: Problem, point: Floats) -> Floats:
    """Of the flow in working coordinates, among the variables that are present at the point."""
    n, present = problem.system.size, present_in(point)
    return problem.system.flow_jacobian(point, problem.parameters).reshape(n, n + 1)[np.ix_(present, present)]


def survey(
    problem: Problem, equilibria: Sequence[ArrayLike] | Floats, seeds: Sequence[ArrayLike], budget: Budget
) -> Findings:
    """Search along rays in every invariant plane, and then follow orbits. Both arguments hold states."""
    findings = Findings(problem, budget)
    points = [face_point(problem, state) for state in equilibria]
    centres = [point for point in points if len(present_in(point)) == 2 and not _is_saddle(problem, point)]
    planar, limit = problem.system.size == 2, budget.limit
    for done, centre in enumerate(centres):
        # In more variables the orbits matter most. In any case one hard ray must not starve the others.
        share = min(2 / (len(centres) - done), 1.0) * (1.0 if planar else 0.3)
        budget.limit = budget.spent + share * (limit - budget.spent)
        search_ray(findings, centre)
        findings.doubtful |= budget.exhausted
    budget.limit = limit
    starts = [problem.system.to_working(seed) for seed in [*seeds, _own_start(problem)]]
    if planar:
        # Orbits add to the rays only where an equilibrium was missed, or where a cycle surrounds a pole.
        _pursue(findings, [] if findings.cycles or findings.closed_orbits else starts[-3:], _RUNS[:2])
        findings.doubtful |= budget.exhausted
        return findings
    for point in [point for point in points if len(present_in(point)) > 2][:_MOST_FOCI]:
        search_focus(findings, point, face_jacobian(problem, point))
    departures = [start for point in points for start in _departures(problem, point)]
    departures.sort(key=lambda start: -len(present_in(start)))
    left = _pursue(findings, [*starts[-_MOST_STARTS // 2 :], *departures][:_MOST_STARTS], _RUNS)
    findings.doubtful |= budget.exhausted and any(each.peaks < _WANDERING for each in left)
    if not findings.closed_orbits:
        _pursue(findings, _scattered(problem), _RUNS[:3])
    return findings


def _pursue(findings: Findings, starts: list[Floats], runs: Sequence[int]) -> list[Pursuit]:
    """Return the orbits whose end is still not known."""
    misses: list[Repeat] = []
    pursuits = [Pursuit(findings, start, misses) for start in starts if len(present_in(start)) > 1]
    for count in runs:
        share = 1 / (1 + len(pursuits) / 2)
        pursuits = [each for each in pursuits if findings.budget.exhausted or each.advance(count, share)]
    return pursuits


def _scattered(problem: Problem) -> list[Floats]:
    """Starts at several distances from the window's middle, for cycles that no equilibrium leads to."""
    ways = np.random.default_rng(0).uniform(-1.0, 1.0, (_SCATTERED, problem.system.size))
    ways *= np.linspace(0.45, 0.1, _SCATTERED)[:, None] / np.abs(ways).max(axis=1, keepdims=True)
    low, high = problem.window.T
    low = np.where(problem.system.is_population, np.maximum(low, 0.0), low)
    return list(problem.system.to_working(low + (0.5 + ways) * (high - low)))


def _is_saddle(problem: Problem, point: Floats) -> bool:
    (a, b), (c, d) = face_jacobian(problem, point)
    return bool(a * d - b * c < -1e-9 * (abs(a * d) + abs(b * c)))


def _own_start(problem: Problem) -> Floats:
    """The model's start. A variable without one starts at no special place in the window."""
    shares = 0.3 + 0.4 * (np.arange(1, problem.system.size + 1) * 0.618 % 1)
    places = problem.window[:, 0] + shares * (problem.window[:, 1] - problem.window[:, 0])
    pairs = zip(problem.system.model.variables, places, strict=True)
    return np.array([place if variable.start is None else variable.start for variable, place in pairs])


def _departures(problem: Problem, point: Floats) -> Iterator[Floats]:
    """Points next to an equilibrium: along its unstable directions, and with a few of what is absent."""
    system, present = problem.system, present_in(point)
    units = units_of(problem)[present]
    matrix = face_jacobian(problem, point) * units / units[:, None]
    pushes = []
    if len(present) and np.isfinite(matrix).all():
        values, vectors = np.linalg.eig(matrix)
        for value, vector in zip(values, vectors.T, strict=True):
            if value.real > 0 and value.imag >= 0:
                pushes += [vector.real] if value.imag else [vector.real, -vector.real]
                # Just past a Hopf point the cycle is as small as the root of the growth in a turn.
                if value.real < _PUSH**2 * value.imag:
                    pushes.append(vector.real * np.sqrt(value.real / value.imag) / _PUSH / 3)
    for push in pushes if len(present) > 2 else ():
        start = point.copy()
        start[present] += _PUSH * units * push
        yield start
    if 0 < len(present) < system.size:
        start = system.to_working(_INVADERS * problem.window[:, 1])
        start[present] = point[present] + _PUSH * units
        yield start
