"""The shading of a two-parameter map: which attractors there are in each cell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._equilibria.search import locate_equilibria
from dynamics._errors import InputError
from dynamics._fates.family import is_one_of_a_family
from dynamics._fates.grid import cell_centres
from dynamics._fates.legend import describe_regime
from dynamics._fates.tracker import Effort, End, FateKind, Tracker, parameter_index, working_start
from dynamics._model import Range
from dynamics._system import ABSENT, Problem

__all__ = ["Attractor", "Regime", "describe_regime", "regime_rows"]

_EFFORT = Effort(tolerance=1e-7, precision=1e-3, settling=2500, measuring=3000)
_SEARCH_EFFORT = 0.1
_MOST_STARTS = 3
_MOST_EQUILIBRIA = 30
_SPREAD = (0.83, 0.21)  # of the window: a start far out meets the outermost attractor
_RARE = 3.0  # e-folds under the faint level
_DISTINCT = 1e-3
_MOST_ALIKE = 2


class Attractor(NamedTuple):
    """`survivors` are the indices of the populations that persist on it."""

    kind: FateKind
    survivors: tuple[int, ...]


# Sorted, with an entry twice if there are several such equilibria. In JSON it becomes nested lists.
Regime = tuple[Attractor, ...]


def regime_rows(
    problem: Problem,
    vary: Mapping[str, Range],
    shape: tuple[int, int],
    rows: range,
    starts: Sequence[ArrayLike] | Floats = (),
) -> list[list[Regime]]:
    """The regime at each cell's centre, with the first parameter across and the second up.

    `shape` is (rows, columns), and row 0 is the lowest. Attractors come from the equilibria in the window
    and from orbits, among them those of the first `starts` in which every population is present.
    """
    if len(vary) != 2:
        raise InputError("A map needs two different parameters.")
    places = [parameter_index(problem.system, name) for name in vary]
    first, second = vary.values()
    across, up = cell_centres((first, second), shape, rows)
    tracker, points = Tracker(problem, _EFFORT), _starting_points(problem, starts)

    def regime_at(*values: float) -> Regime:
        tracker.parameters[places] = values
        return _regime(tracker, points)

    return [[regime_at(x, y) for x in across] for y in up]


def _starting_points(problem: Problem, starts: Sequence[ArrayLike] | Floats) -> list[Floats]:
    system, (low, high) = problem.system, problem.window.T
    given = [working_start(system, start) for start in starts]
    # Unequal shares keep the starts off any line of symmetry.
    tilt = 1 + 0.15 * np.cos(2.0 * np.arange(system.size))
    low = np.where(system.is_population, np.maximum(low, 0.0), low)
    spread = [system.to_working(low + (high - low) * share * tilt) for share in _SPREAD]
    chosen = [point for point in given if (point > ABSENT / 2).all()][: _MOST_STARTS - 1]
    return (chosen + spread)[: max(len(chosen) + 1, len(spread))]


def _stable_equilibria(tracker: Tracker) -> list[End]:
    problem = replace(tracker.problem, parameters=tracker.parameters)
    if not problem.system.autonomous:
        return []
    points = problem.system.to_working(locate_equilibria(problem, _SEARCH_EFFORT)[0][:_MOST_EQUILIBRIA])
    points = np.where(points < ABSENT / 2, tracker.watch["faint"][: tracker.size] - _RARE, points)
    ends = (tracker.settle(point, share=0.0) for point in points)
    return [end for end in ends if end.attracting]


def _regime(tracker: Tracker, points: list[Floats]) -> Regime:
    ends = _stable_equilibria(tracker)
    loops: list[End] = []
    for point in points:
        end = tracker.settle(point)
        # One long measurement is enough for a cell.
        end = end if any(known.stretch for known in ends) else tracker.conclude(end)
        (ends if end.period is None else loops).append(end)
    if len(loops) > 1 and all(is_one_of_a_family(tracker, loop) for loop in loops):
        loops = [replace(loop, kind=FateKind.CLOSED_ORBIT) for loop in loops]
    return _summarise(tracker, ends + loops)


def _summarise(tracker: Tracker, ends: list[End]) -> Regime:
    is_population = tracker.problem.system.is_population
    scales = np.where(is_population, 1.0, tracker.watch["width"][: tracker.size])
    found: dict[Attractor, list[Floats]] = {}
    for end in ends:
        kind, limit = _kind(end), end.limit
        bounded = kind not in (FateKind.BLOW_UP, FateKind.LEFT_DOMAIN, FateKind.UNSETTLED)
        survivors = np.flatnonzero(is_population & (limit > ABSENT / 2) & bounded).tolist()
        seen = found.setdefault(Attractor(kind, tuple(survivors)), [])
        if not seen or (
            end.attracting and all((abs(limit - old) > _DISTINCT * scales).any() for old in seen)
        ):
            seen.append(limit)
    regime = [attractor for attractor, seen in found.items() for _ in seen[:_MOST_ALIKE]]
    decided = [attractor for attractor in regime if attractor.kind is not FateKind.UNSETTLED]
    return tuple(sorted(decided or regime))


def _kind(end: End) -> FateKind:
    """A lasting oscillation without chaos counts as a cycle, even if it is not seen to close."""
    if end.kind is FateKind.QUASI_PERIODIC or (end.kind is FateKind.UNSETTLED and end.oscillates):
        return FateKind.CYCLE
    return end.kind
