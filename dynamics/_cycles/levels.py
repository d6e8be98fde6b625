"""A level of conserved totals that is a plane, as a system in two variables.

The flow that attracts to the level makes a saddle of each cycle that repels within it. In the plane's own
equations such a cycle attracts backwards in time, so the return map finds it.
"""

from dataclasses import dataclass, replace

import numpy as np

from dynamics._arrays import Floats
from dynamics._periodic import PeriodicOrbit
from dynamics._problem import Problem
from dynamics._symbolic import substitute, total
from dynamics._system import System, per_system


@per_system
def _eliminated(system: System) -> tuple[System, list[int]]:
    """The system without the pivots of its laws, and the indices of the variables that it keeps."""
    symbols, pivots = system.state_symbols, [law.pivot for law in system.laws]
    kept = [i for i in range(system.size) if i not in pivots]
    solved = {
        symbols[law.pivot]: law.total - total(law.factors[i] * symbols[i] for i in kept)
        for law in system.laws
    }
    rates = substitute(system.rate_nodes, solved)
    variables = tuple(replace(system.model.variables[i], rate=rates[i]) for i in kept)
    return System(replace(system.model, variables=variables)), kept


@dataclass(frozen=True, eq=False)
class LevelPlane:
    """`problem` has the variables of the `whole` one that are `kept`."""

    whole: Problem
    problem: Problem
    kept: list[int]

    @staticmethod
    def of(whole: Problem) -> "LevelPlane | None":
        if not whole.system.laws or whole.system.size - len(whole.system.laws) != 2:
            return None
        system, kept = _eliminated(whole.system.positive)
        open_ended = np.broadcast_to(whole.open_ended, whole.system.size)[kept]
        return LevelPlane(whole, Problem(system, whole.parameters, whole.window[kept], open_ended), kept)

    def _completed(self, states: Floats) -> Floats:
        full = np.zeros((*states.shape[:-1], self.whole.system.size))
        full[..., self.kept] = states
        for law in self.whole.system.laws:
            full[..., law.pivot] = law.total - full @ law.factors
        return full

    def lifted(self, orbit: PeriodicOrbit) -> PeriodicOrbit:
        """A cycle of the plane, in all the variables."""
        states = self._completed(orbit.problem.system.to_states(orbit.values))
        problem = self.whole.in_orthant(states[0, 0])
        present = np.arange(problem.system.size)
        return PeriodicOrbit.of(problem, present, orbit.durations, problem.system.to_working(states))
