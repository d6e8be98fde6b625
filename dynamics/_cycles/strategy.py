"""Where to look for cycles at one set of parameter values, and in what order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._cycles.foci import search_focus
from dynamics._cycles.found import FoundCycles
from dynamics._cycles.levels import LevelPlane
from dynamics._cycles.orbits import account_for, search_orbits
from dynamics._cycles.plane import search_ray
from dynamics._equilibria import face_jacobian
from dynamics._fates import End, orbit_from
from dynamics._problem import Problem
from dynamics._system import present_in
from dynamics._work import Budget, limited

_TURNS = (30, 90, 260)  # in each round; the last can show a period of 128
_OVERRUN = 4.0  # times the work
_MOST_STARTS = 40
_MOST_FOCI = 6
_SCATTERED = 8  # starts across the window
_NEIGHBOURS = 8
_BATCHES = 30
_LATE_ROUNDS = 8
_PUSH = 0.01  # off an equilibrium, in the problem's `units`
_INVADERS = 1e-3  # of the window


def survey(
    problem: Problem,
    equilibria: Sequence[ArrayLike] | Floats,
    seeds: Sequence[ArrayLike],
    work: float,
    thorough: bool = False,
    spare: float = 0.0,
) -> FoundCycles:
    """Search along rays in every invariant plane, and then follow orbits. Both sequences hold states.

    Nothing new is begun after `work`, but what has been begun may go on for a while. Only a `thorough`
    search tries to account for every orbit, and only its `doubtful` says that it has. Beyond the plane,
    `spare` work goes to further orbits.
    """
    found, points = FoundCycles(problem), [orbit_from(problem.system, state) for state in equilibria]
    points.sort(key=lambda point: point.system is not problem.system.positive)
    starts = [orbit_from(problem.system, seed) for seed in [*seeds, _own_start(problem)]]
    with np.errstate(all="ignore"), limited((1 + _OVERRUN * (1 + thorough)) * work + 2 * spare) as most:
        budget = Budget(work)
        _search_rays(found, points, budget)
        if plane := LevelPlane.of(problem):
            _search_level(found, plane, points, budget.share(0.5))
        if problem.system.size == 2:
            _search_plane(found, points, starts, budget, thorough)
        else:
            _search_space(found, points, starts, budget, thorough, spare)
    found.doubtful |= most.exhausted
    return found


def _search_rays(found: FoundCycles, points: list[End], budget: Budget) -> None:
    placed = [(replace(found.problem, system=end.system), end.point) for end in points]
    centres = [pair for pair in placed if len(present_in(pair[1])) == 2 and not _is_saddle(*pair)]
    for done, (problem, centre) in enumerate(centres):
        # In more variables the orbits matter most. In any case one hard ray must not starve the others.
        part = budget.share(min(2 / (len(centres) - done), 1.0) * (1.0 if problem.system.size == 2 else 0.3))
        jumps = search_ray(found, problem, centre, part)
        # With no saddle and no switch to explain a jump, it hides a canard cycle that no lap can follow.
        found.doubtful |= part.exhausted or (
            jumps and len(centres) == len(placed) and not problem.system.may_jump
        )


def _search_level(found: FoundCycles, plane: LevelPlane, points: list[End], budget: Budget) -> None:
    within = FoundCycles(plane.problem)
    _search_rays(within, [orbit_from(plane.problem.system, end.state[plane.kept]) for end in points], budget)
    for one in within.cycles:
        solved = found.solve(plane.lifted(one.orbit))
        found.doubtful |= not (solved and found.add(solved))
    found.doubtful |= within.doubtful
    found.closed_orbits |= within.closed_orbits


def _search_plane(
    found: FoundCycles, points: list[End], starts: list[End], budget: Budget, thorough: bool
) -> None:
    """Orbits add to the rays where an equilibrium was missed, or where a cycle surrounds a pole or slides."""
    if found.closed_orbits or (found.cycles and not thorough):
        return
    more = [*_departures(found.problem, points), *_scattered(found.problem)[::2]] if thorough else []
    search_orbits(found, [*starts[-_MOST_STARTS // 2 :], *more][:_MOST_STARTS], _TURNS[:1], budget)
    found.doubtful |= budget.exhausted
    found.closed_orbits &= not found.cycles  # a ray tells a slow spiral from a family better than an orbit


def _search_space(
    found: FoundCycles, points: list[End], starts: list[End], budget: Budget, thorough: bool, spare: float
) -> None:
    for end in [end for end in points if len(present_in(end.point)) > 2][:_MOST_FOCI]:
        search_focus(found, replace(found.problem, system=end.system), end.point)
    starts = [*starts[-_MOST_STARTS // 2 :], *_departures(found.problem, points)][:_MOST_STARTS]
    left = search_orbits(found, starts, _TURNS, budget.share(0.8 if thorough else 1.0))
    if not found.closed_orbits:
        left += search_orbits(found, _scattered(found.problem), _TURNS[:2], budget)
    aperiodic = thorough and account_for(found, left, Budget(_OVERRUN * budget.allowance))
    if spare and not found.closed_orbits:
        _search_further(found, points, left, spare)
    # A cascade that has left no attractor is transient chaos, whose periodic windows few orbits find.
    attracted = any(one.orbit.size > 2 and one.multipliers.tangent[0].real < 0 for one in found.cycles)
    found.doubtful |= thorough and found.met_doubled and not (aperiodic or attracted)


def _search_further(found: FoundCycles, points: list[End], unsettled: list[End], work: float) -> None:
    """For stable cycles with small basins. These orbits raise no doubt if they do not settle.

    So many turns of chaos close on some unstable cycle or other by chance, and that is not kept.
    """
    problem, budget, known = found.problem, Budget(work), len(found.cycles)
    part, random = budget.share(0.3), np.random.default_rng(1)
    centres = [end.state for end in points] or [problem.state_at(0.5)]
    for batch in range(_BATCHES):
        states = problem.state_at(random.uniform(0.15, 0.85, (_SCATTERED, problem.system.size)))
        if batch % 2:  # nearer to an equilibrium, for the window may be far too wide
            centre = centres[batch // 2 % len(centres)]
            states = centre + (states - problem.state_at(0.5)) * np.geomspace(0.005, 0.5, _SCATTERED)[:, None]
        if not part.exhausted:
            states = np.where(problem.system.is_population, np.abs(states), states)
            search_orbits(found, [orbit_from(problem.system, state) for state in states], _TURNS[:1], part)
    for count in (_NEIGHBOURS, 2 * _NEIGHBOURS, 4 * _NEIGHBOURS):
        search_orbits(found, _beside_cycles(found, count), _TURNS[:2], budget.share(0.2))
    search_orbits(found, unsettled, _TURNS[-1:] * _LATE_ROUNDS, budget)  # chaos may be only a long transient
    found.cycles[known:] = [new for new in found.cycles[known:] if new.multipliers.tangent[0].real < 0]


def _beside_cycles(found: FoundCycles, count: int) -> list[End]:
    """Starts round the known cycles. Those that coexist, as bursts of 5 and 6 spikes, tend to lie close."""
    random = np.random.default_rng(count)
    orbits = [known.orbit for known in found.cycles if known.orbit.size > 2]
    starts = []
    for orbit, reach in zip(cycle(orbits), np.geomspace(0.02, 0.5, count)):
        values = orbit.values[random.integers(len(orbit)), 0] + reach * orbit.scales * random.uniform(
            -1, 1, orbit.size
        )
        starts.append(End.starting(orbit.problem.system, orbit.embed(values)))
    return starts


def _scattered(problem: Problem) -> list[End]:
    """Starts at several distances from the window's middle, for cycles that no equilibrium leads to."""
    ways = np.random.default_rng(0).uniform(-1.0, 1.0, (_SCATTERED, problem.system.size))
    ways *= np.linspace(0.45, 0.1, _SCATTERED)[:, None] / np.abs(ways).max(axis=1, keepdims=True)
    return [orbit_from(problem.system, problem.state_at(0.5 + way)) for way in ways]


def _is_saddle(problem: Problem, point: Floats) -> bool:
    (a, b), (c, d) = face_jacobian(problem, point)
    return bool(a * d - b * c < -1e-9 * (abs(a * d) + abs(b * c)))


def _own_start(problem: Problem) -> Floats:
    """The model's start. A variable without one starts at no special place in the window."""
    shares = 0.3 + 0.4 * (np.arange(1, problem.system.size + 1) * 0.618 % 1)
    places = problem.state_at(shares)
    pairs = zip(problem.system.model.variables, places, strict=True)
    return np.array([place if variable.start is None else variable.start for variable, place in pairs])


def _departures(problem: Problem, points: list[End]) -> list[End]:
    """Orbits from beside the equilibria, those with the fewest variables absent first."""
    starts = [
        End.starting(end.system, start)
        for end in points
        for start in _beside(replace(problem, system=end.system), end.point)
    ]
    return sorted(starts, key=lambda start: -len(present_in(start.point)))


def _beside(problem: Problem, point: Floats) -> Iterator[Floats]:
    """Points next to an equilibrium: along its unstable directions, and with a little of what is absent."""
    system, present = problem.system, present_in(point)
    units = problem.units[present]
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
    for push in pushes if len(present) > 2 or len(present) == system.size else ():
        start = point.copy()
        start[present] += _PUSH * units * push
        yield start
    if 0 < len(present) < system.size:
        start = np.log(_INVADERS * problem.sizes)
        start[present] = point[present] + _PUSH * units
        yield start
