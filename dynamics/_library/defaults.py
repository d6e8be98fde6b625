"""A window, a start and a time span for a model that does not declare them."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from dynamics._arrays import Floats
from dynamics._model import Range
from dynamics._plane.window import choose_window
from dynamics._system import Problem, System, per_system

_CROSSINGS = 20  # times that the slowest variable could cross its range within the time span
_SAMPLES = 64


def framed(problem: Problem, vary: Mapping[str, Range] | None = None) -> Problem:
    """The problem, with a range chosen for each variable that declares none, to suit a diagram in `vary`."""
    variables = problem.system.model.variables
    if all(variable.range for variable in variables):
        return problem
    given = any(variable.start is not None for variable in variables)
    start = [variable.start or 0.0 for variable in variables] if given else None
    return Problem(problem.system, problem.parameters, choose_window(problem, start, vary))


@per_system
def home_window(system: System) -> Floats:
    """The window at the model's own values, of shape (n, 2)."""
    return framed(Problem.of(system.model)).window


def branch_window(system: System, vary: Mapping[str, Range]) -> Floats:
    """As `home_window`, but wide enough for the branches that these parameters move along."""
    return _branch_window(system, tuple(vary.items()))


@lru_cache(32)
def _branch_window(system: System, vary: tuple[tuple[str, Range], ...]) -> Floats:
    return framed(Problem.of(system.model), dict(vary)).window


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def default_start(system: System, window: Floats) -> Floats:
    """The declared start, or else a point off the centre and the diagonals, which may be invariant."""
    return np.array(
        [
            rounded(low + (0.7 - 0.04 * i) * (high - low)) if variable.start is None else variable.start
            for i, (variable, (low, high)) in enumerate(zip(system.model.variables, window, strict=True))
        ]
    )


def default_span(problem: Problem) -> float:
    """Long enough for the slowest variable to show what it does."""
    low, high = problem.window.T
    states = np.random.default_rng(0).uniform(low, high, (_SAMPLES, len(low)))
    speeds = np.nan_to_num(np.abs(problem.system.rates(states, problem.parameters, 1.0)) / (high - low))
    slowest = min((speed for speed in np.quantile(speeds, 0.4, axis=0) if speed > 0), default=math.inf)
    crossings = _CROSSINGS / 4 if len(low) == 1 and problem.system.autonomous else _CROSSINGS
    return rounded(float(np.clip(crossings / slowest, 1e-9, 1e6)), 1) if slowest < math.inf else 10.0
