"""The cycles that a search has found so far, and the tests that a guess must pass to join them."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics._arrays import Integers
from dynamics._fates import End
from dynamics._periodic import (
    Multipliers,
    PeriodicOrbit,
    better_places,
    errors_of,
    has_jump,
    is_smooth,
    multipliers_of,
    polish,
    shoot,
)
from dynamics._problem import Problem
from dynamics._system import System, present_in

# Enough to tell cycles apart, and for nine digits of a period.
_FIRST_TOLERANCE, _FINAL_TOLERANCE = 1e-7, 2e-9
_SAME_PERIOD = 1e-5  # on both meshes: a hundred times the first tolerance
_SAME_CYCLE = 2e-6  # in periods and extremes: twenty times the first tolerance
_ALIKE = 1e-3  # the same, with equal multipliers: no search tells two such cycles apart, but errors can
_ON_CYCLE = 3e-3  # of its size: about as far as its chords stray from it
_REPEATS = (2, 3, 5, 7)
_REPEATED = 1e-5
_REPEATED_AT_CORNERS = 2e-3  # collocation errs there, and a multiplier near -1 magnifies that


@dataclass(frozen=True, eq=False)
class Solved:
    orbit: PeriodicOrbit
    multipliers: Multipliers


@dataclass
class FoundCycles:
    """`doubtful` is set when orbits show a cycle that could not be confirmed, or work ran out too soon.

    `met_doubled` says that some guess led to a cycle past its period doubling, with a multiplier below -1.
    """

    problem: Problem
    cycles: list[Solved] = field(default_factory=list)
    closed_orbits: bool = False
    doubtful: bool = False
    met_doubled: bool = False

    def solve(self, guess: PeriodicOrbit | None) -> Solved | None:
        """The cycle near a guess, gone round once."""
        if guess is None:
            return None
        orbit = shoot(guess) if has_jump(guess) else polish(guess, _FIRST_TOLERANCE)
        if orbit is None:
            return None
        within = _REPEATED if is_smooth(orbit.problem.system) else _REPEATED_AT_CORNERS
        for repeats in _REPEATS:
            if (orbit.mismatch(1 / repeats) < within * orbit.scales).all():
                return self.solve(orbit.first_part(1 / repeats))
        multipliers = multipliers_of(orbit)
        if multipliers is None:
            return None
        leading = multipliers.tangent[0]
        self.met_doubled |= bool(leading.real > 0 and math.isclose(abs(leading.imag), math.pi))
        return Solved(orbit, multipliers)

    def add(self, found: Solved, error: float = 0.0) -> bool:
        """Keep a cycle if a finer mesh confirms it, and say whether it did.

        A homoclinic loop fails here: its period is set by the error, and grows as that shrinks.
        `error` is the least that its multipliers are to have.
        """
        if any(_is_same(found, known) for known in self.cycles):
            return True
        if has_jump(found.orbit):
            self.cycles.append(found)
            return True
        places = better_places(found.orbit, errors_of(found.orbit), _FINAL_TOLERANCE)
        orbit = polish(found.orbit.remeshed(places), _FIRST_TOLERANCE)
        if orbit is None or abs(orbit.period / found.orbit.period - 1) > _SAME_PERIOD:
            return False
        multipliers = multipliers_of(orbit) or found.multipliers
        self.cycles.append(Solved(orbit, replace(multipliers, error=max(multipliers.error, error))))
        return True

    def attracts(self, end: End) -> bool:
        """Whether an orbit has got next to a known cycle that attracts within its face."""
        present = present_in(end.limit)
        return any(
            known.multipliers.tangent[0].real < 0
            and _lies_in(known.orbit, end.limit_system, present)
            and known.orbit.distance_to(end.limit[present]) < _ON_CYCLE
            for known in self.cycles
        )


def _lies_in(orbit: PeriodicOrbit, system: System, present: Integers) -> bool:
    return orbit.problem.system is system and np.array_equal(orbit.present, present)


def _is_same(one: Solved, other: Solved) -> bool:
    a, b = one.orbit, other.orbit
    if not _lies_in(a, b.problem.system, b.present):
        return False
    shifts = np.abs(a.extremes - b.extremes) / (a.scales + a.depth_allowance(a.extremes))
    gap = max(shifts.max(), abs(a.period / b.period - 1))
    growths = one.multipliers.tangent[0].real, other.multipliers.tangent[0].real
    return gap < _SAME_CYCLE or (
        gap < _ALIKE and math.isclose(*growths, rel_tol=0.1, abs_tol=one.multipliers.error)
    )
