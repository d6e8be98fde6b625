"""The cycles that a search has found so far, and the tests that a guess must pass to join them."""

from dataclasses import dataclass, field, replace

import numpy as np

from dynamics._arrays import Floats
from dynamics._cycles.budget import Budget
from dynamics._cycles.collocation import better_places, errors_of, polish
from dynamics._cycles.floquet import Spectrum, spectrum_of
from dynamics._cycles.jumps import has_jump, shoot
from dynamics._cycles.loop import Loop, present_in
from dynamics._system import Problem

_FIRST_TOLERANCE, _FINAL_TOLERANCE = 1e-7, 2e-9
_SAME_PERIOD = 1e-5
_SAME_CYCLE = 2e-6
_ON_CYCLE = 3e-3
_REPEATS = (2, 3, 5, 7)
_REPEATED = 1e-5


@dataclass(frozen=True, eq=False)
class Found:
    loop: Loop
    spectrum: Spectrum


@dataclass
class Findings:
    """`doubtful` is set when orbits show a cycle that could not be confirmed, or work ran out too soon."""

    problem: Problem
    budget: Budget
    cycles: list[Found] = field(default_factory=list)
    closed_orbits: bool = False
    doubtful: bool = False

    def solve(self, guess: Loop | None) -> Found | None:
        """The cycle near a guess, gone round once."""
        if guess is None:
            return None
        loop = shoot(guess, self.budget) if has_jump(guess) else polish(guess, _FIRST_TOLERANCE, self.budget)
        if loop is None:
            return None
        for repeats in _REPEATS:
            if (loop.mismatch(1 / repeats) < _REPEATED * loop.scales).all():
                return self.solve(loop.first_part(1 / repeats))
        spectrum = spectrum_of(loop, self.budget)
        return Found(loop, spectrum) if spectrum else None

    def add(self, found: Found, doubt: float = 0.0) -> bool:
        """Keep a cycle if a finer mesh confirms it, and say whether it did.

        A homoclinic loop fails here: its period is set by the error, and grows as that shrinks.
        `doubt` is the least that its spectrum is to have.
        """
        if self._holds(found.loop):
            return True
        if has_jump(found.loop):
            self.cycles.append(found)
            return True
        places = better_places(found.loop, errors_of(found.loop, self.budget), _FINAL_TOLERANCE)
        loop = polish(found.loop.remeshed(places), _FIRST_TOLERANCE, self.budget)
        if loop is None or abs(loop.period / found.loop.period - 1) > _SAME_PERIOD:
            return False
        spectrum = spectrum_of(loop, self.budget) or found.spectrum
        self.cycles.append(Found(loop, replace(spectrum, doubt=max(spectrum.doubt, doubt))))
        return True

    def _holds(self, loop: Loop) -> bool:
        return any(same_cycle(loop.signature, known.loop.signature) for known in self.cycles)

    def attracts(self, point: Floats) -> bool:
        """Whether a point in working coordinates is next to a known cycle that attracts within its face."""
        present = present_in(point)
        return any(
            known.spectrum.inner[0].real < 0
            and np.array_equal(known.loop.present, present)
            and known.loop.distance_to(point[present]) < _ON_CYCLE
            for known in self.cycles
        )


def same_cycle(signature: Floats, other: Floats, tolerance: float = _SAME_CYCLE) -> bool:
    return bool(np.abs(signature - other).max() < tolerance)
