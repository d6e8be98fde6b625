"""One orbit, sampled just finely enough that straight lines between the samples look like the curve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats, Integers
from dynamics._errors import InputError
from dynamics._flow.integration import integrator, orbit_kernel, run_to
from dynamics._flow.layout import Stepper
from dynamics._flow.outcome import FINISHED, OUTCOMES, RUNNING, Outcome
from dynamics._flow.stepper import dense_value, prepare_dense, start
from dynamics._flow.workspace import DEFAULT_MAX_STEPS, new_stepper
from dynamics._kernel import subroutine
from dynamics._model import Range
from dynamics._problem import Problem
from dynamics._system import System

DEFAULT_TOLERANCE = 1e-8
_DEEPEST_HALVING = 24
_LEAST_SCALE = 1e-30  # of the largest start: a smaller one stands for 0, and not for other units
_WHOLE_STEP = 0.1
_COARSE_STRIDE = 8  # once points are thinned this much, the steps themselves are fine enough
_LN_10 = math.log(10)


@dataclass(frozen=True)
class Sampling:
    """How an orbit is to be drawn.

    A chord strays from the curve by at most `fineness` of each variable's range, and of `zoom` while it
    is in sight there. `zoom` maps variables' indices to ranges: powers of ten for those in `log`.
    Beyond `max_points`, points are thinned evenly.
    """

    fineness: float = 4e-4
    zoom: Mapping[int, Range] = field(default_factory=dict)
    log: frozenset[int] = frozenset()
    max_points: int = 200_000


@dataclass(frozen=True, eq=False)
class Orbit:
    """Times of shape (k,), and the states at them, of shape (k, n), in both sets of coordinates."""

    system: System
    outcome: Outcome
    times: Floats
    states: Floats
    working: Floats

    def log10(self, index: int) -> Floats:
        """Right for a logged variable that is too small for a double. NaN where it is not positive."""
        return self.system.log10(self.working[:, index], index)


def check_start(system: System, state: ArrayLike) -> None:
    for name, value, is_population in zip(system.names, np.asarray(state), system.is_population, strict=True):
        if not math.isfinite(value):
            raise InputError(f"{name} must start at a finite number, not {value}.")
        if is_population and value < 0:
            raise InputError(f"{name} is a population, so it cannot start at {value:g}. Use 0 or more.")


def follow_orbits(
    problem: Problem,
    starts: Sequence[ArrayLike] | Floats,
    until: float,
    *,
    begin: float = 0.0,
    since: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    sampling: Sampling | None = None,
    max_steps: int = DEFAULT_MAX_STEPS,
) -> list[Orbit]:
    """Follow each state from `begin` to `until`, which may be earlier, and keep what comes after `since`."""
    system, n = problem.system, problem.system.size
    sampling = sampling or Sampling()
    states = np.array(starts, float).reshape(-1, n)
    scales = _scales(system, states)
    zoom = np.array([(i, *ends, i in sampling.log) for i, ends in sampling.zoom.items()], float).reshape(
        -1, 4
    )
    points = np.empty((sampling.max_points, 2 * n + 1))
    times = (float(begin), float(begin if since is None else since), float(until))
    orbits, orthants = [], {}
    for k, state in enumerate(states):
        if (own := system.in_orthant(state)) not in orthants:
            local = problem if own is system else problem.in_orthant(state)
            orthants[own] = new_stepper(local, tolerance, None, scales, max_steps), own.to_working(states)
        stepper, working = orthants[own]
        code, count = _trace(stepper, working[k], times, sampling.fineness, scales, zoom, points, own.signs)
        kept = points[:count].copy()
        orbits.append(Orbit(own, OUTCOMES[code], kept[:, 0], kept[:, n + 1 :], kept[:, 1 : n + 1]))
    return orbits


def _scales(system: System, states: Floats) -> Floats:
    """Declared ranges, so that zooming never changes an orbit. Without one, small starts set the scale."""
    ranges = [variable.range for variable in system.model.variables]
    scales = [ends[1] - ends[0] if ends else 0.0 for ends in ranges]
    if not all(ranges):
        sizes = np.minimum(np.abs(states).max(axis=0, initial=0.0), 1.0).tolist()
        undeclared = [max(size, _LEAST_SCALE * max(sizes)) if size else max(sizes) or 1.0 for size in sizes]
        scales = [scale or size for scale, size in zip(scales, undeclared, strict=True)]
    return np.array(scales)


@subroutine
def _fill(s: Stepper, t: float, signs: Floats, rows: Floats, row: int) -> None:
    """A point is a row: the time, the working coordinates, then the state."""
    n = s.size
    rows[row, 0] = t
    if t != s.t:
        prepare_dense(s)
    fraction = (t - s.t_before) / (s.t - s.t_before)
    for i in range(n):
        u = s.u[i] if t == s.t else dense_value(s, fraction, i)
        rows[row, 1 + i], rows[row, 1 + n + i] = u, signs[i] * math.exp(u) + 0.0 if s.logged[i] else u


@subroutine
def _on_axis(s: Stepper, rows: Floats, row: int, zoom: Floats, axis: int) -> float:
    """Where a point lies along an axis of the zoomed view, from 0 to 1 when it is in sight."""
    i = int(zoom[axis, 0])
    value = rows[row, 1 + s.size + i]
    if zoom[axis, 3]:
        value = rows[row, 1 + i] / _LN_10 if s.logged[i] else math.log10(max(value, 1e-300))
    return (value - zoom[axis, 1]) / (zoom[axis, 2] - zoom[axis, 1])


@subroutine
def _roughness(s: Stepper, rows: Floats, end: int, fineness: float, scales: Floats, zoom: Floats) -> float:
    """How far row end + 1 is from the middle of the chord from row 0 to row end, against what is allowed."""
    n, middle = s.size, end + 1
    worst = 0.0
    for i in range(n):
        x = 1 + n + i
        miss = abs(rows[middle, x] - 0.5 * (rows[0, x] + rows[end, x]))
        worst = max(worst, miss / max(scales[i], abs(rows[middle, x])))
        if s.logged[i]:  # for a time series on a logarithmic axis
            miss = abs(rows[middle, 1 + i] - 0.5 * (rows[0, 1 + i] + rows[end, 1 + i]))
            worst = max(worst, miss / (20.0 + abs(rows[middle, 1 + i])))
    miss = outside = 0.0
    for axis in range(len(zoom)):
        a, b = _on_axis(s, rows, 0, zoom, axis), _on_axis(s, rows, end, zoom, axis)
        c = _on_axis(s, rows, middle, zoom, axis)
        miss = max(miss, abs(c - 0.5 * (a + b)))
        outside = max(outside, min(a, b, c) - 1.0, -max(a, b, c))
    return max(worst / fineness, miss / (fineness + 0.25 * outside))


@subroutine
def _keep(points: Floats, count: int, rows: Floats) -> int:
    """Append row 0, after dropping every second point if there is no room. Return the new count."""
    if count == len(points):
        count = (count + 1) // 2
        for i in range(count):
            for j in range(points.shape[1]):
                points[i, j] = points[2 * i, j]
    for j in range(points.shape[1]):
        points[count, j] = rows[0, j]
    return count + 1


class _Drawing(NamedTuple):
    """Row 0 of `rows` is the last point reached. Above it is a stack of those still to reach in this step."""

    fineness: float
    scales: Floats
    zoom: Floats
    points: Floats
    signs: Floats
    rows: Floats
    tally: Integers  # the points kept, the stride with which they are thinned, and those skipped since


@subroutine
def _draw_step(s: Stepper, drawing: _Drawing) -> int:
    """Halve the step until its chords are fine enough."""
    fineness, scales, zoom, points, signs, rows, tally = drawing
    count, stride, skipped, top = tally[0], tally[1], tally[2], 1
    _fill(s, s.t, signs, rows, 1)
    while top:
        # A whole step is judged more strictly, since the middle of an S lies near its chord.
        whole = top == 1 and rows[0, 0] == s.t_before
        _fill(s, 0.5 * (rows[0, 0] + rows[top, 0]), signs, rows, top + 1)
        roughness = _roughness(s, rows, top, fineness, scales, zoom)
        splits = rows[0, 0] != rows[top + 1, 0] != rows[top, 0] and top < _DEEPEST_HALVING
        if splits and stride < _COARSE_STRIDE and roughness > (_WHOLE_STEP if whole else 1.0):
            top += 1
            continue
        for j in range(rows.shape[1]):
            rows[0, j] = rows[top, j]
        top, skipped = top - 1, skipped + 1
        if skipped >= stride:
            stride *= 2 if count == len(points) else 1
            count, skipped = _keep(points, count, rows), 0
    tally[0], tally[1], tally[2] = count, stride, skipped
    return RUNNING


_run_drawing = integrator(_draw_step)


@orbit_kernel
def _trace(
    s: Stepper,
    u: Floats,
    times: tuple[float, float, float],
    fineness: float,
    scales: Floats,
    zoom: Floats,
    points: Floats,
    signs: Floats,
) -> tuple[int, int]:
    rows, tally = np.empty((_DEEPEST_HALVING + 2, points.shape[1])), np.empty(3, np.int64)
    begin, since, until = times
    code = start(s, begin, u)
    if code == RUNNING:
        code = run_to(s, since, 0)
    _fill(s, s.t, signs, rows, 0)
    tally[0], tally[1], tally[2] = _keep(points, 0, rows), 1, 0
    if code == FINISHED:
        code = _run_drawing(s, until, _Drawing(fineness, scales, zoom, points, signs, rows, tally))
    return code, _keep(points, tally[0], rows) if tally[2] else tally[0]
