"""The cycles that orbits lead to, in any number of variables.

An orbit is followed until it repeats or all but does, and Newton's method starts from one period of it. Chaos
passes near many unstable cycles, so one counts only if it attracts, or if the orbit truly repeats.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dynamics._cycles.found import FoundCycles
from dynamics._fates import Effort, End, FateKind, Tracker, is_one_of_a_family
from dynamics._periodic import trace_orbit
from dynamics._system import ABSENT, present_in
from dynamics._work import SMALL_STEP, Budget

# A loose closure would take a cycle that has only just doubled for its unstable parent.
_EFFORT = Effort(tolerance=1e-7, precision=2e-5, transient=1.0, measuring=1.0)
_FAIR_TRIAL = 30  # turns without a repeat
_MEASURED = 20_000  # steps, as for a fate: the segment that shows whether an orbit is chaotic
_GUESS_TOLERANCE = 1e-6  # Newton's method does the rest
_SAME_PERIOD = 0.02  # as nearly as a loop closes that is worth trying
_NEUTRAL = 1e-6  # in the logarithm of a multiplier: the error of collocation
_CLEARLY_UNSTABLE = 0.1  # an orbit stays on such a cycle only by a symmetry, and not by creeping


def search_orbits(found: FoundCycles, starts: list[End], rounds: Sequence[int], budget: Budget) -> list[End]:
    """Follow each start for so many turns in each round, so that all share the budget fairly.

    Return the orbits whose end is still not known, each with the turns that it has made in all.
    """
    tracker = Tracker(found.problem, _EFFORT)
    step = min(found.problem.system.step_cost, SMALL_STEP)
    waiting = _faces_in_turn(starts)
    for turns in rounds:
        orbits, waiting = waiting, []
        misses: list[float] = []  # orbits on one strange attractor pass the same unstable cycles
        for done, orbit in enumerate(orbits):
            if budget.exhausted:
                waiting.append(orbit)
                continue
            steps = budget.left / step / (1 + (len(orbits) - done) / 2)
            end = tracker.run_transient(replace(orbit, time=0.0), steps, turns)
            if end.near_period and any(abs(end.near_period / miss - 1) < _SAME_PERIOD for miss in misses):
                end = replace(end, near_period=None)
            if not _is_explained(found, tracker, end, steps):
                misses += [end.near_period] if end.near_period else []
                waiting.append(replace(end, turns=orbit.turns + end.turns))
    return waiting


def account_for(found: FoundCycles, orbits: list[End], budget: Budget) -> bool:
    """Go on with orbits whose end is not known, and doubt the search unless they repeat or never will.

    Once one has proved chaotic, the others in its face are taken to be so, if they have had a fair trial.
    Return whether any is chaotic or quasi-periodic.
    """
    tracker, aperiodic = Tracker(found.problem, _EFFORT), []
    step = min(found.problem.system.step_cost, SMALL_STEP)
    for orbit in _faces_in_turn(orbits):
        face, steps = present_in(orbit.point).tolist(), budget.left / step
        if face in aperiodic and orbit.turns < _FAIR_TRIAL:
            orbit = tracker.run_transient(orbit, steps / 4, _FAIR_TRIAL)
            if _is_explained(found, tracker, replace(orbit, near_period=None), steps / 4):
                continue
        if (face in aperiodic and orbit.turns >= _FAIR_TRIAL) or found.attracts(orbit):
            continue
        end = tracker.conclude(replace(orbit, open=True), min(steps, _MEASURED))
        if end.kind in (FateKind.CHAOS, FateKind.QUASI_PERIODIC):
            aperiodic.append(face)
            continue
        explained = end.kind is FateKind.BLOW_UP or _is_explained(found, tracker, end, steps / 4)
        for slow in (True, False):
            if not explained:
                end = tracker.run_transient(end, steps / 4, slow=slow)
                explained = _is_explained(found, tracker, end, steps / 4)
        found.doubtful |= not explained
    return bool(aperiodic)


def _faces_in_turn(starts: list[End]) -> list[End]:
    """Starts in one face mostly share their attractor, so each face gets a turn before any gets another."""
    faces = [present_in(start.point).tolist() for start in starts]
    turns = sorted((faces[:k].count(face), k) for k, face in enumerate(faces) if len(face) > 1)
    return [starts[k] for _, k in turns]


def _is_explained(found: FoundCycles, tracker: Tracker, end: End, steps: float) -> bool:
    """Whether the orbit's end is now known. If that is a cycle, it has been added."""
    if found.attracts(end):
        return True
    if end.near_period:
        end = replace(end, dying=tracker.scarce() & (end.point > ABSENT / 2))
    if (period := end.period or end.near_period) is None or len(present_in(end.limit)) < 2:
        return not end.open
    guess = trace_orbit(replace(found.problem, system=end.limit_system), end.limit, period, _GUESS_TOLERANCE)
    solved = found.solve(guess)
    if solved is None or np.abs(solved.multipliers.tangent).min() < _NEUTRAL:
        if not end.open:
            closed = is_one_of_a_family(tracker, end, steps)
            found.closed_orbits, found.doubtful = found.closed_orbits or closed, found.doubtful or not closed
        return not end.open
    growth = solved.multipliers.tangent[0].real
    leaves = growth > 0 and (end.open or growth < _CLEARLY_UNSTABLE)
    invades = end.dying.any() and solved.multipliers.margin > 0
    return not (leaves or invades) and found.add(solved)
