"""Linear conservation laws, and the flow on one level of them.

A total c·x is conserved if c·f(x) = 0 at every x, so c is a null vector of the rates at scattered points
(compare Sauro and Ingalls, Conservation analysis in biochemical networks, 2004, as cited by the BioUML
manual). Equilibria and cycles then come in families, one on each level c·x = C, and no method for isolated
ones applies. So one rate gains the term -k(c·x - C). That changes nothing on the level, and makes all
other levels decay to it at the rate k. It adds the eigenvalue -k, which is taken out of the results again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import null_space, qr

from dynamics._arrays import Complexes, Floats, Integers
from dynamics._cycles import Cycles
from dynamics._equilibria import Equilibria, Equilibrium, Kind, find_equilibria, kind_from_eigenvalues
from dynamics._model import Range
from dynamics._periodic import Cycle
from dynamics._problem import Problem
from dynamics._symbolic import total
from dynamics._system import Law, System

_EXACT = 1e-11  # of the largest rate: what rounding leaves of a true law, with some room
_DIGITS = 10


@dataclass(frozen=True, eq=False)
class Level:
    """`problem` has the flow on the level where the `laws`, of shape (k, n), have their `totals`."""

    problem: Problem
    laws: Floats
    totals: Floats
    decay: float

    @property
    def equations(self) -> str:
        """As "S + I + R = 1"."""
        written = []
        for law, level in zip(self.laws, self.totals, strict=True):
            pairs = [(c, name) for c, name in zip(law, self.problem.system.names, strict=True) if c]
            terms = [
                f"{'-' if c < 0 else '+'} {f'{abs(c):.6g} ' * bool(abs(c) != 1)}{name}" for c, name in pairs
            ]
            written.append(f"{' '.join(terms).removeprefix('+ ')} = {level:.6g}")
        return " and ".join(written)

    @property
    def note(self) -> str:
        return f"The equations conserve a total, so this is for the level of the start: {self.equations}."

    def equilibria(self, effort: float = 1.0) -> Equilibria:
        found = find_equilibria(self.problem, effort)
        return replace(found, points=tuple(map(self.within, found.points)))

    def cycles(self, found: Cycles) -> Cycles:
        """Those of `problem`, with the multiplier 1 that each law gives the true flow."""
        return replace(found, cycles=tuple(map(self._restored, found.cycles)))

    def _own(self, rates: Floats | Complexes) -> Integers:
        """The indices, in order, of the eigenvalues or Floquet exponents that are the model's own."""
        return np.sort(np.argsort(np.abs(rates + self.decay), kind="stable")[len(self.laws) :])

    def within(self, point: Equilibrium) -> Equilibrium:
        """An equilibrium of `problem`, with the eigenvalues and the kind that it has within the level."""
        own = self._own(point.eigenvalues)
        values = point.eigenvalues[own]
        kind = (
            kind_from_eigenvalues(values.tolist())
            if values.real.all() and point.kind is not Kind.NON_SMOOTH
            else point.kind
        )
        index = point.saddle_index if kind is Kind.SADDLE_FOCUS else None
        return Equilibrium(point.state, values, point.eigenvectors[:, own], kind, point.stability, index)

    def _restored(self, cycle: Cycle) -> Cycle:
        own, ones = self._own(cycle.log10_multipliers * np.log(10) / cycle.period), np.ones(len(self.laws))
        multipliers = np.concatenate([cycle.multipliers[own], ones])
        powers = np.concatenate([cycle.log10_multipliers[own], 0 * ones])
        order = np.append(0, 1 + np.argsort(-powers[1:], kind="stable"))
        return replace(cycle, multipliers=multipliers[order], log10_multipliers=powers[order])


def _laws(problem: Problem, vary: Mapping[str, Range]) -> tuple[Floats, Integers]:
    """Those that hold across these ranges, and for each a variable that is in it alone, with factor 1."""
    system, n, random = problem.system, problem.system.size, np.random.default_rng(0)
    varied = [system.parameter_index(name) for name in vary]
    lows, highs = np.reshape(list(vary.values()), (-1, 2)).T
    values = random.uniform(lows, highs, (3 if vary else 1, len(vary)))
    states = problem.state_at(random.uniform(size=(3 * n + 8, n)))
    rates = np.vstack(
        [system.rates(states, problem.with_parameters(varied, row).parameters) for row in values]
    )
    rates = rates[np.isfinite(rates).all(axis=1)]
    if len(rates) < n + 4:
        return np.empty((0, n)), np.empty(0, np.int64)
    sizes = np.median(np.abs(rates), axis=0)
    sizes = np.where(sizes > 0, sizes, np.abs(rates).max(axis=0) + 1e-300)
    scaled = rates / sizes
    basis = null_space(scaled / (np.abs(scaled).max(axis=1, keepdims=True) + 1e-300), _EXACT).T
    basis[np.abs(basis) < 100 * _EXACT] = 0
    # The variable that takes the extra term is no longer logged, so others go first.
    pivots = (
        qr(basis * np.where(system.logged, 1e-6, 1.0), pivoting=True)[2][: len(basis)]
        if len(basis)
        else np.empty(0, np.int64)
    )
    reduced = np.linalg.solve(basis[:, pivots], basis)
    laws = np.where(np.abs(reduced) > 100 * _EXACT, reduced, 0) * sizes[pivots, None] / sizes
    return np.vectorize(lambda c: float(f"{c:.{_DIGITS}g}"), otypes=[float])(laws), pivots


@lru_cache(32)
def _attracting(system: System, laws: tuple[Law, ...], decay: float) -> System:
    rates = list(system.rate_nodes)
    for pivot, level, law in laws:
        rates[pivot] -= decay * (total(c * x for c, x in zip(law, system.state_symbols, strict=True)) - level)
    attracting = system.with_rates(rates)
    attracting.laws = laws
    return attracting


def level_of(problem: Problem, state: ArrayLike, vary: Mapping[str, Range] | None = None) -> Level | None:
    """The level through a state, or None if nothing is conserved or nothing would be left to move."""
    problem, x = problem.varying(vary or ()), np.asarray(state, float)
    system, n = problem.system, problem.system.size
    if not system.autonomous or n < 2:
        return None
    with np.errstate(all="ignore"):
        laws, pivots = _laws(problem, vary or {})
    if not 0 < len(laws) < n:
        return None
    places = np.vstack([x, problem.state_at(0.4)])
    matrices = np.nan_to_num(system.jacobian(places, problem.parameters), posinf=0, neginf=0).reshape(2, n, n)
    # Faster than the model's own rates. A power of two seldom changes in a drag, so little is compiled.
    decay = 1.1 * 2.0 ** np.ceil(np.log2(2 * np.abs(np.linalg.eigvals(matrices)).max() or 1.0))
    described = tuple(map(Law, pivots.tolist(), (laws @ x).tolist(), map(tuple, laws.tolist())))
    return Level(replace(problem, system=_attracting(system, described, decay)), laws, laws @ x, decay)
