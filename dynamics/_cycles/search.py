"""The limit cycles of a portrait, found with no starting guess."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dynamics._arrays import Floats
from dynamics._cycles.found import FoundCycles
from dynamics._cycles.strategy import survey
from dynamics._equilibria import Equilibrium, locate_equilibria
from dynamics._errors import InputError
from dynamics._flow import check_start
from dynamics._periodic import Cycle, describe_cycle
from dynamics._problem import Problem

_WORK = 120_000
_CROWDED = 2e-3  # of the window: below the least distance at which `survey` scatters its starts


@dataclass(frozen=True, eq=False)
class Cycles:
    """`closed_orbits` says that there is a family of closed orbits, none of which is a limit cycle.

    `cut_short` says that the search ran out of budget, or saw signs of a cycle that it could not confirm.
    So does an orbit that was seen neither to rest, repeat or end, nor to be chaotic or quasi-periodic.
    """

    cycles: tuple[Cycle, ...]
    closed_orbits: bool = False
    cut_short: bool = False


def _require_autonomous(problem: Problem) -> None:
    if not problem.system.autonomous:
        raise InputError("The equations contain t, so they have no limit cycles. Remove t to look for them.")


def find_cycles(
    problem: Problem,
    equilibria: Sequence[Equilibrium],
    seeds: Sequence[ArrayLike] = (),
    *,
    passing: bool = False,
    effort: float = 1.0,
) -> Cycles:
    """The limit cycles that lie in the problem's domain, shortest period first.

    With `passing`, also those that only pass through it. The search then covers the variables' declared
    ranges too, so that zooming in on part of a cycle does not lose it.
    """
    _require_autonomous(problem)
    if problem.system.size < 2:
        return Cycles(())
    for seed in seeds:
        check_start(problem.system, seed)
    searched = _zoomed_out(problem) if passing else problem
    states: Sequence[Floats] | Floats = [equilibrium.state for equilibrium in equilibria]
    if not np.array_equal(searched.window, problem.window):
        states = locate_equilibria(searched, 0.5)[0]
    spare = max(effort - 1, 0) * _WORK
    found, shown = survey(searched, states, seeds, effort * _WORK, thorough=True, spare=spare), []
    with np.errstate(all="ignore"):
        if spare and problem.system.size > 2:  # in the plane, rays reach every scale
            _search_crowd(found, np.reshape(states, (-1, problem.system.size)), spare)
        for solved in sorted(found.cycles, key=lambda solved: solved.orbit.period):
            orbit = replace(solved.orbit, problem=replace(problem, system=solved.orbit.problem.system))
            if orbit.in_sight if passing else orbit.overshoot <= 0:
                shown.append(describe_cycle(solved.orbit, solved.multipliers))
    return Cycles(tuple(shown), found.closed_orbits, found.doubtful)


def _search_crowd(found: FoundCycles, equilibria: Floats, work: float) -> None:
    """Search again round equilibria that are all but one point in the window, at the scale of their gaps."""
    problem = found.problem
    close = np.abs((equilibria[:, None] - equilibria) / problem.widths).max(axis=2) < _CROWDED
    if close.sum(axis=1).max(initial=0) < 2:
        return
    crowd = equilibria[close[close.sum(axis=1).argmax()]]
    spread = np.ptp(crowd, axis=0) / problem.widths
    if spread.max() < _CROWDED**4:  # a double root
        return
    room = np.maximum(spread, spread.max() / 10) * problem.widths
    floor = np.where(problem.system.is_population, 0.0, -np.inf)
    window = np.column_stack([np.maximum(crowd.min(axis=0) - room, floor), crowd.max(axis=0) + room])
    for solved in survey(replace(problem, window=window), crowd, (), work, spare=work).cycles:
        if solved.multipliers.tangent[0].real < 0:
            found.add(solved)


def _zoomed_out(problem: Problem) -> Problem:
    declared = np.where(
        problem.system.declared[:, None], Problem.of(problem.system.model).window, problem.window
    )
    low, high = np.minimum(declared, problem.window)[:, 0], np.maximum(declared, problem.window)[:, 1]
    return replace(problem, window=np.column_stack([low, high]))
