"""Pseudo-arclength steps along a family of cycles in one parameter, or of folds of cycles in two."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from dynamics._arrays import Floats
from dynamics._cycles.budget import CALL, Budget
from dynamics._cycles.collocation import (
    ERROR_SLACK,
    FEWEST_INTERVALS,
    Solution,
    better_places,
    correct,
    errors_of,
)
from dynamics._cycles.condensation import STRETCH_WEIGHT
from dynamics._cycles.floquet import Spectrum, fold_test, inner_logarithms, spectrum_of
from dynamics._cycles.loop import DEPTH_SHARE, Loop

TOLERANCE = 1e-7
LONGEST_STEP = 0.1
_RANGE_LENGTH = 4.0  # of a parameter's whole range, so that crossing it takes at least 40 steps
_PATIENCE = 7
_REFITS = 3
_SAVING = 0.75  # a mesh is replaced if this share of its intervals would do
_QUOTED_TOLERANCE = 1e-9
_UNTRUSTED = 1e-4
_PROBE = 3e-5
_ON_FOLD = 1e-6
_LOCATED = 1e-9


@dataclass(frozen=True, eq=False)
class Point:
    """A cycle on a family. `frame` has unit changes in its rows: the first is the way ahead.

    On a curve of folds the second leads off the curve, along the cycles.
    """

    loop: Loop
    frame: Floats
    spectrum: Spectrum
    iterations: int

    @property
    def heading(self) -> Floats:
        """How fast each varied parameter changes along the family."""
        return self.frame[0, self.loop.table.size :]

    @cached_property
    def spread(self) -> float:
        """How the cycle differs half a period later. It vanishes at a Hopf point, and at a parent branch."""
        return float((self.loop.mismatch(0.5) / self.loop.step_scales).max())


class _LostError(Exception):
    """Newton's method failed inside a step."""


@dataclass(frozen=True, eq=False)
class Walker:
    """`spans` has the range of each varied parameter in a row."""

    spans: Floats
    budget: Budget

    @property
    def widths(self) -> Floats:
        return self.spans[:, 1] - self.spans[:, 0]

    def metric(self, loop: Loop) -> Floats:
        """The weight of each entry's square in the square of a change's length."""
        rare = np.log(np.maximum(0.1 * loop.problem.window[loop.present, 1], 1e-300))
        depths = loop.logged * np.maximum(np.maximum(loop.extremes[1], rare) - loop.values[:, 0], 0.0)
        weights = np.zeros(loop.table.shape)
        weights[:, 0] = STRETCH_WEIGHT**2
        weights[:, 1 : 1 + loop.size] = (loop.step_scales + DEPTH_SHARE * depths) ** -2
        # The low end of a range of several decades is walked as on a logarithmic axis.
        low, high = self.spans.T
        scales = np.where(low > 0, np.maximum(loop.position, low) * np.log(high / low), np.inf)
        return np.concatenate(
            [weights.ravel() / len(loop), (_RANGE_LENGTH / np.minimum(scales, high - low)) ** 2]
        )

    def settle(self, guess: Loop, frame: Floats) -> Point | None:
        """The point of the family that is level with a guess, as seen along the frame's first row."""
        self.budget.spent += 4 * CALL
        metric = self.metric(guess)
        solution = correct(guess, self.budget, frame * metric, _PATIENCE)
        if solution and len(frame) == 2:
            solution = self._onto_fold(solution, frame * metric, metric)
        spectrum = solution and spectrum_of(solution.loop, self.budget)
        if not (solution and spectrum):
            return None
        rows = solution.directions.copy()
        for i, row in enumerate(rows):
            row -= (rows[:i] @ (metric * row)) @ rows[:i]
            row /= math.sqrt(row @ (metric * row))
        return Point(solution.loop, rows, spectrum, solution.iterations) if np.isfinite(rows).all() else None

    def _onto_fold(self, first: Solution, borders: Floats, metric: Floats) -> Solution | None:
        """Newton's method on the surface of cycles, for a multiplier of 1."""
        solution: Solution | None = first
        before = 3 * LONGEST_STEP
        for _ in range(_PATIENCE):
            if solution is None:
                break
            loop = solution.loop
            along, across = solution.directions / np.sqrt(solution.directions**2 @ metric)[:, None]
            slope = self._fold_slope(loop, across)
            shift = -fold_test(inner_logarithms(loop, self.budget)) / slope if slope else math.inf
            if abs(shift) < _ON_FOLD:
                lean = self._fold_slope(loop, along) / slope
                return Solution(loop, np.array([along - lean * across, across]), first.iterations)
            if not abs(shift) < before:
                break
            solution, before = (
                correct(loop.moved(shift * across), self.budget, borders, _PATIENCE),
                abs(shift),
            )
        return None

    def _fold_slope(self, loop: Loop, direction: Floats) -> float:
        """A central difference, since beside a Bautin point the slope is far smaller than its change."""
        ahead, behind = (
            inner_logarithms(loop.moved(way * direction), self.budget) for way in (_PROBE, -_PROBE)
        )
        return (fold_test(ahead) - fold_test(behind)) / (2 * _PROBE)

    def sharpen(self, point: Point) -> Loop:
        """The cycle on a much finer mesh. At a canard's fold, the parameter is only as good as that."""
        places = better_places(point.loop, errors_of(point.loop, self.budget), _QUOTED_TOLERANCE)
        return (self._on_mesh(point, places) or point).loop

    def _on_mesh(self, point: Point, places: Floats) -> Point | None:
        remeshed = point.loop.remeshed(places)
        frame = [remeshed.change_to(point.loop.moved(_PROBE * row).remeshed(places)) for row in point.frame]
        return self.settle(remeshed, np.array(frame) / _PROBE)

    def refit(self, point: Point, errors: Floats) -> Point | None:
        """The same point on a better mesh, if its own has become too coarse or needlessly fine.

        None if no mesh that there is room for is good enough.
        """
        for _ in range(_REFITS):
            if errors.max() < ERROR_SLACK * TOLERANCE and len(point.loop) == FEWEST_INTERVALS:
                break
            places = better_places(point.loop, errors, TOLERANCE)
            if errors.max() < ERROR_SLACK * TOLERANCE and len(places) > _SAVING * len(point.loop):
                break
            if (better := self._on_mesh(point, places)) is None:
                break
            point, errors = better, errors_of(better.loop, self.budget)
        return point if errors.max() < _UNTRUSTED else None


class Step:
    """The stretch of a family between two points on one mesh. A fraction of it counts from 0 to 1."""

    def __init__(self, walker: Walker, start: Point, end: Point, length: float) -> None:
        self.walker, self.start, self.end, self.length = walker, start, end, length
        self.known = {0.0: start, 1.0: end}

    def at(self, fraction: float) -> Point | None:
        if fraction not in self.known:
            chord = self.start.loop.change_to(self.end.loop)
            bend = (1 - fraction) * (self.length * self.start.frame[0] - chord)
            bend += fraction * (chord - self.length * self.end.frame[0])
            guess = self.start.loop.moved(fraction * (chord + (1 - fraction) * bend))
            point = self.walker.settle(guess, self.start.frame)
            if point is None:
                return None
            self.known[fraction] = point
        return self.known[fraction]

    def root(self, test: Callable[[Point], float], low: float = 0.0, high: float = 1.0) -> float:
        """The known fraction that is nearest to a zero of a test, whose signs differ at `low` and `high`."""

        def value(fraction: float) -> float:
            if (point := self.at(fraction)) is None:
                raise _LostError
            return test(point)

        try:
            return float(brentq(value, low, high, xtol=_LOCATED / self.length, maxiter=24, disp=False))
        except _LostError:  # as it may right beside a branch point
            between = [fraction for fraction in self.known if low <= fraction <= high]
            return min(between, key=lambda fraction: abs(test(self.known[fraction])))
