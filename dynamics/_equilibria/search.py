"""Every equilibrium in the window, with no starting guess."""

import numpy as np

from dynamics._arrays import Floats
from dynamics._equilibria.classify import classify_all
from dynamics._equilibria.equations import equations_of
from dynamics._equilibria.proof import survey
from dynamics._equilibria.result import Equilibria, Equilibrium
from dynamics._errors import InputError
from dynamics._system import Problem

__all__ = ["Equilibria", "Equilibrium", "find_equilibria", "locate_equilibria"]


def locate_equilibria(problem: Problem, effort: float = 1.0) -> tuple[Floats, bool]:
    """The isolated equilibria, of shape (k, n), and whether they are proved to be all."""
    if not problem.system.autonomous:
        raise InputError("The equations depend on the time t, so there are no equilibria to find.")
    found = survey(equations_of(problem), 3e6 * effort, 500, np.empty((0, problem.system.size), np.int64))
    states = found.roots[:, :, 2]
    return states[np.lexsort(states.T[::-1])], found.complete


def find_equilibria(problem: Problem, effort: float = 1.0) -> Equilibria:
    states, complete = locate_equilibria(problem, effort)
    return Equilibria(classify_all(problem, states), (), complete)
