"""Newton's method on a loop, and the choice of its mesh."""

from dataclasses import dataclass

import numpy as np

from dynamics._arrays import Floats
from dynamics._cycles.budget import CALL, Budget
from dynamics._cycles.condensation import condense, solve_chain
from dynamics._cycles.loop import Loop, max_intervals
from dynamics._cycles.scheme import DEGREE, END_SLOPE, POINTS, SLOPES

FEWEST_INTERVALS = 10
ERROR_SLACK = 8.0  # a mesh is laid for a tolerance, and serves until its error is this many times that
_CONVERGED = 1e-7  # a step this short leaves an error of about its square
_STALLED = 2e-5  # steps this short that no longer shrink are rounding, magnified by a multiplier near 1
_HARMLESS = 0.03  # a step this short is no sign of divergence, even if the last was shorter
_LONGEST_STEP = 0.4
_COLLAPSED = 0.05  # of its amplitude: the loop is shrinking to an equilibrium
_NUDGE = 1e-7
_DEFECT_TO_ERROR = 30.0  # a Legendre polynomial's value at the end, over the greatest of its integral
_GRADING = 2.5  # the greatest ratio of neighbouring durations that a new mesh aims at
_REMESHINGS = 7


@dataclass(frozen=True, eq=False)
class Solution:
    """`directions` has a change along the family of solutions for each border: see `solve_chain`."""

    loop: Loop
    directions: Floats
    iterations: int


def linearise(
    loop: Loop, borders: Floats, scales: Floats, budget: Budget, closure: float = 1.0
) -> tuple[Floats, float]:
    """The changes and the length that `solve_chain` gives. The length is infinite if there are none."""
    system, parameters, varied = loop.problem.system, loop.problem.parameters, len(loop.varied)
    budget.charge_intervals(len(loop), loop.size)
    nudges, nudged = np.empty(varied), np.empty((varied, len(parameters)))
    for p, index in enumerate(loop.varied):
        low, high = system.model.parameters[index].range
        nudges[p] = _NUDGE * (abs(parameters[index]) + 1e-3 * (high - low))
        nudged[p] = parameters
        nudged[p, index] += nudges[p]
    inner = np.empty((len(loop), loop.size + varied + 2, DEGREE * loop.size))
    changes = np.empty((1 + varied, loop.table.size + varied))
    code = (system.flow.address, system.flow_jacobian.address)
    point = loop.embed(loop.table[0, 1 : 1 + loop.size])
    if not condense(*code, parameters, nudged, nudges, point, loop.present, loop.table, inner):
        return changes, np.inf
    return changes, solve_chain(loop.table, inner, scales, borders, closure, changes)


def correct(guess: Loop, budget: Budget, borders: Floats | None = None, patience: int = 12) -> Solution | None:
    """The cycle near a guess, on as many intervals. It moves at right angles to each row of `borders`."""
    if borders is None:
        borders = np.empty((0, guess.table.size))
    scales = guess.scales_at(guess.values[:, 0])
    loop, before = guess, np.inf
    for iteration in range(1, patience + 1):
        changes, length = linearise(loop, borders, scales, budget)
        if not length < max(4 * before, _HARMLESS) or not np.isfinite(changes).all():
            return None
        loop = loop.moved(changes[0] if length < _LONGEST_STEP else changes[0] * (_LONGEST_STEP / length))
        if length > _HARMLESS and (loop.amplitudes / guess.scales).max() < _COLLAPSED:
            return None
        if length < _CONVERGED or 0.7 * before < length < _STALLED:
            alive = (loop.amplitudes / guess.scales).max() > _COLLAPSED
            return Solution(loop, changes[1:], iteration) if alive else None
        before = length
    return None


def errors_of(loop: Loop, budget: Budget) -> Floats:
    """Each interval's error against the loop's scales, from how it misses the equations at its ends."""
    system, parameters, present = loop.problem.system, loop.problem.parameters, loop.present
    budget.spent += 3 * CALL + 0.2 * loop.table.size / POINTS
    starts = loop.values[:, 0]
    points = loop.embed(np.concatenate([starts, starts[:1]]))
    rates = system.flow(points, parameters)[:, present]
    damping = np.abs(system.flow_jacobian(points, parameters)[:, present * (system.size + 2)])
    durations, offsets = loop.durations[:, None], loop.values - starts[:, None]
    # A stiff coordinate turns a small error into a large defect.
    first = np.abs(SLOPES[0] @ offsets - durations * rates[:-1]) / (_DEFECT_TO_ERROR + durations * damping[:-1])
    last = np.abs(END_SLOPE @ offsets - durations * rates[1:]) / (_DEFECT_TO_ERROR + durations * damping[1:])
    return np.fmin((np.maximum(first, last) / loop.scales).max(axis=1), 1.0)


def better_places(loop: Loop, errors: Floats, tolerance: float) -> Floats:
    """Where intervals should meet for each to have an error of `tolerance`, as far as there is room."""
    shares = np.clip((errors / tolerance) ** (1 / POINTS), 0.4, 6.0)
    # An error can be small by chance, so an interval is also held to its neighbours' fineness.
    around = np.concatenate([shares[-1:], shares, shares[:1]])
    shares = np.maximum(shares, np.maximum(around[:-2], around[2:]) / _GRADING)
    total = np.concatenate([[0.0], np.cumsum(shares)])
    count = min(max(int(total[-1]) + 1, FEWEST_INTERVALS), max_intervals(loop.size))
    return np.interp(np.linspace(0.0, total[-1], count + 1), total, np.arange(len(loop) + 1))


def polish(guess: Loop, tolerance: float, budget: Budget) -> Loop | None:
    """The cycle near a guess, at fixed parameters, on a mesh that meets the tolerance."""
    for _ in range(_REMESHINGS):
        solution = correct(guess, budget)
        if solution is None:
            return None
        errors = errors_of(solution.loop, budget)
        if errors.max() <= ERROR_SLACK * tolerance:
            return solution.loop
        guess = solution.loop.remeshed(better_places(solution.loop, errors, tolerance))
    return None
